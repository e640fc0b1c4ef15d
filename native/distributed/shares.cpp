#include "distributed/shares.hpp"

#include "basis/orbit_layout.hpp"

namespace fockspace {

namespace {

// The start of the row that is nearest to a position, or the position itself if the table has no rows.
std::size_t boundNear(std::size_t position, const StateTable& table) {
  if (const auto* layout = dynamic_cast<const Layout*>(&table)) {
    const auto block = std::ranges::upper_bound(layout->blocks(), position, {}, &Layout::Block::offset) - 1;
    const std::size_t columns = block->columns.size();
    return block->offset + (position - block->offset + columns / 2) / columns * columns;
  }
  if (const auto* layout = dynamic_cast<const OrbitLayout*>(&table))
    return layout->firstOfRow(layout->firstRowFrom(position));
  return position;
}

}  // namespace

Shares::Shares(const StateTable& table, int ranks) : bounds_(ranks + 1) {
  for (int rank = 1; rank <= ranks && table.size() > 0; ++rank)
    bounds_[rank] = boundNear(__uint128_t(table.size()) * rank / ranks, table);
}

int Shares::ownerOf(std::size_t position) const {
  return std::ranges::upper_bound(bounds_, position) - bounds_.begin() - 1;
}

void requireDistributable(const Basis& basis) {
  if (&basis == &basis.sector() || basis.symmetries()) return;
  throw Error("INVALID_ARGUMENT",
              "The basis of a view or of a list of states cannot be distributed yet. Use sector(), or leave "
              "out comm.");
}

std::shared_ptr<const StateTable> distributableTable(const Basis& basis, const Context& context) {
  requireDistributable(basis);
  return basis.table(context);
}

Share shareOf(const StateTable& table, const Communicator& comm) {
  const Positions own = Shares(table, comm.size()).of(comm.rank());
  return {own.begin, own.size(), table.size(), &comm};
}

Share shareOf(const Basis& basis, const Communicator* comm, const Context& context) {
  return comm ? shareOf(*distributableTable(basis, context), *comm)
              : Share::whole(basis.table(context)->size());
}

void gatherShares(const StateTable& table, Elements<const double> share, double* whole,
                  const Communicator& comm, const Context& context) {
  const Shares shares(table, comm.size());
  const std::size_t parts = share.isComplex ? 2 : 1, elementBytes = sizeof(double) * parts;
  std::vector<Communicator::Send> sends;
  std::vector<Communicator::Receive> receives;
  for (int peer = 0; peer < comm.size(); ++peer) {
    sends.push_back({peer, share.data, elementBytes * shares.of(comm.rank()).size()});
    receives.push_back({peer, whole + parts * shares.of(peer).begin, elementBytes * shares.of(peer).size()});
  }
  comm.exchange(context, sends, receives);
}

void scatterShares(const StateTable& table, const double* whole, Elements<double> share,
                   const Communicator& comm, const Context& context) {
  const Shares shares(table, comm.size());
  const std::size_t parts = share.isComplex ? 2 : 1, elementBytes = sizeof(double) * parts;
  std::vector<Communicator::Send> sends;
  for (int peer = 0; peer < comm.size() && comm.rank() == 0; ++peer)
    sends.push_back({peer, whole + parts * shares.of(peer).begin, elementBytes * shares.of(peer).size()});
  const Communicator::Receive own{0, share.data, elementBytes * shares.of(comm.rank()).size()};
  comm.exchange(context, sends, {&own, 1});
}

}  // namespace fockspace
