#include "solvers/krylov/hamiltonian.hpp"

#include <cstdio>

#include "kernels/assembly.hpp"
#include "linalg/dense_eigen.hpp"

namespace fockspace {
namespace {

Reservation reserveDense(const BoundOperator& hamiltonian, bool wantsVectors, bool complexVectors,
                         const Context& context) {
  const double dim = hamiltonian.to().estimatedSize(context);
  const bool isComplex = hamiltonian.isComplex();
  const double bytes = vectorBytes(dim * dim, isComplex) + (complexVectors && !isComplex) * 16 * dim * dim;
  context.requireMemory(bytes + hermitianEigenBytes(dim, isComplex, wantsVectors),
                        inBasisOf("The dense method", dim));
  return {context, bytes};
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

WorkingHamiltonian::WorkingHamiltonian(const BoundOperator& hamiltonian, bool complexVectors, double vectors,
                                       const char* work, const Context& context)
    : ops_(requireRoom(hamiltonian.to(), vectors, complexVectors, work, context), complexVectors, context),
      vectors_(context, vectors * vectorBytes(ops_.size(), complexVectors)),
      table_(hamiltonian.to().table(context)),
      solver_(kernelInAnyOrder(hamiltonian.checked(context), complexVectors, context)),
      tables_(context.reserve(table_->bytes() + solver_.kernel->bytes(), inBasisOf(work, ops_.size()))) {}

void WorkingHamiltonian::load(Elements<const double> x, double* y) const {
  if (solver_.order == table_) return copyElements(x, {y, map().isComplex()}, ops_.size(), ops_.context());
  reorder(*table_, x, *solver_.order, {y, map().isComplex()}, ops_.context());
}

StateVector WorkingHamiltonian::unload(const double* x) const {
  const bool isComplex = map().isComplex();
  StateVector result = StateVector::zeros(ops_.size(), isComplex);
  const Elements<double> y{result.data.data(), isComplex};
  if (solver_.order == table_) {
    copyElements({x, isComplex}, y, ops_.size(), ops_.context());
  } else {
    reorder(*solver_.order, {x, isComplex}, *table_, y, ops_.context());
  }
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
