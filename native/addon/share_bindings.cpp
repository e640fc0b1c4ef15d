// Distributed vectors.
#include "addon/operator_records.hpp"
#include "distributed/distributed_operator.hpp"
#include "distributed/shares.hpp"

namespace fockspace::addon {
namespace {

struct ShareBounds {
  std::size_t start, end;
};
FOCKSPACE_RECORD(ShareBounds, "ShareBounds", start, end);

ShareBounds basisShare(const Context& context, BasisPointer basis, CommunicatorPointer comm) {
  const Share share = shareOf(*basis, comm.get(), context);
  return {share.begin, share.begin + share.size};
}
FOCKSPACE_EXPORT(basisShare, basis, comm);

void gatherShares(const Context& context, BasisPointer basis, VectorView share, VectorView whole,
                  CommunicatorPointer comm) {
  const auto table = distributableTable(*basis, context);
  const auto own = share.toRead(shareOf(*table, *comm).size);
  Fingerprint().add(*basis, context).add(share.isComplex).requireSame(*comm, context);
  fockspace::gatherShares(*table, own, whole.ofSize(table->size()).data, *comm, context);
}
FOCKSPACE_EXPORT(gatherShares, basis, share, whole, comm);

// Only rank 0 needs `whole`.
void scatterShares(const Context& context, BasisPointer basis, std::optional<VectorView> whole,
                   VectorView share, CommunicatorPointer comm) {
  const auto table = distributableTable(*basis, context);
  Fingerprint().add(*basis, context).requireSame(*comm, context);
  const double* source = comm->rank() == 0 ? whole.value().ofSize(table->size()).data : nullptr;
  fockspace::scatterShares(*table, source, share.ofSize(shareOf(*table, *comm).size), *comm, context);
}
FOCKSPACE_EXPORT(scatterShares, basis, whole, share, comm);

// The result serves applyOperator and solveByArpack.
std::shared_ptr<const LinearMapSource> distributeOperator(OperatorPointer op, CommunicatorPointer comm) {
  return std::make_shared<DistributedOperator>(op, comm);
}
FOCKSPACE_EXPORT(distributeOperator, operator, comm);

Complex sumOverRanks(const Context& context, Complex part, CommunicatorPointer comm) {
  double parts[] = {part.real(), part.imag()};
  comm->allReduce(context, parts, Communicator::Reduction::sum);
  return {parts[0], parts[1]};
}
FOCKSPACE_EXPORT(sumOverRanks, part, comm);

}  // namespace
}  // namespace fockspace::addon
