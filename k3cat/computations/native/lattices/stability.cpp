#include "lattices/stability.hpp"

#include <cmath>

#include "lattices/enumeration.hpp"

// Up to rank 4, a lattice M has a basis of successive minima, and the product of their norms is at
// most gamma_k^k det M (Minkowski). So all such tuples of short vectors are looked at.
//
// The form is scaled to determinant 1, and the work is in doubles from exact products. All norms
// lie between 1/2 and 32, so a determinant of size 4 or less is off by less than 10^-8. That of
// independent vectors is at least 1/64, by Hermite. The margins below are far wider.

namespace k3cat {
namespace {

constexpr double hermite_power[] = {1, 1, 4.0 / 3, 2, 4};
constexpr double margin = 1 + 1e-4, dependent = 1e-3;
constexpr std::size_t max_vectors = 400;

using Table = std::vector<std::vector<double>>;

double determinant(const Table& g, const int* rows, const int* columns, int size) {
    if (size == 1) return g[*rows][*columns];
    int others[3];
    std::copy(columns + 1, columns + size, others);
    double sum = 0;
    for (int j = 0; j < size; ++j) {
        if (j) others[j - 1] = columns[j - 1];
        sum += (j % 2 ? -1 : 1) * g[*rows][columns[j]] * determinant(g, rows + 1, others, size - 1);
    }
    return sum;
}

// Whether the independent vectors chosen extend to `rank` of them with determinant about 1 or less.
bool extends(const Table& g, int* chosen, int size, int rank, double product, int& steps) {
    for (int i = size ? chosen[size - 1] + 1 : 0; i < int(g.size()); ++i) {
        if (product * std::pow(g[i][i], rank - size) > hermite_power[rank] * margin) break;
        if (--steps < 0) return true;
        chosen[size] = i;
        const double det = determinant(g, chosen, chosen, size + 1);
        if (det < dependent) continue;
        if (size + 1 == rank ? det < margin
                             : extends(g, chosen, size + 1, rank, product * g[i][i], steps))
            return true;
    }
    return false;
}

}  // namespace

bool is_clearly_stable(const Matrix& gram, int top) {
    const Reduced lattice = lll(gram);
    const double unit = std::pow(ratio(lattice.minors.back(), 1), 1.0 / lattice.rank());
    if (!(unit < 0x1p50)) return false;
    std::multimap<Integer, Vector> vectors;
    const auto list_up_to = [&](double norm) {
        vectors.clear();
        Enumeration search{std::int64_t(norm * margin * unit), nullptr};
        search.visit = [&](const Vector& v, const Integer& length) {
            vectors.emplace(length, v);
            if (vectors.size() > max_vectors || ratio(length, 1) < unit / 2) search.bound = 0;
        };
        if (search.bound) search.run(lattice);
        return bool(search.bound);
    };
    // The first norms are lower bounds for the successive minima, which bounds the last of them.
    const double first_bound = std::pow(hermite_power[top], 1.0 / top);
    if (!list_up_to(first_bound)) return false;
    if (vectors.empty()) return true;
    double product = 1, bound = 0;
    auto v = vectors.begin();
    for (int k = 1; k <= top; ++k) {
        bound = std::max(bound, hermite_power[k] / product);
        product *= v == vectors.end() ? first_bound : ratio(v++->first, 1) / unit;
    }
    if (bound > first_bound && !list_up_to(bound * margin)) return false;

    Matrix rows;
    for (auto& [length, vector] : vectors) rows.push_back(std::move(vector));
    Table g;
    for (const Vector& row : restricted(lattice.gram, rows)) {
        g.emplace_back();
        for (const Integer& entry : row) g.back().push_back(ratio(entry, 1) / unit);
    }
    int chosen[4], steps = 20'000;
    for (int rank = 1; rank <= top; ++rank)
        if (extends(g, chosen, 0, rank, 1, steps)) return false;
    return true;
}

}  // namespace k3cat
