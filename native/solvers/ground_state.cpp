#include "solvers/ground_state.hpp"

#include <cstdio>
#include <optional>

#include "solvers/lanczos.hpp"

namespace fockspace {
namespace {

constexpr double roundingFloor = 1e-14;

class GroundStateSearch {
 public:
  GroundStateSearch(const LinearMap& hamiltonian, const Request& request, const VectorOps& ops)
      : hamiltonian_(hamiltonian), request_(request), ops_(ops), lanczos_(hamiltonian, ops) {}

  Solution run() && {
    // Rounding can let a second copy of the level into T, which spoils the vector. It then starts a new run.
    for (Buffer<double> start;;) {
      const auto fill = [&](double* v) {
        if (start.data()) {
          ops_.combine(1, start.data(), 0, v);
        } else {
          ops_.randomize(v, request_.seed);
        }
      };
      lanczos_.restart(fill);
      const std::optional<RitzPair> lowest = converge();
      if (!lowest) return {{}, iterations_};
      Level level{lowest->value, lowest->residual, {}};
      if (request_.wantsVectors) {
        lanczos_.restart(fill);
        start = {};
        level = measureLevel(hamiltonian_, gather(*lowest), lanczos_.scratch(), ops_);
        if (!(level.residual <= 2 * accuracy_ + 30 * roundingFloor * norm_)) {
          start = std::move(level.vector);
          continue;
        }
      }
      Solution solution{{}, iterations_, accuracy_, roundingOfLevels * norm_};
      solution.levels.push_back(std::move(level));
      return solution;
    }
  }

 private:
  std::optional<RitzPair> converge() {
    const Tridiagonal& matrix = lanczos_.matrix();
    const bool isRandomStart = iterations_ == 0;
    double residual = INFINITY;
    for (std::size_t nextTest = 1; iterations_ < request_.maxIterations;) {
      lanczos_.step();
      ++iterations_;
      if (isRandomStart && request_.ceiling < INFINITY &&
          rulesOutEigenvalue(matrix.weightBelow(request_.ceiling), ops_.dimension())) {
        return std::nullopt;
      }
      const bool isExhausted =
          matrix.beta.back() <= roundingFloor * std::max(norm_, std::abs(matrix.alpha.back()));
      if (matrix.size() < nextTest && !isExhausted && iterations_ < request_.maxIterations) continue;
      // A test costs about as much as a step on 1000 elements for each row of T.
      nextTest = matrix.size() +
                 std::clamp<std::size_t>(1000 * matrix.size() / ops_.dimension(), 1, 4 + matrix.size() / 50);
      RitzPair lowest = std::move(lanczos_.ritzPairs(0, 1)[0]);
      residual = lowest.residual;
      bestEnergy_ = std::min(bestEnergy_, lowest.value);  // a converged one trembles in its last digit
      ops_.context().report({"lanczos", iterations_, bestEnergy_, residual});
      if (isRandomStart) updateGoal(lowest);
      if (residual <= goal_) return lowest;
    }
    char detail[64];
    std::snprintf(detail, sizeof detail, ": the residual is %.2g, not %.2g", residual, goal_);
    throw request_.failure(detail);
  }

  // The gap to the next Ritz value is no help here: it says nothing of levels that are not yet resolved.
  void updateGoal(const RitzPair& lowest) {
    const auto extent = lanczos_.matrix().extent();
    norm_ = std::max(norm_, extent.norm);
    width_ = std::max(width_, extent.width);
    accuracy_ = request_.accuracyAt(lowest.value, width_);
    goal_ = std::max(residualFor(accuracy_, lowest.weight, ops_.dimension()), roundingFloor * norm_);
  }

  Buffer<double> gather(const RitzPair& pair) {
    Buffer<double> vector = ops_.zeros();
    for (std::size_t j = 0; j < pair.vector.size(); ++j) {
      lanczos_.step(pair.vector[j], vector.data());
      ops_.context().report({"eigenvector", j + 1, pair.value, pair.residual});
    }
    ops_.normalize(vector.data());
    return vector;
  }

  const LinearMap& hamiltonian_;
  const Request& request_;
  const VectorOps& ops_;
  Lanczos lanczos_;
  std::size_t iterations_ = 0;
  double bestEnergy_ = INFINITY, accuracy_ = 0, goal_ = 0, width_ = 0, norm_ = 0;
};

}  // namespace

Solution groundStateByLanczos(const LinearMap& hamiltonian, const Request& request, const VectorOps& ops,
                              Buffer<double>) {
  return GroundStateSearch(hamiltonian, request, ops).run();
}

Level measureLevel(const LinearMap& hamiltonian, Buffer<double> vector, double* scratch,
                   const VectorOps& ops) {
  const double energy = hamiltonian.apply(vector.data(), scratch, {}, ops.context());
  const double residual = std::sqrt(ops.combine(-energy, vector.data(), 1, scratch));
  return {energy, residual, std::move(vector)};
}

}  // namespace fockspace
