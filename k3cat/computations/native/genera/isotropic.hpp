// Isotropic vectors modulo p, drawn so that those with large stabilisers are not rare.
//
// The neighbour along v keeps the roots whose product with v is divisible by p. A uniform v keeps
// few. Here v has few nonzero products with a basis of simple roots and short vectors, and of
// several such v, the one is taken whose number of kept roots has been met least often.
#pragma once

#include <map>

#include "arithmetic/matrix.hpp"
#include "support/hashing.hpp"

namespace k3cat {

std::int64_t inverse_modulo(std::int64_t a, std::int64_t prime);

class IsotropicSampler {
public:
    // The basis of `gram` should be reduced, and p is below 2^15.
    IsotropicSampler(const Matrix& gram, const Matrix& simple_roots, const Matrix& roots, int p);

    // Every isotropic vector has a chance. Where none was met, the result is 0.
    Vector next(Random& random);

private:
    using Residues = std::vector<std::int64_t>;
    using Table = std::vector<Residues>;

    void choose_basis(Random& random);
    void draw(const Table& forms, Random& random);
    void clear(Residues& row, int pivot) const;
    Residues propose(Random& random) const;
    bool is_isotropic(const Residues& v) const;

    int n_, p_;
    Table gram_, simple_forms_, root_forms_;  // the first is modulo 2p
    Table rows_;                              // the chosen forms, reduced, beside their inverse
    int size_ = 0, root_count_ = 0;
    std::map<int, int> uses_;
};

}  // namespace k3cat
