#include "polyhedra/extreme.hpp"

#include <numeric>
#include <stdexcept>

#include "support/hashing.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

using Points = std::vector<int>;

// A simplicial cone on some of the vectors, which moves by one exchange at a time. It is kept from
// one question to the next.
class Simplex {
public:
    explicit Simplex(const Matrix& vectors)
        : vectors_(vectors),
          normals_(identity(int(vectors[0].size()))),
          all_points_(vectors.size()),
          usable_(vectors.size(), 1) {
        std::iota(all_points_.begin(), all_points_.end(), 0);
        corners_.assign(normals_.size(), -1);
        for (std::size_t i = 0; i < normals_.size(); ++i)
            if (!exchange_any(i)) throw std::invalid_argument("the vectors do not span");
    }

    bool is_extreme(int index) {
        usable_[index] = false;
        const std::size_t own =
            std::find(corners_.begin(), corners_.end(), index) - corners_.begin();
        const bool extreme =
            (own < corners_.size() && !exchange_any(own)) || !reach(vectors_[index]);
        usable_[index] = extreme;
        return extreme;
    }

private:
    // Follows the segment from an inner point to the target. Floating point only picks the facet to
    // leave by, and a long walk goes over to Bland's rule, which cannot cycle.
    bool reach(const Vector& target) {
        Vector start(target.size());
        for (const int corner : corners_)
            add_multiple(start, std::int64_t(64 + mix(corner) % 64), vectors_[corner]);
        for (std::size_t step = 0;; ++step) {
            count_work_(vectors_.size() * target.size());
            const bool guided = step < 100 * target.size();
            int leaving = -1;
            double soonest = 0;
            for (std::size_t i = 0; i < normals_.size(); ++i) {
                const Integer value = dot(normals_[i], target);
                if (value.sign() >= 0) continue;
                const double time = guided ? ratio(dot(normals_[i], start), -value) : corners_[i];
                if (leaving < 0 || time < soonest) leaving = int(i), soonest = time;
            }
            if (leaving < 0) return true;
            int entering = guided ? farthest_beyond(leaving, former_corners_, true) : -1;
            if (entering < 0) {
                entering = farthest_beyond(leaving, all_points_, guided);
                if (guided && entering >= 0) former_corners_.push_back(entering);
            }
            if (entering < 0) return false;
            exchange(leaving, entering);
        }
    }

    // Of the usable vectors beyond a facet, the farthest or else the first; -1 if there is none.
    int farthest_beyond(int facet, const Points& among, bool farthest) const {
        int found = -1;
        Integer least;
        for (const int j : among) {
            if (!usable_[j]) continue;
            if (Integer value = dot(normals_[facet], vectors_[j]); value < least) {
                found = j, least = std::move(value);
                if (!farthest) break;
            }
        }
        return found;
    }

    bool exchange_any(std::size_t i) {
        for (std::size_t j = 0; j < vectors_.size(); ++j)
            if (usable_[j] && dot(normals_[i], vectors_[j])) return exchange(i, int(j)), true;
        return false;
    }

    void exchange(std::size_t i, int entering) {
        const Vector& v = vectors_[corners_[i] = entering];
        if (dot(normals_[i], v).sign() < 0) normals_[i] = -std::move(normals_[i]);
        const Integer value = dot(normals_[i], v);
        for (std::size_t k = 0; k < normals_.size(); ++k)
            if (k != i) eliminate(normals_[k], dot(normals_[k], v), normals_[i], value);
    }

    const Matrix& vectors_;
    Matrix normals_;  // the i-th is positive on the i-th corner and vanishes on the others
    Points corners_, all_points_;
    Points former_corners_;  // few, and likely to serve again
    std::vector<char> usable_;
    WorkCounter count_work_;
};

}  // namespace

std::vector<bool> are_extreme(const Matrix& vectors, const std::vector<int>& asked) {
    Simplex simplex(vectors);
    std::vector<bool> result;
    for (const int index : asked) result.push_back(simplex.is_extreme(index));
    return result;
}

}  // namespace k3cat
