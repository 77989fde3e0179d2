// Colours of a characteristic set that any isometry fixing the chosen points must preserve.
// A clash of hashes merges two colours, which costs time and never changes a group or merges two
// classes. Labels depend on every constant here: see docs/labels.md before changing one.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "arithmetic/residues.hpp"
#include "arithmetic/sublattices.hpp"
#include "lattices/characteristic.hpp"
#include "support/hashing.hpp"

namespace k3cat {

// The pairs that are being coloured. Deep in the search they are few, but still span the lattice.
struct ActivePairs {
    std::vector<int> pairs;  // ascending indices into the characteristic set
    Residues residues;
    List<std::uint64_t> even;  // of each pair: the part of its colour that ignores signs
};

struct Colouring {
    std::shared_ptr<const ActivePairs> active;
    List<std::uint64_t> odd;      // of each pair: the part that changes sign with the vector
    List<std::uint64_t> colours;  // of each pair
    std::vector<int> cell;        // ascending: the points of the smallest shared colour
    std::uint64_t rounds = 0;     // of refinement, since the first colouring

    bool is_discrete() const { return cell.empty(); }
};

// Is shown the number of each round and its fingerprint, a hash of the multiset of colours, and
// says whether to go on.
using RoundFilter = std::function<bool(std::size_t round, std::uint64_t fingerprint)>;

// Point 2i is the vector of the set's i-th pair, and point 2i + 1 is its negative.
class ColourRefiner {
public:
    explicit ColourRefiner(const CharacteristicSet& set);

    Colouring first() const;
    // Refines by the inner products with one more point.
    std::optional<Colouring> individualise(const Colouring& parent, int point,
                                           const RoundFilter& accepts) const;
    // A basis read off a discrete colouring, made of the shortest vectors where that is possible.
    PartialBasis basis(const Colouring& discrete) const;

private:
    List<std::uint64_t> products(const ActivePairs& active, const Vector& v, bool narrow) const;
    bool refine(Colouring& colouring, const RoundFilter& accepts) const;
    bool shrink(Colouring& colouring, const IntTable& counts) const;

    const CharacteristicSet& set_;
    std::shared_ptr<ActivePairs> whole_;
    bool narrow_;                  // every inner product in the set fits in 31 bits
    List<std::uint64_t> heights_;  // the products with the Weyl vector
};

}  // namespace k3cat
