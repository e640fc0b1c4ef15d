// Whether some bases are orthogonal to each other, as those of a trace must be.
#pragma once

#include <optional>

#include "basis/basis.hpp"

namespace fockspace {

// The positions of two bases that overlap. All must have the same modes, though bosons may be cut off
// differently.
std::optional<std::pair<std::size_t, std::size_t>> findOverlap(
    const std::vector<std::shared_ptr<const Basis>>& bases, const Context& context);

}  // namespace fockspace
