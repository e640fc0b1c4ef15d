#include "solvers/spectra/pole_table.hpp"

#include "basis/rounding.hpp"
#include "runtime/communicator.hpp"

namespace fockspace {
namespace {

// Relative to the largest energy: a pole this near to 0 is static, and two this near to each other are one.
constexpr double staticEnergy = 1e-12, sameEnergy = 1e-14;
// Relative to Σ |a| |b|: what static poles may leave as they cancel, and a weight that counts for nothing.
constexpr double staticRemainder = 1e-7, negligibleWeight = 1e-18;
// Relative to the weights that are summed.
constexpr double roundingOfWeights = 1e-14;

Error overflow() { return {"NOT_FINITE", "A weight overflows. Rescale the operators."}; }

}  // namespace

void PoleTable::add(Column column, Frame frame, double factor, std::size_t first, std::size_t stride,
                    GrowthGuard& guard) {
  const auto inFrame = [&](double energy) { return frame.direction * (energy - frame.origin) + 0.0; };
  for (const double energy : column.energies) largestEnergy = std::max(largestEnergy, std::abs(energy));
  const bool isTruncated = column.truncated.size() > 0;
  for (std::size_t i = 0; i < column.elements.size(); ++i) {
    const auto& [weights, norms, isParallel] = column.elements[i];
    if (weights.empty()) continue;
    Function& function = functions[first + i * stride];
    guard.add(2 * sizeof(Pole) * weights.size());
    for (std::size_t k = 0; k < weights.size(); ++k)
      function.poles.push_back({inFrame(column.energies[k]), factor * weights[k], frame.direction > 0});
    const double scale = std::abs(factor) * norms;
    function.scale += scale;
    if (!std::isfinite(function.scale)) throw overflow();
    if (isTruncated) function.shares.push_back({runs.size(), scale, isParallel ? 2 : 1});
  }
  if (!isTruncated) return;
  for (double& alpha : column.truncated.alpha) alpha = inFrame(alpha);
  runs.push_back(std::move(column.truncated));
}

void PoleTable::add(PoleTable other) {
  largestEnergy = std::max(largestEnergy, other.largestEnergy);
  for (std::size_t f = 0; f < functions.size(); ++f) {
    Function &function = functions[f], added = std::move(other.functions[f]);
    function.poles.insert(function.poles.end(), added.poles.begin(), added.poles.end());
    for (const auto& [run, scale, power] : added.shares)
      function.shares.push_back({runs.size() + run, scale, power});
    function.scale += added.scale;
    if (!std::isfinite(function.scale)) throw overflow();
  }
  std::ranges::move(other.runs, std::back_inserter(runs));
}

void PoleTable::sumOver(const Communicator& comm, const Context& context) {
  comm.allReduce(context, {&largestEnergy, 1}, Communicator::Reduction::max);
  std::vector<double> packed;  // of each run its length, alpha and beta
  for (const auto& [alpha, beta] : runs) {
    packed.push_back(alpha.size());
    packed.insert(packed.end(), alpha.begin(), alpha.end());
    packed.insert(packed.end(), beta.begin(), beta.end());
  }
  runs.clear();
  std::vector<std::size_t> firstRuns;
  for (const auto& list : comm.allGatherLists<double>(context, packed)) {
    firstRuns.push_back(runs.size());
    for (auto at = list.begin(); at != list.end();) {
      const std::size_t length = *at++;
      runs.push_back({{at, at + length}, {at + length, at + 2 * length}});
      at += 2 * length;
    }
  }
  for (Function& function : functions) {
    for (Share& share : function.shares) share.run += firstRuns[comm.rank()];
    const auto join = [&]<typename T>(std::vector<T>& items) {
      for (const auto& list : comm.allGatherLists<T>(context, std::exchange(items, {})))
        items.insert(items.end(), list.begin(), list.end());
    };
    join(function.poles);
    join(function.shares);
    function.scale = comm.sum(context, function.scale);
  }
}

void PoleTable::separateStaticWeight() {
  for (Function& function : functions) {
    Complex remainder = 0;
    std::erase_if(function.poles, [&](const Pole& pole) {
      if (std::abs(pole.energy) > staticEnergy * largestEnergy) return false;
      remainder += pole.weight;
      if (pole.isForward) function.staticWeight += pole.weight;
      return true;
    });
    // Some copies of a level without the others leave a true pole.
    if (roughMagnitude(remainder) > staticRemainder * function.scale)
      function.poles.push_back({0, remainder});
  }
}

void PoleTable::tidy(const Context& context) {
  for (Function& function : functions) {
    context.checkpoint();
    std::vector<Pole> all = std::exchange(function.poles, {});
    std::ranges::stable_sort(all, {}, &Pole::energy);
    for (auto pole = all.begin(); pole != all.end();) {
      const double start = pole->energy;
      Complex weight = 0;
      double summed = 0, moment = 0;
      for (; pole != all.end() && pole->energy - start <= sameEnergy * largestEnergy; ++pole) {
        weight += pole->weight;
        summed += roughMagnitude(pole->weight);
        moment += roughMagnitude(pole->weight) * (pole->energy - start);
      }
      if (roughMagnitude(weight) > std::max(negligibleWeight * function.scale, roundingOfWeights * summed))
        function.poles.push_back({start + moment / summed, weight});
    }
  }
}

}  // namespace fockspace
