#include "perfect/rays.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>
#include <utility>

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

// Knuth, Efficient representation of perm groups, 1991. Level k fixes the rays before k.
struct Chain {
    struct Coset {
        Permutation forward, backward;
    };

    bool contains(int k, Permutation g) const {
        for (; k < max_rays; ++k) {
            if (g.image[k] == k) continue;
            const auto coset = cosets[k].find(g.image[k]);
            if (coset == cosets[k].end()) return false;
            g = coset->second.backward.after(g);
        }
        return true;
    }

    void add(int k, const Permutation& g) {
        if (contains(k, g)) return;
        generators[k].push_back(g);
        std::vector<Permutation> products{g};
        for (const auto& [point, coset] : cosets[k]) products.push_back(g.after(coset.forward));
        for (std::size_t i = 0; i < products.size(); ++i) {
            const Permutation p = products[i];
            if (p.image[k] == k) {
                add(k + 1, p);
            } else if (const auto old = cosets[k].find(p.image[k]); old != cosets[k].end()) {
                add(k + 1, old->second.backward.after(p));
            } else {
                cosets[k].emplace(p.image[k], Coset{p, p.inverse()});
                for (const Permutation& s : generators[k]) products.push_back(s.after(p));
            }
        }
    }

    std::array<std::vector<Permutation>, max_rays + 1> generators;
    std::array<std::map<int, Coset>, max_rays> cosets;  // but for that of the identity
};

constexpr std::size_t lanes = 8;  // cosets that are weighed at once

}  // namespace

void RaySets::grow() {
    size_ = 0;
    for (const Rays set : std::exchange(slots_, std::vector<Rays>(4 * slots_.size())))
        if (set) insert(set);
}

Permutation::Permutation() { std::iota(image.begin(), image.end(), 0); }

Permutation Permutation::after(const Permutation& first) const {
    Permutation result;
    for (int i = 0; i < max_rays; ++i) result.image[i] = image[first.image[i]];
    return result;
}

Permutation Permutation::inverse() const {
    Permutation result;
    for (int i = 0; i < max_rays; ++i) result.image[image[i]] = i;
    return result;
}

Rays closure(Rays set, const std::vector<Permutation>& generators) {
    for (Rays fresh = set; fresh;) {
        Rays images = 0;
        for (const Permutation& g : generators) images |= g(fresh);
        fresh = images & ~set;
        set |= fresh;
    }
    return set;
}

int RayGroup::Level::lightest(Rays set, std::uint8_t* positions) const {
    std::uint32_t least = -1;
    int found = 0;
    for (std::size_t start = 0; start < transversal.size(); start += lanes) {
        using Half = std::uint32_t __attribute__((vector_size(2 * lanes)));
        Half halves[2] = {};
        for_each(set, [&](int i) {
            Half row[2];
            std::memcpy(row, &weights[start * max_rays + i * lanes], sizeof row);
            halves[0] += row[0], halves[1] += row[1];
        });
        std::uint32_t sums[lanes];
        std::memcpy(sums, halves, sizeof sums);
        for (std::size_t j = start; j < std::min(start + lanes, transversal.size()); ++j) {
            if (sums[j - start] < least) least = sums[j - start], found = 0;
            if (sums[j - start] == least) positions[found++] = j;
        }
    }
    return found;
}

RayGroup::RayGroup(const std::vector<Permutation>& given) {
    Chain chain;
    for (const Permutation& g : given) chain.add(0, g);
    generators = chain.generators[0];
    for (int k = 0; k < max_rays; ++k) {
        if (chain.cosets[k].empty()) continue;
        Level level{k, {Permutation()}, {Permutation()}, {}};
        for (const auto& [point, coset] : chain.cosets[k]) {
            level.transversal.push_back(coset.forward);
            level.inverses.push_back(coset.backward);
        }
        std::array<std::uint32_t, max_rays> weights{};
        for (int i = 0; i < max_rays; ++i)
            if (!weights[i])
                for_each(closure(ray(i), chain.generators[k + 1]),
                         [&](int j) { weights[j] = 1 + mix(i) % (1 << 24); });
        level.weights.resize((level.transversal.size() + lanes - 1) / lanes * lanes * max_rays);
        for (std::size_t j = 0; j < level.transversal.size(); ++j)
            for (int i = 0; i < max_rays; ++i)
                level.weights[(j / lanes * max_rays + i) * lanes + j % lanes] =
                    weights[level.inverses[j].image[i]];
        if (__builtin_mul_overflow(order, level.transversal.size(), &order))
            throw TooLarge("the group of the cone has order past 2^64");
        levels_.push_back(std::move(level));
    }
}

// Descends the chain through the lightest cosets. Equal leaves give elements of the stabiliser,
// which prune the tree (McKay, Practical graph isomorphism, 1981).
class RayGroup::Search {
public:
    explicit Search(const RayGroup& group) : group_(group), path_(group.levels_.size()) {}

    // Returns the depth at which the search goes on.
    int explore(int depth, Rays set) {
        if (depth == int(path_.size())) return visit_leaf(set);
        const Level& level = group_.levels_[depth];
        std::uint8_t children[max_rays];
        const int number = level.lightest(set, children);
        const bool is_first = !has_leaf_;
        std::vector<Permutation> fixing;
        std::size_t considered = 0;
        Rays done = 0;
        for (int i = 0; i < number; ++i) {
            const Rays point = number > 1 ? ray(origin(depth, children[i])) : 0;
            if (done & point) continue;
            path_[depth] = children[i];
            const int resume = explore(depth + 1, level.inverses[children[i]](set));
            if (resume < depth || number == 1) return resume;
            for (; considered < result.stabiliser.size(); ++considered)
                if (fixes_path(result.stabiliser[considered], depth))
                    fixing.push_back(result.stabiliser[considered]);
            done = closure(done | point, fixing);
        }
        if (is_first)
            result.stabiliser_order *= count(closure(ray(origin(depth, children[0])), fixing));
        return depth;
    }

    Canonical result{0, 1, {}, {}};

private:
    // The ray that this choice, after those of the path, takes to the base.
    int origin(int depth, int child) const {
        int point = group_.levels_[depth].transversal[child].image[group_.levels_[depth].base];
        while (depth--) point = group_.levels_[depth].transversal[path_[depth]].image[point];
        return point;
    }

    bool fixes_path(const Permutation& g, int depth) const {
        for (int d = 0; d < depth; ++d)
            if (const int point = origin(d, path_[d]); g.image[point] != point) return false;
        return true;
    }

    int visit_leaf(Rays set) {
        if (!has_leaf_) {
            has_leaf_ = true;
            result.set = first_ = set;
            result.path = first_path_ = path_;
        } else if (set == first_ || set == result.set) {
            const std::vector<int>& twin = set == first_ ? first_path_ : result.path;
            result.stabiliser.push_back(
                group_.element(path_).after(group_.element(twin).inverse()));
            return int(std::mismatch(twin.begin(), twin.end(), path_.begin()).first - twin.begin());
        } else if (set < result.set) {
            result.set = set;
            result.path = path_;
        }
        return int(path_.size());
    }

    const RayGroup& group_;
    std::vector<int> path_, first_path_;
    Rays first_ = 0;
    bool has_leaf_ = false;
};

RayGroup::Canonical RayGroup::canonical(Rays set) const {
    Search search(*this);
    search.explore(0, set);
    return std::move(search.result);
}

struct RayGroup::Leaves {
    int allowed;
    Rays least = ~Rays(0);
    std::uint64_t repeats = 0;  // of the least: one for each element of the stabiliser
};

// The tree of `Search` without its pruning. Gives up past the number of leaves allowed.
bool RayGroup::list_leaves(std::size_t depth, Rays set, Leaves& leaves) const {
    if (depth == levels_.size()) {
        if (set < leaves.least) leaves.least = set, leaves.repeats = 0;
        leaves.repeats += set == leaves.least;
        return leaves.allowed-- > 0;
    }
    const Level& level = levels_[depth];
    std::uint8_t children[max_rays];
    for (int i = level.lightest(set, children); i--;)
        if (!list_leaves(depth + 1, children[i] ? level.inverses[children[i]](set) : set, leaves))
            return false;
    return true;
}

std::pair<Rays, std::uint64_t> RayGroup::orbit(Rays set) const {
    if (Leaves leaves{48}; list_leaves(0, set, leaves))
        return {leaves.least, order / leaves.repeats};
    const Canonical found = canonical(set);
    return {found.set, order / found.stabiliser_order};
}

Permutation RayGroup::element(const std::vector<int>& path) const {
    Permutation g;
    for (std::size_t d = 0; d < path.size(); ++d)
        if (path[d]) g = g.after(levels_[d].transversal[path[d]]);
    return g;
}

}  // namespace k3cat
