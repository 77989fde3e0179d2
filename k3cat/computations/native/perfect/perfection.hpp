// The Voronoi cone of a form, spanned by v^T v over its minimal vectors v.
#pragma once

#include "polyhedra/cones.hpp"

namespace k3cat {

inline int form_dimension(std::size_t n) { return int(n * (n + 1) / 2); }

// The monomials v_i v_j for j <= i. A quadratic form is the linear function of them that has its
// coefficients as coordinates.
SparseVector monomials(const Vector& v);

// The dimension of the cone.
int perfection_rank(const Matrix& pairs);

// Whether a positive multiple of `target` is a combination of the v^T v with positive
// coefficients that are equal on pairs with the same entry of `classes` (0, 1, ...).
bool is_positive_combination(const Matrix& target, const Matrix& pairs,
                             const std::vector<int>& classes);

}  // namespace k3cat
