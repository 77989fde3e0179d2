#include "perfect/forecast.hpp"

#include <cmath>
#include <cstring>
#include <numeric>

#include "perfect/perfection.hpp"
#include "support/hashing.hpp"

namespace k3cat {
namespace {

// Keys are computed modulo 2^16, on whole blocks of pairs at once.
using Lane = std::uint16_t;
using Lanes = Lane __attribute__((vector_size(32)));
using SignedLanes = std::int16_t __attribute__((vector_size(32)));
using Floats = float __attribute__((vector_size(32)));
constexpr std::size_t lanes = 16, float_block = 32;

std::size_t padded(std::size_t size, std::size_t block) {
    return (size + block - 1) / block * block;
}

// The rows of `a`, of length `inner`, times the rows of `b`, of length `width`.
K3CAT_VECTORISED void multiply(Lane* to, const Lane* a, const Lane* b, std::size_t rows,
                               std::size_t inner, std::size_t width) {
    for (std::size_t u = 0; u < rows; ++u)
        for (std::size_t v = 0; v < width; v += lanes) {
            Lanes sums = {}, block;
            for (std::size_t i = 0; i < inner; ++i) {
                std::memcpy(&block, b + i * width + v, sizeof block);
                sums += block * a[u * inner + i];
            }
            std::memcpy(to + u * width + v, &sums, sizeof sums);
        }
}

K3CAT_VECTORISED void recolour(Lane* to, const Lane* colours, const Lane* products,
                               std::size_t size, std::size_t width) {
    for (std::size_t v = 0; v < width; v += lanes) {
        Lanes sums = {}, x;
        for (std::size_t u = 0; u < size; ++u) {
            std::memcpy(&x, products + u * width + v, sizeof x);
            x = ((SignedLanes(x) < 0 ? -x : x) + colours[u]) * Lane(0x9e37);
            sums += x ^ (x >> 7);
        }
        std::memcpy(to + v, &sums, sizeof sums);
    }
}

// `rows` has the coordinates of the pairs.
std::uint64_t key_of(std::size_t n, const List<Lane>& form, std::uint64_t determinant,
                     const List<Lane>& rows) {
    const std::size_t size = rows.size() / n, width = padded(size, lanes);
    List<Lane> space((2 * n + size + 2) * width);
    Lane *columns = space.data(), *images = columns + n * width, *products = images + n * width;
    Lane *colours = products + size * width, *next = colours + width;
    for (std::size_t v = 0; v < size; ++v)
        for (std::size_t i = 0; i < n; ++i) columns[i * width + v] = rows[v * n + i];
    multiply(images, form.data(), columns, n, n, width);
    multiply(products, rows.data(), images, size, n, width);
    std::fill_n(colours, size, 1);
    std::uint64_t hash = mix(determinant);
    for (int round = 0; round < 2; ++round) {
        recolour(next, colours, products, size, width);
        std::swap(colours, next);
        for (std::size_t v = 0; v < size; ++v) hash += mix(colours[v] + (round << 16));
    }
    return hash;
}

List<Lane> low_bits(const Matrix& m) {
    List<Lane> result;
    result.reserve(m.empty() ? 0 : m.size() * m[0].size());
    for (const Vector& row : m)
        for (const Integer& entry : row) result.push_back(entry.low_bits());
    return result;
}

// The values of a form on all pairs. Returns the least of them times its weight.
K3CAT_VECTORISED float evaluate(float* values, const float* form, const float* monomials,
                                const float* weights, std::size_t count, std::size_t stride) {
    Floats least = {}, block;
    for (std::size_t start = 0; start < stride; start += float_block) {
        Floats sums[4] = {};
        for (std::size_t k = 0; k < count; ++k)
            for (std::size_t j = 0; j < 4; ++j) {
                std::memcpy(&block, monomials + k * stride + start + 8 * j, sizeof block);
                sums[j] += block * form[k];
            }
        for (std::size_t j = 0; j < 4; ++j) {
            std::memcpy(values + start + 8 * j, &sums[j], sizeof block);
            std::memcpy(&block, weights + start + 8 * j, sizeof block);
            block *= sums[j];
            least = block < least ? block : least;
        }
    }
    float result = 0;
    for (int j = 0; j < 8; ++j) result = std::min(result, least[j]);
    return result;
}

// Or 0, unless the form seems positive definite. Only the lower triangle is read.
double determinant(List<double> m, std::size_t n) {
    double product = 1;
    for (std::size_t k = n; k--;) {
        const double* pivot = &m[k * n];
        if (!(pivot[k] > 1e-6)) return 0;
        product *= pivot[k];
        const double inverse = 1 / pivot[k];
        for (std::size_t i = 0; i < k; ++i)
            for (std::size_t j = 0; j <= i; ++j) m[i * n + j] -= pivot[i] * inverse * pivot[j];
    }
    return product;
}

}  // namespace

std::uint64_t form_key(const Matrix& gram, const Integer& determinant, const Matrix& pairs) {
    return key_of(gram.size(), low_bits(gram), determinant.low_bits(), low_bits(pairs));
}

Forecast::Forecast(const Matrix& gram, const Integer& minimum, const Matrix& pairs,
                   const Vector& norms)
    : rank_(gram.size()),
      size_(pairs.size()),
      stride_(padded(size_, float_block)),
      minimum_(ratio(minimum, 1)),
      monomials_(form_dimension(rank_) * stride_),
      inverse_gaps_(stride_),
      coordinates_(low_bits(pairs)) {
    for (const Vector& row : gram)
        for (const Integer& entry : row) gram_.push_back(ratio(entry, 1));
    for (std::size_t v = 0; v < size_; ++v) {
        gaps_.push_back(ratio(norms[v] - minimum, 1));
        if (norms[v] == minimum)
            minimal_.push_back(v);
        else
            inverse_gaps_[v] = 1 / gaps_[v];
        const Lane* x = &coordinates_[v * rank_];
        for (std::size_t i = 0, k = 0; i < rank_; ++i)
            for (std::size_t j = 0; j <= i; ++j)
                monomials_[k++ * stride_ + v] = std::int16_t(x[i]) * std::int16_t(x[j]);
    }
}

Forecast::Guess Forecast::along(const Vector& exact) const {
    List<float> direction(exact.size()), values(stride_);
    for (std::size_t k = 0; k < exact.size(); ++k) direction[k] = ratio(exact[k], 1);
    const float fastest = evaluate(values.data(), direction.data(), monomials_.data(),
                                   inverse_gaps_.data(), direction.size(), stride_);
    List<std::size_t> pairs;
    pairs.reserve(2 * minimal_.size());
    for (std::size_t v = 0; v < size_ && fastest < 0; ++v)
        if (values[v] * inverse_gaps_[v] <= fastest * 0.9999f) pairs.push_back(v);
    if (pairs.empty()) return {};
    for (const std::size_t v : minimal_)
        if (values[v] == 0) pairs.push_back(v);
    return {pairs[0], key(direction, pairs[0], -values[pairs[0]], pairs)};
}

// Twice the form at the step gap / fall, times the fall, has entries that doubles hold exactly.
std::optional<std::uint64_t> Forecast::key(const List<float>& direction, std::size_t first,
                                           double fall, const List<std::size_t>& pairs) const {
    const std::size_t n = rank_;
    const double least = 2 * fall * minimum_;
    if (!(least < 0x1p31)) return std::nullopt;
    List<double> gram(n * n);
    auto content = std::int64_t(least);
    for (std::size_t i = 0, k = 0; i < n; ++i)
        for (std::size_t j = 0; j <= i; ++j, ++k) {
            double& entry = gram[i * n + j];
            entry = 2 * fall * gram_[i * n + j] + gaps_[first] * direction[k] * (i == j ? 2 : 1);
            if (!(std::abs(entry) < 0x1p31)) return std::nullopt;
            if (content > 1)
                if (const int rest = int(entry) % int(content)) content = std::gcd(content, rest);
        }
    List<Lane> form(n * n), rows;
    for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j <= i; ++j)
            form[i * n + j] = form[j * n + i] = std::int64_t(gram[i * n + j] /= content);
    const double det = determinant(std::move(gram), n);
    if (!(det > 0.5 && det < 0x1p44)) return std::nullopt;
    if (least == 2 * content) {  // a root lattice, if it is even
        for (std::size_t i = 0; i < n; ++i)
            if (form[i * n + i] % 2) return std::nullopt;
    } else {
        rows.resize(pairs.size() * n);
        for (std::size_t k = 0; k < pairs.size(); ++k)
            std::copy_n(&coordinates_[pairs[k] * n], n, &rows[k * n]);
    }
    return key_of(n, form, std::uint64_t(det + 0.5), rows);
}

}  // namespace k3cat
