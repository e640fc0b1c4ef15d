#include "solvers/krylov/hamiltonian.hpp"

#include <cstdio>

#include "distributed/agreement.hpp"
#include "distributed/distributed_kernel.hpp"
#include "distributed/redistribution.hpp"
#include "kernels/assembly.hpp"
#include "linalg/dense_eigen.hpp"

namespace fockspace {
namespace {

// Only on layouts does a distributed kernel choose an order of its own.
const Layout& layoutOf(const StateTable& table) { return dynamic_cast<const Layout&>(table); }

Share shareIn(const SolverKernel& solver, const Communicator& comm) {
  Share share = shareOf(*solver.order, comm);
  share.origins = solver.origins;
  return share;
}

Reservation reserveDense(const BoundOperator& hamiltonian, bool wantsVectors, bool complexVectors,
                         const Context& context) {
  const double dim = hamiltonian.to().estimatedSize(context);
  const bool isComplex = hamiltonian.isComplex();
  const double complexCopy = complexVectors && !isComplex ? vectorBytes(dim * dim, true) : 0;
  const double bytes = vectorBytes(dim * dim, isComplex) + complexCopy;
  context.requireMemory(bytes + hermitianEigenBytes(dim, isComplex, wantsVectors),
                        inBasisOf("The dense method", dim));
  return context.reserve(bytes, inBasisOf("The dense method", dim));
}

}  // namespace

std::string inBasisOf(const char* work, double dim) {
  char text[120];
  std::snprintf(text, sizeof text, "%s in a basis of %.15g states", work, dim);
  return text;
}

std::size_t requireRoom(const Basis& basis, double vectors, bool isComplex, const char* work,
                        const Context& context) {
  const double dim = basis.estimatedSize(context);
  context.requireMemory(vectors * vectorBytes(dim, isComplex) + basis.tableBytes(context),
                        inBasisOf(work, dim));
  return basis.table(context)->size();
}

Share requireRoomForShare(const Basis& basis, double vectors, bool isComplex, const char* work,
                          const Communicator* comm, const Context& context) {
  if (!comm) return Share::whole(requireRoom(basis, vectors, isComplex, work, context));
  requireDistributable(basis);
  const double dim = basis.estimatedSize(context);
  const auto bytesFor = [&](double size) {
    return vectors * vectorBytes(size, isComplex) + exchangeBytes(vectorBytes(size, isComplex));
  };
  context.requireMemory(bytesFor(dim / comm->size()),
                        inBasisOf(work, dim) + ", on each of " + std::to_string(comm->size()) + " ranks,");
  const Share share = shareOf(basis, comm, context);
  requireMemoryOnRanks(bytesFor(share.size), inBasisOf(work, dim), *comm, context);
  return share;
}

WorkingHamiltonian::WorkingHamiltonian(const BoundOperator& hamiltonian, bool complexVectors, double vectors,
                                       const char* work, const Context& context, const Communicator* comm)
    : share_(requireRoomForShare(hamiltonian.to(), vectors, complexVectors, work, comm, context)),
      vectors_(context.reserve(vectors * vectorBytes(share_.size, complexVectors),
                               inBasisOf(work, share_.dimension))),
      table_(hamiltonian.to().table(context)),
      solver_(comm ? distributedInAnyOrder(hamiltonian.checked(context), complexVectors, *comm, context)
                   : kernelInAnyOrder(hamiltonian.checked(context), complexVectors, context)),
      ops_(comm ? shareIn(solver_, *comm) : share_, complexVectors, context),
      // In the kernel's order, a share may be a little longer.
      tables_(context.memory().reserveBuilt(
          table_->bytes() + solver_.kernel->bytes() +
              vectors * vectorBytes(ops_.size() - std::min(ops_.size(), share_.size), complexVectors),
          inBasisOf(work, share_.dimension))) {}

void WorkingHamiltonian::convert(const StateTable& from, Elements<const double> x, const StateTable& to,
                                 double* y) const {
  const Elements<double> result{y, map().isComplex()};
  if (&from == &to) return copyElements(x, result, ops_.size(), ops_.context());
  if (!share_.comm) return reorder(from, x, to, result, ops_.context());
  redistribute(layoutOf(from), x, layoutOf(to), result, *share_.comm, ops_.context());
}

void WorkingHamiltonian::load(Elements<const double> x, double* y) const {
  convert(*table_, x, *solver_.order, y);
}

StateVector WorkingHamiltonian::unload(const double* x) const {
  StateVector result = StateVector::zeros(share_.size, map().isComplex());
  convert(*solver_.order, {x, result.isComplex}, *table_, result.data.data());
  return result;
}

DenseSpectrum::DenseSpectrum(const BoundOperator& hamiltonian, bool wantsVectors, bool complexVectors,
                             const Context& context)
    : reservation_(reserveDense(hamiltonian, wantsVectors, complexVectors, context)) {
  const auto rows = hamiltonian.checked(context).rowBuilder(context);
  const std::size_t dim = rows->to().size();
  matrix_ = StateVector::zeros(dim * dim, hamiltonian.isComplex());
  assembleDense(*rows, matrix_.isComplex, matrix_.data.data(), 1, dim, context);
  energies_ = hermitianEigen(matrix_.data.data(), dim, matrix_.isComplex, wantsVectors, context);
  context.report({"dense", 1, energies_[0]});
  if (!wantsVectors) return;
  if (complexVectors && !matrix_.isComplex) {
    StateVector wide = StateVector::zeros(dim * dim, true);
    copyElements(matrix_.elements(), {wide.data.data(), true}, dim * dim, context);
    matrix_ = std::move(wide);
  }
  for (std::size_t k = 0; k < dim; ++k) vectors_.push_back(&matrix_.data[k * (matrix_.data.size() / dim)]);
}

}  // namespace fockspace
