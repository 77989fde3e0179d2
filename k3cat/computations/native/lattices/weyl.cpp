#include "lattices/weyl.hpp"

#include "lattices/enumeration.hpp"

namespace k3cat {

WeylChamber::WeylChamber(const Reduced& lattice) : weyl_vector(lattice.rank()) {
    auto [roots, norms] = short_vectors(lattice, 2);
    for (std::size_t i = 0; i < roots.size(); ++i) {
        Root root{positive(std::move(roots[i])), Vector(lattice.rank())};
        add_multiple(root.coroot, Integer(2) / norms[i], root.vector * lattice.gram);
        add_multiple(weyl_vector, Integer(2) / norms[i], root.vector);
        positive_.push_back(std::move(root));
    }
    // The order is the product of (h + 1) / h over the heights h of the positive roots
    // (Macdonald, The Poincaré series of a Coxeter group, Corollary 2.5).
    const Vector twice_height = weyl_vector * lattice.gram;
    Integer denominator = 1;
    for (const Root& root : positive_) {
        const Integer height = dot(root.vector, twice_height) / 2;
        group_order *= height + 1;
        denominator *= height;
        if (height != 1) continue;
        simple_.push_back(root);
        simple_roots.push_back(root.vector);
    }
    group_order = group_order / denominator;
}

Vector WeylChamber::minuscule(Vector v) const {
    // The walls of the Voronoi cell of a root lattice belong to its roots.
    for (bool moved = true; moved;) {
        moved = false;
        for (const Root& root : positive_) {
            const Integer pairing = dot(v, root.coroot);
            if (abs(pairing) <= 1) continue;
            add_multiple(v, -nearest(pairing, 2), root.vector);
            moved = true;
        }
    }
    for (bool moved = true; moved;) {
        moved = false;
        for (const Root& root : simple_) {
            const Integer pairing = dot(v, root.coroot);
            if (pairing.sign() >= 0) continue;
            add_multiple(v, -pairing, root.vector);
            moved = true;
        }
    }
    return v;
}

std::vector<Matrix> WeylChamber::simple_reflections() const {
    std::vector<Matrix> result;
    for (const Root& root : simple_) {
        Matrix reflection = identity(int(root.vector.size()));
        for (std::size_t i = 0; i < reflection.size(); ++i)
            add_multiple(reflection[i], -root.coroot[i], root.vector);
        result.push_back(std::move(reflection));
    }
    return result;
}

}  // namespace k3cat
