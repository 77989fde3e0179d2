#include "lattices/enumeration.hpp"

#include <cmath>

#include "support/interpreter.hpp"

namespace k3cat {
namespace {

// The integer nearest to the centre of a level, and the side of it on which the centre lies.
struct Start {
    int x, side;
};

// Norms of projections in integers. Slow, but indifferent to the scales of the lattice.
class ExactProjections {
public:
    ExactProjections(const Reduced& lattice, int n)
        : lattice_(lattice), offsets_(n + 1, Vector(n)), scaled_norms_(n + 1) {}

    static constexpr int cost = 16;

    void set_bound(const Integer& bound) { bound_ = bound; }

    Start start(int level) const {
        const Integer centre = -offsets_[level + 1][level];
        const Integer x = nearest(centre, lattice_.minors[level + 1]);
        return {x.to_int(), centre >= x * lattice_.minors[level + 1] ? 1 : -1};
    }

    bool fits(int level, int x) {
        const Integer &below = lattice_.minors[level], &minor = lattice_.minors[level + 1];
        const Integer y = minor * x + offsets_[level + 1][level];
        scaled_norms_[level] = cross(below, scaled_norms_[level + 1], y, y, minor);
        return scaled_norms_[level] <= below * bound_;
    }

    void fix(int level, int x) {
        for (int j = 0; j < level; ++j)
            offsets_[level][j] = offsets_[level + 1][j] + lattice_.lambda[level][j] * x;
    }

private:
    const Reduced& lattice_;
    Matrix offsets_;
    Vector scaled_norms_;  // minors[level] times the norm of the projection: an integer
    Integer bound_;
};

// Norms of projections in doubles, in units of the first bound, pruning only with a proved margin.
//
// The inputs are exact ratios, rounded. With X the sum of |x_j| above a level and |mu| <= 1/2, a
// centre is off by at most (n + 4) 2^-53 X. With n <= 512 and Gram-Schmidt norms <= 2^12, a length
// is then off by less than 2^-33 X, so for X < 2^30 a norm up to 1 by less than 2^-30 (1 + X).
class RoundedProjections {
public:
    RoundedProjections(const Reduced& lattice, int n, const Integer& unit)
        : n_(n), unit_(unit), mu_(n * n), centres_((n + 1) * n), levels_(n + 1) {
        for (int i = 0; i < n; ++i) {
            levels_[i].squared = ratio(lattice.minors[i + 1], lattice.minors[i] * unit);
            for (int j = 0; j < i; ++j)
                mu_[i * n + j] = ratio(lattice.lambda[i][j], lattice.minors[j + 1]);
        }
    }

    static constexpr int cost = 1;

    // The lower limit is for speed: below it the margin would admit many vectors.
    bool usable() const {
        return n_ <= 512 && std::all_of(levels_.begin(), levels_.end() - 1, [](const Level& l) {
                   return l.squared >= 0x1p-18 && l.squared <= 0x1p12;
               });
    }

    void set_bound(const Integer& bound) { bound_ = ratio(bound, unit_); }

    Start start(int level) const {
        const double centre = centres_[(level + 1) * n_ + level];
        const int x = int(centre + std::copysign(0.5, centre));
        return {x, centre >= x ? 1 : -1};
    }

    bool fits(int level, int x) {
        const double y = x - centres_[(level + 1) * n_ + level];
        levels_[level].norm = levels_[level + 1].norm + y * y * levels_[level].squared;
        return levels_[level].norm <= bound_ + levels_[level + 1].margin;
    }

    void fix(int level, int x) {
        levels_[level].margin = levels_[level + 1].margin + 0x1p-30 * std::abs(x);
        if (levels_[level].margin >= 1)
            throw TooLarge("a coordinate in a reduced basis passes 2^30");
        double* centres = &centres_[level * n_];
        const double *above = centres + n_, *mu = &mu_[level * n_];
        for (int j = 0; j < level; ++j) centres[j] = above[j] - x * mu[j];
    }

private:
    struct Level {
        double squared = 0, norm = 0, margin = 0x1p-30;
    };
    int n_;
    Integer unit_;
    double bound_ = 1;
    List<double> mu_, centres_;
    List<Level> levels_;
};

template <class Projections>
class Walk {
public:
    Walk(Enumeration& search, const Matrix& gram, Projections& projections)
        : search_(search),
          gram_(gram),
          projections_(projections),
          x_(gram.size()),
          vector_(gram.size()),
          products_((gram.size() + 1) * gram.size()),
          norms_(gram.size() + 1) {
        projections_.set_bound(search_.bound);
    }

    // Returns whether a visit has closed the coset that this level belongs to.
    bool descend(int level, bool zero_above) {
        auto [x, side] = projections_.start(level);
        bool closed = false;
        for (int step = 1; !closed && projections_.fits(level, x); ++step) {
            count_work_(Projections::cost);
            x_[level] = x;
            changed_ = std::max(changed_, level);
            closed = enter(level, zero_above && x == 0) && level < search_.once_modulo;
            x += zero_above ? 1 : (step % 2 ? side : -side) * step;
        }
        x_[level] = 0;
        changed_ = std::max(changed_, level);
        return closed;
    }

private:
    bool enter(int level, bool zero) {
        if (level == search_.admit_modulo && search_.admit && !search_.admit(current()))
            return false;
        if (level > 0) {
            projections_.fix(level, x_[level]);
            return descend(level - 1, zero);
        }
        if (zero) return false;
        count_work_(x_.size());
        current();
        const Integer norm = norms_[0];
        if (norm > search_.bound) return false;
        search_.visit(vector_, norm);
        projections_.set_bound(search_.bound);
        return true;
    }

    // Successive vectors differ in their first few coordinates, so only those are done again.
    const Vector& current() {
        const std::size_t n = x_.size();
        for (int i = std::exchange(changed_, -1); i >= 0; --i) {
            const Integer &x = vector_[i] = x_[i], *row = gram_[i].data();
            Integer *own = &products_[i * n], *above = own + n;
            std::copy_n(above, i, own);
            norms_[i] = norms_[i + 1];
            if (!x) continue;
            for (int j = 0; j < i; ++j) own[j].add_product(x, row[j]);
            Integer step = above[i] + above[i];
            step.add_product(x, row[i]);
            norms_[i].add_product(x, step);
        }
        return vector_;
    }

    Enumeration& search_;
    const Matrix& gram_;
    Projections& projections_;
    List<int> x_;
    int changed_ = -1;  // the last coordinate in which `vector_` may differ from it
    Vector vector_;
    // At i, of the part from coordinate i on: its products with the first i of the basis, its norm.
    Vector products_, norms_;
    WorkCounter count_work_;
};

Integer shortest_in_basis(const Reduced& lattice) {
    Integer least = lattice.gram[0][0];
    for (int i = 1; i < lattice.rank(); ++i) least = std::min(least, lattice.gram[i][i]);
    return least;
}

}  // namespace

void too_many_pairs(int rank) {
    throw TooLarge("more than " + std::to_string(max_pairs(rank)) + " pairs of short vectors");
}

void Enumeration::run(const Reduced& lattice) {
    int n = lattice.rank();
    while (n > 0 && lattice.minors[n] > lattice.minors[n - 1] * bound) --n;
    if (n == 0 || (admit && n <= admit_modulo)) return;
    if (RoundedProjections rounded(lattice, n, bound); rounded.usable()) {
        Walk(*this, lattice.gram, rounded).descend(n - 1, true);
    } else {
        ExactProjections exact(lattice, n);
        Walk(*this, lattice.gram, exact).descend(n - 1, true);
    }
}

void Shortest::offer(Enumeration& search, Vector v, const Integer& length) {
    if (length > search.bound) return;
    if (length != norm) {
        search.bound = norm = length;
        overflowed = false;
        vectors.clear();
    }
    vectors.push_back(std::move(v));
    if (vectors.size() <= limit_) return;
    // Something shorter may still turn up, and then these never mattered.
    search.bound = norm - 1;
    overflowed = true;
}

std::pair<Matrix, Vector> short_vectors(const Reduced& lattice, const Integer& bound) {
    Matrix vectors;
    Vector norms;
    Enumeration{bound,
                [&](const Vector& v, const Integer& norm) {
                    if (vectors.size() == max_pairs(lattice.rank())) too_many_pairs(lattice.rank());
                    vectors.push_back(v);
                    norms.push_back(norm);
                }}
        .run(lattice);
    return {std::move(vectors), std::move(norms)};
}

std::pair<Integer, std::map<Integer, std::int64_t>> count_vectors(const Reduced& lattice,
                                                                  const Integer& bound,
                                                                  std::int64_t limit) {
    std::map<Integer, std::int64_t> counts;
    std::int64_t total = 0;
    const Integer least = minimum(lattice);
    Enumeration search{limit ? bound : std::min(bound, least), nullptr};
    search.visit = [&](const Vector&, const Integer& norm) {
        ++counts[norm];
        if (++total <= limit || counts.rbegin()->first == least) return;
        search.bound = counts.rbegin()->first - 1;
        total -= counts.rbegin()->second;
        counts.erase(std::prev(counts.end()));
    };
    search.run(lattice);
    return {search.bound, std::move(counts)};
}

Integer minimum(const Reduced& lattice) {
    Enumeration search{shortest_in_basis(lattice) - 1, nullptr};
    search.visit = [&](const Vector&, const Integer& norm) { search.bound = norm - 1; };
    search.run(lattice);
    return search.bound + 1;
}

std::pair<Integer, Matrix> minimal_vectors(const Reduced& lattice) {
    Enumeration search{shortest_in_basis(lattice), nullptr};
    Shortest shortest(max_pairs(lattice.rank()));
    search.visit = [&](const Vector& v, const Integer& norm) { shortest.offer(search, v, norm); };
    search.run(lattice);
    if (shortest.overflowed) too_many_pairs(lattice.rank());
    return {shortest.norm, std::move(shortest.vectors)};
}

}  // namespace k3cat
