// A finite set of vectors that spans a lattice over Q and is permuted by every automorphism that
// keeps a Weyl chamber. Labels depend on which set this is: see docs/labels.md before changing it.
#pragma once

#include "arithmetic/sublattices.hpp"
#include "lattices/enumeration.hpp"
#include "lattices/weyl.hpp"

namespace k3cat {

// A lattice with a Weyl chamber, in a reduced basis that begins with as many roots as possible.
struct RootedLattice {
    explicit RootedLattice(Matrix gram);

    // The shortest vectors of the closed chamber outside a span that holds the roots, up to sign.
    Shortest shortest_outside(const Span& span, std::size_t limit) const;
    // Units and simple roots, and then one shortest vector after another until they generate.
    Matrix indecomposable_generators() const;

    Reduced lattice;  // the input divided by its content; all vectors are in this basis
    WeylChamber chamber;
    int root_prefix = 0;
};

// Layer 0 holds the simple roots, and each later layer the shortest vectors outside the Z-span of
// the earlier ones. Layers are added until they generate the lattice, or until they have full rank
// and the next has more than `glue_limit` pairs.
struct CharacteristicSet : RootedLattice {
    explicit CharacteristicSet(Matrix gram, std::size_t glue_limit = 1 << 17);

    Vector point(int p) const { return p % 2 ? -pairs[p / 2] : pairs[p / 2]; }

    Matrix pairs;
    std::vector<int> layers;  // of each pair, ascending
};

}  // namespace k3cat
