#include "cthyb/hybridization_fit.hpp"

#include "cthyb/components.hpp"
#include "cthyb/grids.hpp"
#include "cthyb/pole_basis.hpp"

namespace fockspace::cthyb {
namespace {

using Eigen::MatrixXd;

// The share of Δ to which clean data are fitted.
constexpr double cleanMisfit = 1e-8;

struct Samples {
  double beta;
  std::vector<double> frequencies;
  MatrixXd values;  // real parts above imaginary parts, with a column for each component
};

struct Attempt {
  std::vector<double> poles;
  MatrixXd weights;  // then rows for the constant and the slope
  double misfit;
};

Samples sampled(double beta, const Components& components, std::span<const Complex> values) {
  const int flavors = components.flavors;
  const auto indices = thinningIndices(values.size() / (flavors * flavors) - 1, 0.05);
  const std::size_t count = indices.size();
  Samples samples{beta, {}, MatrixXd(2 * count, components.count)};
  for (std::size_t n = 0; n < count; ++n) {
    samples.frequencies.push_back(matsubara(beta, indices[n]));
    std::vector<double> hermitian(components.count), rest(components.count);
    for (int k = 0; k < flavors * flavors; ++k) {
      const Complex value = values[indices[n] * flavors * flavors + k];
      components.add(k / flavors, k % flavors, value, hermitian.data());
      components.add(k / flavors, k % flavors, value * Complex(0, -1), rest.data());
    }
    for (int c = 0; c < components.count; ++c) {
      samples.values(n, c) = hermitian[c];
      samples.values(count + n, c) = rest[c];
    }
  }
  return samples;
}

// `noise` and the misfit are shares of the largest value.
Attempt attempt(const Samples& samples, double range, double noise, bool hasOffsets) {
  const PoleBasis basis(samples.beta, range);
  const auto count = Eigen::Index(samples.frequencies.size()), poles = basis.bounds.size();
  const double largest = samples.values.cwiseAbs().maxCoeff();
  MatrixXd design = MatrixXd::Zero(2 * count, poles + 2);
  design.leftCols(poles) = basis.atFrequencies(samples.frequencies);
  double weight = 0;
  for (Eigen::Index n = 0; n < count; ++n) {
    if (hasOffsets) {
      design(n, poles) = 1;
      design(count + n, poles + 1) = samples.frequencies[n];
    }
    weight = std::max(weight, std::min(samples.frequencies[n], range) * samples.values.row(count + n).norm());
  }
  Eigen::VectorXd bounds(poles + 2);
  bounds.head(poles) = weight * basis.bounds;
  bounds[poles] = 1e3 * largest;
  bounds[poles + 1] = 1e3 * largest / samples.frequencies.back();
  const MatrixXd weights =
      ridgeSolution(design / (noise * largest), bounds, samples.values / (noise * largest));
  const MatrixXd residual = design * weights - samples.values;
  return {basis.poles, weights, residual.cwiseAbs().maxCoeff() / largest};
}

// The sum of the least range that is as good as the widest: distant poles could mimic the offsets, with
// weights that ruin Δ(τ) at short times. Offsets are only taken if a somewhat wider range does not replace
// them.
Attempt simplestFit(const Samples& samples) {
  const double narrowest = 4 * samples.frequencies.front();
  const double widest = std::max(narrowest, 2 * samples.frequencies.back());
  const double best = attempt(samples, widest, cleanMisfit / 30, true).misfit;
  const double wanted = std::max(cleanMisfit, 3 * best), noise = wanted / 30;
  for (double range = narrowest;; range *= 2) {
    const Attempt withOffsets = attempt(samples, range, noise, true);
    if (withOffsets.misfit > wanted && range < widest) continue;
    for (const double wider : {range, 2 * range}) {
      if (Attempt plain = attempt(samples, wider, noise, false); plain.misfit <= wanted) return plain;
    }
    return withOffsets;
  }
}

double positivePartOf(double beta, const Components& components, const Attempt& fit) {
  constexpr int times = 64;
  double highest = 0, largest = 0;
  for (const int a : components.representatives) {
    for (int k = 0; k <= times; ++k) {
      double value = 0;
      for (std::size_t p = 0; p < fit.poles.size(); ++p)
        value += fit.weights(p, components.at(a, a).real.component) *
                 poleInTime(beta, fit.poles[p], beta * k / times);
      highest = std::max(highest, value);
      largest = std::max(largest, std::abs(value));
    }
  }
  return largest > 0 ? highest / largest : 0;
}

}  // namespace

HybridizationFit fitHybridization(double beta, const MatrixPattern& pattern,
                                  std::span<const Complex> values) {
  const Components components(pattern);
  const int flavors = components.flavors;
  const Samples samples = sampled(beta, components, values);
  HybridizationFit result{{}, std::vector<Complex>(flavors * flavors), 0, 0, 0};
  if (samples.values.cwiseAbs().maxCoeff() == 0) return result;

  const Attempt fit = simplestFit(samples);
  const std::size_t poles = fit.poles.size();
  result.poles.poles = fit.poles;
  std::vector<double> constant;
  for (int c = 0; c < components.count; ++c) {
    for (std::size_t p = 0; p < poles; ++p) result.poles.weights.push_back(fit.weights(p, c));
    constant.push_back(fit.weights(poles, c));
    result.slope = std::max(result.slope, std::abs(fit.weights(poles + 1, c)));
  }
  for (int k = 0; k < flavors * flavors; ++k)
    result.constant[k] = components.element(constant, k / flavors, k % flavors);
  result.misfit = fit.misfit;
  result.positivePart = positivePartOf(beta, components, fit);
  return result;
}

}  // namespace fockspace::cthyb
