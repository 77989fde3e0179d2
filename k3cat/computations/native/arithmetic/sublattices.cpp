#include "arithmetic/sublattices.hpp"

namespace k3cat {

bool Span::insert(Vector v) {
    if (contains(v)) return false;
    const int n = int(rows_.size());
    for (int i = n - 1; i >= 0; --i) {
        if (!v[i]) continue;
        if (rows_[i].empty()) rows_[i].resize(n);
        for (Vector& row = rows_[i]; v[i]; std::swap(row, v))
            add_multiple(row, -(row[i] / v[i]), v);
        if (rows_[i][i].sign() < 0) rows_[i] = -rows_[i];
    }
    // Hermite reduction, or the entries would grow with every insertion.
    for (int i = 0; i < n; ++i)
        for (int j = i - 1; j >= 0 && !rows_[i].empty(); --j)
            if (!rows_[j].empty()) add_multiple(rows_[i], -(rows_[i][j] / rows_[j][j]), rows_[j]);
    return true;
}

bool Span::contains(Vector v) const {
    for (int i = int(v.size()) - 1; i >= 0; --i) {
        if (!v[i]) continue;
        if (rows_[i].empty()) return false;
        add_multiple(v, -(v[i] / rows_[i][i]), rows_[i]);
        if (v[i]) return false;
    }
    return true;
}

int Span::rank() const {
    return int(std::count_if(rows_.begin(), rows_.end(), [](auto& row) { return !row.empty(); }));
}

bool Span::is_everything() const {
    for (std::size_t i = 0; i < rows_.size(); ++i)
        if (rows_[i].empty() || rows_[i][i] != 1) return false;
    return true;
}

Vector PartialBasis::coordinates(const Vector& v) const {
    Vector result(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) result[i] = dot(v, dual[i]);
    return result;
}

bool PartialBasis::extend(const Vector& v) {
    Integer divisor;
    for (std::size_t i = size; i < v.size() && divisor != 1; ++i)
        divisor = gcd(divisor, dot(v, dual[i]));
    if (divisor == 1) append(coordinates(v));
    return divisor == 1;
}

bool PartialBasis::saturate(const Vector& v) {
    Vector c = coordinates(v);
    if (!content(Vector(c.begin() + size, c.end()))) return false;
    append(std::move(c));
    return true;
}

void PartialBasis::shear(int i, const Integer& factor, int j) {
    add_multiple(basis[i], factor, basis[j]);
    add_multiple(dual[j], -factor, dual[i]);
}

// Euclid's algorithm on the free coordinates, always dividing by the smallest.
void PartialBasis::append(Vector c) {
    const int n = int(c.size()), k = size++;
    for (bool done = false; !done;) {
        int pivot = k;
        for (int i = k; i < n; ++i)
            if (c[i] && (!c[pivot] || abs(c[i]) < abs(c[pivot]))) pivot = i;
        std::swap(c[k], c[pivot]);
        std::swap(basis[k], basis[pivot]);
        std::swap(dual[k], dual[pivot]);
        if (c[k].sign() < 0) {
            c[k] = -c[k];
            basis[k] = -std::move(basis[k]);
            dual[k] = -std::move(dual[k]);
        }
        done = true;
        for (int i = k + 1; i < n; ++i) {
            if (!c[i]) continue;
            const Integer q = nearest(c[i], c[k]);
            shear(k, q, i);
            c[i] -= q * c[k];
            done = done && !c[i];
        }
    }
    for (int i = 0; i < k; ++i)
        if (c[i]) shear(k, nearest(c[i], c[k]), i);
}

Matrix PartialBasis::inverse() const {
    Matrix result = dual;
    for (std::size_t i = 0; i < result.size(); ++i)
        for (std::size_t j = 0; j < i; ++j) std::swap(result[i][j], result[j][i]);
    return result;
}

Matrix unimodular_inverse(const Matrix& m) {
    PartialBasis rows(int(m.size()));
    for (const Vector& row : m) rows.extend(row);
    return rows.inverse();
}

}  // namespace k3cat
