// Short vectors in cosets, and orbits on the classes modulo an integer.
#pragma once

#include <optional>

#include "arithmetic/matrix.hpp"

namespace k3cat {

// The vectors x for which modulus x + shift has norm at most `bound`, each with that norm. Without
// a bound, those of least norm: all of them, or only one.
std::vector<std::pair<Integer, Vector>> coset_vectors(const Matrix& gram, const Vector& shift,
                                                      const Integer& modulus,
                                                      const std::optional<Integer>& bound,
                                                      bool all);

// The lexicographically first member and the size of each orbit on (Z/modulus)^n.
std::vector<std::pair<std::vector<int>, int>> residue_orbits(const std::vector<Matrix>& generators,
                                                             int modulus);

}  // namespace k3cat
