#include "dft/wannier_sum.hpp"

#include <array>
#include <cmath>
#include <map>
#include <numbers>

namespace fockspace::dft {
namespace {

using Cell = std::array<double, 3>;

// A millisecond or so of additions.
constexpr std::size_t numbersPerReport = 1 << 20;

// The sum over one component of R, which joins the matrices that agree in the other components.
class AxisSum {
 public:
  AxisSum(const std::vector<Cell>& cells, std::size_t axis, std::size_t matrixLength)
      : matrixLength_(matrixLength) {
    std::map<Cell, std::size_t> positions;
    for (Cell cell : cells) {
      const double component = std::exchange(cell[axis], 0);
      const auto [entry, isNew] = positions.try_emplace(cell, remaining_.size());
      if (isNew) remaining_.push_back(cell);
      terms_.push_back({component, entry->second});
    }
  }

  // The R of each joined matrix, with 0 on this axis.
  const std::vector<Cell>& remaining() const { return remaining_; }
  std::size_t resultLength() const { return remaining_.size() * matrixLength_; }

  // Replaces `result` by the sum at this component of k, and calls `onTerm` after each matrix.
  void evaluate(const double* matrices, double k, double* result, auto onTerm) const {
    std::fill_n(result, resultLength(), 0.0);
    double lastComponent = 0, cos = 1, sin = 0;
    for (const auto& [component, position] : terms_) {
      if (component != lastComponent) {
        const double turns = k * component;
        const double angle = 2 * std::numbers::pi * (turns - std::trunc(turns));
        cos = std::cos(angle);
        sin = std::sin(angle);
        lastComponent = component;
      }
      double* sum = result + position * matrixLength_;
      for (std::size_t n = 0; n < matrixLength_; n += 2) {
        const double re = matrices[n], im = matrices[n + 1];
        sum[n] += cos * re - sin * im;
        sum[n + 1] += sin * re + cos * im;
      }
      matrices += matrixLength_;
      onTerm();
    }
  }

 private:
  struct Term {
    double component;
    std::size_t position;  // among the remaining cells
  };

  std::size_t matrixLength_;
  std::vector<Term> terms_;
  std::vector<Cell> remaining_;
};

}  // namespace

Buffer<double> wannierSum(const TightBinding& model, std::span<const double> kPoints,
                          const Context& context) {
  const std::size_t count = kPoints.size() / 3, matrixLength = 2 * model.size * model.size;
  std::vector<Cell> cells;
  for (auto r = model.vectors.begin(); r != model.vectors.end(); r += 3) cells.push_back({r[0], r[1], r[2]});
  const AxisSum first(cells, 0, matrixLength);
  const AxisSum second(first.remaining(), 1, matrixLength);
  const AxisSum third(second.remaining(), 2, matrixLength);

  const double numbers = double(count) * matrixLength + first.resultLength() + second.resultLength();
  const auto memory = context.reserve(sizeof(double) * numbers, "The Fourier sum");
  Buffer<double> plane(first.resultLength()), line(second.resultLength()), result(count * matrixLength);

  std::size_t unreported = 0;
  for (std::size_t point = 0; point < count; ++point) {
    const auto onTerm = [&] {
      unreported += matrixLength;
      if (unreported < numbersPerReport) return;
      context.report({"fourier", point});
      unreported = 0;
    };
    const double* k = &kPoints[3 * point];
    const auto hasChanged = [&](int axis) { return point == 0 || k[axis] != k[axis - 3]; };
    if (hasChanged(0)) first.evaluate(model.values.data(), k[0], plane.data(), onTerm);
    if (hasChanged(0) || hasChanged(1)) second.evaluate(plane.data(), k[1], line.data(), onTerm);
    third.evaluate(line.data(), k[2], &result[point * matrixLength], onTerm);
  }
  context.report({"fourier", count});
  return result;
}

}  // namespace fockspace::dft
