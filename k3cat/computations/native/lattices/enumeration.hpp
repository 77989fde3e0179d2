// Short vectors by Schnorr-Euchner enumeration, in the coordinates of a reduced basis.
#pragma once

#include <functional>
#include <map>

#include "lattices/reduction.hpp"

namespace k3cat {

// The most pairs of vectors that a kernel holds at once.
inline std::size_t max_pairs(int rank) { return std::min(1'000'000, 32'000'000 / rank); }

[[noreturn]] void too_many_pairs(int rank);

struct Enumeration {
    // Vectors of norm up to this are visited, one of each pair v, -v. `visit` may lower it.
    Integer bound;
    std::function<void(const Vector& v, const Integer& norm)> visit;
    // If set, `admit` is asked once for each coset of the span of the first `admit_modulo` basis
    // vectors.
    std::function<bool(const Vector& v)> admit = nullptr;
    int admit_modulo = 0;
    // Each coset of the span of the first `once_modulo` basis vectors is visited at most once.
    int once_modulo = 0;

    void run(const Reduced& lattice);
};

// Keeps the shortest of the vectors offered, lowering the bound of an enumeration to their norm.
class Shortest {
public:
    explicit Shortest(std::size_t limit) : limit_(limit) {}
    void offer(Enumeration& search, Vector v, const Integer& norm);

    Integer norm;
    Matrix vectors;
    bool overflowed = false;  // there are more than the limit, and `vectors` has only some

private:
    std::size_t limit_;
};

// The pairs of norm at most `bound`, and their norms.
std::pair<Matrix, Vector> short_vectors(const Reduced& lattice, const Integer& bound);

// The number of pairs of each norm up to `bound`. If there are more than `limit`, the bound is
// lowered as far as needed, but not below the minimum. Returns it with the counts.
std::pair<Integer, std::map<Integer, std::int64_t>> count_vectors(const Reduced& lattice,
                                                                  const Integer& bound,
                                                                  std::int64_t limit);

Integer minimum(const Reduced& lattice);

// The minimum, and the pairs that attain it.
std::pair<Integer, Matrix> minimal_vectors(const Reduced& lattice);

}  // namespace k3cat
