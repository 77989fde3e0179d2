#include "perfect/tableau.hpp"

#include "polyhedra/description.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

[[noreturn]] void not_a_facet() { throw std::invalid_argument("the rays are not a facet"); }

}  // namespace

Tableau::Tableau(const Matrix& values, Rays rays, int carried) : face(rays) {
    for_each(face, [&](int i) { rays_.push_back(i); });
    for (const Vector& row : values) {
        Vector& kept = rows_.emplace_back();
        for (const int i : rays_) kept.push_back(row[i]);
        kept.insert(kept.end(), row.end() - carried, row.end());
    }
    basic_.resize(rows_.size());
    for (std::size_t i = rows_.size(); i--;) {
        int column = 0;
        while (column < int(rays_.size()) && !rows_[i][column]) ++column;
        if (column < int(rays_.size())) {
            pivot(i, column);
        } else {
            rows_.erase(rows_.begin() + i);
            basic_.erase(basic_.begin() + i);
        }
    }
}

void Tableau::pivot(std::size_t row, int column) {
    Vector& own = rows_[row];
    divide(own, content(own));
    if (own[column].sign() < 0) own = -std::move(own);
    for (Vector& other : rows_)
        if (&other != &own && other[column])
            combine(other.data(), own[column], other.data(), Integer(other[column]), own.data(),
                    own.size());
    basic_[row] = column;
}

// Keeps the order of the columns within each part.
void Tableau::move_to_front(Rays part) {
    std::vector<int> order, place(rays_.size()), rays;
    for (const bool wanted : {true, false})
        for (int j = 0; j < int(rays_.size()); ++j)
            if (bool(part & ray(rays_[j])) == wanted) place[j] = order.size(), order.push_back(j);
    Vector moved(order.size());
    for (Vector& row : rows_) {
        for (std::size_t j = 0; j < order.size(); ++j) moved[j] = std::move(row[order[j]]);
        std::move(moved.begin(), moved.end(), row.begin());
    }
    for (int& column : basic_) column = place[column];
    for (const int j : order) rays.push_back(rays_[j]);
    rays_ = std::move(rays);
}

Rays Tableau::zeros(const Vector& function) const {
    Rays result = 0;
    for (std::size_t j = 0; j < rays_.size(); ++j)
        if (!function[j]) result |= ray(rays_[j]);
    return result;
}

void Tableau::check_support(const Vector& function, Rays facet) const {
    for (std::size_t j = 0; j < rays_.size(); ++j)
        if (function[j].sign() != !(facet & ray(rays_[j]))) not_a_facet();
}

// The columns of the rays off the facet are carried, which is how `across` extends its functions.
std::pair<Tableau, Vector> Tableau::restricted(Rays facet) const {
    Tableau result = *this;
    for (Vector& row : result.rows_) row.resize(rays_.size());
    result.move_to_front(facet);
    const int size = count(facet);
    int outer = -1;
    for (int i = 0; i < dimension(); ++i) {
        if (result.basic_[i] < size) continue;
        const Vector& row = result.rows_[i];
        const int column = int(
            std::find_if(row.begin(), row.end(), [](auto& x) { return bool(x); }) - row.begin());
        if (column < size)
            result.pivot(i, column);
        else if (std::exchange(outer, i) >= 0)
            not_a_facet();
    }
    if (outer < 0) not_a_facet();
    Vector normal = std::move(result.rows_[outer]);
    result.check_support(normal, facet);
    result.rows_.erase(result.rows_.begin() + outer);
    result.basic_.erase(result.basic_.begin() + outer);
    result.rays_.resize(size);
    result.face = facet;
    return {std::move(result), std::move(normal)};
}

// A basis of the combinations of rows that vanish on a proper face, or none if it has over `most`.
// Only the rows of the rays off it take part.
List<SparseVector> Tableau::annihilator(Rays part, std::size_t most) const {
    int rows[max_rays];
    std::size_t size = 0;
    Rays unmet = part;
    for (int i = 0; i < dimension(); ++i) {
        if (!(part & ray(rays_[basic_[i]]))) rows[size++] = i;
        unmet &= ~ray(rays_[basic_[i]]);
    }
    if (!size) not_a_facet();
    Vector basis(size * size), values(size);
    for (std::size_t k = 0; k < size; ++k) basis[k * size + k] = 1;
    std::size_t left = size;
    for (std::size_t j = 0, conditions = count(unmet); left > 1 && conditions; ++j) {
        if (!(unmet & ray(rays_[j]))) continue;
        if (left > most + conditions--) return {};
        std::fill_n(values.begin(), left, 0);
        for (std::size_t i = 0; i < size; ++i)
            if (const Integer& entry = rows_[rows[i]][j])
                for (std::size_t k = 0; k < left; ++k)
                    values[k].add_product(basis[k * size + i], entry);
        std::size_t chosen = left;
        while (chosen && !values[chosen - 1]) --chosen;
        if (!chosen--) continue;
        Integer* spent = &basis[chosen * size];
        for (std::size_t k = 0; k < chosen; ++k)
            if (values[k])
                combine(&basis[k * size], values[chosen], &basis[k * size], values[k], spent, size);
        std::swap_ranges(spent, spent + size * (chosen != left - 1), &basis[(left - 1) * size]);
        --left;
    }
    List<SparseVector> result(left > most ? 0 : left);
    for (std::size_t k = 0; k < result.size(); ++k) {
        result[k].reserve(size);
        for (std::size_t i = 0; i < size; ++i) result[k].emplace_back(rows[i], basis[k * size + i]);
    }
    return result;
}

// The combination of rows that vanishes on the facet.
SparseVector Tableau::vanishing(Rays facet) const {
    List<SparseVector> functions = annihilator(facet, 1);
    if (functions.empty()) not_a_facet();
    for (auto& [row, factor] : functions[0]) factor = abs(factor);
    return std::move(functions[0]);
}

// Modulo a face of codimension 2 the rays lie in a plane, and the facets are the two outermost.
std::vector<Rays> Tableau::facets_through(Rays part) const {
    const List<SparseVector> functions = annihilator(part, 2);
    if (functions.size() < 2) return std::vector<Rays>(functions.size(), part);
    std::vector<Rays> result(2);
    Integer ends[2][2];
    for (std::size_t j = 0; j < rays_.size(); ++j) {
        if (part & ray(rays_[j])) continue;
        Integer point[2];
        for (const int k : {0, 1})
            for (const auto& [i, factor] : functions[k]) point[k].add_product(factor, rows_[i][j]);
        for (const int k : {0, 1}) {
            const int turn =
                result[k] ? (ends[k][k] * point[1 - k] - ends[k][1 - k] * point[k]).sign() : 1;
            if (turn > 0) result[k] = part, ends[k][0] = point[0], ends[k][1] = point[1];
            if (turn >= 0) result[k] |= ray(rays_[j]);
        }
    }
    return result;
}

// The dual simplex method on the row of that ray, with Bland's rule, which cannot cycle.
Rays Tableau::facet_off(int avoided) const {
    Tableau own = *this;
    const int size = int(rays_.size());
    const int column = int(std::find(rays_.begin(), rays_.end(), avoided) - rays_.begin());
    int row = 0;
    while (!rows_[row][column]) ++row;
    own.pivot(row, column);
    for (;;) {
        int entering = 0, leaving = -1;
        while (entering < size && own.rows_[row][entering].sign() >= 0) ++entering;
        if (entering == size) return zeros(own.rows_[row]);
        for (int i = 0; i < dimension(); ++i)
            if (own.rows_[i][entering].sign() > 0 &&
                (leaving < 0 || own.basic_[i] < own.basic_[leaving]))
                leaving = i;
        own.pivot(leaving, entering);
    }
}

Vector Tableau::normal(Rays facet) const {
    Vector result(rows_[0].size());
    for (const auto& [i, factor] : vanishing(facet)) add_multiple(result, factor, rows_[i]);
    check_support(result, facet);
    divide(result, content(result));
    return result;
}

std::vector<Rays> Tableau::across(const Tableau& facet, const Vector& normal,
                                  const std::vector<Rays>& ridges) const {
    std::vector<int> off;
    for (const int i : rays_)
        if (!(facet.face & ray(i))) off.push_back(i);
    const std::size_t first = facet.rays_.size();
    std::vector<Rays> result;
    Vector values(off.size());
    WorkCounter count_work;
    for (const Rays ridge : ridges) {
        count_work(64);
        std::fill(values.begin(), values.end(), 0);
        for (const auto& [i, factor] : facet.vanishing(ridge))
            for (std::size_t j = 0; j < off.size(); ++j)
                values[j].add_product(factor, facet.rows_[i][first + j]);
        // The hyperplane turns about the ridge until it meets the rays of least ratio.
        std::size_t best = 0;
        Rays met = ray(off[0]);
        for (std::size_t j = 1; j < off.size(); ++j) {
            const int sign =
                (values[j] * normal[first + best] - values[best] * normal[first + j]).sign();
            if (sign < 0) best = j, met = 0;
            if (sign <= 0) met |= ray(off[j]);
        }
        result.push_back(ridge | met);
    }
    return result;
}

std::optional<std::vector<Rays>> Tableau::facets(std::size_t limit) const {
    if (rays_.size() > 63) return std::nullopt;
    std::vector<int> columns;  // the last is added first
    std::vector<Support> simplex, others;
    Vector values;
    for (int j = int(rays_.size()); j--;)
        if (std::find(basic_.begin(), basic_.end(), j) == basic_.end()) columns.push_back(j);
    for (const int j : columns) others.push_back(Support(1) << j);
    for (int i = 0; i < dimension(); ++i) {
        simplex.push_back(Support(1) << basic_[i]);
        for (const int j : columns) values.push_back(rows_[i][j]);
    }
    const auto supports = double_description(std::move(simplex), std::move(values), others, limit);
    if (!supports) return std::nullopt;
    std::vector<Rays> result(supports->size(), face);
    for (std::size_t a = 0; a < result.size(); ++a)
        for_each((*supports)[a], [&](int j) { result[a] ^= ray(rays_[j]); });
    return result;
}

std::vector<Rays> Tableau::random_facets(int number, Random& random) const {
    std::vector<SparseVector> columns(rays_.size());
    Integer common = 1;
    for (int i = 0; i < dimension(); ++i) {
        for (std::size_t j = 0; j < rays_.size(); ++j)
            if (rows_[i][j]) columns[j].emplace_back(i, rows_[i][j]);
        common *= rows_[i][basic_[i]] / gcd(common, rows_[i][basic_[i]]);
    }
    Vector constant;
    for (int i = 0; i < dimension(); ++i) constant.push_back(common / rows_[i][basic_[i]]);
    std::vector<Rays> result;
    while (number--) result.push_back(zeros(random_facet(columns, constant, random) * rows_));
    return result;
}

}  // namespace k3cat
