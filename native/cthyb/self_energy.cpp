#include "cthyb/self_energy.hpp"

namespace fockspace::cthyb {
namespace {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;

// A row for each component. The first column has the means, and the others the deviations of the bins, so
// that a linear map acts on all at once.
using Table = MatrixXcd;

Table tableOf(const Estimates& estimates, int first, int count) {
  Table table(count, 1 + estimates.deviations.cols());
  table.col(0) = estimates.means.segment(first, count).cast<Complex>();
  table.rightCols(table.cols() - 1) = estimates.deviations.middleRows(first, count).cast<Complex>();
  return table;
}

struct AtFrequency {
  MatrixXcd bare;  // A
  Table g, f, i, m;
};

// With particle-hole symmetry G and I are imaginary, and F is real.
Table channelOf(const Estimates& parts, int channel, int count, bool hasParticleHoleSymmetry) {
  const Table both = tableOf(parts, 2 * channel * count, 2 * count);
  const double real = !hasParticleHoleSymmetry || channel == 1,
               imaginary = !hasParticleHoleSymmetry || channel != 1;
  Table table(count, both.cols());
  for (int c = 0; c < count; ++c)
    table.row(c) = real * both.row(2 * c) + Complex(0, imaginary) * both.row(2 * c + 1);
  return table;
}

// Subtracts from `row` its regression on `control`, whose mean is zero but for noise and a bias below
// `floor`.
void regressOut(auto&& row, const Eigen::RowVectorXcd& control, double floor) {
  const auto bins = control.size() - 1;
  const Complex slope =
      control.tail(bins).dot(row.tail(bins)) / (control.tail(bins).squaredNorm() + floor * floor);
  row -= slope * control;
}

// Only the mean of F's two forms is measured. Their difference is [A, G], so a product with them in which
// F − [A, G]/2 stands right of B, and F + [A, G]/2 left of it, has the further term [[A, G], B]/2.
MatrixXcd commutatorTerm(const ComponentMatrices& matrices, const MatrixXcd& a, const MatrixXcd& b) {
  MatrixXcd map = matrices.sandwich(a, b);
  for (int c = 0; c < matrices.count; ++c) {
    const MatrixXcd g = matrices.matrixOf(Eigen::VectorXcd::Unit(matrices.count, c));
    map.col(c) -= matrices.componentsOf(0.5 * (times(g, times(a, b)) + times(times(b, a), g)));
  }
  return map;
}

// Real parts above imaginary parts.
MatrixXd deviationsOf(const Table& table) {
  MatrixXd parts(2 * table.rows(), table.cols() - 1);
  parts.topRows(table.rows()) = table.rightCols(parts.cols()).real();
  parts.bottomRows(table.rows()) = table.rightCols(parts.cols()).imag();
  return parts;
}

// Whether a difference of two estimators is far from zero. Then a state of high energy, which counts in the
// commutators but hardly in G, has not been met yet.
bool disagree(const Table& difference, const Statistics& statistics, double floor) {
  const double error = Statistics::errors(statistics.pooled(deviationsOf(difference))).norm();
  return std::abs(difference(0, 0)) > 7 * error + 1e3 * floor;
}

struct Improved {
  Table sigma;
  bool needsDyson;
};

// Σ, with the deviations of X: those are its own once the reference is near it.
Improved improved(const ComponentMatrices& matrices, const AtFrequency& at, const MatrixXcd& s,
                  const Statistics& statistics, double energyScale) {
  const MatrixXcd r = at.bare - s, one = MatrixXcd::Identity(matrices.dim, matrices.dim);
  Table dyson = times(matrices.sandwich(r, r), at.g);
  dyson.col(0) -= matrices.componentsOf(r);
  const Table oneSided = times(matrices.sandwich(r, one), at.f) +
                         times(0.5 * commutatorTerm(matrices, at.bare, r) - matrices.sandwich(s, r), at.g);
  Table x = at.m + at.i - 2 * times(matrices.sandwich(s, one), at.f) +
            times(matrices.sandwich(s, s) - commutatorTerm(matrices, at.bare, s), at.g);
  x.col(0) -= matrices.componentsOf(s);

  // The accuracy of the tables and fits.
  const double floor = 1e-7 * (r.norm() + energyScale);
  bool needsDyson = false;
  for (int c = 0; c < matrices.count; ++c) {
    const Eigen::RowVectorXcd first = oneSided.row(c) - x.row(c);
    Eigen::RowVectorXcd second = dyson.row(c) - oneSided.row(c);
    if (disagree(first, statistics, floor)) {
      x.row(c) = dyson.row(c);
      needsDyson = true;
      continue;
    }
    regressOut(second, first, floor);
    regressOut(x.row(c), first, floor);
    regressOut(x.row(c), second, floor);
  }
  const MatrixXcd mean = matrices.matrixOf(x.col(0));
  // Two fitted slopes make the scatter look smaller, and the true error larger.
  x *= (x.cols() - 1.0) / (x.cols() - 3.0);
  x.col(0) = matrices.componentsOf(s + times(inverseOf(one + times(mean, inverseOf(r))), mean));
  return {x, needsDyson};
}

// δG = G δΣ G, so an element of δΣ counts with the size of G in its row and its column.
double relativeError(const ComponentMatrices& matrices, const MatrixXcd& g, const MatrixXd& pooled) {
  const Eigen::VectorXd parts = Statistics::errors(pooled), sizes = g.rowwise().norm();
  const MatrixXcd errors =
      matrices.matrixOf(parts.head(matrices.count).cwiseMax(parts.tail(matrices.count)).cast<Complex>());
  if (!std::isfinite(parts.sum() + sizes.sum())) return INFINITY;
  double largest = 0;
  for (int a = 0; a < matrices.dim; ++a) {
    for (int b = 0; b < matrices.dim; ++b)
      largest = std::max(largest, std::abs(errors(a, b)) * std::sqrt(sizes[a] * sizes[b]));
  }
  return largest;
}

// Σ ~ M + (⟨{q, q†}⟩ − M²) / iω
Estimates momentsOf(const ComponentMatrices& matrices, const Table& m, const Table& second,
                    const Statistics& statistics) {
  const MatrixXcd mean = matrices.matrixOf(m.col(0)), one = MatrixXcd::Identity(matrices.dim, matrices.dim);
  Table both(2 * m.rows(), m.cols());
  both.topRows(m.rows()) = m;
  both.bottomRows(m.rows()) = second - 2 * times(matrices.sandwich(mean, one), m);
  both.col(0).tail(m.rows()) += matrices.componentsOf(times(mean, mean));
  return {both.col(0).real(), statistics.pooled(deviationsOf(both).topRows(both.rows()))};
}

}  // namespace

SelfEnergy estimateSelfEnergy(const Problem& problem, const Components& components,
                              const Statistics& statistics, const std::vector<double>& frequencies,
                              double energyScale, const Context& context) {
  const ComponentMatrices matrices(components);
  const int count = components.count;
  const std::size_t size = frequencies.size(), width = 2 * channels * count;
  const bool isSymmetric = problem.hasParticleHoleSymmetry;
  const Estimates averages = statistics.averages(statistics.layout.averages);
  const Table m = double(!isSymmetric) * tableOf(averages, count, count);

  SelfEnergy result{
      {}, momentsOf(matrices, m, tableOf(averages, 2 * count, count), statistics), 0, false, false};
  result.values.assign(count,
                       {Eigen::VectorXd(2 * size), MatrixXd(2 * size, result.moments.deviations.cols())});
  std::vector<double> relativeErrors(size);
  std::atomic<bool> missesStates = false;
  context.parallelFor(size, [&](std::size_t n, int) {
    const Estimates parts = statistics.averages({statistics.layout.functions.start + n * width, width});
    const AtFrequency at{matrices.bareInverse(problem.hybridization, frequencies[n]),
                         channelOf(parts, 0, count, isSymmetric), channelOf(parts, 1, count, isSymmetric),
                         channelOf(parts, 2, count, isSymmetric), m};
    const Table rough = improved(matrices, at, matrices.matrixOf(m.col(0)), statistics, energyScale).sigma;
    const auto [sigma, needsDyson] =
        improved(matrices, at, matrices.matrixOf(rough.col(0)), statistics, energyScale);
    if (needsDyson) missesStates = true;
    const MatrixXd deviations = deviationsOf(sigma), pooled = statistics.pooled(deviations);
    for (int c = 0; c < count; ++c) {
      Estimates& own = result.values[c];
      own.means[n] = sigma(c, 0).real();
      own.means[size + n] = sigma(c, 0).imag();
      own.deviations.row(n) = pooled.row(c);
      own.deviations.row(size + n) = pooled.row(count + c);
    }

    relativeErrors[n] = relativeError(matrices, inverseOf(at.bare - matrices.matrixOf(sigma.col(0))), pooled);
    if (n == 0) result.isFrozen = statistics.isFrozen(deviations, 1e-6 * energyScale);
  });
  result.largestRelativeError = std::ranges::max(relativeErrors);
  result.missesStates = missesStates;
  return result;
}

}  // namespace fockspace::cthyb
