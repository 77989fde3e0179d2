#include "lattices/structure.hpp"

#include <map>
#include <optional>
#include <set>

#include "arithmetic/sublattices.hpp"
#include "groups/points.hpp"
#include "lattices/characteristic.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

// The primitive multiple of v - w, given its norm and their products with the basis, if its
// reflection is integral.
std::optional<Vector> mirror(const Vector& v, const Vector& v_products, const Vector& w,
                             const Vector& w_products, int sign, const Integer& length,
                             const Integer& minimum) {
    const std::size_t n = v.size();
    if (!length) return std::nullopt;
    Integer divisor = length < minimum * 4;  // a proper multiple is at least that long
    for (std::size_t i = 0; i < n && divisor != 1; ++i) divisor = gcd(divisor, v[i] - w[i] * sign);
    for (std::size_t i = 0; i < n; ++i)
        if ((v_products[i] - w_products[i] * sign) * divisor * 2 % length) return std::nullopt;
    Vector root = v;
    add_multiple(root, -sign, w);
    divide(root, divisor);
    return positive(std::move(root));
}

}  // namespace

// A shortest vector outside a sublattice is no sum of two orthogonal ones, so it lies in one
// summand.
std::vector<Matrix> orthogonal_components(const Matrix& gram) {
    const RootedLattice rooted(gram);
    const Matrix generators = rooted.indecomposable_generators();
    Orbits connected(int(generators.size()));
    const Matrix products = restricted(rooted.lattice.gram, generators);
    for (int i = 0; i < int(generators.size()); ++i)
        for (int j = 0; j < i; ++j)
            if (products[i][j]) connected.join(i, j);
    std::map<int, PartialBasis> components;
    for (int i = 0; i < int(generators.size()); ++i)
        components.try_emplace(connected.leader(i), int(gram.size()))
            .first->second.saturate(generators[i]);
    std::vector<Matrix> result;
    for (auto& [leader, component] : components) {
        component.basis.resize(component.size);
        const Matrix reduced = lll(restricted(rooted.lattice.gram, component.basis)).basis;
        result.push_back(reduced * component.basis * rooted.lattice.basis);
    }
    return result;
}

// The group of the vectors of norm 1 and 2 is normal among all reflections, so the other simple
// reflections keep its chamber. Each of them moves some vector of a spanning set within its layer.
Matrix reflecting_vectors(const Matrix& gram) {
    const CharacteristicSet set(gram, 0);
    const Matrix products = set.pairs * set.lattice.gram;
    Vector norms;
    for (std::size_t i = 0; i < products.size(); ++i)
        norms.push_back(dot(set.pairs[i], products[i]));
    const Integer minimum = *std::min_element(norms.begin(), norms.end());
    std::set<Vector> found(set.chamber.simple_roots.begin(), set.chamber.simple_roots.end());
    PartialBasis spanning(set.lattice.rank());
    WorkCounter count_work;
    for (std::size_t i = 0; spanning.size < set.lattice.rank(); ++i) {
        if (!spanning.saturate(set.pairs[i])) continue;
        for (std::size_t j = 0; j < set.pairs.size(); ++j) {
            count_work(gram.size());
            if (set.layers[j] != set.layers[i]) continue;
            const Integer twice = dot(set.pairs[i], products[j]) * 2;
            for (const int sign : {1, -1})
                if (auto root = mirror(set.pairs[i], products[i], set.pairs[j], products[j], sign,
                                       norms[i] + norms[j] - twice * sign, minimum))
                    found.insert(std::move(*root));
        }
    }
    const Matrix mirrors(found.begin(), found.end()), coroots = mirrors * set.lattice.gram;
    Matrix roots = mirrors;
    for (std::size_t i = 0; i < roots.size(); ++i)
        for (std::size_t k = 0; k < mirrors.size(); ++k) {
            count_work(gram.size());
            const Integer product = dot(roots[i], coroots[k]);
            if (!product) continue;
            Vector image = roots[i];
            add_multiple(image, -(product * 2 / dot(mirrors[k], coroots[k])), mirrors[k]);
            if (const auto [it, is_new] = found.insert(positive(std::move(image))); is_new)
                roots.push_back(*it);
        }
    for (Vector& root : roots) root = positive(root * set.lattice.basis);
    std::sort(roots.begin(), roots.end());
    return roots;
}

}  // namespace k3cat
