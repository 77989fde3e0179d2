// The double description method for a cone with few more rays than a simplex.
#pragma once

#include <optional>

#include "arithmetic/matrix.hpp"

namespace k3cat {

// The rays off a facet, as bits. The last bit is not available.
using Support = std::uint64_t;

// result = a x - b y, up to a positive factor. The result may be x.
void combine(Integer* result, const Integer& a, const Integer* x, const Integer& b,
             const Integer* y, std::size_t size);

// The facets of a cone, from those of a simplex in it: their supports, and the values of each on
// the other rays. Gives up if some stage has over `limit` facets.
std::optional<std::vector<Support>> double_description(std::vector<Support> simplex, Vector values,
                                                       const std::vector<Support>& others,
                                                       std::size_t limit);

}  // namespace k3cat
