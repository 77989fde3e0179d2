#include "hyperbolic/edges.hpp"

#include <set>

#include "lattices/enumeration.hpp"
#include "polyhedra/cones.hpp"
#include "support/interpreter.hpp"

namespace k3cat {
namespace {

SparseVector sparse(const Vector& v) {
    SparseVector result;
    for (int i = 0; i < int(v.size()); ++i)
        if (v[i]) result.emplace_back(i, v[i]);
    return result;
}

Vector values_at(const std::vector<SparseVector>& forms, const Vector& x) {
    Vector values;
    for (const SparseVector& form : forms) values.push_back(dot(form, x));
    return values;
}

// Where the ray from the point leaves the cone; the direction itself if it never does.
Vector exit_of(const std::vector<SparseVector>& forms, Vector point, const Vector& values,
               Vector direction) {
    Integer gap = 1, speed = 0;
    for (std::size_t i = 0; i < forms.size(); ++i) {
        if (!values[i]) continue;
        const Integer approach = -dot(forms[i], direction);
        if (approach * gap > speed * values[i]) gap = values[i], speed = approach;
    }
    if (!speed) return direction;
    for (Integer& entry : point) entry *= speed;
    add_multiple(point, gap, direction);
    divide(point, content(point));
    return point;
}

}  // namespace

// Every direction is taken orthogonal to `inside`, so has negative norm, and the walk stays in one
// affine chart. The graph of a polyhedron is connected, so it meets every vertex or gets outside.
Skeleton walk_edges(const Matrix& gram, const Matrix& dense, const Vector& inside,
                    std::size_t wanted) {
    const int n = int(gram.size());
    const SparseVector chart = sparse(inside * gram);
    std::vector<SparseVector> forms;
    for (const Vector& form : dense) forms.push_back(sparse(form));

    Vector start = inside;
    Annihilator free(n);
    free.add(chart);
    while (!free.basis.empty() && dot(chart, start)) {
        start = exit_of(forms, start, values_at(forms, start), free.basis[0]);
        for (const SparseVector& form : forms)
            if (!dot(form, start)) free.add(form);
    }

    Skeleton result;
    std::set<Vector> seen;
    std::vector<const Vector*> queue;
    const auto meet = [&](Vector x) {
        const auto [place, is_new] = seen.insert(std::move(x));
        if (!is_new) return;
        if (seen.size() > 2 * max_pairs(n)) throw TooLarge("the polyhedron has too many vertices");
        const int sign = norm(*place, gram).sign();
        if (sign < 0) result.outside.push_back(*place);
        if (sign == 0) result.cusps.push_back(*place);
        result.vertices += sign > 0;
        if (dot(chart, *place)) queue.push_back(&*place);
    };
    meet(start);
    WorkCounter count_work;
    for (std::size_t next = 0; next < queue.size() && result.outside.size() < wanted; ++next) {
        count_work(n * n * (n + forms.size()) / 4);
        const Vector& vertex = *queue[next];
        const Vector values = values_at(forms, vertex);
        std::vector<SparseVector> tangent{chart};
        for (std::size_t i = 0; i < forms.size(); ++i)
            if (!values[i]) tangent.push_back(forms[i]);
        const std::optional<Matrix> directions = facets(tangent, n, max_pairs(n));
        if (!directions) throw TooLarge("a vertex of the polyhedron has too many edges");
        for (const Vector& direction : *directions)
            if (!dot(chart, direction)) meet(exit_of(forms, vertex, values, direction));
    }
    return result;
}

}  // namespace k3cat
