#include "solvers/davidson/inertia_probe.hpp"

#include "simd/line_routines.hpp"

namespace fockspace {
namespace {

// Molecules take 25 to 40 steps. Beyond this, the diagonal is of little help.
constexpr std::size_t mostSteps = 100;

// A random vector has less than this share of its typical weight in a given state with a probability of 1e-6.
constexpr double leastWeight = 1e-12;

// The pieces of all vectors stay in the second-level cache.
constexpr std::size_t piece = 8192;

// A complex vector counts as a real one of twice the length, on which |x><x| is the sum over x and i x.
// A and M are in units of the floor, and the vectors are rescaled in each step so that ρ is near 1.
class Probe {
 public:
  Probe(double threshold, double floor, std::span<const KnownLevel> known, ShiftedHamiltonian& hamiltonian)
      : hamiltonian_(hamiltonian),
        ops_(hamiltonian.ops()),
        threshold_(threshold),
        floor_(floor),
        pieces_((ops_.numbers() + piece - 1) / piece),
        residual_(ops_.numbers()),
        direction_(ops_.numbers()),
        work_(ops_.numbers()) {
    for (const KnownLevel& level : known) {
      // This puts the level's eigenvalue at about 1.
      const double weight = 1 + (threshold - level.energy) / floor;
      penalties_.push_back({Buffer<float>(ops_.numbers()), weight});
      const float* x = penalties_.back().vector.data();
      ops_.narrow(1, level.vector, penalties_.back().vector.data());
      if (!hamiltonian.isComplex()) continue;
      penalties_.push_back({Buffer<float>(ops_.numbers()), weight});
      float* turned = penalties_.back().vector.data();
      ops_.context().parallelRanges(ops_.numbers(), piece, [=](std::size_t at, std::size_t end) {
        simd::lineRoutines().floats.turn(x + at, turned + at, end - at);
      });
    }
  }

  ProbeOutcome run(std::uint64_t seed) && {
    begin(seed);
    double rho = precondition([](std::size_t, std::size_t) {});
    double inverseShare = 1, sumOfInverses = 1;  // ρ_0 / ρ_j, and its sum
    turnDirection(0);
    for (std::size_t step = 0; step < mostSteps; ++step) {
      double curvature = hamiltonian_.applyShifted(direction_.data(), work_.data(), threshold_, 1 / floor_);
      for (const Penalty& penalty : penalties_)
        curvature += penalty.weight * penalty.overlap * penalty.overlap;
      ops_.context().report({"probe", hamiltonian_.applications()});
      if (!std::isfinite(curvature)) break;
      if (curvature <= 0) return {ProbeOutcome::Kind::missingLevel, std::move(direction_)};

      const double scale = 1 / std::sqrt(rho), next = advance(scale, rho / curvature);
      inverseShare /= next;
      sumOfInverses += inverseShare;
      // Without known levels the answer rules out a whole sector, and must be as sure as that of Lanczos.
      const double weight = 1 / sumOfInverses;
      if (penalties_.empty() ? rulesOutEigenvalue(weight, ops_.numbers())
                             : weight * ops_.numbers() < leastWeight)
        return {ProbeOutcome::Kind::nothingElse};
      turnDirection(scale * next);
      rho = next;
    }
    return {ProbeOutcome::Kind::undecided};
  }

 private:
  struct Penalty {
    Buffer<float> vector;
    double weight, overlap = 0;  // the latter with the direction
  };

  template <typename Body>
  double sumOverPieces(Body body) const {
    return ops_.context().parallelSum(pieces_, [&](std::size_t k, int) {
      return body(k * piece, std::min(piece, ops_.numbers() - k * piece));
    });
  }

  // M^-½ r is uniformly random.
  void begin(std::uint64_t seed) {
    ops_.randomize(residual_.data(), seed);
    sumOverPieces([&](std::size_t at, std::size_t n) {
      const float threshold = threshold_, floor = floor_;
      for (std::size_t i = at; i < at + n; ++i)
        residual_[i] *= std::sqrt(std::max(hamiltonian_.diagonal()[i] - threshold, floor) / floor);
      return 0.0;
    });
  }

  // Lets `update` change a piece of r, and then sets work = M^-1 r. Returns ρ.
  template <typename Change>
  double precondition(Change update) {
    return sumOverPieces([&](std::size_t at, std::size_t n) {
      update(at, n);
      const float threshold = threshold_, floor = floor_;
      const float *r = residual_.data() + at, *diagonal = hamiltonian_.diagonal() + at;
      float* z = work_.data() + at;
      for (std::size_t i = 0; i < n; ++i) z[i] = r[i] * (floor / std::max(diagonal[i] - threshold, floor));
      return routines_.floatDot(r, z, n);
    });
  }

  // r = scale (r - length A p), where work holds A p without the penalties.
  double advance(double scale, double length) {
    return precondition([&](std::size_t at, std::size_t n) {
      float* r = residual_.data() + at;
      routines_.floatCombine(-scale * length, 0, work_.data() + at, scale, r, n);
      for (const auto& [x, weight, overlap] : penalties_)
        routines_.floatCombine(-scale * length * weight * overlap, 0, x.data() + at, 1, r, n);
    });
  }

  // p = work + keep p
  void turnDirection(double keep) {
    const std::size_t count = penalties_.size();
    std::vector<double> overlaps(pieces_ * count);
    sumOverPieces([&](std::size_t at, std::size_t n) {
      float* p = direction_.data() + at;
      routines_.floatCombine(1, 0, work_.data() + at, keep, p, n);
      for (std::size_t j = 0; j < count; ++j)
        overlaps[j * pieces_ + at / piece] = routines_.floatDot(penalties_[j].vector.data() + at, p, n);
      return 0.0;
    });
    for (std::size_t j = 0; j < count; ++j)
      penalties_[j].overlap = std::accumulate(&overlaps[j * pieces_], &overlaps[j * pieces_] + pieces_, 0.0);
  }

  ShiftedHamiltonian& hamiltonian_;
  const VectorOps& ops_;
  const simd::Routines& routines_ = simd::fastest();
  double threshold_, floor_;
  std::size_t pieces_;
  Buffer<float> residual_, direction_, work_;
  std::vector<Penalty> penalties_;
};

}  // namespace

ProbeOutcome probeBelow(double threshold, double floor, std::span<const KnownLevel> known, std::uint64_t seed,
                        ShiftedHamiltonian& hamiltonian) {
  return Probe(threshold, floor, known, hamiltonian).run(seed);
}

}  // namespace fockspace
