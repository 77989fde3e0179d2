// Short generating sets of finite matrix groups.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

// Fewer generators of the same group if some are found, or else those given. The order must be
// known. Vectors with short orbits, as `base`, make the proof quick.
std::vector<Matrix> few_generators(const std::vector<Matrix>& generators, const Integer& order,
                                   Matrix base);

}  // namespace k3cat
