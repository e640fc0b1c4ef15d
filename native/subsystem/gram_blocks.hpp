// G = M M† / <ψ|ψ> for each block M of a vector across a cut. If the rows are the region's states, G is a
// block of its reduced density matrix; if they are those of the rest, G has the same non-zero eigenvalues.
#pragma once

#include "subsystem/cut_blocks.hpp"
#include "subsystem/mode_order.hpp"

namespace fockspace {

struct GramBlocks {
  Reservation reservation;
  // Column-major; only the lower triangles count. Complex if the wave function is.
  std::vector<Buffer<double>> matrices;
};

GramBlocks gramBlocks(const WaveFunction& psi, const CutBlocks& cut, const ModeOrder& signs,
                      const Context& context);

}  // namespace fockspace
