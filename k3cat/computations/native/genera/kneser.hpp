// Kneser neighbours (Kneser, Klassenzahlen definiter quadratischer Formen, 1957), at primes that do
// not divide the determinant.
#pragma once

#include <optional>
#include <set>
#include <tuple>

#include "arithmetic/matrix.hpp"

namespace k3cat {

// The Gram matrix of the neighbour along v, unless v gives none in the genus. Any signature.
std::optional<Matrix> neighbour(const Matrix& gram, int p, Vector v);

// A hash, the canonical form and the order of the group of a positive definite lattice. In high
// rank, the upper bits of the hash depend on the roots alone.
using KeyedClass = std::tuple<std::int64_t, Matrix, Integer>;

KeyedClass keyed_class(const Matrix& gram);

// Neighbours, one for each key met that is not known. In high rank, only `second_looks`
// samples with the roots of a known class are looked at more closely.
std::vector<KeyedClass> sample_neighbours(const Matrix& gram, const Matrix& simple_roots,
                                          const Matrix& roots, const std::vector<int>& primes,
                                          int samples, std::uint64_t seed,
                                          std::set<std::int64_t> known, int second_looks);

}  // namespace k3cat
