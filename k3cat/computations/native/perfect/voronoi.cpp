#include "perfect/voronoi.hpp"

#include <unordered_set>

#include "lattices/enumeration.hpp"
#include "perfect/forecast.hpp"
#include "perfect/perfection.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

Vector coefficients(const Matrix& gram) {
    Vector result;
    for (std::size_t i = 0; i < gram.size(); ++i)
        for (std::size_t j = 0; j <= i; ++j) result.push_back(gram[i][j] * (i == j ? 1 : 2));
    return result;
}

Matrix doubled_gram(const Vector& form, int n) {
    Matrix result(n, Vector(n));
    for (int i = 0, k = 0; i < n; ++i)
        for (int j = 0; j <= i; ++j, ++k) result[i][j] = result[j][i] = form[k] * (i == j ? 2 : 1);
    return result;
}

// A perfect form of minimum 2 is an irreducible root lattice, which its determinant names.
// These have the most minimal vectors and are met most often.
std::uint64_t key(const Reduced& lattice, const Integer& least, const Matrix& pairs) {
    return form_key(lattice.gram, lattice.minors.back(), least == 2 ? Matrix() : pairs);
}

bool is_even(const Matrix& gram) {
    for (std::size_t i = 0; i < gram.size(); ++i)
        if (gram[i][i].low_bits() % 2) return false;
    return true;
}

// A step t = numerator / denominator along the edge form + t direction; 1/0 is infinity.
struct Step {
    Integer numerator, denominator;

    Step halfway_to(const Step& upper) const {
        if (!upper.denominator) return {numerator ? numerator * 2 : 1, denominator};
        const Integer a = numerator * upper.denominator + upper.numerator * denominator;
        const Integer b = denominator * upper.denominator * 2, common = gcd(a, b);
        return {a / common, b / common};
    }
};

// The edges of the Ryshkov polyhedron that leave one perfect form.
class Vertex {
public:
    explicit Vertex(const Matrix& gram)
        : lattice_(lll(gram)), form_(coefficients(lattice_.gram)), minimum_(minimum(lattice_)) {
        Vector norms;
        std::tie(nearby_, norms) = short_vectors(lattice_, minimum_ * 7 / 4);
        for (std::size_t i = 0; i < nearby_.size(); ++i)
            if (norms[i] == minimum_) cone.push_back(monomials(nearby_[i]));
        forecast_.emplace(lattice_.gram, minimum_, nearby_, norms);
    }

    const Vector& form() const { return form_; }
    const Matrix& basis() const { return lattice_.basis; }
    std::vector<SparseVector> cone;

    // The last form of the edge that keeps the minimum (Schürmann, Computational geometry of
    // positive definite quadratic forms, Algorithm 2), unless it seems to be known.
    std::optional<std::pair<std::uint64_t, Matrix>> neighbour(
        const Vector& direction, const std::function<bool(std::uint64_t)>& is_known) const {
        Step lower{0, 1}, upper{1, 0};
        const Forecast::Guess guess = forecast_->along(direction);
        if (is_known && guess.key && is_known(*guess.key)) return std::nullopt;
        std::optional<Step> tight;  // a step that gives a new vector the minimum
        if (guess.pair) tight = step_of(nearby_[*guess.pair], direction);
        for (;;) {
            const Step step = tight ? *tight : lower.halfway_to(upper);
            const bool is_tight = std::exchange(tight, std::nullopt).has_value();
            Vector form(form_.size());
            add_multiple(form, step.denominator, form_);
            add_multiple(form, step.numerator, direction);
            Matrix gram = doubled_gram(form, lattice_.rank());
            const Integer scale = make_primitive(gram), target = minimum_ * step.denominator * 2;
            const bool may_be_root_lattice = target == scale * 2 && is_even(gram);
            std::optional<Reduced> lattice;
            try {
                lattice = lll(std::move(gram));
            } catch (const NotPositiveDefinite&) {
                upper = step;
                continue;
            }
            // An even form has no norm below 2, so there is nothing to enumerate.
            if (is_tight && may_be_root_lattice) return {{key(*lattice, 2, {}), lattice->gram}};
            const auto [least, pairs] = minimal_vectors(*lattice);
            const auto falls = [&](const Vector& v) {
                return step_of(v * lattice->basis, direction);
            };
            if (least * scale < target) {
                upper = step;
                tight = falls(pairs[0]);
            } else if (is_tight || std::any_of(pairs.begin(), pairs.end(), falls)) {
                return {{key(*lattice, least, pairs), lattice->gram}};
            } else {
                lower = step;
            }
        }
    }

private:
    std::optional<Step> step_of(const Vector& v, const Vector& direction) const {
        const SparseVector square = monomials(v);
        const Integer fall = -dot(square, direction);
        if (fall.sign() <= 0) return std::nullopt;
        return Step{dot(square, form_) - minimum_, fall};
    }

    Reduced lattice_;
    Vector form_;
    Integer minimum_;
    Matrix nearby_;  // the minimal pairs, and those likely to become so
    std::optional<Forecast> forecast_;
};

}  // namespace

std::uint64_t perfect_form_key(const Matrix& gram) {
    const Reduced lattice = lll(gram);
    const auto [least, pairs] = minimal_vectors(lattice);
    return key(lattice, least, pairs);
}

std::vector<Matrix> contiguous_forms(const Matrix& gram, const Matrix& normals) {
    const Vertex vertex(gram);
    std::vector<Matrix> forms;
    WorkCounter count_work;
    for (const Vector& normal : normals) {
        count_work(512);
        Vector direction =
            coefficients(restricted(doubled_gram(normal, int(gram.size())), vertex.basis()));
        divide(direction, content(direction));
        forms.push_back(vertex.neighbour(direction, nullptr)->second);
    }
    return forms;
}

Neighbours voronoi_neighbours(const Matrix& gram, std::size_t facet_limit, int samples,
                              std::uint64_t seed,
                              const std::function<bool(std::uint64_t)>& is_known) {
    const Vertex vertex(gram);
    std::optional<Matrix> normals = facets(vertex.cone, form_dimension(gram.size()), facet_limit);
    Neighbours result{{}, normals.has_value()};
    if (!normals) {
        Random random(seed);
        normals.emplace();
        while (int(normals->size()) < samples)
            normals->push_back(random_facet(vertex.cone, vertex.form(), random));
    }
    std::unordered_set<std::uint64_t> met;
    const auto is_old = [&](std::uint64_t key) { return met.count(key) || is_known(key); };
    WorkCounter count_work;
    for (const Vector& normal : *normals) {
        count_work(512);
        auto found = vertex.neighbour(normal, is_old);
        if (!found || is_old(found->first)) continue;
        met.insert(found->first);
        result.forms.push_back(std::move(*found));
    }
    return result;
}

}  // namespace k3cat
