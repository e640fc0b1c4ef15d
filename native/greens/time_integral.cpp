// On each interval G is replaced by the polynomial through the nearest times, which is integrated exactly
// (Filon's idea). So the tail comes out right, and no frequency is too high. Beyond the ends, the outermost
// polynomial supplies the missing values. All intervals are then alike, and the sum over them is one discrete
// Fourier transform with corrections from the ends.
#include "greens/time_integral.hpp"

#include <array>
#include <limits>

#include "greens/fourier_transform.hpp"

namespace fockspace::greens {
namespace {

constexpr int mostNodes = 8;
using Weights = std::array<Complex, mostNodes>;

// ∫₀¹ t^r e^(iθt) dt for each r: a series for small θ, and by parts where that is stable.
Weights powerIntegrals(double theta) {
  Weights integrals{};
  const Complex iTheta(0, theta);
  constexpr double stableByParts = 4, negligibleTerm = 1e-18;
  if (std::abs(theta) < stableByParts) {
    Complex term = 1;  // (iθ)^k / k!
    for (int k = 0; magnitude(term) > negligibleTerm; ++k) {
      for (int r = 0; r < mostNodes; ++r) integrals[r] += term / double(k + r + 1);
      term *= iTheta / double(k + 1);
    }
    return integrals;
  }
  const Complex end = std::polar(1.0, theta);
  for (int r = 0; r < mostNodes; ++r)
    integrals[r] = (end - (r ? double(r) * integrals[r - 1] : 1.0)) / iTheta;
  return integrals;
}

// Interpolation on [0, 1] through the times first, ..., first + nodes − 1, in units of the spacing.
class Rule {
 public:
  Rule(int nodes, Samples g, double periodicity)
      : nodes_(nodes), first_(1 - nodes / 2), width_(g.width()), jumps_((nodes - 1) * width_) {
    for (int j = 0; j < nodes; ++j) {
      auto& polynomial = lagrange_[j];
      polynomial[0] = 1;
      for (int m = 0; m < nodes; ++m) {
        if (m == j) continue;
        for (int r = nodes - 1; r >= 0; --r) {
          polynomial[r] = ((r ? polynomial[r - 1] : 0) - (first_ + m) * polynomial[r]) / (j - m);
        }
      }
    }
    for (int m = 0; m < nodes - 1; ++m) {
      for (std::size_t e = 0; e < width_; ++e) {
        const auto fromStart = [&](int k) { return g[k][e]; };
        const auto fromEnd = [&](int k) { return g[g.points - 1 - k][e]; };
        jumps_[m * width_ + e] =
            periodicity * extended(fromEnd, -first_ - m) - extended(fromStart, first_ + m);
      }
    }
  }

  // The integral in units of the spacing h, for θ = ωh, from sums[e] = Σ_k e^(iθk) G_k without the last time.
  void integrate(double theta, const Weights& powers, const Complex* sums, Complex* out) const {
    Weights phases, weights{};
    Complex total = 0;
    for (int j = 0; j < nodes_; ++j) {
      phases[j] = std::polar(1.0, theta * (first_ + j));
      for (int r = 0; r < nodes_; ++r) weights[j] += lagrange_[j][r] * powers[r];
      weights[j] *= std::conj(phases[j]);
      total += weights[j];
    }
    for (std::size_t e = 0; e < width_; ++e) out[e] = total * sums[e];
    Complex upToHere = 0;
    for (int m = 0; m < nodes_ - 1; ++m) {
      upToHere += weights[m];
      const Complex factor = phases[m] * (first_ + m < 0 ? -upToHere : total - upToHere);
      for (std::size_t e = 0; e < width_; ++e) out[e] += factor * jumps_[m * width_ + e];
    }
  }

 private:
  // value(k), or for k < 0 the polynomial through value(0), value(1), ...
  template <typename Value>
  Complex extended(Value value, int k) const {
    if (k >= 0) return value(k);
    Complex sum = 0;
    for (int j = 0; j < nodes_; ++j) {
      double weight = 1;
      for (int m = 0; m < nodes_; ++m) weight *= m == j ? 1 : double(k - m) / (j - m);
      sum += weight * value(j);
    }
    return sum;
  }

  int nodes_, first_;
  std::size_t width_;
  std::array<std::array<double, mostNodes>, mostNodes> lagrange_{};
  std::vector<Complex> jumps_;  // ±G(β + τ) − G(τ) at the times first, first + 1, ...
};

// out[point] = Σ_k e^(iωτ_k) G(τ_k), without the last time.
void sumOverTimes(Samples g, const MatsubaraMesh& mesh, Complex* out, const Context& context) {
  const std::size_t intervals = g.points - 1;
  const auto reservation = context.reserve(FourierTransform::bytes(intervals), "The Fourier transform");
  FourierTransform fourier(intervals);
  std::vector<Complex> column(intervals), phases(intervals);
  for (std::size_t k = 0; k < intervals; ++k) {
    phases[k] = halfTurns(mesh.multiple(mesh.count - 1) * k, intervals);  // of the highest frequency
  }
  for (std::size_t e = 0; e < g.width(); ++e) {
    context.checkpoint();
    for (std::size_t k = 0; k < intervals; ++k) column[k] = phases[k] * g[k][e];
    fourier.apply(column);
    for (std::size_t j = 0; j < mesh.size(); ++j)
      out[(mesh.size() - 1 - j) * g.width() + e] = column[j % intervals];
  }
}

}  // namespace

double toMatsubara(Samples g, const MatsubaraMesh& mesh, Complex* out, const Context& context) {
  if (g.points < mostNodes) return std::numeric_limits<double>::infinity();
  sumOverTimes(g, mesh, out, context);
  const Rule fine(mostNodes, g, mesh.periodicity()), coarse(mostNodes - 2, g, mesh.periodicity());
  const double spacing = mesh.beta / double(g.points - 1);
  std::vector<Complex> sums(g.width()), rough(g.width());
  double difference = 0, largest = 0;
  for (std::size_t point = 0; point < mesh.size(); ++point, out += g.width()) {
    const double theta =
        (2 * double(point) - double(mesh.size() - 1)) * std::numbers::pi / double(g.points - 1);
    const Weights powers = powerIntegrals(theta);
    std::copy_n(out, g.width(), sums.data());
    fine.integrate(theta, powers, sums.data(), out);
    coarse.integrate(theta, powers, sums.data(), rough.data());
    for (std::size_t e = 0; e < g.width(); ++e) {
      difference = std::max(difference, magnitude(out[e] - rough[e]));
      largest = std::max(largest, magnitude(out[e]));
      out[e] *= spacing;
    }
  }
  // A decay that ends within one interval gives an error of up to 20 times the difference of the two rules.
  constexpr double safetyFactor = 30;
  return difference == 0 ? 0 : safetyFactor * difference / largest;
}

}  // namespace fockspace::greens
