// The facets of a perfect form's cone, and of its faces, up to the automorphisms of the form.
//
// The method is recursive adjacency decomposition (Dutour Sikirić, Schürmann and Vallentin, 2007):
// the facets next to a known one are found from its own facets.
#pragma once

#include <unordered_map>

#include "perfect/tableau.hpp"

namespace k3cat {

// A canonical facet and the size of its orbit.
using FacetOrbits = std::vector<std::pair<Rays, std::uint64_t>>;

// The rays are numbered as the pairs. A face has as its group the whole stabiliser in the group of
// the form, so the facets of a canonical face serve wherever its orbit is met.
class PerfectCone {
public:
    PerfectCone(Matrix gram, const Matrix& pairs, const std::vector<Matrix>& automorphisms);

    Rays canonical(Rays face) const { return group_.canonical(face).set; }

    // Every orbit of facets of a canonical face.
    FacetOrbits facets(Rays face);
    // Some of them, to start from.
    FacetOrbits first_facets(Rays face) const;
    // The orbits next to these facets.
    FacetOrbits adjacent(Rays face, const std::vector<Rays>& facets);
    // Those next to one facet, through some orbits of facets of its canonical face.
    FacetOrbits adjacent_through(Rays face, Rays facet, const std::vector<Rays>& ridges) const;
    // Whether the graph of facets stays connected without these orbits.
    bool can_omit(Rays face, const FacetOrbits& orbits) const;
    // See witnesses.hpp.
    std::optional<FacetOrbits> witnesses(Rays face, const std::vector<Rays>& open,
                                         std::uint64_t steps) const;

    // The canonical Gram matrices across these facets, each once, and which one each leads to.
    std::pair<std::vector<Matrix>, std::vector<int>> neighbours(
        const std::vector<Rays>& facets) const;

private:
    struct Face;

    Face face(Rays rays) const;
    const FacetOrbits& solve(Rays face);
    FacetOrbits decompose(const Face& face);
    std::vector<Rays> beside(const Face& face, Rays facet);
    std::vector<Rays> transported(Rays face, const RayGroup::Canonical& facet,
                                  const FacetOrbits& ridges) const;

    Matrix gram_;
    Matrix values_;  // of each monomial on the rays, and then a unit vector
    RayGroup group_;
    Tableau whole_;
    std::unordered_map<Rays, FacetOrbits, RaysHash> solved_;
    std::size_t stored_ = 0;
};

}  // namespace k3cat
