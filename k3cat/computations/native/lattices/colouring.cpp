#include "lattices/colouring.hpp"

#include <numeric>
#include <tuple>

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

// The first layers are compared with every pair while that takes no more products than this.
constexpr std::size_t max_profile_products = 1 << 20;
// More active pairs are cut down if a quarter of them, but at least so many, generate the lattice.
constexpr std::size_t max_uncut_pairs = 1024, min_kept_pairs = 128;

// Commutes with negation. The modulus is a prime that no natural input is a multiple of.
std::uint64_t remainder(const Integer& x) {
    const Integer modulus = 2718281828459045269;
    return x.sign() < 0 ? -(-x % modulus).low_bits() : (x % modulus).low_bits();
}

int orientation(std::uint64_t odd) { return odd == -odd ? 0 : odd >> 63 ? -1 : 1; }

template <class Values>
void add_to_colours(Colouring& colouring, const Values& value) {
    const std::uint64_t factor = mix(colouring.rounds++) | 1;
    for (std::size_t i = 0; i < colouring.odd.size(); ++i) colouring.odd[i] += factor * value(i);
}

// Returns the fingerprint.
K3CAT_VECTORISED std::uint64_t hash_colours(std::uint64_t* __restrict colours,
                                            std::uint32_t* __restrict weights,
                                            const std::uint64_t* even, const std::uint64_t* odd,
                                            std::size_t size) {
    std::uint64_t fingerprint = 0;
    for (std::size_t i = 0; i < size; ++i) {
        fingerprint += colours[i] = mix(even[i] + magnitude(odd[i]));
        weights[i] = std::uint32_t(orientation(odd[i])) * (std::uint32_t(colours[i] >> 32) | 1);
    }
    return fingerprint;
}

K3CAT_VECTORISED void add_profile(std::uint64_t* __restrict even, std::uint64_t kind,
                                  const std::uint64_t* products, std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) even[i] += mix(kind + magnitude(products[i]));
}

void add_second_moments(ActivePairs& active) {
    Residues::Row weights(active.even.size());
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = mix(active.even[i]) | 1;
    const Residues::Row moments = active.residues.second_moments(weights);
    for (std::size_t i = 0; i < weights.size(); ++i)
        active.even[i] = mix(mix(active.even[i]) + moments[i]);
}

std::shared_ptr<ActivePairs> active_pairs(const CharacteristicSet& set, std::vector<int> pairs) {
    Residues residues(set.pairs, pairs, set.lattice.gram);
    return std::make_shared<ActivePairs>(ActivePairs{std::move(pairs), std::move(residues), {}});
}

}  // namespace

ColourRefiner::ColourRefiner(const CharacteristicSet& set) : set_(set), heights_(set.pairs.size()) {
    const std::size_t size = set.pairs.size();
    std::vector<int> all(size);
    std::iota(all.begin(), all.end(), 0);
    whole_ = active_pairs(set, std::move(all));
    // The last layer is the longest, or consists of roots.
    narrow_ = norm(set.pairs.back(), set.lattice.gram) < (1 << 30);
    if (!set.chamber.simple_roots.empty())
        heights_ = products(*whole_, set.chamber.weyl_vector, false);

    List<std::uint64_t> kinds(size);
    for (std::size_t i = 0; i < size; ++i) kinds[i] = mix(mix(set.layers[i]) + heights_[i]);
    whole_->even = kinds;
    std::size_t probes = std::min(size, max_profile_products / size);
    while (probes > 0 && probes < size && set.layers[probes] == set.layers[probes - 1]) --probes;
    WorkCounter count_work;
    for (std::size_t u = 0; u < probes; ++u) {
        count_work(size);
        add_profile(whole_->even.data(), kinds[u], products(*whole_, set.pairs[u], narrow_).data(),
                    size);
    }
    add_second_moments(*whole_);
}

List<std::uint64_t> ColourRefiner::products(const ActivePairs& active, const Vector& v,
                                            bool narrow) const {
    List<std::uint64_t> result(active.pairs.size());
    if (narrow) {
        const Residues::Row row = active.residues.products(Residues::of(v));
        std::transform(row.begin(), row.end(), result.begin(), widen);
        return result;
    }
    const Vector functional = v * set_.lattice.gram;
    for (std::size_t i = 0; i < result.size(); ++i)
        result[i] = remainder(dot(set_.pairs[active.pairs[i]], functional));
    return result;
}

Colouring ColourRefiner::first() const {
    Colouring result{whole_, List<std::uint64_t>(heights_.size()), {}, {}};
    add_to_colours(result, [&](std::size_t i) { return heights_[i]; });
    refine(result, [](std::size_t, std::uint64_t) { return true; });
    return result;
}

std::optional<Colouring> ColourRefiner::individualise(const Colouring& parent, int point,
                                                      const RoundFilter& accepts) const {
    Colouring result{parent.active, parent.odd, {}, {}, parent.rounds};
    const List<std::uint64_t> row = products(*parent.active, set_.pairs[point / 2], narrow_);
    add_to_colours(result, [&](std::size_t i) { return point % 2 ? -row[i] : row[i]; });
    if (!refine(result, accepts)) return std::nullopt;
    return result;
}

// The sum of a colour class is fixed by the stabiliser, so its inner products refine the colours.
// One hashed combination stands for the sums of all classes.
bool ColourRefiner::refine(Colouring& c, const RoundFilter& accepts) const {
    bool may_shrink = true;
    for (std::size_t classes = 0;;) {
        const std::size_t size = c.odd.size();
        c.colours.resize(size);
        Residues::Row weights(size);
        if (!accepts(c.rounds, hash_colours(c.colours.data(), weights.data(), c.active->even.data(),
                                            c.odd.data(), size)))
            return false;
        const std::size_t before = std::exchange(classes, 0);
        IntTable counts(before / 2);
        for (std::size_t i = 0; i < size; ++i)
            if (!counts.add(c.colours[i], weights[i] ? 1 : 2)) classes += weights[i] ? 2 : 1;
        if (classes == 2 * size) return true;
        if (std::exchange(may_shrink, false) && size > max_uncut_pairs && shrink(c, counts)) {
            classes = 0;
            continue;
        }
        if (classes > before) {
            const Residues::Row sum = c.active->residues.weighted_sum(weights);
            if (std::any_of(sum.begin(), sum.end(), [](std::uint32_t x) { return x != 0; })) {
                const Residues::Row row = c.active->residues.products(sum);
                add_to_colours(c, [&](std::size_t i) { return widen(row[i]); });
                continue;
            }
        }
        std::pair<int, std::uint64_t> target{INT32_MAX, 0};
        for (const std::uint64_t colour : c.colours)
            if (const int count = counts[colour]; count > 1)
                target = std::min(target, {count, colour});
        for (std::size_t i = 0; i < size; ++i) {
            if (c.colours[i] != target.second) continue;
            if (orientation(c.odd[i]) >= 0) c.cell.push_back(2 * c.active->pairs[i]);
            if (orientation(c.odd[i]) <= 0) c.cell.push_back(2 * c.active->pairs[i] + 1);
        }
        return true;
    }
}

// Keeps the smallest classes. Once they generate the lattice, their isometries are its own.
bool ColourRefiner::shrink(Colouring& c, const IntTable& counts) const {
    const std::size_t limit = c.odd.size() / 4;
    std::vector<std::tuple<int, std::uint64_t, int>> order;
    for (std::size_t i = 0; i < c.odd.size(); ++i)
        if (const int count = counts[c.colours[i]]; std::size_t(count) <= 2 * limit)
            order.emplace_back(count, c.colours[i], i);
    std::sort(order.begin(), order.end());
    Span span(set_.lattice.rank());
    std::vector<int> kept;
    bool generated = false;
    for (const auto& [count, colour, i] : order) {
        if (generated && kept.size() >= min_kept_pairs && colour != c.colours[kept.back()]) break;
        if (kept.size() == limit) return false;
        kept.push_back(i);
        if (!generated)
            generated = span.insert(set_.pairs[c.active->pairs[i]]) && span.is_everything();
    }
    if (!generated) return false;
    std::sort(kept.begin(), kept.end());
    std::vector<int> pairs;
    List<std::uint64_t> even, odd;
    for (const int i : kept) {
        pairs.push_back(c.active->pairs[i]);
        even.push_back(c.colours[i]);
        odd.push_back(c.odd[i]);
    }
    const std::shared_ptr<ActivePairs> active = active_pairs(set_, std::move(pairs));
    active->even = std::move(even);
    add_second_moments(*active);
    c = {active, std::move(odd), {}, {}, c.rounds + 1};
    return true;
}

PartialBasis ColourRefiner::basis(const Colouring& c) const {
    std::vector<std::tuple<int, std::uint64_t, int>> order;
    order.reserve(c.odd.size());
    for (std::size_t i = 0; i < c.odd.size(); ++i) {
        // Pairs of nonzero height are stored by their vector in the chamber, or as simple roots.
        const int pair = c.active->pairs[i];
        order.emplace_back(set_.layers[pair], c.colours[i],
                           2 * pair + (!heights_[pair] && orientation(c.odd[i]) < 0));
    }
    std::sort(order.begin(), order.end());
    const int n = set_.lattice.rank();
    PartialBasis result(n);
    WorkCounter count_work;
    while (result.size < n) {
        const int before = result.size;
        for (auto it = order.begin(); it != order.end() && result.size < n; ++it) {
            count_work(n);
            result.extend(set_.point(std::get<2>(*it)));
        }
        for (auto it = order.begin(); result.size == before; ++it)
            result.saturate(set_.point(std::get<2>(*it)));
    }
    return result;
}

}  // namespace k3cat
