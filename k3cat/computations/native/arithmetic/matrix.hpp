// Exact vectors and matrices. Vectors are rows, and matrices act on the right.
#pragma once

#include <algorithm>
#include <vector>

#include "arithmetic/integer.hpp"
#include "support/recycling.hpp"

namespace k3cat {

using Vector = List<Integer>;
using Matrix = List<Vector>;

inline Matrix identity(int n) {
    Matrix result(n, Vector(n));
    for (int i = 0; i < n; ++i) result[i][i] = 1;
    return result;
}

inline Integer dot(const Vector& a, const Vector& b) {
    Integer sum;
    for (std::size_t i = 0; i < a.size(); ++i) sum.add_product(a[i], b[i]);
    return sum;
}

inline void add_multiple(Vector& a, const Integer& factor, const Vector& b) {
    if (!factor) return;
    for (std::size_t i = 0; i < a.size(); ++i) a[i].add_product(factor, b[i]);
}

inline Vector operator-(Vector a) {
    for (Integer& entry : a) entry = -entry;
    return a;
}

inline Vector operator*(const Vector& v, const Matrix& m) {
    Vector result(m[0].size());
    for (std::size_t i = 0; i < v.size(); ++i) add_multiple(result, v[i], m[i]);
    return result;
}

inline Matrix operator*(const Matrix& a, const Matrix& b) {
    Matrix result;
    result.reserve(a.size());
    for (const Vector& row : a) result.push_back(row * b);
    return result;
}

inline Integer norm(const Vector& v, const Matrix& gram) { return dot(v * gram, v); }

// The Gram matrix of the rows.
inline Matrix restricted(const Matrix& gram, const Matrix& rows) {
    Matrix result(rows.size(), Vector(rows.size()));
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const Vector products = rows[i] * gram;
        for (std::size_t j = 0; j <= i; ++j) result[i][j] = result[j][i] = dot(products, rows[j]);
    }
    return result;
}

// Of v and -v, the one whose first nonzero entry is positive.
inline Vector positive(Vector v) {
    for (const Integer& entry : v)
        if (entry) return entry.sign() > 0 ? std::move(v) : -std::move(v);
    return v;
}

inline Integer content(const Vector& v, Integer divisor = 0) {
    for (const Integer& entry : v) {
        if (divisor == 1) break;
        if (entry) divisor = gcd(divisor, entry);
    }
    return divisor;
}

inline void divide(Vector& v, const Integer& divisor) {
    if (divisor <= 1) return;
    for (Integer& entry : v) entry = entry / divisor;
}

// Divides by the gcd of the entries, and returns it.
inline Integer make_primitive(Matrix& m) {
    Integer divisor;
    for (const Vector& row : m) divisor = content(row, divisor);
    for (Vector& row : m) divide(row, divisor);
    return divisor;
}

// Given a linear function with `value` on row and `pivot_value` > 0 on pivot, replaces row by the
// combination on which it vanishes. The coefficient of row is positive, so inequalities survive.
inline void eliminate(Vector& row, const Integer& value, const Vector& pivot,
                      const Integer& pivot_value) {
    if (!value) return;
    if (pivot_value == 1) return add_multiple(row, -value, pivot);
    for (Integer& entry : row) entry *= pivot_value;
    add_multiple(row, -value, pivot);
    divide(row, content(row));
}

}  // namespace k3cat
