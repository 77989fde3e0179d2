// A set of vectors closed under negation, and the action of matrices on it.
// Point 2i is the i-th pair's vector and point 2i + 1 is its negative.
#pragma once

#include <numeric>

#include "arithmetic/matrix.hpp"
#include "support/hashing.hpp"

namespace k3cat {

class PointIndex {
public:
    // What is kept of a matrix in order to apply it to points.
    using Action = List<std::uint64_t>;

    explicit PointIndex(const Matrix& pairs);

    Action action(const Matrix& g) const;
    // The matrix must map the set onto itself.
    int image(int point, const Action& g) const;

private:
    // A linear hash, so the image of a vector is found without multiplying it by the matrix.
    std::uint64_t hash(std::size_t pair, const Action& weights) const;

    List<std::uint64_t> coordinates_, hashes_;
    Action identity_;
    IntTable table_;
};

// The orbits of a growing group, by union-find.
class Orbits {
public:
    explicit Orbits(int size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

    // The least point of the orbit.
    int leader(int p) {
        while (parent_[p] != p) p = parent_[p] = parent_[parent_[p]];
        return p;
    }

    // Returns whether two orbits became one.
    bool join(int p, int q) {
        p = leader(p), q = leader(q);
        parent_[std::max(p, q)] = std::min(p, q);
        return p != q;
    }

private:
    std::vector<int> parent_;
};

// For each pair, the first pair of its orbit under the matrices, which must permute the pairs.
std::vector<int> pair_orbits(const Matrix& pairs, const std::vector<Matrix>& generators);

// Successive points of a random walk in the group. A few have nearly the orbits of the whole.
std::vector<Matrix> random_elements(const std::vector<Matrix>& generators, std::size_t count,
                                    Random& random);

// A few random elements of the stabiliser of a point, by Schreier's lemma.
std::vector<Matrix> random_stabiliser(const std::vector<Matrix>& generators,
                                      const PointIndex& index, int point, Random& random);

}  // namespace k3cat
