#include "hyperbolic/slices.hpp"

#include "arithmetic/sublattices.hpp"
#include "lattices/enumeration.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

Vector values_of(const Matrix& forms, const Vector& x) {
    Vector values;
    values.reserve(forms.size() + 1);
    for (const Vector& form : forms) values.push_back(dot(form, x));
    return values;
}

}  // namespace

Slices::Slices(Matrix gram, Matrix forms) : gram_(std::move(gram)), forms_(std::move(forms)) {
    PartialBasis flag(int(gram_.size()));
    for (const Vector& form : forms_)
        if (!flag.saturate(form)) throw std::invalid_argument("the forms are dependent");
    for (std::size_t j = 0; j < forms_.size(); ++j) {
        const Vector& step = flag.dual[j];
        steps_.push_back(dot(forms_[j], step).sign() > 0 ? step : -step);
        step_values_.push_back(values_of(forms_, steps_[j]));
    }
    const Matrix kernel(flag.dual.begin() + flag.size, flag.dual.end());
    if (kernel.empty()) return;
    Matrix positive = restricted(gram_, kernel);
    for (Vector& row : positive) row = -std::move(row);
    Reduced reduced = lll(std::move(positive));
    kernel_ = reduced.basis * kernel;
    kernel_gram_ = std::move(reduced.gram);
    for (const Vector& row : kernel_) kernel_forms_.push_back(-(row * gram_));
}

// Visits point + kernel, as the first layer of a lattice lifted so that no second is in reach.
// The search ends when `visit` returns false.
template <class Visit>
void Slices::around(const Vector& point, const Integer& low, const Integer& high,
                    Visit visit) const {
    const int m = int(kernel_.size());
    const Integer square = norm(point, gram_);
    if (m == 0) {
        if (low <= square && square <= high) visit(point);
        return;
    }
    Matrix lifted = kernel_gram_;
    lifted.push_back(values_of(kernel_forms_, point));
    for (int i = 0; i < m; ++i) lifted[i].push_back(lifted[m][i]);
    lifted[m].push_back(-square);
    const Vector minors = leading_minors(lifted);
    if (minors[m + 1] > -low * minors[m]) return;
    const Integer height = -low - minors[m + 1] / minors[m] * 2 + 1;
    lifted[m][m] += height;
    const Reduced layered = lll(std::move(lifted), m);
    Matrix rows = kernel_;
    rows.push_back(point);
    rows = layered.basis * rows;

    Enumeration search{height - low, nullptr};
    search.admit_modulo = m;
    search.admit = [&](const Vector& v) { return v[m] == 1; };
    search.visit = [&](const Vector& v, const Integer& lifted_norm) {
        if (height - lifted_norm <= high && !visit(v * rows)) search.bound = 0;
    };
    search.run(layered);
}

Matrix Slices::vectors(const Vector& values, const Integer& low, const Integer& high) const {
    const int n = int(gram_.size());
    Vector point(n);
    for (std::size_t j = 0; j < forms_.size(); ++j) {
        const Integer missing = values.at(j) - dot(forms_[j], point);
        if (missing % step_values_[j][j]) return {};
        add_multiple(point, missing / step_values_[j][j], steps_[j]);
    }
    Matrix result;
    around(point, low, high, [&](Vector x) {
        if (result.size() == max_pairs(n)) too_many_pairs(n);
        result.push_back(std::move(x));
        return true;
    });
    std::sort(result.begin(), result.end());
    return result;
}

// Chooses the values of the forms in turn. Raising one can only lower the norm, and the value of an
// obstacle that is a combination of the forms with the right signs, so both prune early.
class DominantSearch {
public:
    DominantSearch(const Slices& slices, const Matrix& corners, const Integer& scale,
                   const Integer& norm, const Matrix& obstacles, std::size_t limit)
        : slices_(slices),
          k_(int(corners.size())),
          products_(restricted(slices.gram_, corners)),
          norm_(norm),
          floor_(norm * scale * scale),
          obstacles_(obstacles),
          limit_(limit),
          multiples_(k_),
          slopes_(k_) {
        for (const Vector& obstacle : obstacles) {
            if (slopes_[0].size() == max_pruning) break;
            const Vector slopes = values_of(corners, obstacle);
            if (content(values_of(slices.kernel_, obstacle)) ||
                std::any_of(slopes.begin() + 1, slopes.end(), [](auto& x) { return x > 0; }))
                continue;
            for (int j = 0; j < k_; ++j) slopes_[j].push_back(slopes[j]);
        }
        levels_.resize(k_ + 1, {Vector(k_), Vector(k_), Vector(slopes_[0].size()), 0});
    }

    Matrix run(const Integer& value) {
        const Integer& period = slices_.step_values_[0][0];
        if (!(value % period) && choose(0, value)) descend(1);
        std::sort(found_.begin(), found_.end());
        return std::move(found_);
    }

private:
    static constexpr std::size_t max_pruning = 48;

    // For the values chosen so far: the forms on the lattice point, and for the combination of
    // corners its products with them, its values on the obstacles and its norm.
    struct Level {
        Vector values, products, slack;
        Integer norm;
    };

    bool choose(int j, const Integer& value) {
        const Level& from = levels_[j];
        Level& to = levels_[j + 1];
        to.norm = from.norm + value * (from.products[j] * 2 + value * products_[j][j]);
        if (to.norm < floor_) return false;
        count_work_(k_ + to.slack.size());
        for (std::size_t i = 0; i < to.slack.size(); ++i) {
            to.slack[i] = from.slack[i] + value * slopes_[j][i];
            if (to.slack[i].sign() < 0) return false;
        }
        multiples_[j] = (value - from.values[j]) / slices_.step_values_[j][j];
        for (int i = j + 1; i < k_; ++i) {
            to.values[i] = from.values[i] + multiples_[j] * slices_.step_values_[j][i];
            to.products[i] = from.products[i] + value * products_[j][i];
        }
        return true;
    }

    void descend(int j) {
        if (j == k_) return finish();
        const Integer& period = slices_.step_values_[j][j];
        for (Integer value = levels_[j].values[j] % period;
             found_.size() < limit_ && choose(j, value); value += period)
            descend(j + 1);
    }

    void finish() {
        if (slices_.kernel_.empty() && levels_[k_].norm != floor_) return;
        count_work_(256);
        slices_.around(multiples_ * slices_.steps_, norm_, norm_, [&](Vector x) {
            for (const Vector& obstacle : obstacles_) {
                count_work_(4);
                if (dot(obstacle, x).sign() < 0) return true;
            }
            found_.push_back(std::move(x));
            return found_.size() < limit_;
        });
    }

    const Slices& slices_;
    const int k_;
    const Matrix products_;
    const Integer norm_, floor_;
    const Matrix& obstacles_;
    const std::size_t limit_;
    Vector multiples_;
    Matrix slopes_, found_;
    std::vector<Level> levels_;
    WorkCounter count_work_;
};

Matrix Slices::dominant(const Matrix& corners, const Integer& scale, const Integer& value,
                        const Integer& norm, const Matrix& obstacles, std::size_t limit) const {
    return DominantSearch(*this, corners, scale, norm, obstacles, limit).run(value);
}

}  // namespace k3cat
