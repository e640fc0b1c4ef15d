#include "greens/pole_sums.hpp"

#include <array>
#include <vector>

namespace fockspace::greens {
namespace {

// Points are taken in batches, over which the inner loops vectorize.
constexpr std::size_t batch = 64;
using Lanes = std::array<double, batch>;

bool isMirrored(std::span<const Complex> points) {
  return std::equal(points.begin(), points.end(), points.rbegin(),
                    [](Complex a, Complex b) { return a == std::conj(b); });
}

// body(first, count) for each batch.
template <typename Body>
void forBatches(std::size_t points, std::size_t poles, const Context& context, Body body) {
  context.parallelRanges(points, batch * pointsPerTask(batch * poles),
                         [&](std::size_t begin, std::size_t end) {
                           for (std::size_t first = begin; first < end; first += batch)
                             body(first, std::min(batch, end - first));
                         });
}

}  // namespace

// G(x ± iy) = A ∓ iyB, with A = Σ w d/(d² + y²), B = Σ w/(d² + y²) and d = x − E.
void polesAtFrequencies(PoleList poles, std::span<const Complex> frequencies, Complex* out,
                        std::size_t stride, const Context& context) {
  const std::size_t size = frequencies.size();
  const bool mirrored = isMirrored(frequencies);
  const auto sumBatch = [&](std::size_t first, std::size_t count) {
    Lanes x{}, ySquared{}, aRe{}, aIm{}, bRe{}, bIm{};
    for (std::size_t l = 0; l < count; ++l) {
      x[l] = frequencies[first + l].real();
      ySquared[l] = frequencies[first + l].imag() * frequencies[first + l].imag();
    }
    for (std::size_t k = 0; k < poles.energies.size(); ++k) {
      if (poles.weights[k] == 0.0) continue;
      const double energy = poles.energies[k], re = poles.weights[k].real(), im = poles.weights[k].imag();
      for (std::size_t l = 0; l < count; ++l) {
        const double d = x[l] - energy, b = 1 / (d * d + ySquared[l]), a = d * b;
        aRe[l] += re * a;
        aIm[l] += im * a;
        bRe[l] += re * b;
        bIm[l] += im * b;
      }
    }
    for (std::size_t l = 0; l < count; ++l) {
      const std::size_t point = first + l;
      const Complex a(aRe[l], aIm[l]), iyB = frequencies[point].imag() * Complex(-bIm[l], bRe[l]);
      out[point * stride] = a - iyB;
      if (mirrored) out[(size - 1 - point) * stride] = a + iyB;
    }
  };
  forBatches(mirrored ? (size + 1) / 2 : size, poles.energies.size(), context, sumBatch);
}

// Each pole decays away from one end, τ = 0 if E ≥ 0 and τ = β otherwise, so no exponent is positive.
void polesAtTimes(PoleList poles, double beta, bool isBosonic, std::size_t size, Complex* out,
                  std::size_t stride, const Context& context) {
  const double step = beta / double(size - 1);
  forBatches(size, poles.energies.size(), context, [&](std::size_t first, std::size_t count) {
    std::array<Complex, batch> sums{};
    for (std::size_t k = 0; k < poles.energies.size(); ++k) {
      if (poles.weights[k] == 0.0) continue;
      const bool fromEnd = poles.energies[k] < 0;
      const double rate = std::abs(poles.energies[k]), ratio = std::exp(-rate * step);
      const double denominator =
          isBosonic ? std::expm1(-beta * rate) * (fromEnd ? -1 : 1) : -1 - std::exp(-beta * rate);
      const Complex amplitude = poles.weights[k] / denominator;
      double decay = std::exp(-rate * (step * double(fromEnd ? size - first - count : first)));
      for (std::size_t l = 0; l < count && decay > 0; ++l) {
        sums[fromEnd ? count - 1 - l : l] += amplitude * decay;
        decay *= ratio;
      }
    }
    for (std::size_t l = 0; l < count; ++l) out[(first + l) * stride] = sums[l];
  });
}

}  // namespace fockspace::greens
