// A basis as the reductions take it. On a wide space, the states of the region and those of the rest are
// numbered, and the two numbers are the occupations of two modes of a small space. The fermionic signs go
// into the amplitudes.
#pragma once

#include "basis/basis.hpp"
#include "basis/bit_patterns.hpp"
#include "subsystem/region.hpp"

namespace fockspace {

struct SplitBasis {
  std::shared_ptr<const Basis> basis;  // the same vectors in the same order, on a space that is not wide
  Region region;
  std::vector<State> rows;
  bool keepsFockNumbers;

  RegionStates regionStates() const { return {region.modes, rows, keepsFockNumbers}; }
};

// The creators of `signOrder` stand leftmost. `rows` are Fock numbers of the modes at `positions`.
SplitBasis splitBasis(std::shared_ptr<const Basis> basis, const std::vector<int>& positions,
                      const std::vector<int>& signOrder, Words rows, const Context& context);

// The distinct Fock numbers of some modes in the product states of a basis on a wide space, in no order.
std::vector<std::uint64_t> wideSubregionStates(const Basis& basis, const std::vector<int>& positions,
                                               const Context& context);

}  // namespace fockspace
