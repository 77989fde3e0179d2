#include "genera/chain.hpp"

#include <array>

namespace k3cat {

constexpr std::size_t max_entries = 40'000'000;

AutomorphismChain::AutomorphismChain(Vector orders, Integer bound)
    : orders_(std::move(orders)), bound_(std::move(bound)), levels_(orders_.size()) {
    const Matrix one = identity(int(orders_.size()));
    for (std::size_t i = 0; i < levels_.size(); ++i) {
        levels_[i].transversal.push_back({one, one});
        levels_[i].orbit[one[i]] = 0;
    }
}

Vector AutomorphismChain::image(const Vector& x, const Matrix& g) const {
    count_work_(g.size() * g.size());
    Vector result = x * g;
    for (std::size_t j = 0; j < result.size(); ++j) result[j] = result[j] % orders_[j];
    return result;
}

Matrix AutomorphismChain::product(const Matrix& a, const Matrix& b) const {
    Matrix result;
    result.reserve(a.size());
    for (const Vector& row : a) result.push_back(image(row, b));
    return result;
}

AutomorphismChain::Element AutomorphismChain::compose(const Element& a, const Element& b) const {
    return {product(a.forward, b.forward), product(b.backward, a.backward)};
}

Matrix AutomorphismChain::inverse(const Matrix& g) const {
    const Matrix one = identity(int(g.size()));
    Matrix result = one, power = g;
    for (Integer exponent = bound_ - 1; exponent; exponent = exponent / 2) {
        if (exponent % 2) result = product(result, power);
        power = product(power, power);
    }
    if (product(g, result) != one)
        throw std::domain_error("the order of an automorphism does not divide the bound");
    return result;
}

Integer AutomorphismChain::order() const {
    Integer result = 1;
    for (const Level& level : levels_) result *= std::int64_t(level.transversal.size());
    return result;
}

bool AutomorphismChain::sifts(std::size_t depth, Matrix g) const {
    for (; depth < levels_.size(); ++depth) {
        const Level& level = levels_[depth];
        const auto point = level.orbit.find(g[depth]);
        if (point == level.orbit.end()) return false;
        if (point->second) g = product(g, level.transversal[point->second].backward);
    }
    return true;
}

bool AutomorphismChain::add(const Matrix& g) {
    if (sifts(0, g)) return false;
    extend(0, {g, inverse(g)});
    return true;
}

void AutomorphismChain::extend(std::size_t depth, Element g) {
    Level& level = levels_[depth];
    level.generators.push_back(std::move(g));
    const std::size_t old = level.transversal.size(), count = level.generators.size();
    // The whole orbit comes before any Schreier generator, as it may already reach the bound.
    std::vector<std::array<int, 3>> loops;
    for (std::size_t i = 0; i < level.transversal.size(); ++i) {
        for (std::size_t s = i < old ? count - 1 : 0; s < count; ++s) {
            const auto [point, is_new] = level.orbit.emplace(
                image(level.transversal[i].forward[depth], level.generators[s].forward),
                int(level.transversal.size()));
            if (!is_new) {
                loops.push_back({int(i), int(s), point->second});
                continue;
            }
            if ((entries_ += 2 * (orders_.size() + 5) * (orders_.size() + 2)) > max_entries)
                throw TooLarge("the orbits on the discriminant group are past the limit");
            level.transversal.push_back(compose(level.transversal[i], level.generators[s]));
        }
    }
    // Long words come first: they are the likeliest to be new.
    for (auto loop = loops.rbegin(); loop != loops.rend(); ++loop) {
        const auto [i, s, j] = *loop;
        const Element &from = level.transversal[i], &to = level.transversal[j];
        const Element& step = level.generators[s];
        Matrix forward = product(product(from.forward, step.forward), to.backward);
        if (sifts(depth + 1, forward)) continue;
        extend(depth + 1,
               {std::move(forward), product(product(to.forward, step.backward), from.backward)});
        if (order() == bound_) return;
    }
}

Matrix AutomorphismChain::least_in_coset(Matrix g) const {
    for (const Level& level : levels_) {
        Vector least;
        int best = 0;
        for (const auto& [point, index] : level.orbit) {
            Vector candidate = image(point, g);
            if (least.empty() || candidate < least) least = std::move(candidate), best = index;
        }
        if (best) g = product(level.transversal[best].forward, g);
    }
    return g;
}

}  // namespace k3cat
