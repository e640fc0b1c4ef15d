#include "greens/tail.hpp"

#include <limits>

#include "linalg/blas_scope.hpp"
#include "linalg/finite.hpp"
#include "linalg/lapack.hpp"

namespace fockspace::greens {
namespace {

// Beyond this many orders of one parity, rounding outweighs what another could gain.
constexpr std::size_t mostUnknowns = 11;
// An error at which higher orders are not tried.
constexpr double errorOfRounding = 1e-13;
// The estimate of the error is raised by at most the inverse square of this.
constexpr double leastGain = 0.05;

// Overwrites the top of each column of b with the x that minimizes ‖a x − b‖. Both are column-major.
void leastSquares(std::vector<double>& a, std::vector<double>& b, std::size_t rows, const Context& context) {
  requireFinite(a.data(), a.size(), "The tail fit");
  requireFinite(b.data(), b.size(), "The tail fit");
  lapack::checkedInt(double(std::max(a.size(), b.size())), "The tail fit");
  const int m = int(rows), n = int(a.size() / rows), count = int(b.size() / rows);
  std::vector<double> work(n + std::max(n, count));
  int info = 0;
  const BlasScope scope(context);
  lapack::dgels_("N", m, n, count, a.data(), m, b.data(), m, work.data(), int(work.size()), info, 1);
  lapack::checkInfo(info, "dgels");
}

// The orders first, first + 2, ... of the tail. Even and odd orders decouple: they fit G(iω) + G(−iω) and
// G(iω) − G(−iω), with the real powers of y = scale/ω.
void fitParity(const MatsubaraMesh& mesh, Samples g, Window window, std::size_t first, const Tail& known,
               Tail& tail, const Context& context) {
  if (first >= tail.terms()) return;
  const std::size_t rows = window.to - window.from + 1, unknowns = (tail.terms() - first + 1) / 2;
  const auto reservation =
      context.reserve(double(sizeof(double)) * rows * (unknowns + 2 * g.width()), "The tail fit");
  std::vector<double> powers(rows * unknowns), targets(rows * 2 * g.width());
  for (std::size_t r = 0; r < rows; ++r) {
    const std::size_t n = window.from + r;
    const Complex z(0, mesh.frequency(n));
    const double y = tail.scale / z.imag();
    double power = std::pow(y, first);
    for (std::size_t c = 0; c < unknowns; ++c) {
      powers[c * rows + r] = power;
      power *= y * y;
    }
    for (std::size_t e = 0; e < g.width(); ++e) {
      const Complex above = g[mesh.position(n)][e] - known.at(z, e);
      const Complex below = g[mesh.mirrorPosition(n)][e] - known.at(-z, e);
      const Complex target = 0.5 * (first % 2 ? above - below : above + below);
      targets[2 * e * rows + r] = target.real();
      targets[(2 * e + 1) * rows + r] = target.imag();
    }
  }
  leastSquares(powers, targets, rows, context);
  constexpr Complex powersOfI[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
  for (std::size_t c = 0; c < unknowns; ++c) {
    const std::size_t p = first + 2 * c;
    for (std::size_t e = 0; e < g.width(); ++e) {
      const Complex solution(targets[2 * e * rows + c], targets[(2 * e + 1) * rows + c]);
      tail.coefficients[p * g.width() + e] = solution * powersOfI[p % 4];
    }
  }
}

// A bound on how far G(τ) differs between two tails: |Δm₁|/2 + (1/β) Σ |ΔG − Δm₁/z| beyond the mesh. The
// sum is taken as an integral over y = scale/ω. Being one of absolute values, it cannot vanish by chance.
double disagreement(const Tail& lower, Tail higher) {
  constexpr int nodes = 16;
  for (std::size_t k = 0; k < lower.coefficients.size(); ++k) higher.coefficients[k] -= lower.coefficients[k];
  double largest = 0;
  for (std::size_t e = 0; e < higher.width; ++e) {
    double bound = std::abs(std::exchange(higher.coefficients[higher.width + e], 0)) / 2;
    for (int k = 0; k < nodes; ++k) {
      const double y = (k + 0.5) / nodes;
      const Complex z(0, higher.scale / y);
      bound +=
          (std::abs(higher.at(z, e)) + std::abs(higher.at(-z, e))) / (2 * std::numbers::pi * nodes * y * y);
    }
    largest = std::max(largest, bound * higher.scale);
  }
  return largest;
}

// max |ω G(iω)|: the total weight of the poles that the mesh sees, which is 1 for an electron.
double weightOf(const MatsubaraMesh& mesh, Samples g) {
  double weight = 0;
  for (std::size_t n = 0; n < mesh.count; ++n) {
    const double frequency = std::max(mesh.frequency(n), 1 / mesh.beta);
    for (const std::size_t point : {mesh.position(n), mesh.mirrorPosition(n)}) {
      for (std::size_t e = 0; e < g.width(); ++e)
        weight = std::max(weight, frequency * magnitude(g[point][e]));
    }
  }
  return weight;
}

}  // namespace

Complex Tail::at(Complex z, std::size_t element) const {
  const Complex ratio = scale / z;
  Complex sum = 0;
  for (std::size_t p = terms(); p-- > 0;) sum = sum * ratio + coefficients[p * width + element];
  return sum;
}

std::vector<Complex> Tail::moments() const {
  auto result = coefficients;
  for (std::size_t k = 0; k < result.size(); ++k) result[k] *= std::pow(scale, double(k / width));
  return result;
}

Tail tailOfMoments(Samples moments, double scale) {
  Tail tail{scale, moments.width(), {moments[0], moments[moments.points]}};
  for (std::size_t k = 0; k < tail.coefficients.size(); ++k) {
    tail.coefficients[k] /= std::pow(scale, double(k / tail.width));
  }
  return tail;
}

Tail fitTail(const MatsubaraMesh& mesh, Samples g, Window window, std::size_t order, Samples known,
             const Context& context) {
  const Tail fixed = tailOfMoments(known, mesh.frequency(window.to + 1));
  Tail tail = fixed;
  tail.coefficients.resize((order + 1) * g.width());
  for (const std::size_t first : {known.points, known.points + 1}) {
    fitParity(mesh, g, window, first, fixed, tail, context);
  }
  return tail;
}

double tailResidual(const MatsubaraMesh& mesh, Samples g, Window window, const Tail& tail) {
  double largest = 0;
  for (std::size_t n = window.from; n <= window.to; ++n) {
    const Complex z(0, mesh.frequency(n));
    for (std::size_t e = 0; e < g.width(); ++e) {
      largest = std::max({largest, magnitude(g[mesh.position(n)][e] - tail.at(z, e)),
                          magnitude(g[mesh.mirrorPosition(n)][e] - tail.at(-z, e))});
    }
  }
  return largest;
}

void replaceByTail(const MatsubaraMesh& mesh, const Tail& tail, std::size_t from, Complex* values) {
  for (std::size_t n = from; n < mesh.count; ++n) {
    const Complex z(0, mesh.frequency(n));
    for (std::size_t e = 0; e < tail.width; ++e) {
      values[mesh.position(n) * tail.width + e] = tail.at(z, e);
      values[mesh.mirrorPosition(n) * tail.width + e] = tail.at(-z, e);
    }
  }
}

// Fits the outer half of the mesh at rising orders, and takes the fit that agrees best with the two beside
// it. Where the disagreement hardly falls with the order, weight may lie far beyond the mesh. The fits then
// miss most of it alike, so the estimate is raised, unless a residual that does not fall shows noise as the
// cause.
Continuation continueBeyondMesh(const MatsubaraMesh& mesh, Samples g, Samples known, const Context& context) {
  const Window window{mesh.count / 2, mesh.count - 1};
  const std::size_t fits = std::min(mostUnknowns, 2 * (mesh.count - window.from) / 3);
  Continuation best{{}, std::numeric_limits<double>::infinity()};
  if (fits < 3) return best;
  const auto fit = [&](std::size_t unknowns) {
    return fitTail(mesh, g, window, known.points - 1 + 2 * unknowns, known, context);
  };
  const double weight = weightOf(mesh, g);
  Tail present = fit(2);
  double before = disagreement(fit(1), present);
  double leastSpread = best.error;
  for (std::size_t unknowns = 3; unknowns <= fits && best.error > errorOfRounding; ++unknowns) {
    Tail next = fit(unknowns);
    const double after = disagreement(present, next), spread = std::max(before, after);
    if (spread == 0) return {present, 0};
    if (spread < leastSpread) {
      const bool isNoise = 2 * tailResidual(mesh, g, window, next) > tailResidual(mesh, g, window, present);
      const double gain = isNoise ? 1 : std::max(1 - after / spread, leastGain);
      best = {present, 2 * spread / (gain * gain * weight)};
      leastSpread = spread;
    }
    present = std::move(next);
    before = after;
  }
  return best;
}

}  // namespace fockspace::greens
