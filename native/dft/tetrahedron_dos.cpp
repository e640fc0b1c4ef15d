#include "dft/tetrahedron_dos.hpp"

#include <array>

namespace fockspace::dft {
namespace {

// A band is flat in a tetrahedron if it spans less than this share of a step of the energies.
constexpr double flatSpan = 0.01;
constexpr std::size_t tetrahedraPerReport = 1024;

struct Corner {
  double level;
  std::size_t k;
};
using Corners = std::array<Corner, 4>;
using PerCorner = std::array<double, 4>;

// The mean of δ(E − ε) λ_c over a tetrahedron, for the barycentric coordinates λ_c of its corners. Their
// levels ascend, and e₀ ≤ E < e₃. The cut ε = E is one triangle or two; each adds its share of the DOS times
// the λ_c of its centre, which is a third of that share for each vertex.
PerCorner cornerShares(const Corners& corners, double energy) {
  const auto e = [&](int c) { return corners[c].level; };
  // The cut meets the edge from corner i to corner j at the fraction t.
  const auto t = [&](int i, int j) { return (energy - e(i)) / (e(j) - e(i)); };
  PerCorner shares{};
  const auto addVertex = [&](int i, int j, double third) {
    shares[i] += third * (1 - t(i, j));
    shares[j] += third * t(i, j);
  };
  if (energy < e(1)) {
    const double third = t(0, 1) * t(0, 2) / (e(3) - e(0));
    for (const int j : {1, 2, 3}) addVertex(0, j, third);
  } else if (energy >= e(2)) {
    const double third = t(3, 1) * t(3, 2) / (e(3) - e(0));
    for (const int j : {0, 1, 2}) addVertex(3, j, third);
  } else {
    const double one = t(0, 2) * (1 - t(1, 3)) / (e(3) - e(0));
    const double other = t(1, 2) * (1 - t(0, 2)) / (e(3) - e(1));
    addVertex(0, 3, one);
    addVertex(1, 2, other);
    addVertex(0, 2, one + other);
    addVertex(1, 3, one + other);
  }
  return shares;
}

// |P_mν|²
double weightOf(const ProjectorWindow& window, std::size_t orbital, std::size_t band) {
  if (band < window.firstBand || band >= window.firstBand + window.bands) return 0;
  const auto p = window.projector[orbital * window.bands + band - window.firstBand];
  return p.real() * p.real() + p.imag() * p.imag();
}

// Adds one band in one tetrahedron, whose share of the zone is `volume`. `weights` is room for each orbital.
void addBand(const DosProblem& problem, const Corners& corners, std::size_t band, double volume,
             std::span<PerCorner> weights, ProjectedDos& dos) {
  const auto& energies = problem.energies;
  const double lowest = corners.front().level, highest = corners.back().level;
  if (highest < energies.front() || lowest > energies.back()) return;
  dos.covered += volume;
  if (highest - lowest < flatSpan * (energies[1] - energies[0])) dos.flat += volume;

  std::size_t i = std::ranges::lower_bound(energies, lowest) - energies.begin();
  const auto isWithinBand = [&] { return i < energies.size() && energies[i] < highest; };
  if (!isWithinBand()) return;
  for (std::size_t m = 0; m < problem.orbitals; ++m) {
    for (int c = 0; c < 4; ++c) weights[m][c] = volume * weightOf(problem.windows[corners[c].k], m, band);
  }
  for (; isWithinBand(); ++i) {
    const PerCorner shares = cornerShares(corners, energies[i]);
    double* values = &dos.values[i * problem.orbitals];
    for (const PerCorner& w : weights)
      *values++ += shares[0] * w[0] + shares[1] * w[1] + shares[2] * w[2] + shares[3] * w[3];
  }
}

}  // namespace

ProjectedDos tetrahedronDos(const DosProblem& problem, const Context& context) {
  const std::size_t size = problem.energies.size() * problem.orbitals;
  const auto memory = context.reserve(sizeof(double) * size, "The projected DOS");
  ProjectedDos dos{Buffer<double>(size), 0, 0};
  std::vector<PerCorner> weights(problem.orbitals);
  for (std::size_t t = 0; t < problem.tetrahedra.size() / tetrahedronColumns; ++t) {
    if (t % tetrahedraPerReport == 0) context.report({"dos", t + 1});
    context.checkpoint();
    const double* row = &problem.tetrahedra[t * tetrahedronColumns];
    Corners corners;
    for (int c = 0; c < 4; ++c) corners[c].k = std::size_t(row[1 + c]) - 1;
    for (std::size_t band = problem.firstBand; band <= problem.lastBand; ++band) {
      for (Corner& corner : corners) corner.level = problem.levels[corner.k * problem.bands + band];
      std::ranges::sort(corners, {}, &Corner::level);
      addBand(problem, corners, band, row[0] * problem.volume, weights, dos);
    }
  }
  return dos;
}

}  // namespace fockspace::dft
