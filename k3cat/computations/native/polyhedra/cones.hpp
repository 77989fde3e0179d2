// Polyhedral cones given by integer generators: rank, facets and interior, all exactly.
#pragma once

#include <optional>

#include "arithmetic/matrix.hpp"
#include "support/hashing.hpp"

namespace k3cat {

using SparseVector = List<std::pair<int, Integer>>;

inline Integer dot(const SparseVector& a, const Vector& b) {
    Integer sum;
    for (const auto& [i, entry] : a) sum.add_product(entry, b[i]);
    return sum;
}

// The linear functions that vanish on the generators given so far.
struct Annihilator {
    explicit Annihilator(int dimension) : basis(identity(dimension)) {}

    // If the generator is independent of the earlier ones, returns a function that vanishes on
    // those and is positive on it.
    std::optional<Vector> add(const SparseVector& generator);

    Matrix basis;
};

// The inner normals of all facets of a pointed cone of full dimension, by double description.
// Gives up if there are over 128 generators, or over `limit` facets at any stage.
std::optional<Matrix> facets(const std::vector<SparseVector>& generators, int dimension,
                             std::size_t limit);

// The inner normal of a random facet; `inside` must be positive on every generator.
Vector random_facet(const std::vector<SparseVector>& generators, Vector inside, Random& random);

// Whether the equations sum_j row[j] x_j = row.back() have a solution x >= 0.
bool is_feasible(Matrix equations);

}  // namespace k3cat
