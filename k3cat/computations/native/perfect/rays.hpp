// Sets of the rays of a cone, which stand for its faces, and the groups that permute them.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "support/hashing.hpp"

namespace k3cat {

constexpr int max_rays = 128;

using Rays = unsigned __int128;

inline Rays ray(int i) { return Rays(1) << i; }

inline int count(Rays set) {
    return __builtin_popcountll(std::uint64_t(set)) +
           __builtin_popcountll(std::uint64_t(set >> 64));
}

template <typename Visit>
void for_each(Rays set, Visit visit) {
    for (int half = 0; half < 128; half += 64)
        for (auto word = std::uint64_t(set >> half); word; word &= word - 1)
            visit(half + __builtin_ctzll(word));
}

struct RaysHash {
    std::size_t operator()(Rays set) const noexcept {
        return mix(std::uint64_t(set) + 0x9e3779b97f4a7c15 * std::uint64_t(set >> 64));
    }
};

// A hash table of sets that are not empty.
class RaySets {
public:
    // Returns whether the set is new.
    bool insert(Rays set) {
        const std::size_t mask = slots_.size() - 1;
        std::size_t i = RaysHash()(set) & mask;
        for (; slots_[i]; i = (i + 1) & mask)
            if (slots_[i] == set) return false;
        slots_[i] = set;
        if (2 * ++size_ > slots_.size()) grow();
        return true;
    }

private:
    void grow();

    std::vector<Rays> slots_ = std::vector<Rays>(128);
    std::size_t size_ = 0;
};

struct Permutation {
    Permutation();  // the identity

    Rays operator()(Rays set) const {
        std::uint64_t words[2] = {};
        for_each(set, [&](int i) { words[image[i] / 64] |= std::uint64_t(1) << image[i] % 64; });
        return Rays(words[1]) << 64 | words[0];
    }
    Permutation after(const Permutation& first) const;
    Permutation inverse() const;

    std::array<std::uint8_t, max_rays> image;
};

// The least set that holds these rays and that the permutations keep.
Rays closure(Rays set, const std::vector<Permutation>& generators);

// Visits the orbit of each of these proper faces of a face once, as a list that starts with it.
template <typename Visit>
void for_each_orbit(Rays face, const std::vector<Rays>& parts,
                    const std::vector<Permutation>& generators, Visit visit) {
    RaySets seen;  // by the rays off them, which are the fewer
    std::vector<Rays> orbit;
    for (const Rays part : parts) {
        if (!seen.insert(face ^ part)) continue;
        orbit = {part};
        for (std::size_t i = 0; i < orbit.size(); ++i)
            for (const Permutation& g : generators)
                if (const Rays off = g(face ^ orbit[i]); seen.insert(off))
                    orbit.push_back(face ^ off);
        visit(orbit);
    }
}

// A group of order below 2^64, by its stabiliser chain on the rays in their order.
class RayGroup {
public:
    explicit RayGroup(const std::vector<Permutation>& generators);

    struct Canonical {
        Rays set;  // the same for a whole orbit, whatever generators the group was given by
        std::uint64_t stabiliser_order;
        std::vector<Permutation> stabiliser;  // generators, for the set that was given
        std::vector<int> path;
    };
    // Unfinished cones are stored by these sets, so a change here must discard them.
    Canonical canonical(Rays set) const;
    // That set and the size of its orbit; quicker where the stabiliser is small.
    std::pair<Rays, std::uint64_t> orbit(Rays set) const;
    // An element that takes the canonical set back to the one that was given.
    Permutation element(const std::vector<int>& path) const;

    std::uint64_t order = 1;
    std::vector<Permutation> generators;

private:
    struct Level {
        // Lists the cosets in which the set has the least weight, and returns their number.
        int lightest(Rays set, std::uint8_t* positions) const;

        int base;
        std::vector<Permutation> transversal, inverses;
        // For each coset and ray, a hash of the orbit of the next level that the ray is taken to.
        std::vector<std::uint32_t> weights;
    };
    class Search;
    struct Leaves;

    bool list_leaves(std::size_t depth, Rays set, Leaves& leaves) const;

    std::vector<Level> levels_;
};

}  // namespace k3cat
