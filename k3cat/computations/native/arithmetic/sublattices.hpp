// Sublattices of Z^n that grow one vector at a time.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

// The Z-span of the vectors inserted, in triangular form.
class Span {
public:
    explicit Span(int n) : rows_(n) {}
    // Returns whether the span has grown.
    bool insert(Vector v);
    bool contains(Vector v) const;
    int rank() const;
    bool is_everything() const;

private:
    Matrix rows_;  // rows_[i] is empty, or its last nonzero entry is positive and at i
};

// A basis of Z^n whose first `size` vectors have been chosen by the caller.
struct PartialBasis {
    explicit PartialBasis(int n) : basis(identity(n)), dual(identity(n)) {}

    // Appends v if it extends the chosen vectors to a basis of a primitive sublattice.
    bool extend(const Vector& v);
    // If v is independent of the chosen vectors, appends (v - c) / m, where m is the index of
    // their joint span in its saturation and c has coordinates in [-m/2, m/2).
    bool saturate(const Vector& v);
    Matrix inverse() const;

    Matrix basis, dual;  // dot(basis[i], dual[j]) is 1 if i = j, else 0
    int size = 0;

private:
    Vector coordinates(const Vector& v) const;
    void append(Vector coordinates);
    void shear(int i, const Integer& factor, int j);
};

Matrix unimodular_inverse(const Matrix& m);

}  // namespace k3cat
