// A quick proof that no sublattice of small rank lies on or below the slope of a lattice.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

// True proves det(M)^n > det(L)^k for every sublattice M of rank k <= `top`, which is at most 4.
// False proves nothing: there may be such an M, or one close to it, or too many vectors.
bool is_clearly_stable(const Matrix& gram, int top);

}  // namespace k3cat
