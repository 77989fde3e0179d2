#include "perfect/faces.hpp"

#include <map>
#include <set>

#include "lattices/isometries.hpp"
#include "perfect/perfection.hpp"
#include "perfect/voronoi.hpp"
#include "perfect/witnesses.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

// By the excess of rays over the dimension: faces too small to store, and too large to try whole.
constexpr int small_excess = 7, large_excess = 15;
constexpr int witness_excess = 5;              // smaller facets are quicker to decompose
constexpr std::size_t max_stored = 8'000'000;  // orbits, of 32 bytes

Matrix monomial_values(const Matrix& pairs) {
    const int dimension = form_dimension(pairs.at(0).size());
    if (pairs.size() > max_rays || dimension > 64)
        throw TooLarge("a cone with over 128 rays, or of dimension over 64");
    Matrix values(dimension, Vector(pairs.size() + dimension));
    for (std::size_t j = 0; j < pairs.size(); ++j)
        for (const auto& [i, entry] : monomials(pairs[j])) values[i][j] = entry;
    for (int i = 0; i < dimension; ++i) values[i][pairs.size() + i] = 1;
    return values;
}

std::vector<Permutation> on_pairs(const Matrix& pairs, const std::vector<Matrix>& automorphisms) {
    std::map<Vector, int> places;
    for (const Vector& v : pairs) places.emplace(positive(v), int(places.size()));
    std::vector<Permutation> result(automorphisms.size());
    for (std::size_t k = 0; k < result.size(); ++k)
        for (std::size_t i = 0; i < pairs.size(); ++i)
            result[k].image[i] = places.at(positive(pairs[i] * automorphisms[k]));
    return result;
}

// One from each orbit of a list of facets of the face that the generators permute.
std::vector<Rays> representatives(Rays face, std::vector<Rays> facets,
                                  const std::vector<Permutation>& generators) {
    if (generators.empty()) return facets;
    std::vector<Rays> result;
    for_each_orbit(face, facets, generators,
                   [&](const auto& orbit) { result.push_back(orbit[0]); });
    return result;
}

template <typename Orbits>
bool has_at_most(const Orbits& orbits, std::uint64_t facets) {
    for (const auto& orbit : orbits)
        if (__builtin_sub_overflow(facets, orbit.second, &facets)) return false;
    return true;
}

}  // namespace

struct PerfectCone::Face {
    Tableau tableau;
    RayGroup group;

    FacetOrbits::value_type orbit(Rays facet) const {
        const auto [off, size] = group.orbit(tableau.face ^ facet);
        return {tableau.face ^ off, size};
    }

    FacetOrbits orbits(const std::vector<Rays>& facets) const {
        FacetOrbits result;
        WorkCounter count_work;
        for (const Rays facet : facets) count_work(256), result.push_back(orbit(facet));
        std::sort(result.begin(), result.end());
        result.erase(std::unique(result.begin(), result.end()), result.end());
        return result;
    }

    FacetOrbits first_facets() const {
        Random random(0);
        return orbits(tableau.random_facets(1 + tableau.excess() / 2, random));
    }

    // Balinski's theorem for the dual polytope, and two more that have its proof: the graph stays
    // connected without vertices that lie in a facet, or span a space of codimension 2.
    template <typename Orbits>
    bool can_omit(const Orbits& omitted) const {
        const std::uint64_t most = tableau.dimension() - 2;
        std::uint64_t number = 0;
        Rays missed = 0;
        for (const auto& [facet, size] : omitted) {
            number += size;
            if (tableau.face & ~facet & ~missed)
                missed = closure(missed | (tableau.face & ~facet), group.generators);
            if (number > most && missed == tableau.face) return has_rank(omitted, most);
        }
        return true;
    }

    // Whether the normals of all facets of these orbits have at most this rank.
    template <typename Orbits>
    bool has_rank(const Orbits& orbits, std::size_t most) const {
        const std::size_t size = count(tableau.face);
        Annihilator annihilator(size);
        std::vector<Rays> stack;
        for (const auto& orbit : orbits)
            for (stack = {orbit.first}; !stack.empty();) {
                const Rays facet = stack.back();
                stack.pop_back();
                SparseVector values;
                const Vector normal = tableau.normal(facet);
                for (std::size_t j = 0; j < size; ++j)
                    if (normal[j]) values.emplace_back(j, normal[j]);
                if (!annihilator.add(values)) continue;
                if (size - annihilator.basis.size() > most) return false;
                for (const Permutation& g : group.generators) stack.push_back(g(facet));
            }
        return true;
    }
};

PerfectCone::PerfectCone(Matrix gram, const Matrix& pairs, const std::vector<Matrix>& automorphisms)
    : gram_(std::move(gram)),
      values_(monomial_values(pairs)),
      group_(on_pairs(pairs, automorphisms)),
      whole_(values_, ~Rays(0) >> (max_rays - pairs.size()), int(values_.size())) {
    if (whole_.dimension() < int(values_.size()))
        throw std::invalid_argument("the form is not perfect");
}

PerfectCone::Face PerfectCone::face(Rays rays) const {
    return {Tableau(values_, rays),
            rays == whole_.face ? group_ : RayGroup(group_.canonical(rays).stabiliser)};
}

FacetOrbits PerfectCone::facets(Rays face) { return solve(face); }

FacetOrbits PerfectCone::first_facets(Rays rays) const { return face(rays).first_facets(); }

FacetOrbits PerfectCone::adjacent(Rays rays, const std::vector<Rays>& facets) {
    const Face parent = face(rays);
    std::vector<Rays> found;
    for (const Rays facet : facets)
        for (const Rays other : beside(parent, facet)) found.push_back(other);
    return parent.orbits(found);
}

FacetOrbits PerfectCone::adjacent_through(Rays rays, Rays facet,
                                          const std::vector<Rays>& ridges) const {
    const Face parent = face(rays);
    FacetOrbits orbits;
    for (const Rays ridge : ridges) orbits.emplace_back(ridge, 0);
    const auto [tableau, normal] = parent.tableau.restricted(facet);
    return parent.orbits(
        parent.tableau.across(tableau, normal, transported(rays, group_.canonical(facet), orbits)));
}

std::optional<FacetOrbits> PerfectCone::witnesses(Rays rays, const std::vector<Rays>& open,
                                                  std::uint64_t steps) const {
    const Face own = face(rays);
    const auto found = k3cat::witnesses(own.tableau, own.group, open, steps);
    return found ? std::optional(own.orbits(*found)) : std::nullopt;
}

bool PerfectCone::can_omit(Rays rays, const FacetOrbits& orbits) const {
    return face(rays).can_omit(orbits);
}

// The result lasts until the next call.
const FacetOrbits& PerfectCone::solve(Rays rays) {
    if (const auto old = solved_.find(rays); old != solved_.end()) return old->second;
    const Face own = face(rays);
    // Double description takes more than linear time, and gains nothing from the group.
    std::optional<std::vector<Rays>> all;
    if (own.tableau.excess() <= large_excess)
        all = own.tableau.facets(
            std::clamp<std::uint64_t>(3'000'000 / own.group.order, 2000, 300'000));
    FacetOrbits orbits =
        all ? own.orbits(representatives(rays, std::move(*all), own.group.generators))
            : decompose(own);
    if ((stored_ += orbits.size()) > max_stored) {
        solved_.clear();
        stored_ = orbits.size();
    }
    return solved_[rays] = std::move(orbits);
}

FacetOrbits PerfectCone::decompose(const Face& face) {
    const auto by_rays = [](const auto& a, const auto& b) {
        return std::pair(count(a.first), a.first) < std::pair(count(b.first), b.first);
    };
    FacetOrbits found = face.first_facets();
    std::set<FacetOrbits::value_type, decltype(by_rays)> open(found.begin(), found.end(), by_rays);
    RaySets known;
    for (const auto& orbit : found) known.insert(orbit.first);
    const auto meet = [&](const std::vector<Rays>& facets) {
        for (const Rays other : facets) {
            const auto orbit = face.orbit(other);
            if (!known.insert(orbit.first)) continue;
            found.push_back(orbit);
            open.insert(orbit);
        }
    };
    for (;;) {
        checkpoint();
        meet(beside(face, open.extract(open.begin()).value().first));
        if (open.empty()) break;
        const int excess = count(open.begin()->first) - face.tableau.dimension() + 1;
        if (excess > small_excess && face.can_omit(open)) break;
        // Witnesses pay once the open facets are few for their size.
        if (excess < witness_excess || !has_at_most(open, 32 << std::min(excess, 16))) continue;
        std::vector<Rays> witnessed;
        for (const auto& orbit : open) witnessed.push_back(orbit.first);
        meet(*k3cat::witnesses(face.tableau, face.group, witnessed, -1));
        if (open.size() == witnessed.size()) break;
    }
    std::sort(found.begin(), found.end());
    return found;
}

// At least one from each orbit of facets next to this one.
std::vector<Rays> PerfectCone::beside(const Face& face, Rays facet) {
    const auto [tableau, normal] = face.tableau.restricted(facet);
    if (tableau.excess() <= small_excess)
        if (auto ridges = tableau.facets(-1))
            return face.tableau.across(
                tableau, normal,
                representatives(facet, std::move(*ridges),
                                face.group.canonical(face.tableau.face ^ facet).stabiliser));
    const RayGroup::Canonical canonical = group_.canonical(facet);
    return face.tableau.across(tableau, normal,
                               transported(face.tableau.face, canonical, solve(canonical.set)));
}

// The ridges are given up to the group of the facet, but are needed up to the part of it that
// keeps the face. The cosets of that part correspond to the images of the face.
std::vector<Rays> PerfectCone::transported(Rays face, const RayGroup::Canonical& facet,
                                           const FacetOrbits& ridges) const {
    std::vector<Rays> images{face}, result;
    std::vector<Permutation> cosets{Permutation()};
    for (std::size_t i = 0; i < images.size(); ++i)
        for (const Permutation& g : facet.stabiliser) {
            if (std::count(images.begin(), images.end(), g(images[i]))) continue;
            images.push_back(g(images[i]));
            cosets.push_back(g.after(cosets[i]));
        }
    const Permutation from_canonical = group_.element(facet.path);
    const Rays own = from_canonical(facet.set);
    for (const Permutation& coset : cosets) {
        const Permutation g = coset.inverse().after(from_canonical);
        for (const auto& ridge : ridges) result.push_back(own ^ g(facet.set ^ ridge.first));
    }
    return result;
}

std::pair<std::vector<Matrix>, std::vector<int>> PerfectCone::neighbours(
    const std::vector<Rays>& facets) const {
    Matrix normals;
    for (const Rays facet : facets) {
        const Vector values = whole_.normal(facet);
        normals.emplace_back(values.end() - values_.size(), values.end());
    }
    std::vector<Matrix> forms;
    std::vector<int> targets;
    std::map<Matrix, int> places;
    for (const Matrix& gram : contiguous_forms(gram_, normals)) {
        checkpoint();
        const auto [place, is_new] = places.emplace(canonical_basis(gram).second, forms.size());
        if (is_new) forms.push_back(place->first);
        targets.push_back(place->second);
    }
    return {std::move(forms), std::move(targets)};
}

}  // namespace k3cat
