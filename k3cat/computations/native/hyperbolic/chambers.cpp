#include "hyperbolic/chambers.hpp"

#include <map>
#include <optional>
#include <tuple>

#include "groups/points.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

using Hashes = std::vector<std::uint64_t>;
using Points = std::vector<int>;

// More vectors than are needed to span make the colours finer, at a cost of their number squared.
// Until they generate the lattice they can have false symmetries, which the search must all try.
constexpr std::size_t ample_points = 160, generating_points = 1000, most_points = 12'000;

struct Leaf {
    Points path, order;
    Hashes trace;
    PartialBasis frame;
    Matrix description;
};

// The points of the search are some of the vectors and then the markings, which are chosen first.
class ConeSearch {
public:
    ConeSearch(const Matrix& form, const Matrix& vectors, const Vector& centre,
               const std::vector<Matrix>& markings, const Vector& moduli)
        : form_(form), centre_(centre), markings_(markings), moduli_(moduli), n_(int(form.size())) {
        choose_points(vectors);
        edges_.resize(points_.size() * points_.size());
        for (int i = 0; i < size(); ++i) {
            const Vector products = points_[i] * form_;
            count_work_(i * n_);
            for (int j = 0; j <= i; ++j)
                edges_[i * size() + j] = edges_[j * size() + i] =
                    std::uint32_t(mix(dot(products, points_[j]).low_bits()));
        }
    }

    CanonicalCone run() {
        Points markings(markings_.size());
        std::iota(markings.begin(), markings.end(), size());
        explore(colours_, markings);
        Integer order = 1;
        for (path_.clear(); path_.size() < first_->path.size();) {
            const int point = first_->path[path_.size()];
            Orbits orbits = stabiliser_orbits();
            int length = 0;
            for (int p = 0; p < all(); ++p) length += orbits.leader(p) == orbits.leader(point);
            order *= length;
            path_.push_back(point);
        }
        best_->description.resize(n_);
        return {best_->frame, best_->description, order, generators_};
    }

private:
    int size() const { return int(points_.size()); }
    int all() const { return size() + int(markings_.size()); }

    // The smallest classes of equal norm and height.
    void choose_points(const Matrix& vectors) {
        std::map<std::uint64_t, Points> classes;
        for (std::size_t i = 0; i < vectors.size(); ++i)
            classes[mix(mix(norm(vectors[i], form_).low_bits()) +
                        dot(vectors[i], centre_).low_bits())]
                .push_back(int(i));
        std::vector<std::pair<std::size_t, std::uint64_t>> by_size;
        for (const auto& [colour, members] : classes) by_size.emplace_back(members.size(), colour);
        std::sort(by_size.begin(), by_size.end());
        PartialBasis span(n_);
        Span generated(n_);
        for (const auto& [count, colour] : by_size) {
            const std::size_t room = generated.is_everything() ? ample_points : generating_points;
            if (span.size == n_ && points_.size() + count > room) break;
            for (const int i : classes[colour]) {
                points_.push_back(vectors[i]);
                colours_.push_back(colour);
                if (span.size < n_) span.saturate(vectors[i]);
                if (!generated.is_everything()) generated.insert(vectors[i]);
            }
        }
        if (span.size < n_) throw std::invalid_argument("the vectors do not span");
        if (points_.size() > most_points)
            throw TooLarge("a chamber needs more than 12000 of its walls to be recognised");
    }

    Vector marks(const Vector& v, const Matrix& marking) const {
        Vector result;
        for (std::size_t j = 0; j < moduli_.size(); ++j)
            result.push_back(dot(v, marking[j]) % moduli_[j]);
        return result;
    }

    Hashes individualised(Hashes colours, int point) const {
        if (point < size()) colours[point] = mix(colours[point] + 1);
        for (int i = 0; point >= size() && i < size(); ++i)
            for (const Integer& mark : marks(points_[i], markings_[point - size()]))
                colours[i] = mix(colours[i] + mark.low_bits());
        return colours;
    }

    static std::size_t count_colours(Hashes colours) {
        std::sort(colours.begin(), colours.end());
        return std::unique(colours.begin(), colours.end()) - colours.begin();
    }

    // Returns a hash of the multiset of colours.
    std::uint64_t refine(Hashes& colours) {
        for (std::size_t before = 0, count = count_colours(colours); count > before;) {
            count_work_(edges_.size());
            Hashes next = colours;
            for (int i = 0; i < size(); ++i) {
                for (int j = 0; j < size(); ++j) next[i] += edges_[i * size() + j] * colours[j];
                next[i] = mix(next[i]);
            }
            colours = std::move(next);
            before = std::exchange(count, count_colours(colours));
            if (count == colours.size()) break;
        }
        return std::accumulate(colours.begin(), colours.end(), std::uint64_t(0));
    }

    // Under the automorphisms found so far that fix each point of the path.
    Orbits stabiliser_orbits() const {
        Orbits orbits(all());
        for (const Points& image : permutations_)
            if (std::all_of(path_.begin(), path_.end(), [&](int p) { return image[p] == p; }))
                for (int p = 0; p < all(); ++p) orbits.join(p, image[p]);
        return orbits;
    }

    // Returns the depth at which the search goes on.
    std::size_t explore(const Hashes& colours, const Points& cell) {
        const std::size_t depth = path_.size();
        Points tried;
        Orbits orbits = stabiliser_orbits();
        for (const int point : cell) {
            const auto is_alike = [&](int p) { return orbits.leader(p) == orbits.leader(point); };
            if (std::any_of(tried.begin(), tried.end(), is_alike)) continue;
            tried.push_back(point);
            const std::size_t known = permutations_.size();
            Hashes finer = individualised(colours, point);
            path_.push_back(point);
            trace_.push_back(refine(finer));
            const std::size_t resume = is_promising() ? descend(finer) : depth;
            path_.pop_back();
            trace_.pop_back();
            if (resume < depth) return resume;
            if (permutations_.size() > known) orbits = stabiliser_orbits();
        }
        return depth;
    }

    bool is_promising() const {
        const auto start = [&](const Leaf& leaf) {
            const std::size_t length = std::min(leaf.trace.size(), trace_.size());
            return Hashes(leaf.trace.begin(), leaf.trace.begin() + length);
        };
        return !first_ || trace_ == start(*first_) || trace_ <= start(*best_);
    }

    std::size_t descend(const Hashes& colours) {
        Points order(size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(),
                         [&](int p, int q) { return colours[p] < colours[q]; });
        Points cell;  // the largest, which keeps the tree shallow
        for (int start = 0, end = 0; start < size(); start = end) {
            while (end < size() && colours[order[end]] == colours[order[start]]) ++end;
            if (end - start > std::max(int(cell.size()), 1))
                cell.assign(order.begin() + start, order.begin() + end);
        }
        return cell.empty() ? visit(leaf_of(std::move(order))) : explore(colours, cell);
    }

    Leaf leaf_of(Points order) {
        PartialBasis frame(n_);
        for (int i = 0; frame.size < n_; ++i) frame.saturate(points_[order[i]]);
        Matrix description = restricted(form_, frame.basis);
        for (int i = 0; i < n_; ++i) {
            description[i].push_back(dot(frame.basis[i], centre_));
            for (Integer& mark : marks(frame.basis[i], markings_[path_[0] - size()]))
                description[i].push_back(std::move(mark));
        }
        const Matrix inverse = frame.inverse();
        for (const int p : order) description.push_back(points_[p] * inverse);
        count_work_(description.size() * n_ * n_);
        return {path_, std::move(order), trace_, std::move(frame), std::move(description)};
    }

    std::size_t visit(Leaf leaf) {
        if (!first_) first_ = best_ = leaf;
        for (const Leaf* known : {&*first_, &*best_}) {
            if (known->path == path_ || known->description != leaf.description) continue;
            add_automorphism(*known, leaf);
            return std::mismatch(path_.begin(), path_.end(), known->path.begin()).first -
                   path_.begin();
        }
        if (std::tie(leaf.trace, leaf.description) < std::tie(best_->trace, best_->description))
            best_ = std::move(leaf);
        return path_.size();
    }

    void add_automorphism(const Leaf& from, const Leaf& to) {
        Points image(all());
        for (int i = 0; i < size(); ++i) image[from.order[i]] = to.order[i];
        const auto seen_from = [&](const Leaf& leaf, const Matrix& marking) {
            Matrix result;
            for (const Vector& v : leaf.frame.basis) result.push_back(marks(v, marking));
            return result;
        };
        std::map<Matrix, int> numbers;
        for (int p = size(); p < all(); ++p) numbers[seen_from(to, markings_[p - size()])] = p;
        for (int p = size(); p < all(); ++p)
            image[p] = numbers.at(seen_from(from, markings_[p - size()]));
        permutations_.push_back(std::move(image));
        Matrix back(n_, Vector(n_));
        for (int i = 0; i < n_; ++i)
            for (int j = 0; j < n_; ++j) back[i][j] = from.frame.basis[j][i];
        generators_.push_back(back * to.frame.dual);
    }

    const Matrix& form_;
    const Vector& centre_;
    const std::vector<Matrix>& markings_;
    const Vector& moduli_;
    const int n_;
    Matrix points_;
    Hashes colours_, trace_;
    std::vector<std::uint32_t> edges_;
    Points path_;
    std::optional<Leaf> first_, best_;
    std::vector<Points> permutations_;
    std::vector<Matrix> generators_;
    WorkCounter count_work_;
};

}  // namespace

CanonicalCone canonical_cone(const Matrix& form, const Matrix& vectors, const Vector& centre,
                             const std::vector<Matrix>& markings, const Vector& moduli) {
    return ConeSearch(form, vectors, centre, markings, moduli).run();
}

bool generates_all(const Matrix& vectors) {
    Span span(int(vectors.at(0).size()));
    return std::any_of(vectors.begin(), vectors.end(),
                       [&](const Vector& v) { return span.insert(v) && span.is_everything(); });
}

}  // namespace k3cat
