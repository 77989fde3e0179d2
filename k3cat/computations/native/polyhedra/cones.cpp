#include "polyhedra/cones.hpp"

#include <bitset>
#include <numeric>

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

using Incidence = std::bitset<128>;

struct Facet {
    Vector normal;
    Incidence incidence;
};

// Two facets meet in a ridge if and only if no third contains their intersection.
bool adjacent(const std::vector<Facet>& all, std::size_t a, std::size_t b, int dimension) {
    const Incidence common = all[a].incidence & all[b].incidence;
    if (int(common.count()) < dimension - 2) return false;
    for (std::size_t c = 0; c < all.size(); ++c)
        if ((common & ~all[c].incidence).none() && c != a && c != b) return false;
    return true;
}

bool add_generator(std::vector<Facet>& all, const SparseVector& generator, std::size_t index,
                   int dimension, std::size_t limit) {
    Vector values;
    std::vector<std::size_t> inside, outside;
    std::vector<Facet> next;
    for (std::size_t a = 0; a < all.size(); ++a) {
        values.push_back(dot(generator, all[a].normal));
        if (values[a]) (values[a].sign() > 0 ? inside : outside).push_back(a);
        if (values[a].sign() >= 0) next.push_back(all[a]);
        if (!values[a]) next.back().incidence.set(index);
    }
    WorkCounter count_work;
    for (const std::size_t a : outside)
        for (const std::size_t b : inside) {
            count_work();
            if (!adjacent(all, a, b, dimension)) continue;
            if (next.size() >= limit) return false;
            next.push_back({all[a].normal, (all[a].incidence & all[b].incidence).set(index)});
            eliminate(next.back().normal, values[a], all[b].normal, values[b]);
        }
    all = std::move(next);
    return true;
}

SparseVector nonzero_entries(const Vector& v) {
    SparseVector result;
    result.reserve(v.size());
    for (int i = 0; i < int(v.size()); ++i)
        if (v[i]) result.emplace_back(i, v[i]);
    return result;
}

// As for a dense pivot. Mostly `pivot_value` divides `value`, and the row needs no scaling.
void eliminate(Vector& row, const Integer& value, const SparseVector& pivot,
               const Integer& pivot_value) {
    if (!value) return;
    Integer scale = 1, factor = -value;
    if (pivot_value != 1) {
        const Integer common = gcd(pivot_value, value);
        scale = pivot_value / common, factor = factor / common;
    }
    if (scale != 1)
        for (Integer& entry : row) entry *= scale;
    for (const auto& [i, entry] : pivot) row[i].add_product(factor, entry);
    if (pivot_value != 1) divide(row, content(row));
}

void pivot(Matrix& rows, std::size_t i, std::size_t j) {
    if (rows[i][j].sign() < 0) rows[i] = -std::move(rows[i]);
    divide(rows[i], content(rows[i]));
    const SparseVector own = nonzero_entries(rows[i]);
    for (std::size_t k = 0; k < rows.size(); ++k)
        if (k != i) eliminate(rows[k], Integer(rows[k][j]), own, rows[i][j]);
}

}  // namespace

std::optional<Vector> Annihilator::add(const SparseVector& generator) {
    Vector values(basis.size());
    int best = -1;
    for (int i = 0; i < int(basis.size()); ++i) {
        values[i] = dot(generator, basis[i]);
        if (values[i] && (best < 0 || abs(values[i]) < abs(values[best]))) best = i;
    }
    if (best < 0) return std::nullopt;
    std::swap(basis[best], basis.back());
    std::swap(values[best], values.back());
    Vector removed = values.back().sign() > 0 ? std::move(basis.back()) : -std::move(basis.back());
    basis.pop_back();
    const Integer value = abs(values.back());
    const SparseVector pivot = nonzero_entries(removed);
    for (std::size_t i = 0; i < basis.size(); ++i) eliminate(basis[i], values[i], pivot, value);
    return removed;
}

std::optional<Matrix> facets(const std::vector<SparseVector>& generators, int dimension,
                             std::size_t limit) {
    if (generators.size() > Incidence().size()) return std::nullopt;
    Annihilator annihilator(dimension);
    std::vector<Facet> all;
    std::vector<std::size_t> dependent;
    Incidence simplex;
    for (std::size_t i = 0; i < generators.size(); ++i) {
        std::optional<Vector> normal = annihilator.add(generators[i]);
        if (!normal) {
            dependent.push_back(i);
            continue;
        }
        const Integer value = dot(generators[i], *normal);
        const SparseVector pivot = nonzero_entries(*normal);
        for (Facet& facet : all) {
            eliminate(facet.normal, dot(generators[i], facet.normal), pivot, value);
            facet.incidence.set(i);
        }
        all.push_back({std::move(*normal), simplex});
        simplex.set(i);
    }
    if (!annihilator.basis.empty())
        throw std::invalid_argument("the cone is not of full dimension");
    for (const std::size_t i : dependent)
        if (!add_generator(all, generators[i], i, dimension, limit)) return std::nullopt;
    Matrix normals;
    for (Facet& facet : all) normals.push_back(std::move(facet.normal));
    return normals;
}

// Tilts a supporting hyperplane until the generators on it have corank 1, which makes it a facet.
Vector random_facet(const std::vector<SparseVector>& generators, Vector normal, Random& random) {
    Annihilator free(int(normal.size()));
    while (free.basis.size() > 1) {
        checkpoint();
        Vector direction = free.basis[random.below(free.basis.size())];
        if (random.below(2)) direction = -std::move(direction);
        Integer height, fall;
        for (const SparseVector& generator : generators) {
            const Integer f = -dot(generator, direction), h = dot(generator, normal);
            if (f.sign() > 0 && (!fall || h * fall < height * f)) height = h, fall = f;
        }
        if (!fall) continue;
        Vector tilted = normal;
        eliminate(tilted, -height, direction, fall);
        if (!content(tilted)) continue;
        normal = std::move(tilted);
        for (const SparseVector& generator : generators)
            if (!dot(generator, normal)) free.add(generator);
    }
    divide(normal, content(normal));
    return normal;
}

// Gauss-Jordan elimination, then the dual simplex method with Bland's rule, which cannot cycle.
bool is_feasible(Matrix rows) {
    const std::size_t unknowns = rows[0].size() - 1;
    WorkCounter count_work;
    std::vector<std::size_t> basic(rows.size(), unknowns), order(unknowns), weights(unknowns);
    // Sparse columns go first, which keeps the others sparse for longer.
    for (const Vector& row : rows)
        for (std::size_t j = 0; j < unknowns; ++j) weights[j] += bool(row[j]);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](auto a, auto b) { return weights[a] < weights[b]; });
    for (const std::size_t j : order) {
        std::size_t best = rows.size();
        for (std::size_t i = 0; i < rows.size(); ++i)
            if (basic[i] == unknowns && rows[i][j] &&
                (best == rows.size() || abs(rows[i][j]) < abs(rows[best][j])))
                best = i;
        if (best == rows.size()) continue;
        count_work(rows.size() * unknowns);
        pivot(rows, best, basic[best] = j);
    }
    for (std::size_t i = 0; i < rows.size(); ++i)
        if (basic[i] == unknowns && rows[i].back()) return false;
    for (;;) {
        std::size_t leaving = rows.size();
        for (std::size_t i = 0; i < rows.size(); ++i)
            if (rows[i].back().sign() < 0 && (leaving == rows.size() || basic[i] < basic[leaving]))
                leaving = i;
        if (leaving == rows.size()) return true;
        std::size_t entering = 0;
        while (entering < unknowns && rows[leaving][entering].sign() >= 0) ++entering;
        if (entering == unknowns) return false;
        count_work(rows.size() * unknowns);
        pivot(rows, leaving, basic[leaving] = entering);
    }
}

}  // namespace k3cat
