// Orthogonal summands and reflections of a positive definite lattice.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

// A basis of each irreducible orthogonal summand (Eichler, Kneser).
std::vector<Matrix> orthogonal_components(const Matrix& gram);

// The primitive vectors whose reflections keep the lattice: those with positive leading entry,
// sorted.
Matrix reflecting_vectors(const Matrix& gram);

}  // namespace k3cat
