// Showing that a list of facets is complete without decomposing its largest ones.
//
// A known facet is closed if all facets next to it are known. An unknown facet shows itself where
// two open ones meet in codimension 2 or 3; docs/voronoi.md has the proof.
#pragma once

#include "perfect/tableau.hpp"

namespace k3cat {

// Facets of the face, up to the group, with this property: a union of orbits that holds them and
// the `open` orbits, and in which every other facet is closed, has all facets of the face.
// Gives up past `steps`, of about a microsecond each.
std::optional<std::vector<Rays>> witnesses(const Tableau& face, const RayGroup& group,
                                           const std::vector<Rays>& open, std::uint64_t steps);

}  // namespace k3cat
