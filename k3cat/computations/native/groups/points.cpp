#include "groups/points.hpp"

#include "arithmetic/sublattices.hpp"
#include "support/interpreter.hpp"

namespace k3cat {

PointIndex::PointIndex(const Matrix& pairs) : table_(pairs.size()) {
    for (std::size_t j = 0; j < pairs[0].size(); ++j) identity_.push_back(mix(j));
    coordinates_.reserve(pairs.size() * identity_.size());
    for (const Vector& v : pairs)
        for (const Integer& entry : v) coordinates_.push_back(entry.low_bits());
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        hashes_.push_back(hash(i, identity_));
        // With this check a hash names one point of the set, so look-ups are exact.
        if (table_.add(mix(magnitude(hashes_[i])), int(i) + 1) || hashes_[i] == -hashes_[i])
            throw std::runtime_error("two vectors share a hash");
    }
}

std::uint64_t PointIndex::hash(std::size_t pair, const Action& weights) const {
    return std::inner_product(weights.begin(), weights.end(), &coordinates_[pair * weights.size()],
                              std::uint64_t(0));
}

PointIndex::Action PointIndex::action(const Matrix& g) const {
    Action result(g.size());
    for (std::size_t i = 0; i < g.size(); ++i)
        for (std::size_t j = 0; j < g.size(); ++j) result[i] += g[i][j].low_bits() * identity_[j];
    return result;
}

int PointIndex::image(int point, const Action& g) const {
    const std::uint64_t value = hash(point / 2, g);
    const int pair = table_[mix(magnitude(value))] - 1;
    if (pair < 0) throw std::invalid_argument("the matrix does not permute the vectors");
    return 2 * pair + ((value != hashes_[pair]) ^ (point % 2));
}

std::vector<int> pair_orbits(const Matrix& pairs, const std::vector<Matrix>& generators) {
    if (pairs.empty()) return {};
    const int size = int(pairs.size());
    const PointIndex index(pairs);
    Orbits orbits(size);
    for (const Matrix& g : generators) {
        checkpoint();
        const PointIndex::Action action = index.action(g);
        for (int i = 0; i < size; ++i) orbits.join(i, index.image(2 * i, action) / 2);
    }
    std::vector<int> leaders(size);
    for (int i = 0; i < size; ++i) leaders[i] = orbits.leader(i);
    return leaders;
}

std::vector<Matrix> random_elements(const std::vector<Matrix>& generators, std::size_t count,
                                    Random& random) {
    const std::size_t n = generators[0].size();
    WorkCounter count_work;
    std::vector<Matrix> result;
    for (Matrix walk = identity(int(n)); result.size() < count; result.push_back(walk))
        for (const Matrix& g : generators) {
            count_work(n * n * n);
            if (random.below(2)) walk = walk * g;
        }
    return result;
}

std::vector<Matrix> random_stabiliser(const std::vector<Matrix>& generators,
                                      const PointIndex& index, int point, Random& random) {
    if (generators.empty()) return {};
    WorkCounter count_work;
    const std::size_t n = generators[0].size();
    const Matrix one = identity(int(n));
    const std::vector<Matrix> steps =
        generators.size() <= 3 ? generators : random_elements(generators, 3, random);
    std::vector<PointIndex::Action> backwards;
    for (const Matrix& g : steps) backwards.push_back(index.action(unimodular_inverse(g)));

    // One more than the number of the step that takes a point nearer to the given one.
    IntTable step_back(0);
    std::vector<int> orbit{point};
    for (std::size_t i = 0; i < orbit.size(); ++i)
        for (std::size_t k = 0; k < steps.size(); ++k) {
            count_work(n);
            const int p = index.image(orbit[i], backwards[k]);
            if (p == point || step_back[mix(p)]) continue;
            step_back.add(mix(p), int(k) + 1);
            orbit.push_back(p);
        }

    std::vector<Matrix> result;
    for (Matrix& g : random_elements(generators, 6, random)) {
        int p = index.image(point, index.action(g));
        for (; step_back[mix(p)]; p = index.image(point, index.action(g))) {
            count_work(n * n * n);
            g = g * steps[step_back[mix(p)] - 1];
        }
        if (p == point && g != one) result.push_back(std::move(g));
    }
    return result;
}

}  // namespace k3cat
