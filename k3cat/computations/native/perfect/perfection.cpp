#include "perfect/perfection.hpp"

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

void check_size(std::size_t rows, std::size_t columns) {
    if (rows * columns > 1 << 25) throw TooLarge("a linear system with more than 2^25 entries");
}

// A lower bound for the rank, for up to 64 monomials.
int rank_modulo_2(const Matrix& pairs) {
    std::uint64_t echelon[64] = {};  // by the lowest bit
    int rank = 0;
    for (const Vector& v : pairs) {
        std::uint64_t odd = 0, row = 0;
        for (int i = 0; i < int(v.size()); ++i)
            if (v[i].low_bits() % 2) row |= (odd |= 1 << i) << form_dimension(i);
        while (row && echelon[__builtin_ctzll(row)]) row ^= echelon[__builtin_ctzll(row)];
        if (row) echelon[__builtin_ctzll(row)] = row, ++rank;
    }
    return rank;
}

}  // namespace

SparseVector monomials(const Vector& v) {
    SparseVector result;
    result.reserve(form_dimension(std::count_if(v.begin(), v.end(), [](auto& x) { return !!x; })));
    for (int i = 0; i < int(v.size()); ++i)
        for (int j = 0; j <= i && v[i]; ++j)
            if (v[j]) result.emplace_back(form_dimension(i) + j, v[i] * v[j]);
    return result;
}

int perfection_rank(const Matrix& pairs) {
    const int dimension = form_dimension(pairs[0].size());
    check_size(dimension, dimension);
    const int most = std::min(dimension, int(pairs.size()));
    if (dimension <= 64 && rank_modulo_2(pairs) == most) return most;
    Annihilator annihilator(dimension);
    WorkCounter count_work;
    for (auto v = pairs.begin(); v != pairs.end() && !annihilator.basis.empty(); ++v) {
        count_work(annihilator.basis.size() * dimension / 8);
        annihilator.add(monomials(*v));
    }
    return dimension - int(annihilator.basis.size());
}

// Coefficients 1 + x with x >= 0 cover every positive choice, as the multiple t >= 0 is free.
bool is_positive_combination(const Matrix& target, const Matrix& pairs,
                             const std::vector<int>& classes) {
    const int count = *std::max_element(classes.begin(), classes.end()) + 1;
    check_size(form_dimension(target.size()), count);
    Matrix equations(form_dimension(target.size()), Vector(count + 2));
    for (std::size_t i = 0; i < pairs.size(); ++i)
        for (const auto& [k, entry] : monomials(pairs[i])) {
            equations[k][classes[i]] += entry;
            equations[k].back() -= entry;
        }
    for (std::size_t i = 0, k = 0; i < target.size(); ++i)
        for (std::size_t j = 0; j <= i; ++j) equations[k++][count] = -target[i][j];
    return is_feasible(std::move(equations));
}

}  // namespace k3cat
