#include "solvers/lanczos.hpp"

namespace fockspace {
namespace {

double apply(const LinearMap& map, const double* x, double* y, const Update& update, const Context& context) {
  return map.apply(x, y, update, context);
}

double apply(const LinearMap& map, const float* x, float* y, const Update& update, const Context& context) {
  return map.applyToFloats(x, y, update, context);
}

std::vector<RitzPair> agreedOn(std::vector<RitzPair> pairs, const VectorOps& ops) {
  std::vector<double> numbers;
  for (const RitzPair& pair : pairs) numbers.insert(numbers.end(), {pair.value, pair.residual, pair.weight});
  ops.agreeOn(numbers);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    pairs[k].value = numbers[3 * k];
    pairs[k].residual = numbers[3 * k + 1];
    pairs[k].weight = numbers[3 * k + 2];
  }
  return pairs;
}

}  // namespace

template <typename Real>
void Recurrence<Real>::step(double weight, Real* sum) {
  const Real* v = current_;
  Real* next = previous_;
  const Update update{1 / norm_, 0, previousNorm_ > 0 ? -matrix_.beta.back() / previousNorm_ : 0};
  const double alpha = apply(map_, v, next, update, ops_.context()) / norm_;
  const double beta = std::sqrt(sum ? ops_.subtractAndAccumulate(alpha / norm_, v, next, weight / norm_, sum)
                                    : ops_.combine(-alpha / norm_, v, 1, next));
  if (!std::isfinite(alpha + beta))
    throw Error("NOT_FINITE", "Applying the Hamiltonian overflowed. Rescale it.");
  matrix_.alpha.push_back(alpha);
  matrix_.beta.push_back(beta);
  std::swap(current_, previous_);
  previousNorm_ = std::exchange(norm_, beta);
}

template <typename Real>
std::vector<RitzPair> Recurrence<Real>::ritzPairs(std::size_t first, std::size_t count) const {
  return agreedOn(matrix_.ritzPairs(first, count, ops_.context()), ops_);
}

template <typename Real>
RitzPair Recurrence<Real>::lowestPair() const {
  return std::move(agreedOn({matrix_.lowestPair()}, ops_)[0]);
}

template <typename Real>
double Recurrence<Real>::gapAbove(const RitzPair& lowest) const {
  double gap = matrix_.gapAbove(lowest.value);
  ops_.agreeOn({&gap, 1});
  return gap;
}

template class Recurrence<double>;
template class Recurrence<float>;

}  // namespace fockspace
