#include "cthyb/hybridization_table.hpp"

#include "cthyb/grids.hpp"

namespace fockspace::cthyb {
namespace {

// The error of the table, as a share of the largest value.
constexpr double tolerance = 1e-6;
constexpr int fewestBits = 5, mostBits = 16;

std::vector<double> componentsAt(double beta, const PoleSum& delta, int count, double time) {
  std::vector<double> values(count);
  for (std::size_t p = 0; p < delta.poles.size(); ++p) {
    const double kernel = poleInTime(beta, delta.poles[p], time);
    for (int c = 0; c < count; ++c) values[c] += delta.weights[c * delta.poles.size() + p] * kernel;
  }
  return values;
}

// A cubic through the points 0, 1/4, 3/4 and 1 of an interval errs most in the middle, and Δ varies fastest
// in the first and the last interval.
bool resolves(double beta, const PoleSum& delta, int count, double interval) {
  double error = 0, largest = 0;
  for (const double start : {0.0, beta - interval}) {
    std::vector<double> at[5];
    for (int k = 0; k < 5; ++k) at[k] = componentsAt(beta, delta, count, start + interval * k / 4);
    for (int c = 0; c < count; ++c) {
      error = std::max(error, std::abs((4 * (at[1][c] + at[3][c]) - at[0][c] - at[4][c]) / 6 - at[2][c]));
      largest = std::max({largest, std::abs(at[0][c]), std::abs(at[4][c])});
    }
  }
  return error <= tolerance * largest;
}

}  // namespace

template <typename Scalar>
HybridizationTable<Scalar>::HybridizationTable(double beta, const Components& components,
                                               const PoleSum& delta)
    : flavors_(components.flavors) {
  int bits = fewestBits;
  while (bits < mostBits && !resolves(beta, delta, components.count, std::ldexp(beta, -bits))) ++bits;
  shift_ = 32 - bits;
  mask_ = (Tick(1) << shift_) - 1;
  const int intervals = 1 << bits;
  std::vector<std::vector<double>> nodes;
  for (int k = 0; k <= 3 * intervals; ++k) {
    constexpr double places[] = {0, 0.25, 0.75};
    nodes.push_back(componentsAt(beta, delta, components.count, beta * (k / 3 + places[k % 3]) / intervals));
  }

  const double unit = std::ldexp(1, -shift_);
  const auto firsts = components.firstOfEqualElements();
  for (int element = 0; element < flavors_ * flavors_; ++element) {
    const bool isNew = firsts[element] == element;
    starts_.push_back(isNew ? cubics_.size() : starts_[firsts[element]]);
    largest_.push_back(isNew ? 0 : largest_[firsts[element]]);
    for (int k = 0; isNew && k < intervals; ++k) {
      Scalar y[4];
      for (int j = 0; j < 4; ++j) {
        y[j] = narrowed<Scalar>(components.element(nodes[3 * k + j], element / flavors_, element % flavors_));
        largest_.back() = std::max(largest_.back(), magnitude(y[j]));
      }
      cubics_.push_back(y[0]);
      cubics_.push_back((-19.0 * y[0] + 24.0 * y[1] - 8.0 * y[2] + 3.0 * y[3]) * (unit / 3));
      cubics_.push_back((32.0 * y[0] - 56.0 * y[1] + 40.0 * y[2] - 16.0 * y[3]) * (unit * unit / 3));
      cubics_.push_back((-16.0 * y[0] + 32.0 * y[1] - 32.0 * y[2] + 16.0 * y[3]) * (unit * unit * unit / 3));
    }
  }
}

template class HybridizationTable<double>;
template class HybridizationTable<Complex>;

}  // namespace fockspace::cthyb
