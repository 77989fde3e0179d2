#include "genera/jordan.hpp"

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

// The indices i >= j of a unimodular block of size 1, or failing that of size 2.
std::optional<std::pair<int, int>> unit_block(const Matrix& m, const Integer& p) {
    const int n = int(m.size());
    for (int i = 0; i < n; ++i)
        if (m[i][i] % p) return std::pair(i, i);
    for (int i = 0; i < n; ++i)
        for (int j = 0; j < i; ++j)
            if (m[i][j] % p) return std::pair(i, j);
    return std::nullopt;
}

// Replaces m by the complement of the block, and returns the determinant of the block. The basis
// is multiplied by that unit, which spares an inversion.
Integer split_off(Matrix& m, int i, int j, const Integer& modulus) {
    const Integer det = i == j ? m[i][i] : (m[i][i] * m[j][j] - m[i][j] * m[i][j]) % modulus;
    std::vector<int> others;
    for (int k = 0; k < int(m.size()); ++k)
        if (k != i && k != j) others.push_back(k);
    Matrix rest(others.size(), Vector(others.size()));
    for (std::size_t a = 0; a < others.size(); ++a) {
        const Vector& row = m[others[a]];
        const Integer s = i == j ? row[i] : (m[j][j] * row[i] - m[i][j] * row[j]) % modulus;
        const Integer t = i == j ? 0 : (m[i][i] * row[j] - m[i][j] * row[i]) % modulus;
        for (std::size_t b = 0; b <= a; ++b) {
            const int x = others[b];
            rest[a][b] = rest[b][a] =
                (det * row[x] - s * m[i][x] - t * m[j][x]) % modulus * det % modulus;
        }
    }
    m = std::move(rest);
    return det;
}

}  // namespace

std::vector<std::tuple<int, Integer, std::optional<Integer>>> jordan_constituents(Matrix m,
                                                                                  const Integer& p,
                                                                                  Integer modulus) {
    std::vector<std::tuple<int, Integer, std::optional<Integer>>> result;
    WorkCounter count_work;
    for (Vector& row : m)
        for (Integer& entry : row) entry = entry % modulus;
    for (; !m.empty(); modulus = modulus / p) {
        if (modulus <= 1) throw std::domain_error("the form is degenerate at this precision");
        auto& [rank, unit, trace] = result.emplace_back(0, 1, std::nullopt);
        while (const auto block = unit_block(m, p)) {
            count_work(8 * m.size() * m.size());
            const auto [i, j] = *block;
            const Integer det = split_off(m, i, j, modulus);
            rank += i == j ? 1 : 2;
            unit = unit * det % modulus;
            if (i == j) trace = trace.value_or(0) + det;
        }
        for (Vector& row : m) divide(row, p);
    }
    return result;
}

}  // namespace k3cat
