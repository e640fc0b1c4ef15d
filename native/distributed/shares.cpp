#include "distributed/shares.hpp"

namespace fockspace {

Shares::Shares(const Layout& layout, int ranks) : bounds_(ranks + 1) {
  for (int rank = 1; rank <= ranks && layout.size() > 0; ++rank) {
    const std::size_t even = __uint128_t(layout.size()) * rank / ranks;
    const auto block = std::ranges::upper_bound(layout.blocks(), even, {}, &Layout::Block::offset) - 1;
    const std::size_t columns = block->columns.size();
    bounds_[rank] = block->offset + (even - block->offset + columns / 2) / columns * columns;
  }
}

int Shares::ownerOf(std::size_t position) const {
  return std::ranges::upper_bound(bounds_, position) - bounds_.begin() - 1;
}

void requireDistributable(const Basis& basis) {
  if (&basis == &basis.sector()) return;
  throw Error("INVALID_ARGUMENT",
              basis.symmetries()
                  ? "A basis with symmetries cannot be distributed yet. Leave out symmetries or comm."
                  : "The basis of a view or of a list of states cannot be distributed yet. Use sector(), or "
                    "leave out comm.");
}

std::shared_ptr<const Layout> distributableLayout(const Basis& basis, const Context& context) {
  requireDistributable(basis);
  return basis.sector().layout(context);
}

Share shareOf(const Layout& layout, const Communicator& comm) {
  const Positions own = Shares(layout, comm.size()).of(comm.rank());
  return {own.begin, own.size(), layout.size(), &comm};
}

Share shareOf(const Basis& basis, const Communicator* comm, const Context& context) {
  return comm ? shareOf(*distributableLayout(basis, context), *comm)
              : Share::whole(basis.table(context)->size());
}

void gatherShares(const Layout& layout, Elements<const double> share, double* whole, const Communicator& comm,
                  const Context& context) {
  const Shares shares(layout, comm.size());
  const std::size_t parts = share.isComplex ? 2 : 1, elementBytes = sizeof(double) * parts;
  std::vector<Communicator::Send> sends;
  std::vector<Communicator::Receive> receives;
  for (int peer = 0; peer < comm.size(); ++peer) {
    sends.push_back({peer, share.data, elementBytes * shares.of(comm.rank()).size()});
    receives.push_back({peer, whole + parts * shares.of(peer).begin, elementBytes * shares.of(peer).size()});
  }
  comm.exchange(context, sends, receives);
}

void scatterShares(const Layout& layout, const double* whole, Elements<double> share,
                   const Communicator& comm, const Context& context) {
  const Shares shares(layout, comm.size());
  const std::size_t parts = share.isComplex ? 2 : 1, elementBytes = sizeof(double) * parts;
  std::vector<Communicator::Send> sends;
  for (int peer = 0; peer < comm.size() && comm.rank() == 0; ++peer)
    sends.push_back({peer, whole + parts * shares.of(peer).begin, elementBytes * shares.of(peer).size()});
  const Communicator::Receive own{0, share.data, elementBytes * shares.of(comm.rank()).size()};
  comm.exchange(context, sends, {&own, 1});
}

}  // namespace fockspace
