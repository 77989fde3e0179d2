// The extreme rays of a cone, by linear programming in integers.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

// For each index asked, whether that vector lies outside the cone of the others. The vectors must
// span, lie in an open half-space, and be pairwise non-proportional.
std::vector<bool> are_extreme(const Matrix& vectors, const std::vector<int>& asked);

}  // namespace k3cat
