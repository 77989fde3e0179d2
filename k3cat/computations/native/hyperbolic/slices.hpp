// The vectors of an indefinite lattice on which some linear forms take given values.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

class Slices {
public:
    // The forms are independent, and `gram` is negative definite where they all vanish.
    Slices(Matrix gram, Matrix forms);

    // The vectors with these values of the forms and norm from `low` to `high`, sorted.
    Matrix vectors(const Vector& values, const Integer& low, const Integer& high) const;

    // The vectors of a given norm and value of the first form on which the other forms and the
    // obstacles are not negative: at most `limit`, sorted. `corners` is `scale` times the basis
    // dual to the forms, orthogonal to their kernel. Its first vector is orthogonal to the others,
    // whose products are never positive, as for the fundamental weights of a root system.
    Matrix dominant(const Matrix& corners, const Integer& scale, const Integer& value,
                    const Integer& norm, const Matrix& obstacles, std::size_t limit) const;

private:
    friend class DominantSearch;
    template <class Visit>
    void around(const Vector& point, const Integer& low, const Integer& high, Visit visit) const;

    Matrix gram_, forms_;
    Matrix steps_, step_values_;  // the first j forms vanish on steps_[j], and the next is positive
    Matrix kernel_, kernel_forms_, kernel_gram_;  // a reduced basis, and both for minus the form
};

}  // namespace k3cat
