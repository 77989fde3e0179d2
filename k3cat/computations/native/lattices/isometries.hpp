// The automorphism group and a canonical basis of a positive definite lattice.
//
// Both come from one tree of partial bases, pruned by fingerprints (Plesken and Souvignier,
// Computing isometries of lattices, 1997) and by the automorphisms already found (McKay, Practical
// graph isomorphism, 1981). Leaves are compared by their exact Gram matrices.
#pragma once

#include <optional>

#include "arithmetic/matrix.hpp"

namespace k3cat {

struct Group {
    Integer order;
    std::vector<Matrix> generators;  // with g gram g^T = gram
    Matrix base;                     // vectors with short orbits that only the identity fixes
};

// With `unless_split`, nothing is returned for a lattice that may be an orthogonal sum.
std::optional<Group> automorphism_group(const Matrix& gram, bool unless_split);

// A basis whose Gram matrix depends only on the isometry class, and that Gram matrix.
std::pair<Matrix, Matrix> canonical_basis(const Matrix& gram);

// That Gram matrix, and the order of the group, which the search finds on the way.
std::pair<Matrix, Integer> canonical_form_and_order(const Matrix& gram);

}  // namespace k3cat
