#include "arithmetic/residues.hpp"

#include <cstring>

#include "support/hashing.hpp"

namespace k3cat {
namespace {

constexpr int lanes = 8;
using Block = std::uint32_t __attribute__((vector_size(4 * lanes)));

int padded(int size) { return (size + lanes - 1) / lanes * lanes; }

// The combination of `count` rows, whose size is a multiple of the lanes.
K3CAT_VECTORISED void combine(std::uint32_t* sums, const std::uint32_t* rows, std::size_t size,
                              const std::uint32_t* factors, int count) {
    for (std::size_t start = 0; start < size; start += lanes) {
        Block sum = {}, block;
        for (int j = 0; j < count; ++j) {
            std::memcpy(&block, rows + j * size + start, sizeof block);
            sum += block * factors[j];
        }
        std::memcpy(sums + start, &sum, sizeof sum);
    }
}

K3CAT_VECTORISED std::uint32_t inner_product(const std::uint32_t* a, const std::uint32_t* b,
                                             std::size_t size) {
    std::uint32_t sum = 0;
    for (std::size_t i = 0; i < size; ++i) sum += a[i] * b[i];
    return sum;
}

}  // namespace

Residues::Residues(const Matrix& pairs, const std::vector<int>& chosen, const Matrix& gram)
    : size_(int(chosen.size())),
      rank_(int(gram.size())),
      stride_(padded(size_)),
      columns_(std::size_t(stride_) * rank_),
      gram_(padded(rank_) * rank_) {
    for (int i = 0; i < size_; ++i)
        for (int j = 0; j < rank_; ++j)
            columns_[std::size_t(j) * stride_ + i] = pairs[chosen[i]][j].low_bits();
    for (int i = 0; i < rank_; ++i)
        for (int j = 0; j < rank_; ++j) gram_[i * padded(rank_) + j] = gram[i][j].low_bits();
}

Residues::Row Residues::evaluate(const std::uint32_t* functional) const {
    Row result(stride_);
    combine(result.data(), columns_.data(), stride_, functional, rank_);
    result.resize(size_);
    return result;
}

Residues::Row Residues::products(const Row& v) const {
    Row functional(padded(rank_));
    combine(functional.data(), gram_.data(), functional.size(), v.data(), rank_);
    return evaluate(functional.data());
}

Residues::Row Residues::of(const Vector& v) {
    Row result(v.size());
    for (std::size_t j = 0; j < v.size(); ++j) result[j] = v[j].low_bits();
    return result;
}

Residues::Row Residues::weighted_sum(const Row& weights) const {
    Row result(rank_);
    for (int j = 0; j < rank_; ++j)
        result[j] = inner_product(weights.data(), &columns_[std::size_t(j) * stride_], size_);
    return result;
}

Residues::Row Residues::second_moments(const Row& weights) const {
    Row result(size_);
    for (int j = 0; j < rank_; ++j) {
        Row weighted = evaluate(&gram_[j * padded(rank_)]);
        for (int i = 0, size = size_; i < size; ++i) weighted[i] *= weights[i];
        const Row moments = products(weighted_sum(weighted));
        const std::uint32_t* column = &columns_[std::size_t(j) * stride_];
        for (int i = 0, size = size_; i < size; ++i) result[i] += column[i] * moments[i];
    }
    return result;
}

}  // namespace k3cat
