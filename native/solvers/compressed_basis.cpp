#include "solvers/compressed_basis.hpp"

#include "simd/matrix_routines.hpp"

namespace fockspace {
namespace {

using Coefficients = std::vector<double>;

constexpr std::size_t floatsPerTask = 16384;

// A trial vector adds nothing if only this share of it lies outside the earlier ones.
constexpr double dependentBelow = 1e-13;

// In units of ‖H‖. Rounding cannot tell a smaller shift from none.
constexpr double smallestShift = 1e-13;

// Over the length of `a`.
double dot(const Coefficients& a, const Coefficients& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void addMultiple(double factor, const Coefficients& x, Coefficients& y) {
  for (std::size_t j = 0; j < x.size(); ++j) y[j] += factor * x[j];
}

// Makes it orthonormal to the others, or 0. Returns the norm that was left of it.
double orthonormalize(Coefficients& vector, const std::vector<Coefficients>& others) {
  const double before = std::sqrt(dot(vector, vector));
  for (int pass = 0; pass < 2; ++pass) {
    for (const Coefficients& other : others) addMultiple(-dot(other, vector), other, vector);
  }
  const double norm = std::sqrt(dot(vector, vector));
  for (double& element : vector) element = norm > dependentBelow * before ? element / norm : 0;
  return norm;
}

}  // namespace

CompressedBasis::CompressedBasis(std::vector<float*> vectors, std::span<const double> shifts,
                                 std::size_t first, const VectorOps& ops)
    : vectors_(std::move(vectors)),
      shifts_(shifts),
      ops_(ops),
      first_(first),
      absorbed_(first),
      columns_(vectors_.size()) {}

// What is at hand after `size` steps: the present vectors, v_{size−1} unless they hold it already, and
// v_size.
std::vector<Coefficients> CompressedBasis::candidates(std::size_t size) const {
  std::vector<Coefficients> all = columns_;
  all.resize(columns_.size() + 2);
  for (Coefficients& column : all) column.resize(size + 1);
  all[columns_.size()][size - 1] = absorbed_ < size ? 1 : 0;
  all.back()[size] = 1;
  return all;
}

CompressedBasis::Loss CompressedBasis::absorb(const Recurrence<float>& lanczos, const RitzPair& lowest,
                                              double gap) {
  const Tridiagonal& matrix = lanczos.matrix();
  const std::vector<Coefficients> atHand = candidates(matrix.size());
  const double leastShift = smallestShift * matrix.extent().norm;
  if (matrix.size() == 1) gap = matrix.beta[0];
  std::vector<Coefficients> mixing;
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    const Coefficients wanted =
        k == 0 ? lowest.vector
               : matrix.polynomialsAt(lowest.value - std::max(shifts_[k - 1] * gap, leastShift));
    Coefficients components;
    for (const Coefficients& candidate : atHand) components.push_back(dot(wanted, candidate));
    const double norm = orthonormalize(components, mixing);
    if (k == 0) length_ = norm;
    mixing.push_back(std::move(components));
  }
  mix(lanczos, mixing);
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    columns_[k].assign(matrix.size() + 1, 0);
    for (std::size_t i = 0; i < atHand.size(); ++i) addMultiple(mixing[k][i], atHand[i], columns_[k]);
  }
  absorbed_ = matrix.size() + 1;
  return lossOf(matrix, lowest);
}

void CompressedBasis::mix(const Recurrence<float>& lanczos, const std::vector<Coefficients>& mixing) const {
  const std::size_t count = vectors_.size();
  const double beta = lanczos.matrix().beta.back();
  simd::FloatMixing job{};
  for (std::size_t k = 0; k < count; ++k) {
    job.outputs[k] = vectors_[k];
    // At first they may hold anything.
    job.inputs[k] = absorbed_ == first_ ? lanczos.last() : vectors_[k];
    std::copy_n(mixing[k].begin(), count, job.factors[k]);
    job.factors[k][count] = mixing[k][count] / lanczos.lastNorm();
    job.factors[k][count + 1] = beta > 1e-20 * lanczos.lastNorm() ? mixing[k][count + 1] / beta : 0;
  }
  job.inputs[count] = lanczos.last();
  job.inputs[count + 1] = lanczos.next();
  const auto routine = count == 2 ? simd::matrixRoutines().mixIntoTwo : simd::matrixRoutines().mixIntoFour;
  ops_.context().parallelRanges(ops_.numbers(), floatsPerTask,
                                [&](std::size_t begin, std::size_t end) { routine(job, begin, end); });
}

// With s the Ritz vector and y what is kept of it, a level λ has its amplitude multiplied by
// Σ_j y_j s_j p_j(λ) / p_j(θ), up to a constant. Below θ that ratio grows with j. So by Abel's summation no
// such level falls behind θ as long as every tail of Σ_j y_j s_j is positive.
CompressedBasis::Loss CompressedBasis::lossOf(const Tridiagonal& matrix, const RitzPair& lowest) const {
  const std::size_t size = matrix.size();
  Coefficients lost(size + 1), residual(size + 1);
  bool mayHideLevel = false;
  double tail = 0;
  for (std::size_t j = size; j-- > first_;) {
    const double kept = length_ * columns_[0][j];
    lost[j] = lowest.vector[j] - kept;
    tail += kept * lowest.vector[j];
    mayHideLevel |= tail < 0;
  }
  for (std::size_t j = 0; j < size; ++j) {
    residual[j] += (matrix.alpha[j] - lowest.value) * lost[j] + matrix.beta[j] * lost[j + 1];
    residual[j + 1] += matrix.beta[j] * lost[j];
  }
  return {std::sqrt(dot(lost, lost)), std::sqrt(dot(residual, residual)), mayHideLevel};
}

}  // namespace fockspace
