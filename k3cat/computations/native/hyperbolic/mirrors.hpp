// The mirrors that cross a short segment of hyperbolic space.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

// The vectors r of the span of `basis` with the given negative norm and (r, u) > 0 >= (r, v), for
// u and v in one positive cone; and a basis of that span that suits a segment nearby.
std::pair<Matrix, Matrix> crossing_vectors(const Matrix& gram, const Matrix& basis, const Vector& u,
                                           const Vector& v, const Integer& norm);

}  // namespace k3cat
