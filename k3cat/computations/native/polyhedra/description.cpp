#include "polyhedra/description.hpp"

#include <numeric>

#include "support/hashing.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

// Common factors are taken out only once they could lead to long integers.
void keep_small(Integer* begin, Integer* end) {
    if (std::all_of(begin, end, [](const Integer& x) { return x < 1 << 20 && x > -(1 << 20); }))
        return;
    Integer divisor;
    for (Integer* x = begin; x != end && divisor != 1; ++x) divisor = gcd(divisor, *x);
    for (Integer* x = begin; x != end && divisor != 1; ++x) *x = *x / divisor;
}

constexpr std::size_t block = 16;

// Bit i tells whether the i-th support of a block passes; this compiles to vector instructions.
template <typename Test>
[[gnu::always_inline]] inline std::uint64_t passing(const Support* supports, Test test) {
    std::uint64_t passed = 0;
#pragma GCC unroll 1
    for (std::uint64_t i = 0; i < block; ++i) passed |= std::uint64_t(test(supports[i])) << i;
    return passed;
}

// Supports in sorted blocks, which have many rays in common, for tests that subsets pass too.
struct SupportIndex {
    explicit SupportIndex(const std::vector<Support>& given) : places(given.size()) {
        std::iota(places.begin(), places.end(), 0);
        if (given.size() > 32 * block)
            std::sort(places.begin(), places.end(),
                      [&](auto a, auto b) { return given[a] < given[b]; });
        common.assign((given.size() / block / block + 1) * block, ~Support(0));
        sorted.assign((given.size() / block + 1) * block, ~Support(0));
        for (std::size_t i = 0; i < given.size(); ++i)
            common[i / block] &= sorted[i] = given[places[i]];
    }

    // Lists positions in `sorted`. The test must fail for the set of all rays, which is padding.
    template <typename Test>
    [[gnu::always_inline]] std::size_t select(Test test, std::uint32_t* found) const {
        std::size_t number = 0;
        for (std::size_t start = 0; start < common.size(); start += block)
            for (auto blocks = passing(&common[start], test); blocks; blocks &= blocks - 1) {
                const std::size_t first = (start + __builtin_ctzll(blocks)) * block;
                for (auto bits = passing(&sorted[first], test); bits; bits &= bits - 1)
                    found[number++] = first + __builtin_ctzll(bits);
            }
        return number;
    }

    std::vector<Support> sorted, common;
    std::vector<std::uint32_t> places;
};

[[gnu::always_inline]] inline bool any_within(Support set, const Support* parts, std::size_t size) {
    for (std::size_t start = 0; start < size; start += 64) {
        std::uint64_t within = 0;
        for (std::size_t i = start; i < std::min(start + 64, size); ++i)
            within += !(parts[i] & ~set);
        if (within) return true;
    }
    return false;
}

// Of the facets with these supports, those adjacent to one: what they add to its support is
// minimal, and has at most `room` rays. Its own position is listed too; `minimal` is scratch.
K3CAT_VECTORISED std::size_t adjacent(Support own, const SupportIndex& index, int room,
                                      std::uint32_t* found, Support* minimal) {
    const Support rest = ~own, *supports = index.sorted.data();
    const auto adds_one = [=](Support s) { return !(s & rest & ((s & rest) - 1)); };
    const std::size_t singles = index.select(adds_one, found);
    if (room < 2) return singles;
    Support single = Support(1) << 63;  // no ray, but it keeps the padding out
    for (std::size_t i = 0; i < singles; ++i) single |= supports[found[i]] & rest;
    std::uint32_t *begin = found + singles, *kept = begin;
    std::uint32_t* end = begin + index.select([=](Support s) { return !(s & single); }, begin);
    Support* last = minimal;
    for (int size = 2; size <= room; ++size) {
        const std::size_t smaller = last - minimal;
        for (std::uint32_t* next = kept; next != end; ++next) {
            const Support added = supports[*next] & rest;
            if (__builtin_popcountll(added) != size || any_within(added, minimal, smaller))
                continue;
            *last++ = added;
            std::swap(*kept++, *next);
        }
    }
    return kept - found;
}

// The facets of the cone on some of the rays: the rays off each, and its values on those to come.
struct Description {
    std::size_t width;
    std::vector<Support> supports;
    Vector values;

    // Adds the ray of the last column, which makes the excess `excess`.
    bool add_ray(Support bit, int excess, std::size_t limit) {
        const std::size_t size = supports.size();
        Description next{width - 1, {}, {}};
        std::vector<signed char> signs(size);
        std::int64_t balance = 0;
        for (std::size_t a = 0; a < size; ++a) {
            const Integer* row = &values[a * width];
            balance += signs[a] = row[next.width].sign();
            if (signs[a] < 0) continue;
            next.supports.push_back(supports[a] | (signs[a] ? bit : 0));
            next.values.insert(next.values.end(), row, row + next.width);
        }
        const int fewer = balance > 0 ? -1 : 1;
        std::vector<std::uint32_t> found(size + 1);
        std::vector<Support> minimal(size);
        WorkCounter count_work;
        const SupportIndex index(supports);
        for (const std::size_t a : index.places) {
            if (signs[a] != fewer) continue;
            count_work(size / 16);
            const int room = excess + 1 - __builtin_popcountll(supports[a]);
            for (std::size_t i = adjacent(supports[a], index, room, found.data(), minimal.data());
                 i--;)
                if (const std::size_t b = index.places[found[i]]; signs[b] == -fewer)
                    next.join(*this, fewer > 0 ? a : b, fewer > 0 ? b : a);
            if (next.supports.size() > limit) return false;
        }
        *this = std::move(next);
        return true;
    }

    void join(const Description& old, std::size_t inside, std::size_t outside) {
        const Integer *x = &old.values[outside * old.width], *y = &old.values[inside * old.width];
        supports.push_back(old.supports[inside] | old.supports[outside]);
        values.resize(values.size() + width);
        combine(values.data() + values.size() - width, y[width], x, x[width], y, width);
    }
};

}  // namespace

void combine(Integer* result, const Integer& a, const Integer* x, const Integer& b,
             const Integer* y, std::size_t size) {
    const Integer minus = -b;
    for (std::size_t i = 0; i < size; ++i) {
        Integer sum = a * x[i];
        sum.add_product(minus, y[i]);
        result[i] = std::move(sum);
    }
    keep_small(result, result + size);
}

std::optional<std::vector<Support>> double_description(std::vector<Support> simplex, Vector values,
                                                       const std::vector<Support>& others,
                                                       std::size_t limit) {
    Description all{others.size(), std::move(simplex), std::move(values)};
    for (int excess = 1; all.width; ++excess)
        if (!all.add_ray(others[all.width - 1], excess, limit)) return std::nullopt;
    return std::move(all.supports);
}

}  // namespace k3cat
