// The neighbours of a perfect form in Voronoi's algorithm.
#pragma once

#include <functional>

#include "arithmetic/matrix.hpp"

namespace k3cat {

// A hash of the inner products of the minimal vectors: equal for isometric perfect forms.
std::uint64_t perfect_form_key(const Matrix& gram);

// The primitive form across each facet, exactly, in a reduced basis. The inner normal of a facet
// is given by its coefficients, as a function of the `monomials`.
std::vector<Matrix> contiguous_forms(const Matrix& gram, const Matrix& normals);

struct Neighbours {
    std::vector<std::pair<std::uint64_t, Matrix>> forms;  // keys and primitive Gram matrices
    bool all_facets;
};

// The neighbours of a primitive perfect form of rank at least 2 across every facet of its cone;
// or, if there are more than `facet_limit`, across `samples` facets drawn with the seed.
// One is returned for each key that is not known. A facet is passed over as soon as a likely
// neighbour has a known key, so the result discovers forms and proves nothing about edges.
Neighbours voronoi_neighbours(const Matrix& gram, std::size_t facet_limit, int samples,
                              std::uint64_t seed,
                              const std::function<bool(std::uint64_t)>& is_known);

}  // namespace k3cat
