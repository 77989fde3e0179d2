// The linear functions on a face of a cone, by their values on its rays.
#pragma once

#include <optional>

#include "perfect/rays.hpp"
#include "polyhedra/cones.hpp"

namespace k3cat {

// Each row is positive on its own basic ray and zero on the other basic rays.
class Tableau {
public:
    // `values` has a column for each ray of the cone, and then `carried` columns that are no rays.
    // Its rows span the functions.
    Tableau(const Matrix& values, Rays face, int carried = 0);

    int dimension() const { return int(rows_.size()); }
    // How many more rays than a simplex it has.
    int excess() const { return int(rays_.size()) - dimension(); }

    // That of a facet, and a function that vanishes on it and is positive elsewhere.
    // This and `normal` throw std::invalid_argument for a set that is not a facet.
    std::pair<Tableau, Vector> restricted(Rays facet) const;
    Vector normal(Rays facet) const;

    // The other facet through each ridge of a facet, given by what `restricted` returned.
    std::vector<Rays> across(const Tableau& facet, const Vector& normal,
                             const std::vector<Rays>& ridges) const;

    // The facets through a proper face of codimension 1 or 2, and none for a smaller face.
    std::vector<Rays> facets_through(Rays part) const;
    // Some facet that does not hold this ray.
    Rays facet_off(int avoided) const;

    // By double description, unless it has over 63 rays or some stage has over `limit` facets.
    std::optional<std::vector<Rays>> facets(std::size_t limit) const;

    // The constant 1 must be one of the functions, as it is on the cone of a form.
    std::vector<Rays> random_facets(int number, Random& random) const;

    Rays face;

private:
    void pivot(std::size_t row, int column);
    void move_to_front(Rays part);
    Rays zeros(const Vector& function) const;
    void check_support(const Vector& function, Rays facet) const;
    List<SparseVector> annihilator(Rays part, std::size_t most) const;
    SparseVector vanishing(Rays facet) const;

    std::vector<int> rays_;   // of the first columns
    std::vector<int> basic_;  // the column of each row's basic ray
    Matrix rows_;
};

}  // namespace k3cat
