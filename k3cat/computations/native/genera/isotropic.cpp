#include "genera/isotropic.hpp"

#include <numeric>

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

constexpr int candidates_per_draw = 12;

std::vector<std::vector<std::int64_t>> residues(const Matrix& m, int modulus) {
    std::vector<std::vector<std::int64_t>> result;
    for (const Vector& row : m) {
        result.emplace_back();
        for (const Integer& entry : row) result.back().push_back((entry % modulus).to_int());
    }
    return result;
}

std::int64_t dot(const std::int64_t* a, const std::vector<std::int64_t>& b) {
    return std::inner_product(b.begin(), b.end(), a, std::int64_t(0));
}

}  // namespace

std::int64_t inverse_modulo(std::int64_t a, std::int64_t prime) {
    std::int64_t result = 1;
    for (std::int64_t exponent = prime - 2; exponent; exponent /= 2, a = a * a % prime)
        if (exponent % 2) result = result * a % prime;
    return result;
}

IsotropicSampler::IsotropicSampler(const Matrix& gram, const Matrix& simple_roots,
                                   const Matrix& roots, int p)
    : n_(int(gram.size())),
      p_(p),
      gram_(residues(gram, 2 * p)),
      simple_forms_(residues(simple_roots * gram, p)),
      root_forms_(residues(roots * gram, p)) {
    if (p >= 1 << 15) throw TooLarge("the least prime for neighbours is past the limit");
}

Vector IsotropicSampler::next(Random& random) {
    choose_basis(random);
    Residues best(n_);
    int* best_uses = nullptr;
    const int wanted = root_forms_.empty() || random.below(4) == 0 ? 1 : candidates_per_draw;
    for (int attempt = 0, met = 0; attempt < 8 * p_ * wanted && met < wanted; ++attempt) {
        Residues v = propose(random);
        if (!is_isotropic(v)) continue;
        ++met;
        int kept = 0;
        for (const Residues& form : root_forms_) kept += dot(form.data(), v) % p_ == 0;
        int& uses = uses_[kept];
        if (!best_uses || uses < *best_uses) best = std::move(v), best_uses = &uses;
    }
    if (best_uses) ++*best_uses;
    // At 2, an odd lattice has two neighbours for each class modulo 2.
    if (p_ == 2) best[random.below(n_)] += 2 * std::int64_t(random.below(2));
    return Vector(best.begin(), best.end());
}

bool IsotropicSampler::is_isotropic(const Residues& v) const {
    std::int64_t norm = 0, size = 0;
    for (int i = 0; i < n_; ++i) norm += dot(gram_[i].data(), v) * v[i], size += v[i];
    return size && norm % (p_ == 2 ? 4 : p_) == 0;
}

IsotropicSampler::Residues IsotropicSampler::propose(Random& random) const {
    Residues values(n_), v(n_);
    for (const auto& [start, stop] : {std::pair(0, root_count_), std::pair(root_count_, n_)}) {
        const int size = stop - start;
        const bool full = random.below(6) == 0;
        const int count = full ? 8 * size : int(random.below(random.below(size + 1) + 2));
        for (int i = 0; size && i < count; ++i)
            values[start + random.below(size)] = random.below(2) ? 1 : 1 + random.below(p_ - 1);
    }
    if (random.below(8) == 0)
        for (std::int64_t& value : values) value = std::int64_t(random.below(p_));
    for (int i = 0; i < n_; ++i) v[i] = dot(rows_[i].data() + n_, values) % p_;
    return v;
}

void IsotropicSampler::choose_basis(Random& random) {
    rows_.assign(n_, {});
    size_ = 0;
    draw(simple_forms_, random);
    root_count_ = size_;
    draw(gram_, random);
}

// Gauss-Jordan elimination on the forms, in random order, as far as they are independent.
void IsotropicSampler::draw(const Table& forms, Random& random) {
    std::vector<int> order(forms.size());
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t k = 0; k < order.size() && size_ < n_; ++k) {
        std::swap(order[k], order[k + random.below(order.size() - k)]);
        Residues row(2 * n_);
        for (int i = 0; i < n_; ++i) row[i] = forms[order[k]][i] % p_;
        row[n_ + size_] = 1;
        for (int i = 0; i < n_; ++i)
            if (!rows_[i].empty()) clear(row, i);
        int pivot = 0;
        while (pivot < n_ && !row[pivot]) ++pivot;
        if (pivot == n_) continue;
        const std::int64_t factor = inverse_modulo(row[pivot], p_);
        for (std::int64_t& entry : row) entry = entry * factor % p_;
        rows_[pivot] = std::move(row);
        for (int i = 0; i < n_; ++i)
            if (i != pivot && !rows_[i].empty()) clear(rows_[i], pivot);
        ++size_;
    }
}

void IsotropicSampler::clear(Residues& row, int pivot) const {
    if (!row[pivot]) return;
    const std::int64_t factor = p_ - row[pivot];
    for (int j = 0; j < 2 * n_; ++j)
        row[j] = std::uint32_t(row[j] + factor * rows_[pivot][j]) % std::uint32_t(p_);
}

}  // namespace k3cat
