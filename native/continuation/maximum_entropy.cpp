#include "continuation/maximum_entropy.hpp"

#include "continuation/entropy_fit.hpp"
#include "continuation/hat_functions.hpp"

namespace fockspace::continuation {
namespace {

using Solution = EntropyFit::Solution;

// The best fit absorbs the noise of about one equation in ten, so the true spectrum has this much more χ².
constexpr double aboveLeast = 1.1;
// For each equation. A closer fit would follow the noise that neighbouring frequencies have in common.
constexpr double lowestChiSquared = 0.5;
constexpr double alphaRatio = 5;

// Solutions at falling α, from the default model on, until `isEnough` or until Newton's method stalls.
std::vector<Solution> descend(EntropyFit& fit, const std::function<bool(const Solution&)>& isEnough,
                              const Context& context) {
  std::vector<Solution> path{fit.start()};
  while (!isEnough(path.back())) {
    auto next = fit.solve(path.back().alpha / alphaRatio, path.back());
    if (!next) break;
    path.push_back(std::move(*next));
    context.report({"maximum entropy", path.size() - 1});
  }
  return path;
}

Solution atGivenAlpha(EntropyFit& fit, double alpha, const Context& context) {
  const auto path = descend(fit, [&](const Solution& s) { return s.alpha <= alphaRatio * alpha; }, context);
  if (auto solution = fit.solve(alpha, path.back())) return *solution;
  throw Error("NOT_CONVERGED", "Maximum entropy has not converged at this alpha. Raise it, or leave it out.");
}

Solution atChosenAlpha(EntropyFit& fit, double equations, double totalWeight, const Context& context) {
  // χ² exceeds its least value by at most 2α times the entropy of the best fit, which is below about
  // 10·totalWeight. Here that is 2% of χ².
  const auto isEnough = [&](const Solution& s) {
    return s.chiSquared <= lowestChiSquared * equations || 1000 * s.alpha * totalWeight <= s.chiSquared;
  };
  const auto path = descend(fit, isEnough, context);
  const double target = std::max(aboveLeast * path.back().chiSquared, lowestChiSquared * equations);
  const auto first = std::ranges::find_if(path, [&](const Solution& s) { return s.chiSquared <= target; });
  if (first == path.begin() || first == path.end()) return path.front();
  Solution below = *first, above = *(first - 1);
  for (int halvings = 0; halvings < 4; ++halvings) {  // α to 10%
    auto middle = fit.solve(std::sqrt(below.alpha * above.alpha), below);
    if (!middle) break;
    (middle->chiSquared <= target ? below : above) = std::move(*middle);
  }
  return below;
}

Buffer<double> valuesOf(const EntropyProblem& problem, const std::vector<Component>& components,
                        const Solution& solution, const Context& context) {
  const std::size_t dim = problem.data.dim, hats = problem.model.size(), count = problem.points.size();
  context.requireMemory(double(sizeof(Complex)) * count * dim * dim, "The function on the real axis");
  Buffer<double> values(2 * count * dim * dim);
  std::vector<double> constants;
  std::vector<std::vector<double>> blurred;
  const Blur blur(problem.nodes, problem.blur);
  for (const double* weights = solution.weights.data(); const Component& component : components) {
    constants.push_back(component.constant -
                        std::inner_product(weights, weights + hats, component.constantSlopes.begin(), 0.0));
    blurred.push_back(blur.spread(weights));
    weights += hats;
  }
  const std::size_t grain = greens::pointsPerTask(hats * (components.size() + 30));
  context.parallelRanges(count, grain, [&](std::size_t begin, std::size_t end) {
    std::vector<Complex> kernel(hats);
    for (std::size_t point = begin; point < end; ++point) {
      transformHats(problem.nodes, problem.points[point], kernel.data());
      Complex* g = reinterpret_cast<Complex*>(values.data()) + point * dim * dim;
      for (std::size_t c = 0; c < components.size(); ++c) {
        const double* weights = blurred[c].data();
        components[c].matrix.addTo(
            g, dim, std::inner_product(kernel.begin(), kernel.end(), weights, Complex(constants[c])));
      }
    }
  });
  return values;
}

}  // namespace

EntropyResult maximumEntropy(const EntropyProblem& problem, const Context& context) {
  const MatsubaraData& data = problem.data;
  const double totalWeight = data.dim * std::reduce(problem.model.begin(), problem.model.end());
  constexpr double usualCombinations = 20;
  context.requireMemory(sizeof(double) * std::pow(data.dim, 4) / 4 *
                            (usualCombinations * usualCombinations + problem.model.size()),
                        "Maximum entropy for a block of " + std::to_string(data.dim) + " rows");
  const std::vector<Component> components =
      componentsOf(data, problem.nodes, Blur(problem.nodes, problem.blur), totalWeight, context);
  const std::size_t equations = 2 * data.frequencies.size() * components.size();
  EntropyFit fit(components, data.dim, problem.model, context);
  const Solution solution = problem.alpha ? atGivenAlpha(fit, *problem.alpha, context)
                                          : atChosenAlpha(fit, equations, totalWeight, context);
  return {valuesOf(problem, components, solution, context), solution.alpha, solution.chiSquared, equations};
}

}  // namespace fockspace::continuation
