#include "lattices/cosets.hpp"

#include "groups/points.hpp"
#include "lattices/enumeration.hpp"
#include "support/interpreter.hpp"

namespace k3cat {

// The coset is the first layer of a lattice of one more dimension, lifted so high that no second
// layer is in reach.
std::vector<std::pair<Integer, Vector>> coset_vectors(const Matrix& gram, const Vector& shift,
                                                      const Integer& modulus,
                                                      const std::optional<Integer>& bound,
                                                      bool all) {
    const int n = int(gram.size());
    const Reduced lattice = lll(gram);
    Matrix rows = lattice.basis;
    Integer height = 1;
    for (int i = 0; i < n; ++i) {
        for (Integer& entry : rows[i]) entry *= modulus;
        height += lattice.gram[i][i] * modulus * modulus / 4 + 1;  // past the covering radius
    }
    if (bound) height = std::max(*bound, Integer(0)) + 1;
    rows.push_back(shift);
    Matrix lifted = restricted(gram, rows);
    lifted[n][n] += height;
    const Reduced layered = lll(std::move(lifted), n);

    std::vector<std::pair<Integer, Vector>> result;
    Enumeration search{bound ? *bound + height : layered.gram[n][n], nullptr};
    search.admit_modulo = n;
    search.admit = [&](const Vector& v) { return v[n] == 1; };
    search.visit = [&](const Vector& v, const Integer& norm) {
        if (!bound) {
            if (!result.empty() && norm - height < result[0].first) result.clear();
            search.bound = all ? norm : norm - 1;
        }
        if (result.size() == max_pairs(n)) too_many_pairs(n);
        Vector x = v * layered.basis;
        x.pop_back();
        result.emplace_back(norm - height, x * lattice.basis);
    };
    search.run(layered);
    std::sort(result.begin(), result.end());
    return result;
}

std::vector<std::pair<std::vector<int>, int>> residue_orbits(const std::vector<Matrix>& generators,
                                                             int modulus) {
    const int n = int(generators.at(0).size());
    int size = 1;
    for (int i = 0; i < n; ++i)
        if (__builtin_mul_overflow(size, modulus, &size)) throw TooLarge("too many classes");
    Orbits orbits(size);
    WorkCounter count_work;
    for (const Matrix& g : generators) {
        std::vector<int> rows, digits(n), image(n);
        for (const Vector& row : g)
            for (const Integer& entry : row) rows.push_back((entry % modulus).to_int());
        // Counting upwards adds one row of the matrix for each digit that moves.
        for (int point = 1; point < size; ++point) {
            count_work(n);
            for (int i = n - 1; i >= 0; --i) {
                for (int j = 0; j < n; ++j) {
                    const int sum = image[j] + rows[i * n + j];
                    image[j] = sum >= modulus ? sum - modulus : sum;
                }
                if (++digits[i] < modulus) break;
                digits[i] = 0;
            }
            int number = 0;
            for (const int digit : image) number = number * modulus + digit;
            orbits.join(point, number);
        }
    }
    std::vector<int> sizes(size);
    for (int point = 0; point < size; ++point) ++sizes[orbits.leader(point)];
    std::vector<std::pair<std::vector<int>, int>> result;
    for (int point = 0; point < size; ++point) {
        if (!sizes[point]) continue;
        if (result.size() == max_pairs(n)) throw TooLarge("too many orbits of classes");
        std::vector<int> digits(n);
        for (int i = n - 1, rest = point; i >= 0; --i, rest /= modulus) digits[i] = rest % modulus;
        result.emplace_back(std::move(digits), sizes[point]);
    }
    return result;
}

}  // namespace k3cat
