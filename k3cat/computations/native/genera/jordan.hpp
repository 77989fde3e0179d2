// The Jordan decomposition of a lattice over the p-adic integers.
#pragma once

#include <optional>
#include <tuple>

#include "arithmetic/matrix.hpp"

namespace k3cat {

// For each scale 1, p, p^2, ... up to the largest: the rank, the determinant of the unimodular
// form, and the sum of its blocks of size 1 if it has any. `modulus` is a power of p that exceeds
// the largest scale, and the numbers are right modulo their quotient.
std::vector<std::tuple<int, Integer, std::optional<Integer>>> jordan_constituents(Matrix gram,
                                                                                  const Integer& p,
                                                                                  Integer modulus);

}  // namespace k3cat
