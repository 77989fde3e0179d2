// Vectors modulo 2^32, stored by columns so that the loops over them are vectorised.
#pragma once

#include "arithmetic/matrix.hpp"

namespace k3cat {

class Residues {
public:
    using Row = List<std::uint32_t>;

    Residues(const Matrix& pairs, const std::vector<int>& chosen, const Matrix& gram);

    static Row of(const Vector& v);

    // The inner products of every pair with v.
    Row products(const Row& v) const;
    Row weighted_sum(const Row& weights) const;
    // For every pair v, the sum over the pairs u of weights[u] (u, v)^2.
    Row second_moments(const Row& weights) const;

private:
    Row evaluate(const std::uint32_t* functional) const;

    int size_, rank_, stride_;  // the columns are padded to whole blocks
    Row columns_, gram_;
};

}  // namespace k3cat
