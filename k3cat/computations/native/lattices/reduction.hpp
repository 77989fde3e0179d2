// LLL reduction of a Gram matrix in integers (Cohen, A course in computational algebraic number
// theory, Algorithm 2.6.7), with Lovász constant 99/100.
#pragma once

#include <optional>
#include <stdexcept>

#include "arithmetic/matrix.hpp"

namespace k3cat {

struct NotPositiveDefinite : std::domain_error {
    NotPositiveDefinite() : std::domain_error("the form is not positive definite") {}
};

struct Reduced {
    Matrix gram;    // of the reduced basis
    Matrix basis;   // its vectors, in the coordinates of the input
    Vector minors;  // minors[k] is the determinant of the first k vectors
    Matrix lambda;  // for j < i: minors[j + 1] times the Gram-Schmidt coefficient of i on j

    int rank() const { return int(gram.size()); }
};

// The determinants of the first 0, 1, ... vectors of any form, up to the first that is zero.
Vector leading_minors(const Matrix& gram);

// (s / m, s) for the least s > 0 that makes it integral; nothing if m is singular.
std::optional<std::pair<Matrix, Integer>> scaled_inverse(Matrix m);

// The first `kept` vectors of the result span what the first `kept` of the input span.
Reduced lll(Matrix gram, int kept = 0);

}  // namespace k3cat
