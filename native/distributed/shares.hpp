// How the ranks divide a basis: each owns consecutive vectors, as near to an equal share as whole rows allow.
#pragma once

#include "basis/basis.hpp"
#include "basis/conversion.hpp"
#include "kernels/block_planner.hpp"
#include "linalg/vector_ops.hpp"
#include "runtime/communicator.hpp"

namespace fockspace {

class Shares {
 public:
  Shares(const StateTable& table, int ranks);
  explicit Shares(std::vector<std::size_t> bounds) : bounds_(std::move(bounds)) {}

  Positions of(int rank) const { return {bounds_[rank], bounds_[rank + 1]}; }
  int ownerOf(std::size_t position) const;

 private:
  std::vector<std::size_t> bounds_;
};

// The table of a sector, with or without symmetries. Any other basis is refused by name.
std::shared_ptr<const StateTable> distributableTable(const Basis& basis, const Context& context);
void requireDistributable(const Basis& basis);

Share shareOf(const StateTable& table, const Communicator& comm);
// Without a communicator, the whole of any basis.
Share shareOf(const Basis& basis, const Communicator* comm, const Context& context);

// Every rank receives the whole vector.
void gatherShares(const StateTable& table, Elements<const double> share, double* whole,
                  const Communicator& comm, const Context& context);
// Only rank 0 reads `whole`.
void scatterShares(const StateTable& table, const double* whole, Elements<double> share,
                   const Communicator& comm, const Context& context);

}  // namespace fockspace
