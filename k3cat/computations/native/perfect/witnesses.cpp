#include "perfect/witnesses.hpp"

#include <numeric>

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

using Orbit = std::vector<Rays>;  // all its facets

// A facet with no more rays than this beyond its dimension is quicker to solve whole.
constexpr int small_excess = 3;

void sort_distinct(std::vector<Rays>& sets) {
    std::sort(sets.begin(), sets.end());
    sets.erase(std::unique(sets.begin(), sets.end()), sets.end());
}

// Sorts the orbits by their rays, and moves to the end some that Balinski's theorem lets go: those
// through one ray, or few enough. Returns the number of the others, and that ray.
std::pair<std::size_t, int> set_aside(const Tableau& face, std::vector<Orbit>& open) {
    std::sort(open.begin(), open.end(), [](const Orbit& a, const Orbit& b) {
        return std::pair(count(a[0]), a[0]) < std::pair(count(b[0]), b[0]);
    });
    const auto cost = [&](const Orbit& orbit) {
        return std::uint64_t(1) << std::max(0, 20 - (count(open.back()[0]) - count(orbit[0])) / 2);
    };
    const auto common = [&](const Orbit& orbit) {
        return std::accumulate(orbit.begin(), orbit.end(), face.face, std::bit_and<>());
    };
    std::uint64_t saved[max_rays] = {};
    for (const Orbit& orbit : open)
        for_each(common(orbit), [&](int i) { saved[i] += cost(orbit); });
    int best = -1;
    for_each(face.face, [&](int i) { best = best < 0 || saved[i] > saved[best] ? i : best; });

    std::size_t kept = open.size();
    std::uint64_t saved_by_number = 0;
    for (int room = face.dimension() - 2; kept && (room -= int(open[kept - 1].size())) >= 0;)
        saved_by_number += cost(open[--kept]);
    if (saved_by_number > saved[best]) return {kept, best};
    const auto is_kept = [&](const Orbit& orbit) { return !(common(orbit) & ray(best)); };
    return {std::stable_partition(open.begin(), open.end(), is_kept) - open.begin(), best};
}

class Search {
public:
    struct GiveUp {};

    explicit Search(std::uint64_t steps) : steps_(steps) {}

    std::vector<Rays> witnesses(const Tableau& face, const std::vector<Permutation>& generators,
                                std::vector<Orbit> open) {
        auto [kept, shared] = set_aside(face, open);
        if (!kept) {
            // Connectedness is of use only from a closed facet.
            const Rays start = face.facet_off(shared);
            const auto holds = [&](const Orbit& o) {
                return std::count(o.begin(), o.end(), start);
            };
            if (std::none_of(open.begin(), open.end(), holds)) return {start};
            kept = 1;
        }
        const RayGroup group(generators);
        std::vector<Rays> found;
        for (auto orbit = open.cbegin(); kept--; ++orbit)
            for (const Rays facet : closing(face, group, orbit, open.cend()))
                found.push_back(face.face ^ group.orbit(face.face ^ facet).first);
        sort_distinct(found);
        return found;
    }

private:
    using Place = std::vector<Orbit>::const_iterator;

    // The witnesses for the first orbit being closed, if all but these orbits are.
    std::vector<Rays> closing(const Tableau& face, const RayGroup& group, Place first, Place last) {
        const Rays facet = first->front();
        const auto [tableau, normal] = face.restricted(facet);
        spend(100);
        if (tableau.excess() <= small_excess)
            if (const auto ridges = tableau.facets(-1))
                return face.across(tableau, normal, *ridges);

        std::vector<Rays> intersections, ridges;
        for (; first != last; ++first) {
            spend(first->size() / 128);
            for (const Rays other : *first)
                if (other != facet && count(other & facet) >= face.dimension() - 3)
                    intersections.push_back(other & facet);
        }
        const std::vector<Permutation> stabiliser = group.canonical(face.face ^ facet).stabiliser;
        std::vector<Orbit> open;
        for_each_orbit(facet, intersections, stabiliser,
                       [&, &tableau = tableau](const Orbit& orbit) {
                           spend(3 + orbit.size() / 4);
                           const std::vector<Rays> through = tableau.facets_through(orbit[0]);
                           if (through.size() == 1)
                               open.push_back(orbit);
                           else
                               ridges.insert(ridges.end(), through.begin(), through.end());
                       });
        for (const Rays ridge : witnesses(tableau, stabiliser, std::move(open)))
            ridges.push_back(ridge);
        sort_distinct(ridges);
        return face.across(tableau, normal, ridges);
    }

    void spend(std::uint64_t steps) {
        count_work_(64 * steps);
        if (__builtin_sub_overflow(steps_, steps, &steps_)) throw GiveUp();
    }

    std::uint64_t steps_;
    WorkCounter count_work_;
};

}  // namespace

std::optional<std::vector<Rays>> witnesses(const Tableau& face, const RayGroup& group,
                                           const std::vector<Rays>& open, std::uint64_t steps) {
    std::vector<Orbit> orbits;
    for_each_orbit(face.face, open, group.generators, [&](const Orbit& orbit) {
        checkpoint();
        orbits.push_back(orbit);
    });
    try {
        return Search(steps).witnesses(face, group.generators, std::move(orbits));
    } catch (Search::GiveUp) {
        return std::nullopt;
    }
}

}  // namespace k3cat
