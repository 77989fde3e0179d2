#include "lattices/reduction.hpp"

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

void orthogonalise(Reduced& r, int k) {
    for (int j = 0; j <= k; ++j) {
        Integer u = r.gram[k][j];
        for (int i = 0; i < j; ++i)
            u = cross(r.minors[i + 1], u, -r.lambda[k][i], r.lambda[j][i], r.minors[i]);
        (j < k ? r.lambda[k][j] : r.minors[k + 1]) = std::move(u);
    }
}

void subtract(Reduced& r, int k, int j) {
    const Integer q = -nearest(r.lambda[k][j], r.minors[j + 1]);
    add_multiple(r.basis[k], q, r.basis[j]);
    add_multiple(r.gram[k], q, r.gram[j]);
    r.gram[k][k].add_product(q, r.gram[k][j]);
    for (int i = 0; i < r.rank(); ++i) r.gram[i][k] = r.gram[k][i];
    r.lambda[k][j].add_product(q, r.minors[j + 1]);
    for (int i = 0; i < j; ++i) r.lambda[k][i].add_product(q, r.lambda[j][i]);
}

void size_reduce(Reduced& r, int k, int j) {
    const Integer twice = r.lambda[k][j] + r.lambda[k][j];
    if ((twice > r.minors[j + 1]) | (-twice > r.minors[j + 1])) subtract(r, k, j);
}

void exchange(Reduced& r, int k, int known, Integer minor) {
    std::swap(r.basis[k], r.basis[k - 1]);
    std::swap(r.gram[k], r.gram[k - 1]);
    for (Vector& row : r.gram) std::swap(row[k], row[k - 1]);
    for (int j = 0; j < k - 1; ++j) std::swap(r.lambda[k][j], r.lambda[k - 1][j]);
    const Integer lambda = r.lambda[k][k - 1];
    for (int i = k + 1; i < known; ++i) {
        Vector& row = r.lambda[i];
        const Integer t = row[k];
        row[k] = cross(r.minors[k + 1], row[k - 1], -lambda, t, r.minors[k]);
        row[k - 1] = cross(minor, t, lambda, row[k], r.minors[k + 1]);
    }
    r.minors[k] = std::move(minor);
}

}  // namespace

Vector leading_minors(const Matrix& gram) {
    const int n = int(gram.size());
    Reduced r{gram, {}, Vector(n + 1, 1), Matrix(n, Vector(n))};
    WorkCounter count_work;
    int k = 0;
    for (; k < n && r.minors[k]; ++k) {
        count_work(k * k);
        orthogonalise(r, k);
    }
    r.minors.resize(k + 1);
    return std::move(r.minors);
}

// Gauss-Jordan elimination without fractions (Bareiss), in which every entry is a minor.
std::optional<std::pair<Matrix, Integer>> scaled_inverse(Matrix m) {
    const int n = int(m.size());
    Matrix inverse = identity(n);
    Integer scale = 1;
    WorkCounter count_work;
    for (int k = 0; k < n; ++k) {
        count_work(2 * n * n);
        int row = k;
        while (row < n && !m[row][k]) ++row;
        if (row == n) return std::nullopt;
        std::swap(m[k], m[row]);
        std::swap(inverse[k], inverse[row]);
        if (m[k][k].sign() < 0) m[k] = -std::move(m[k]), inverse[k] = -std::move(inverse[k]);
        for (int i = 0; i < n; ++i) {
            if (i == k) continue;
            const Integer factor = -m[i][k];
            for (int j = k + 1; j < n; ++j)
                m[i][j] = cross(m[k][k], m[i][j], factor, m[k][j], scale);
            for (int j = 0; j < n; ++j)
                if (inverse[i][j] || inverse[k][j])
                    inverse[i][j] = cross(m[k][k], inverse[i][j], factor, inverse[k][j], scale);
        }
        scale = m[k][k];
    }
    // The product with m is the scale times 1, so the gcd of the entries divides the scale.
    scale = scale / make_primitive(inverse);
    return {{std::move(inverse), std::move(scale)}};
}

Reduced lll(Matrix gram, int kept) {
    const int n = int(gram.size());
    Reduced r{std::move(gram), identity(n), Vector(n + 1, 1), Matrix(n, Vector(n))};
    WorkCounter count_work;
    for (int k = 0, known = 0; k < n;) {
        count_work(8 * n);
        if (k == known) {
            count_work(k * k);
            orthogonalise(r, known++);
            if (r.minors[known].sign() <= 0) throw NotPositiveDefinite();
        }
        if (k > 0) size_reduce(r, k, k - 1);
        if (k > 0 && k != kept) {
            const Integer& lambda = r.lambda[k][k - 1];
            Integer minor = cross(r.minors[k - 1], r.minors[k + 1], lambda, lambda, r.minors[k]);
            if (minor * 100 < r.minors[k] * 99) {
                exchange(r, k--, known, std::move(minor));
                continue;
            }
        }
        for (int j = k - 2; j >= 0; --j) size_reduce(r, k, j);
        ++k;
    }
    return r;
}

}  // namespace k3cat
