// Quick guesses at the neighbours of a perfect form, so that Voronoi's walk can pass known ones by.
// They are made in floating point and in words that may wrap, and no stored value rests on them.
#pragma once

#include <optional>

#include "arithmetic/matrix.hpp"

namespace k3cat {

// A hash of the determinant and of the inner products of these pairs of vectors. Unfinished
// searches are stored with their keys, so it must not change.
std::uint64_t form_key(const Matrix& gram, const Integer& determinant, const Matrix& pairs);

class Forecast {
public:
    // From the Gram matrix, the minimal pairs and some more short ones, and their norms.
    Forecast(const Matrix& gram, const Integer& minimum, const Matrix& pairs, const Vector& norms);

    struct Guess {
        std::optional<std::size_t> pair;   // the first to fall to the minimum
        std::optional<std::uint64_t> key;  // of the form at which it does
    };
    // Along the edge with this direction, given by its coefficients on the `monomials`.
    Guess along(const Vector& direction) const;

private:
    std::optional<std::uint64_t> key(const List<float>& direction, std::size_t first, double fall,
                                     const List<std::size_t>& pairs) const;

    std::size_t rank_, size_, stride_;
    double minimum_;
    List<double> gram_, gaps_;  // a gap is the norm less the minimum
    List<float> monomials_;     // by monomial, and then by pair
    List<float> inverse_gaps_;  // 0 for a minimal pair
    List<std::size_t> minimal_;
    List<std::uint16_t> coordinates_;
};

}  // namespace k3cat
