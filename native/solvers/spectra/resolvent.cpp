#include "solvers/spectra/resolvent.hpp"

#include <cstdio>

#include "solvers/krylov/rotations.hpp"
#include "solvers/solve.hpp"
#include "solvers/spectra/residual_test.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "The resolvent";

// A bra is parallel to the ket if the square of their overlap is above the first, and then the square of what
// is left of their difference is below the second.
constexpr double nearlyParallel = 0.99, parallelToRounding = 1e-26;
// Relative to the real part of a weight.
constexpr double imaginaryNoise = 1e-13;

// One diagonalization, which takes dim³, serves all runs. The default accuracy makes each of them long.
bool prefersDense(double dim, std::size_t runs, const Accuracy& accuracy) {
  if (accuracy.method != Method::automatic) return accuracy.method == Method::dense;
  constexpr double largestDense = 2000, worthOneLongRun = 1000, worthOneShortRun = 150;
  const double worthOneRun = accuracy.isDefault() ? worthOneLongRun : worthOneShortRun;
  return dim <= std::min(largestDense, worthOneRun * std::cbrt(runs));
}

// Besides the bras: two Lanczos vectors, and one in the order of the basis.
double vectorsFor(std::size_t bras) { return bras + 3; }

[[noreturn]] void fail(const Accuracy& accuracy, double error, Complex z) {
  char text[320];
  std::snprintf(
      text, sizeof text,
      "The resolvent did not converge within %zu iterations: at z = %.6g%+.3gi the error may be %.2g, "
      "not %.2g. Raise maxIterations, broadening or tolerance.",
      accuracy.maxIterations, z.real(), z.imag(), error, accuracy.tolerance);
  throw Error("NOT_CONVERGED", text);
}

}  // namespace

Resolvent::Resolvent(const BoundOperator& hamiltonian, bool complexVectors, std::size_t bras,
                     std::size_t runs, const Accuracy& accuracy, const Context& context,
                     const Communicator* comm)
    : accuracy_(accuracy),
      isComplex_(complexVectors),
      ops_(prepare(hamiltonian, vectorsFor(bras), runs, comm, context)),
      bras_(bras),
      braNorms_(bras) {
  if (working_) lanczos_.emplace(working_->map(), ops_);
}

VectorOps Resolvent::prepare(const BoundOperator& hamiltonian, double vectors, std::size_t runs,
                             const Communicator* comm, const Context& context) {
  if (comm) {
    requireIterative(accuracy_.method);
  } else if (const std::size_t dim = requireRoom(hamiltonian.to(), vectors, isComplex_, work, context);
             prefersDense(dim, runs, accuracy_)) {
    dense_.emplace(hamiltonian, true, isComplex_, context);
    return {dim, isComplex_, context};
  }
  return working_.emplace(hamiltonian, isComplex_, vectors, work, context, comm).ops();
}

double Resolvent::load(const StateVector& vector, double* unit) const {
  if (working_) {
    working_->load(vector.elements(), unit);
  } else {
    VectorOps::Vector copy = ops_.zeros();
    copyElements(vector.elements(), {copy.data(), isComplex_}, ops_.size(), ops_.context());
    const auto amplitudes = ops_.overlaps(dense_->vectors(), copy.data());
    for (std::size_t k = 0; k < ops_.size(); ++k) Elements<double>{unit, isComplex_}.set(k, amplitudes[k]);
  }
  const double norm = ops_.normalize(unit);
  if (!std::isfinite(norm)) throw Error("NOT_FINITE", "Applying an operator overflowed. Rescale it.");
  return norm;
}

void Resolvent::setBra(std::size_t position, const StateVector& bra) {
  braNorms_[position] = 0;
  if (!bra.data.data()) return;
  if (!bras_[position].data()) bras_[position] = ops_.zeros();
  braNorms_[position] = load(bra, bras_[position].data());
}

Column Resolvent::column(const StateVector& ket, Frame frame) {
  Column column{{}, std::vector<Column::Element>(bras_.size()), {}};
  if (!ket.data.data()) return column;
  bool isNeeded = false;
  const auto start = [&](double* unit) {
    const double norm = load(ket, unit);
    for (std::size_t i = 0; i < bras_.size(); ++i) {
      Column::Element& element = column.elements[i];
      element.scale = norm * braNorms_[i];
      isNeeded |= element.scale > 0;
      if (element.scale == 0 || dense_) continue;
      // The overlap waits in `weights`. Its size alone cannot tell an angle below 1e-8 from 0.
      const double* pair[] = {bras_[i].data(), unit};
      const Complex overlap = ops_.overlaps({pair, 1}, unit)[0], difference[] = {overlap, -1};
      element.weights = {overlap};
      element.isParallel = std::norm(overlap) > nearlyParallel &&
                           addCombinations({{pair, difference, 0, lanczos_->scratch()}}, ops_, isComplex_) <
                               parallelToRounding;
    }
  };
  if (dense_) {
    VectorOps::Vector amplitudes = ops_.zeros();
    start(amplitudes.data());
    if (isNeeded) fillExactly(column, amplitudes.data());
  } else {
    lanczos_->restart(start);
    if (isNeeded) fillByLanczos(column, frame);
  }
  for (Column::Element& element : column.elements) {
    // Rounding must not make a diagonal element complex.
    for (Complex& weight : element.weights)
      weight = element.scale *
               (std::abs(weight.imag()) < imaginaryNoise * std::abs(weight.real()) ? weight.real() : weight);
  }
  return column;
}

void Resolvent::fillExactly(Column& column, const double* ket) const {
  column.energies = dense_->energies();
  for (std::size_t i = 0; i < bras_.size(); ++i) {
    const Elements<const double> a{bras_[i].data(), isComplex_}, b{ket, isComplex_};
    for (std::size_t k = 0; k < ops_.size() && column.elements[i].scale > 0; ++k)
      column.elements[i].weights.push_back(std::conj(a.get(k)) * b.get(k));
  }
}

// The weight of the Ritz value k is Σ_j <a|v_j> Q[j][k] Q[0][k].
void Resolvent::fillByLanczos(Column& column, Frame frame) {
  std::vector<const double*> skewBras;
  std::vector<std::vector<Complex>*> rows;
  for (std::size_t i = 0; i < bras_.size(); ++i) {
    if (column.elements[i].scale == 0 || column.elements[i].isParallel) continue;
    skewBras.push_back(bras_[i].data());
    rows.push_back(&column.elements[i].weights);
    rows.back()->clear();
  }
  const Tridiagonal& matrix = lanczos_->matrix();
  const double power = rows.empty() ? 2 : 1;
  ResidualTest test(accuracy_, std::pow(accuracy_.tolerance, 1 / power), frame, ops_);
  for (std::size_t nextTest = 1;;) {
    lanczos_->step();
    const auto found = ops_.overlaps(skewBras, lanczos_->last());
    for (std::size_t r = 0; r < rows.size(); ++r) rows[r]->push_back(found[r] / lanczos_->lastNorm());
    ops_.context().report({"resolvent", ++applications_});
    if (isExhausted(matrix)) break;
    const bool isLast = matrix.size() >= accuracy_.maxIterations;
    if (matrix.size() < nextTest && !isLast) continue;
    nextTest = matrix.size() + test.interval(matrix);
    const auto shortfall = test.findShortfall(matrix);
    if (shortfall && isLast) fail(accuracy_, std::pow(shortfall->residual, power), shortfall->z);
    if (shortfall) continue;
    column.truncated = matrix;
    break;
  }

  std::vector<double> first(matrix.size());
  first[0] = 1;
  column.energies = diagonalize(matrix, ops_.context(), [&](Rotation rotation) {
    const std::size_t j = rotation.plane;
    rotation.apply(first[j], first[j + 1]);
    for (auto* row : rows) rotation.apply((*row)[j], (*row)[j + 1]);
  });
  for (double& energy : column.energies) energy += matrix.alpha[0];
  for (auto& [weights, scale, isParallel] : column.elements) {
    if (isParallel) weights.resize(first.size(), Complex(weights[0]));
    for (std::size_t k = 0; k < weights.size(); ++k)
      weights[k] *= isParallel ? first[k] * first[k] : first[k];
  }
}

}  // namespace fockspace
