#include "continuation/blur.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fockspace::continuation {

Blur::Blur(std::span<const double> nodes, double width) {
  constexpr double reach = 5;  // in standard deviations
  const auto centres = nodes.subspan(1, nodes.size() - 2);
  for (const double centre : centres) {
    const std::size_t first = std::ranges::lower_bound(centres, centre - reach * width) - centres.begin();
    std::vector<double> shares;
    for (std::size_t k = first; k < centres.size() && centres[k] <= centre + reach * width; ++k) {
      const double distance = centres[k] == centre ? 0 : (centres[k] - centre) / width;
      shares.push_back(std::exp(-distance * distance / 2) * (nodes[k + 2] - nodes[k]));
    }
    const double total = std::reduce(shares.begin(), shares.end());
    for (double& share : shares) share /= total;
    rows_.push_back({first, std::move(shares)});
  }
}

std::vector<double> Blur::spread(const double* hidden) const {
  std::vector<double> weights(rows_.size());
  for (const auto& [first, shares] : rows_) {
    for (std::size_t k = 0; k < shares.size(); ++k) weights[first + k] += shares[k] * *hidden;
    ++hidden;
  }
  return weights;
}

}  // namespace fockspace::continuation
