// Sums over the k-points of a band structure. Each call copies the data of one range of them.
#include "addon/binding.hpp"
#include "dft/k_sum.hpp"
#include "dft/transport.hpp"
#include "linalg/finite.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(dft::KSumResult, "KSumResult", greens, moments);
FOCKSPACE_RECORD(dft::Transition, "NativeTransition", steps, begin, end);

namespace {

using dft::Complex;

void requireConsistent(bool isConsistent) {
  if (!isConsistent) throw Error("INVALID_ARGUMENT", "The data of the bands has been detached or changed.");
}

// From `begin` up to, but without, `end`.
struct KRange {
  std::size_t begin, end;

  template <typename T>
  std::vector<T> copyOf(std::span<T> all) const {
    requireConsistent(begin <= end && end <= all.size());
    return {all.begin() + begin, all.begin() + end};
  }
};
FOCKSPACE_RECORD(KRange, "KRange", begin, end);

// One spin of an array [k][spin][row][band].
struct BandView {
  std::span<Complex> data;
  std::size_t spins, spin, rows, cols;
};
FOCKSPACE_RECORD(BandView, "BandMatrices", data, spins, spin, rows, cols);

dft::BandMatrices copyBands(const BandView& view, KRange range) {
  const std::size_t size = view.rows * view.cols;
  requireConsistent(view.spin < view.spins && range.begin <= range.end &&
                    double(range.end) * view.spins * size <= view.data.size());
  dft::BandMatrices matrices{view.rows, view.cols, {}};
  matrices.values.reserve((range.end - range.begin) * size);
  for (std::size_t k = range.begin; k < range.end; ++k) {
    const auto matrix = view.data.subspan((k * view.spins + view.spin) * size, size);
    matrices.values.insert(matrices.values.end(), matrix.begin(), matrix.end());
  }
  requireFinite(reinterpret_cast<const double*>(matrices.values.data()), 2 * matrices.values.size(),
                "H(k) or a projector");
  return matrices;
}

// Σ − dc of one shell in the global frame, with the first of its rows in the projectors.
struct SelfEnergyView {
  std::size_t firstRow, dim;
  std::span<Complex> data;
};
FOCKSPACE_RECORD(SelfEnergyView, "NativeSelfEnergy", firstRow, dim, data);

// All that G(k, z) of one spin depends on.
struct LatticeView {
  std::span<unsigned> bandCounts;
  BandView hamiltonians, projectors;
  std::span<Complex> frequencies;  // z + μ ± h
  std::vector<SelfEnergyView> selfEnergies;
};
FOCKSPACE_RECORD(LatticeView, "NativeLattice", bandCounts, hamiltonians, projectors, frequencies,
                 selfEnergies);

dft::Lattice copyLattice(const LatticeView& view, KRange range) {
  dft::Lattice lattice{};
  lattice.firstK = range.begin;
  lattice.hamiltonians = copyBands(view.hamiltonians, range);
  lattice.projectors = copyBands(view.projectors, range);
  lattice.bandCounts = range.copyOf(view.bandCounts);
  const std::size_t most = lattice.mostBands();
  requireConsistent(lattice.hamiltonians.rows == most && lattice.projectors.cols == most &&
                    std::ranges::all_of(view.bandCounts, [&](unsigned count) { return count <= most; }));
  lattice.points = view.frequencies.size();
  lattice.frequencies = greens::toTiles({view.frequencies.data(), lattice.points, 1});
  for (const auto& [firstRow, dim, data] : view.selfEnergies) {
    requireConsistent(dim > 0 && firstRow + dim <= lattice.projectors.rows &&
                      data.size() == double(lattice.points) * dim * dim);
    lattice.selfEnergies.push_back({{firstRow, dim}, greens::toTiles({data.data(), lattice.points, dim})});
  }
  return lattice;
}

// A shell on which G is projected. It has a first row for each of its radial functions.
struct TargetView {
  std::size_t dim;
  std::span<unsigned> firstRows;
};
FOCKSPACE_RECORD(TargetView, "NativeTarget", dim, firstRows);

struct ProjectionView {
  BandView projectors;
  std::vector<TargetView> targets;
};
FOCKSPACE_RECORD(ProjectionView, "NativeProjection", projectors, targets);

struct KSumView {
  LatticeView lattice;
  std::optional<ProjectionView> projection;
  std::optional<std::span<double>> weights;  // without them, the results of the k-points follow each other
  std::optional<std::span<double>> pointWeights;  // with them, the frequencies are summed
};
FOCKSPACE_RECORD(KSumView, "KSum", lattice, projection, weights, pointWeights);

// The trace and then each target: of G at each frequency, and of the two matrices 1 and H(k).
Work<dft::KSumResult> sumOverK(KSumView view, KRange range) {
  dft::KSum sum{copyLattice(view.lattice, range), {}, {}, {}, !view.weights, {}};
  if (view.pointWeights) sum.pointWeights = KRange{0, sum.lattice.points}.copyOf(*view.pointWeights);
  if (view.weights) sum.weights = range.copyOf(*view.weights);
  if (view.projection) {
    sum.projectors = copyBands(view.projection->projectors, range);
    requireConsistent(sum.projectors.cols == sum.lattice.mostBands());
    for (const auto& [dim, firstRows] : view.projection->targets) {
      for (const std::size_t first : firstRows) requireConsistent(first + dim <= sum.projectors.rows);
      sum.targets.push_back({dim, {firstRows.begin(), firstRows.end()}});
    }
  }
  return [sum = std::move(sum)](const Context& context) { return dft::sumOverK(sum, context); };
}
FOCKSPACE_EXPORT(sumOverK, problem, range);

// Of the k-points in the range.
struct VelocityView {
  std::span<double> weights;
  std::span<unsigned> windows;  // [k][2]: the first band that has velocities, from 0, and how many have
  std::span<Complex> values;    // [k][row][column][axis], without padding
};
FOCKSPACE_RECORD(VelocityView, "NativeVelocities", weights, windows, values);

std::vector<dft::Velocities> copyVelocities(VelocityView view, const dft::Lattice& lattice) {
  const std::size_t count = lattice.bandCounts.size();
  requireConsistent(view.weights.size() == count && view.windows.size() == 2 * count);
  std::vector<dft::Velocities> velocities;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t first = view.windows[2 * k], bands = view.windows[2 * k + 1],
                      length = 3 * bands * bands;
    requireConsistent(first + bands <= lattice.bandCounts[k] && length <= view.values.size());
    velocities.push_back(
        {view.weights[k], first, bands, {view.values.begin(), view.values.begin() + length}});
    view.values = view.values.subspan(length);
  }
  return velocities;
}

struct TransportView {
  LatticeView lattice;
  VelocityView velocities;
  std::vector<dft::Transition> transitions;
  std::span<unsigned> pairs;  // 3a + b, for each pair of axes
};
FOCKSPACE_RECORD(TransportView, "NativeTransport", lattice, velocities, transitions, pairs);

// [transition][pair][point]
Work<Buffer<double>> transportDistribution(TransportView view, KRange range) {
  dft::Transport problem{copyLattice(view.lattice, range), {}, {}, {}};
  problem.velocities = copyVelocities(view.velocities, problem.lattice);
  problem.transitions = std::move(view.transitions);
  for (const dft::Transition& transition : problem.transitions)
    requireConsistent(transition.end + transition.steps <= problem.lattice.points);
  for (const unsigned pair : view.pairs) problem.pairs.push_back({pair / 3 % 3, pair % 3});
  return [problem = std::move(problem)](const Context& context) {
    return dft::transportDistribution(problem, context);
  };
}
FOCKSPACE_EXPORT(transportDistribution, problem, range);

}  // namespace
}  // namespace fockspace::addon
