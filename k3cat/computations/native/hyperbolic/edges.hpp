// Whether a polyhedron in hyperbolic space has finite volume, by a walk along its edges.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

struct Skeleton {
    std::size_t vertices = 0;  // inside hyperbolic space
    Matrix cusps;
    Matrix outside;  // of negative norm, in the cone; none if and only if the volume is finite
};

// For the cone on which no form is negative, and a vector of positive norm in it on which none
// vanishes. The walk stops once it has `wanted` vectors outside.
Skeleton walk_edges(const Matrix& gram, const Matrix& forms, const Vector& inside,
                    std::size_t wanted);

}  // namespace k3cat
