#include "genera/kneser.hpp"

#include "arithmetic/sublattices.hpp"
#include "genera/isotropic.hpp"
#include "lattices/enumeration.hpp"
#include "lattices/isometries.hpp"
#include "support/hashing.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

constexpr int low_rank = 12;
constexpr std::uint64_t lower_bits = (std::uint64_t(1) << 44) - 1;

bool is_even(const Matrix& gram) {
    for (std::size_t i = 0; i < gram.size(); ++i)
        if (gram[i][i] % 2) return false;
    return true;
}

std::uint64_t hash_of(const Matrix& m) {
    std::uint64_t hash = 0;
    for (const Vector& row : m)
        for (const Integer& entry : row) hash = mix(hash ^ entry.low_bits());
    return hash;
}

// The determinant of the primitive sublattice that the vectors span over Q, and its rank.
std::uint64_t hash_of_saturation(const Matrix& gram, const Matrix& vectors) {
    PartialBasis span(int(gram.size()));
    for (const Vector& v : vectors) span.saturate(v);
    span.basis.resize(span.size);
    return mix(mix(span.size) ^ leading_minors(restricted(gram, span.basis)).back().low_bits());
}

std::uint64_t root_key(const Reduced& lattice) {
    auto [roots, norms] = short_vectors(lattice, 2);
    Vector height(lattice.rank());
    for (std::size_t i = 0; i < roots.size(); ++i) {
        roots[i] = positive(std::move(roots[i]));
        add_multiple(height, Integer(2) / norms[i], roots[i]);
    }
    height = height * lattice.gram;
    // The norms and heights of the positive roots tell the type; the simple ones have height 1.
    std::uint64_t hash = 0;
    Matrix simple;
    for (std::size_t i = 0; i < roots.size(); ++i) {
        const Integer twice_height = dot(roots[i], height);
        hash += mix(4 * twice_height.low_bits() + norms[i].low_bits());
        if (twice_height == 2) simple.push_back(roots[i]);
    }
    if (simple.empty()) return 0;
    return mix(hash) ^ hash_of_saturation(lattice.gram, simple);
}

// The upper bits of a key are quick to find, and are 0 where the canonical form is quick too.
std::int64_t upper_bits(const Reduced& lattice) {
    return lattice.rank() <= low_rank ? 0 : std::int64_t(root_key(lattice) & ~lower_bits);
}

KeyedClass classify(const Reduced& lattice, std::int64_t upper) {
    auto [form, order] = canonical_form_and_order(lattice.gram);
    const std::uint64_t hash = hash_of(form);
    return {std::int64_t(upper ? upper | (hash & lower_bits) : hash), std::move(form), order};
}

}  // namespace

std::optional<Matrix> neighbour(const Matrix& gram, int p, Vector v) {
    const int n = int(gram.size());
    Vector form = v * gram;
    if (dot(form, v) % (p == 2 ? 4 : p)) return std::nullopt;
    int i = 0, k = 0;
    while (i < n && !(form[i] % p)) ++i;
    while (k < n && (k == i || !(v[k] % p))) ++k;
    if (i == n || k == n) return std::nullopt;
    const Integer unit = inverse_modulo((v[k] % p).to_int(), p);
    if (p > 2) {
        for (Integer& entry : v) entry = entry * unit % p;
        form = v * gram;
    } else {
        // Adding twice a vector whose product with v is even keeps the neighbour.
        v[i] += form[k] * (v[k] - 1);
        v[k] = 1;
        form = v * gram;
    }
    const Integer slope = inverse_modulo((form[i] % p).to_int(), p), length = dot(form, v);
    const bool even = p == 2 && is_even(gram);
    if (p > 2) v[i] += -(length / p) * slope * ((p + 1) / 2) % p * p;
    if (even && length % 8) v[i] += 2;

    // p times a basis: of the vectors whose product with v is divisible by p, and v / p.
    Matrix rows(n, Vector(n));
    for (int j = 0; j < n; ++j) {
        rows[j][j] = p;
        rows[j][i] = j == i ? Integer(p) * p : -form[j] * slope % p * p;
    }
    rows[k] = std::move(v);
    Matrix result = restricted(gram, rows);
    for (Vector& row : result) divide(row, Integer(p) * p);
    if (p == 2 && is_even(result) != even) return std::nullopt;
    return result;
}

KeyedClass keyed_class(const Matrix& gram) {
    const Reduced lattice = lll(gram);
    return classify(lattice, upper_bits(lattice));
}

std::vector<KeyedClass> sample_neighbours(const Matrix& gram, const Matrix& simple_roots,
                                          const Matrix& roots, const std::vector<int>& primes,
                                          int samples, std::uint64_t seed,
                                          std::set<std::int64_t> known, int second_looks) {
    Random random(seed);
    std::vector<IsotropicSampler> samplers;
    for (const int p : primes) samplers.emplace_back(gram, simple_roots, roots, p);
    std::vector<KeyedClass> found;
    std::map<std::int64_t, int> looks;
    for (int sample = 0; sample < samples; ++sample) {
        checkpoint();
        const std::size_t k = random.below(primes.size());
        std::optional<Matrix> next = neighbour(gram, primes[k], samplers[k].next(random));
        if (!next) continue;
        const Reduced lattice = lll(std::move(*next));
        const std::int64_t upper = upper_bits(lattice);
        const auto like = known.lower_bound(upper);
        const bool is_familiar = like != known.end() && std::int64_t(*like & ~lower_bits) == upper;
        if (upper && is_familiar && looks[upper]++ >= second_looks) continue;
        KeyedClass next_class = classify(lattice, upper);
        if (known.insert(std::get<0>(next_class)).second) found.push_back(std::move(next_class));
    }
    return found;
}

}  // namespace k3cat
