#include "lattices/characteristic.hpp"

#include <set>

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

Reduced primitive_and_reduced(Matrix gram) {
    make_primitive(gram);
    return lll(std::move(gram));
}

// Moves as many simple roots as possible to the front of the basis, and returns their number.
int put_roots_first(Reduced& lattice, const Matrix& simple_roots) {
    PartialBasis roots(lattice.rank());
    for (const Vector& root : simple_roots) roots.extend(root);
    Reduced result = lll(restricted(lattice.gram, roots.basis), roots.size);
    result.basis = result.basis * roots.basis * lattice.basis;
    lattice = std::move(result);
    return roots.size;
}

// Whether the pairs include every vector of the basis, as they mostly do after reduction.
bool has_basis(const Matrix& pairs, int rank) {
    std::vector<bool> found(rank);
    for (const Vector& v : pairs) {
        const auto first = std::find_if(v.begin(), v.end(), [](auto& x) { return bool(x); });
        if (abs(*first) == 1 && std::none_of(first + 1, v.end(), [](auto& x) { return bool(x); }))
            found[first - v.begin()] = true;
    }
    return std::count(found.begin(), found.end(), true) == rank;
}

}  // namespace

RootedLattice::RootedLattice(Matrix gram)
    : lattice(primitive_and_reduced(std::move(gram))), chamber(lattice) {
    if (chamber.simple_roots.empty()) return;
    root_prefix = put_roots_first(lattice, chamber.simple_roots);
    chamber = WeylChamber(lattice);
}

Shortest RootedLattice::shortest_outside(const Span& span, std::size_t limit) const {
    Enumeration search;
    const Matrix units = identity(lattice.rank());
    for (int i = lattice.rank() - 1; i >= 0; --i) {
        if (span.contains(units[i])) continue;
        const Integer length = chamber.simple_roots.empty()
                                   ? lattice.gram[i][i]
                                   : norm(chamber.minuscule(units[i]), lattice.gram);
        if (!search.bound || length < search.bound) search.bound = length;
        search.admit_modulo = i;
    }
    // Membership is settled for each coset, so short vectors of the span are never listed.
    if (span.rank() > 0) search.admit = [&](const Vector& v) { return !span.contains(v); };
    search.once_modulo = root_prefix;

    Shortest shortest(limit);
    std::set<Vector> seen;
    search.visit = [&](const Vector& v, const Integer& length) {
        if (chamber.simple_roots.empty()) return shortest.offer(search, v, length);
        checkpoint();
        const Vector dominant = chamber.minuscule(v);
        if (!seen.insert(dominant).second) return;
        const Integer least = norm(dominant, lattice.gram);
        shortest.offer(search, dominant, least);
        const Vector opposite = chamber.minuscule(-dominant);
        if (seen.insert(opposite).second && opposite != -dominant)
            shortest.offer(search, opposite, least);
    };
    search.run(lattice);
    return shortest;
}

Matrix RootedLattice::indecomposable_generators() const {
    Span span(lattice.rank());
    Matrix generators = short_vectors(lattice, 1).first;
    for (const Vector& unit : generators) span.insert(unit);
    // A root of norm 2 is either a sum of two units, or orthogonal to all of them.
    for (const Vector& root : chamber.simple_roots)
        if (span.insert(root)) generators.push_back(root);
    const Matrix units = identity(lattice.rank());
    while (!span.is_everything()) {
        const Shortest next = shortest_outside(span, 5000);
        for (auto v = next.vectors.rbegin(); v != next.vectors.rend() && !span.is_everything(); ++v)
            if (span.insert(*v)) generators.push_back(*v);
        // Basis vectors of the same norm are as good, and spare an enumeration each.
        for (int i = 0; i < lattice.rank(); ++i)
            if (lattice.gram[i][i] == next.norm && span.insert(units[i]))
                generators.push_back(units[i]);
    }
    return generators;
}

CharacteristicSet::CharacteristicSet(Matrix gram, std::size_t glue_limit)
    : RootedLattice(std::move(gram)) {
    const int n = lattice.rank();
    Span span(n);
    Matrix layer = chamber.simple_roots;
    for (int index = 0;; ++index) {
        bool generated = has_basis(layer, n);
        for (Vector& v : layer) {
            if (!generated) generated = span.insert(v) && span.is_everything();
            pairs.push_back(std::move(v));
            layers.push_back(index);
        }
        const bool optional = span.rank() == n;
        if (generated || (optional && !glue_limit)) return;
        if (pairs.size() > max_pairs(n)) too_many_pairs(n);
        Shortest next = shortest_outside(span, optional ? glue_limit : max_pairs(n));
        if (next.overflowed && optional) return;
        if (next.overflowed) too_many_pairs(n);
        layer = std::move(next.vectors);
    }
}

}  // namespace k3cat
