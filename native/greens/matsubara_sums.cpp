#include "greens/matsubara_sums.hpp"

#include "greens/fourier_transform.hpp"
#include "greens/tail.hpp"

namespace fockspace::greens {
namespace {

constexpr std::size_t timesPerTask = 512;

// T_p(τ) = (1/β) Σ e^(−iωτ) (Ω/iω)^p over the frequencies beyond the mesh, the first of which is Ω.
// With (Ω/ω)^p = ∫ x^(p−1) e^(−xω/Ω) dx / Γ(p) the sum is a geometric series, and the trapezoidal rule in
// ln x gives the integral to rounding. A closed form less the sum over the mesh would cancel as β^p.
class OuterSums {
 public:
  OuterSums(const MatsubaraMesh& mesh, std::size_t terms) : mesh_(mesh), terms_(terms) {
    // In u = ln x. Outside this range the integrand x^p e^(−x) is below rounding.
    constexpr double lowest = -37, highest = 5, step = 0.125;
    constexpr double negligibleWeight = 1e-18;
    for (double u = lowest; u < highest; u += step) {
      const double x = std::exp(u), exponent = -2 * x / double(mesh.multiple(mesh.count));
      Node node{std::exp(exponent), -std::expm1(exponent), {}};
      double weight = step * x * std::exp(-x);
      for (std::size_t p = 1; p < terms && (x > 1 || weight > negligibleWeight * x); ++p) {
        node.weights.push_back(weight);
        weight *= x / double(p);
      }
      nodes_.push_back(std::move(node));
    }
  }

  // At τ = β·k/intervals, for k < intervals. T_1 jumps at τ = 0, and this is the limit from above.
  std::vector<double> at(std::size_t k, std::size_t intervals) const {
    const Complex halfAngle = halfTurns(k, intervals);
    const Complex chord =
        2 * halfAngle.imag() * Complex(halfAngle.imag(), halfAngle.real());  // 1 − e^(−2πiτ/β)
    std::vector<Complex> integrals(terms_);
    for (const Node& node : nodes_) {
      const Complex denominator = node.complement + node.ratio * chord;
      const Complex series = std::conj(denominator) * (1 / std::norm(denominator));
      for (std::size_t p = 0; p < node.weights.size(); ++p) integrals[p + 1] += node.weights[p] * series;
    }
    std::vector<double> sums(terms_);
    Complex phase = std::conj(halfTurns(mesh_.multiple(mesh_.count) * k, intervals));
    for (std::size_t p = 0; p < terms_; ++p) {
      sums[p] = 2 * (phase * integrals[p]).real() / mesh_.beta;
      phase *= Complex(0, -1);
    }
    if (k == 0) sums[1] = -mesh_.frequency(mesh_.count) / 2;
    return sums;
  }

 private:
  struct Node {
    double ratio, complement;     // e^(−2πx/βΩ), and 1 less that
    std::vector<double> weights;  // for p = 1, 2, ... as far as they matter
  };

  MatsubaraMesh mesh_;
  std::size_t terms_;
  std::vector<Node> nodes_;
};

void addTail(const Tail& tail, const std::vector<double>& sums, Complex* matrix) {
  for (std::size_t p = 1; p < tail.terms(); ++p) {
    for (std::size_t e = 0; e < tail.width; ++e) matrix[e] += sums[p] * tail.coefficients[p * tail.width + e];
  }
}

// G(β⁻) = ±G(0⁻) = ±(G(0⁺) + m₁)
Complex valueAtBeta(const MatsubaraMesh& mesh, const Tail& tail, const Complex* atZero, std::size_t e) {
  return mesh.periodicity() * (atZero[e] + tail.scale * tail.coefficients[tail.width + e]);
}

}  // namespace

double toImaginaryTime(const MatsubaraMesh& mesh, Samples g, Samples knownMoments, std::size_t size,
                       Complex* out, const Context& context) {
  const Continuation continuation = continueBeyondMesh(mesh, g, knownMoments, context);
  if (std::isinf(continuation.error)) return continuation.error;
  const Tail& tail = continuation.tail;
  const std::size_t intervals = size - 1, width = g.width();
  const auto reservation = context.reserve(FourierTransform::bytes(intervals), "The Fourier transform");
  FourierTransform fourier(intervals);
  std::vector<Complex> folded(intervals), phases(intervals);
  for (std::size_t k = 0; k < intervals; ++k) {
    phases[k] =
        halfTurns(mesh.multiple(mesh.count - 1) * k, intervals) / mesh.beta;  // of the lowest frequency
  }
  for (std::size_t e = 0; e < width; ++e) {
    context.checkpoint();
    std::ranges::fill(folded, 0);
    for (std::size_t point = 0; point < g.points; ++point) folded[point % intervals] += g[point][e];
    fourier.apply(folded);
    for (std::size_t k = 0; k < intervals; ++k) out[k * width + e] = phases[k] * folded[k];
  }
  const OuterSums outer(mesh, tail.terms());
  context.parallelRanges(intervals, timesPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) addTail(tail, outer.at(k, intervals), out + k * width);
  });
  for (std::size_t e = 0; e < width; ++e) out[intervals * width + e] = valueAtBeta(mesh, tail, out, e);
  return continuation.error;
}

double density(const MatsubaraMesh& mesh, Samples g, Samples knownMoments, Complex* out,
               const Context& context) {
  const auto [tail, error] = continueBeyondMesh(mesh, g, knownMoments, context);
  if (std::isinf(error)) return error;
  std::vector<Complex> atZero(g.width());
  // In pairs ±ω, so that a diagonal element comes out exactly real. Each pair is met twice.
  for (std::size_t point = 0; point < g.points; ++point) {
    for (std::size_t e = 0; e < g.width(); ++e) atZero[e] += g[point][e] + g[g.points - 1 - point][e];
  }
  for (Complex& sum : atZero) sum /= 2 * mesh.beta;
  addTail(tail, OuterSums(mesh, tail.terms()).at(0, 1), atZero.data());
  for (std::size_t e = 0; e < g.width(); ++e) out[e] = Complex() - valueAtBeta(mesh, tail, atZero.data(), e);
  return error;
}

}  // namespace fockspace::greens
