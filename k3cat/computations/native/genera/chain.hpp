// A group of automorphisms of Z/d_1 + ... + Z/d_n, by its stabiliser chain on the generators of the
// summands (Knuth, Efficient representation of perm groups, 1991). Row i is the image of the i-th.
#pragma once

#include <map>

#include "arithmetic/matrix.hpp"
#include "support/interpreter.hpp"

namespace k3cat {

class AutomorphismChain {
public:
    // The order of the group must divide `bound`. The work ends as soon as it is equal.
    AutomorphismChain(Vector orders, Integer bound);

    // Returns whether the group has grown.
    bool add(const Matrix& g);
    Integer order() const;
    bool contains(Matrix g) const { return sifts(0, g); }
    Matrix product(const Matrix& a, const Matrix& b) const;
    Matrix inverse(const Matrix& g) const;  // the order of g must divide the bound
    // The same matrix for all h g with h in the group.
    Matrix least_in_coset(Matrix g) const;

private:
    struct Element {
        Matrix forward, backward;
    };
    struct Level {
        std::vector<Element> generators, transversal;
        std::map<Vector, int> orbit;
    };

    Vector image(const Vector& x, const Matrix& g) const;
    Element compose(const Element& a, const Element& b) const;
    bool sifts(std::size_t depth, Matrix g) const;
    void extend(std::size_t depth, Element g);

    Vector orders_;
    Integer bound_;
    std::vector<Level> levels_;
    std::size_t entries_ = 0;
    mutable WorkCounter count_work_;
};

}  // namespace k3cat
