#include "groups/generators.hpp"

#include "arithmetic/sublattices.hpp"
#include "groups/points.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

constexpr std::size_t max_rank = 64, max_points = 1 << 20;

// Vectors and matrices modulo 2^16. Reduction can only shrink a group or an orbit.
using Words = std::vector<std::uint16_t>;

K3CAT_VECTORISED void multiply(std::uint16_t* __restrict result, const std::uint16_t* rows,
                               std::size_t count, const std::uint16_t* matrix, std::size_t n) {
    for (std::size_t i = 0; i < count; ++i)
        for (std::size_t k = 0; k < n; ++k)
            if (const unsigned factor = rows[i * n + k])
                for (std::size_t j = 0; j < n; ++j) result[i * n + j] += factor * matrix[k * n + j];
}

Words residues(const Matrix& m) {
    Words result;
    for (const Vector& row : m)
        for (const Integer& entry : row) result.push_back(entry.low_bits());
    return result;
}

std::uint64_t hash(const Words& v) {
    std::uint64_t sum = 0;
    for (const std::uint16_t entry : v) sum = (sum + entry) * 0x9e3779b97f4a7c15;
    return mix(sum);
}

// A stabiliser chain built from random elements (Sims). The product of its orbit lengths never
// exceeds the order of the group, so reaching a known order is a proof.
class Chain {
public:
    explicit Chain(const Matrix& base) : n_(base[0].size()) {
        for (const Vector& v : base) {
            Level& level = levels_.emplace_back(Level{{}, {residues({v})}, {0}, IntTable(0)});
            level.index.add(hash(level.orbit[0]), 1);
        }
    }

    // Returns false, and adds nothing, if the matrix is seen to lie in the group already.
    bool add(const Matrix& g) {
        const Element element{residues(g), residues(unimodular_inverse(g))};
        if (!sift(element)) return false;
        strong_.push_back(element);
        levels_[0].generators.push_back(strong_.size() - 1);
        extend(levels_[0], 1);
        pool_.insert(pool_.end(), 3, element);
        return true;
    }

    bool reaches(const Integer& order, Random& random) {
        if (pool_.empty()) return false;
        Element walk = pool_.back();
        for (int idle = -2; idle < 7 && points_ <= max_points; ++idle) {
            const std::size_t i = random.below(pool_.size());
            pool_[i] =
                times(pool_[i], pool_[(i + 1 + random.below(pool_.size() - 1)) % pool_.size()]);
            walk = times(walk, pool_[i]);
            if (sift(walk)) idle = std::min(idle, 0);
            Integer size = 1;
            for (const Level& level : levels_) size *= std::int64_t(level.orbit.size());
            if (size == order) return true;
        }
        return false;
    }

    bool is_too_long() const { return points_ > max_points; }

private:
    struct Element {
        Words matrix, inverse;
    };
    struct Level {
        std::vector<std::size_t> generators;
        std::vector<Words> orbit;
        std::vector<std::size_t> reached_by;  // the generator that led to each point
        IntTable index;
    };

    Words times(const Words& rows, const Words& matrix) {
        count_work_(rows.size());
        Words result(rows.size());
        multiply(result.data(), rows.data(), rows.size() / n_, matrix.data(), n_);
        return result;
    }

    Element times(const Element& a, const Element& b) {
        return {times(a.matrix, b.matrix), times(b.inverse, a.inverse)};
    }

    // Closes an orbit under the level's generators, of which the last `fresh` are new.
    void extend(Level& level, std::size_t fresh) {
        const std::size_t old = level.orbit.size(), count = level.generators.size();
        for (std::size_t p = 0; p < level.orbit.size() && points_ <= max_points; ++p)
            for (std::size_t k = p < old ? count - fresh : 0; k < count; ++k) {
                Words image = times(level.orbit[p], strong_[level.generators[k]].matrix);
                if (level.index[hash(image)]) continue;
                level.index.add(hash(image), int(level.orbit.size()) + 1);
                level.orbit.push_back(std::move(image));
                level.reached_by.push_back(level.generators[k]);
                ++points_;
            }
    }

    // Returns whether the element has made the chain longer.
    bool sift(Element g) {
        for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
            const Level& level = levels_[depth];
            for (Words image; (image = times(level.orbit[0], g.matrix)) != level.orbit[0];) {
                const int point = level.index[hash(image)] - 1;
                if (point >= 0 && level.orbit[point] != image) return false;
                if (point < 0) {
                    strong_.push_back(std::move(g));
                    for (std::size_t d = 1; d <= depth; ++d) {
                        levels_[d].generators.push_back(strong_.size() - 1);
                        extend(levels_[d], 1);
                    }
                    return true;
                }
                const Element& step = strong_[level.reached_by[point]];
                g = {times(g.matrix, step.inverse), times(step.matrix, g.inverse)};
            }
        }
        return false;
    }

    std::size_t n_, points_ = 0;
    std::vector<Element> strong_, pool_;
    std::vector<Level> levels_;
    WorkCounter count_work_;
};

}  // namespace

std::vector<Matrix> few_generators(const std::vector<Matrix>& generators, const Integer& order,
                                   Matrix base) {
    if (generators.size() <= 2 || generators[0].size() > max_rank) return generators;
    for (Vector& unit : identity(int(generators[0].size()))) base.push_back(std::move(unit));
    Random random(0);
    // Short products of reflections are far from random, so each draw joins the later ones.
    std::vector<Matrix> pool = generators;
    pool.insert(pool.end(), generators.begin(), generators.begin() + 2);
    const auto draw = [&] {
        Matrix g = std::move(random_elements(pool, 1, random)[0]);
        std::swap(pool.back(), pool[pool.size() - 2]);
        return pool.back() = g * pool[pool.size() - 2];
    };
    for (std::size_t i = 0; i < generators.size() / 3; ++i) draw();
    // Most large groups have two generators, so that is tried before more are taken.
    for (int tries_left = generators[0].size() > 12 ? 6 : 1; tries_left >= 0; --tries_left) {
        const std::size_t most = tries_left ? 2 : generators.size() - 1;
        Chain chain(base);
        std::vector<Matrix> chosen;
        for (std::size_t draws = 0; chosen.size() < most && draws < most + 4; ++draws) {
            Matrix g = draw();
            if (chain.add(g)) chosen.push_back(std::move(g));
            if ((chosen.size() > 1 || draws > 1) && chain.reaches(order, random)) return chosen;
            if (chain.is_too_long()) return generators;
        }
    }
    return generators;
}

}  // namespace k3cat
