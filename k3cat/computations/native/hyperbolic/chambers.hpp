// A cone in a quadratic lattice, given by a finite set of vectors: its symmetries.
#pragma once

#include "arithmetic/sublattices.hpp"

namespace k3cat {

struct CanonicalCone {
    PartialBasis frame;
    Matrix description;  // the form, the centre and the marking, all in the frame
    Integer order;
    std::vector<Matrix> generators;  // acting on the dual lattice
};

// A basis in which the form, the linear function `centre` and one of the markings look the same for
// all isomorphic inputs; and the group that preserves the form, the centre and the set of markings.
//
// The vectors must span, and every isomorphism of the rest must carry them along. A marking is a
// list of linear functions, each read modulo its modulus; the markings must be one orbit of a group
// that holds every isomorphism between two of them. The search is by individualisation and
// refinement (McKay, Practical graph isomorphism, 1981), and its leaves are compared exactly.
CanonicalCone canonical_cone(const Matrix& form, const Matrix& vectors, const Vector& centre,
                             const std::vector<Matrix>& markings, const Vector& moduli);

// Whether the vectors, of which there are some, generate Z^n.
bool generates_all(const Matrix& vectors);

}  // namespace k3cat
