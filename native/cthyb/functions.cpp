#include "cthyb/functions.hpp"

#include "cthyb/grids.hpp"
#include "cthyb/pole_basis.hpp"

namespace fockspace::cthyb {
namespace {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// The first column has the means, and the others their pooled deviations.
using Table = MatrixXd;

Table tableOf(const Estimates& estimates) {
  Table table(estimates.means.size(), 1 + estimates.deviations.cols());
  table.col(0) = estimates.means;
  table.rightCols(table.cols() - 1) = estimates.deviations;
  return table;
}

VectorXd errorsOf(const Table& table) { return Statistics::errors(table.rightCols(table.cols() - 1)); }

// The weights of the poles and then the constant, for each component. Each is a Table.
using PoleTables = std::vector<MatrixXcd>;

struct PoleFitter {
  PoleBasis basis;
  MatrixXd design;

  // `values` has real parts above imaginary parts. Their weights add up to `total`, and none is far above
  // `bound`. A `strictness` above 1 follows the values more closely than their errors ask.
  MatrixXcd fit(Table values, const Table& constant, const Table& total, double bound, double strictness,
                double floor) const {
    const auto size = values.rows() / 2, poles = design.cols();
    for (Eigen::Index n = 0; n < size; ++n) values.row(n) -= constant;
    const VectorXd errors = errorsOf(values);
    MatrixXd weighted(2 * size + 1, poles);
    Table data(2 * size + 1, values.cols());
    for (Eigen::Index row = 0; row < 2 * size; ++row) {
      const double noise = std::hypot(errors[row % size], errors[size + row % size]) / strictness + floor;
      weighted.row(row + 1) = design.row(row) / noise;
      data.row(row + 1) = values.row(row) / noise;
    }
    const double exactly = 1e9 / bound;
    weighted.row(0).setConstant(exactly);
    data.row(0) = exactly * total;
    MatrixXcd weights(poles + 1, values.cols());
    weights.topRows(poles) = ridgeSolution(weighted, bound * basis.bounds, data).cast<Complex>();
    weights.row(poles) = constant.cast<Complex>();
    return weights;
  }
};

// The errors are smooth, so they are only computed at the `anchors`, which include both ends.
Measured evaluate(const Components& components, const PoleTables& tables,
                  const std::vector<std::size_t>& anchors,
                  const std::function<Complex(std::size_t point, Eigen::Index pole)>& kernel,
                  const Context& context) {
  const std::size_t points = anchors.back() + 1, elements = components.flavors * components.flavors;
  const auto poles = tables[0].rows();
  context.requireMemory(32.0 * points * elements, "The Green's function of the impurity");
  Measured result{std::vector<double>(2 * points * elements), std::vector<double>(2 * points * elements)};
  context.parallelRanges(points, 256, [&](std::size_t begin, std::size_t end) {
    std::vector<Complex> x(components.count);
    for (std::size_t point = begin; point < end; ++point) {
      std::ranges::fill(x, 0);
      for (Eigen::Index p = 0; p < poles; ++p) {
        const Complex factor = kernel(point, p);
        for (int c = 0; c < components.count; ++c) x[c] += tables[c](p, 0).real() * factor;
      }
      for (std::size_t k = 0; k < elements; ++k) {
        const Complex value = components.element(x, k / components.flavors, k % components.flavors);
        result.values[2 * (point * elements + k)] = value.real();
        result.values[2 * (point * elements + k) + 1] = value.imag();
      }
    }
  });

  MatrixXcd atAnchors(anchors.size(), poles);
  for (Eigen::Index k = 0; k < atAnchors.size(); ++k)
    atAnchors(k / poles, k % poles) = kernel(anchors[k / poles], k % poles);
  const auto firsts = components.firstOfEqualElements();
  context.parallelFor(elements, [&](std::size_t element, int) {
    const auto& [real, imaginary] = components.at(element / components.flavors, element % components.flavors);
    if (firsts[element] != int(element) || (real.sign == 0 && imaginary.sign == 0)) return;
    const MatrixXcd values = times(atAnchors, real.sign * tables[real.component] +
                                                  Complex(0, imaginary.sign) * tables[imaginary.component]);
    const VectorXd errors[] = {errorsOf(values.real()), errorsOf(values.imag())};
    for (std::size_t k = element; k < elements; ++k) {
      for (std::size_t point = 0, next = 1; firsts[k] == int(element) && point < points; ++point) {
        if (point > anchors[next]) ++next;
        const double share = double(point - anchors[next - 1]) / double(anchors[next] - anchors[next - 1]);
        for (int part = 0; part < 2; ++part)
          result.errors[2 * (point * elements + k) + part] =
              (1 - share) * errors[part][next - 1] + share * errors[part][next];
      }
    }
  });
  return result;
}

// G = (A − Σ)⁻¹ and δG = G δΣ G, for each component.
std::vector<Table> dyson(const Problem& problem, const Components& components, const PoleTables& sigma,
                         const PoleFitter& fitter, const std::vector<double>& frequencies,
                         const Context& context) {
  const ComponentMatrices matrices(components);
  const std::size_t size = frequencies.size();
  const auto columns = sigma[0].cols(), poles = fitter.design.cols();
  std::vector<Table> tables(components.count, Table(2 * size, columns));
  context.parallelFor(size, [&](std::size_t n, int) {
    MatrixXcd kernel = MatrixXcd::Ones(1, poles + 1), own(components.count, columns);
    for (Eigen::Index p = 0; p < poles; ++p) kernel(0, p) = {fitter.design(n, p), fitter.design(size + n, p)};
    for (int c = 0; c < components.count; ++c) own.row(c) = times(kernel, sigma[c]);
    const MatrixXcd g = inverseOf(matrices.bareInverse(problem.hybridization, frequencies[n]) -
                                  matrices.matrixOf(own.col(0)));
    own = times(matrices.sandwich(g, g), own);
    own.col(0) = matrices.componentsOf(g);
    for (int c = 0; c < components.count; ++c) {
      tables[c].row(n) = own.row(c).real();
      tables[c].row(size + n) = own.row(c).imag();
    }
  });
  return tables;
}

std::vector<std::size_t> ascending(std::vector<std::size_t> points) {
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

}  // namespace

Functions functionsOf(const Problem& problem, const Components& components, const SelfEnergy& sigma,
                      const std::vector<double>& frequencies, double range, const Context& context) {
  const int count = components.count;
  const double beta = problem.beta;
  const PoleBasis basis(beta, range);
  const PoleFitter fitter{basis, basis.atFrequencies(frequencies)};
  const Table moments = tableOf(sigma.moments), weights = moments.bottomRows(count);
  // The spectrum of Σ is positive, so no weight exceeds the total. The margin keeps the bias far below the
  // noise.
  const double bound =
      2 * (weights.col(0).cwiseAbs() + 3 * errorsOf(weights)).maxCoeff() + 1e-12 * range * range;

  PoleTables sigmaPoles(count), greensPoles(count);
  context.parallelFor(count, [&](std::size_t c, int) {
    sigmaPoles[c] =
        fitter.fit(tableOf(sigma.values[c]), moments.row(c), weights.row(c), bound, 1, 1e-9 * range);
  });
  const auto greens = dyson(problem, components, sigmaPoles, fitter, frequencies, context);
  const Table zero = Table::Zero(1, moments.cols());
  std::vector<Table> totals(count, zero);
  for (int a = 0; a < components.flavors; ++a) totals[components.at(a, a).real.component](0, 0) = 1;
  context.parallelFor(count, [&](std::size_t c, int) {
    greensPoles[c] = fitter.fit(greens[c], zero, totals[c], 1, 30, 1e-8 / range);
  });

  const std::size_t half = problem.frequencyCount;
  std::vector<std::size_t> frequencyAnchors, timeAnchors;
  for (const std::size_t n : thinningIndices(half - 1, 0.1))
    frequencyAnchors.insert(frequencyAnchors.end(), {half - 1 - n, half + n});
  for (const std::size_t k : thinningIndices(half, 0.1))
    timeAnchors.insert(timeAnchors.end(), {k, 2 * half - k});
  const auto isConstant = [&](Eigen::Index p) { return p == basis.bounds.size(); };
  const auto inFrequency = [&](std::size_t point, Eigen::Index p) {
    if (isConstant(p)) return Complex(1);
    const Complex conjugate(-basis.poles[p], -matsubara(beta, double(point) - double(half)));
    return conjugate / (conjugate.real() * conjugate.real() + conjugate.imag() * conjugate.imag());
  };
  const auto inTime = [&](std::size_t point, Eigen::Index p) {
    return Complex(isConstant(p) ? 0 : poleInTime(beta, basis.poles[p], beta * point / (2.0 * half)));
  };
  return {evaluate(components, sigmaPoles, ascending(frequencyAnchors), inFrequency, context),
          evaluate(components, greensPoles, ascending(frequencyAnchors), inFrequency, context),
          evaluate(components, greensPoles, ascending(timeAnchors), inTime, context),
          matricesOf(components, sigma.moments)};
}

Measured matricesOf(const Components& components, const Estimates& pooled) {
  const VectorXd errors = Statistics::errors(pooled.deviations);
  Measured result;
  for (Eigen::Index first = 0; first < errors.size(); first += components.count) {
    for (int k = 0; k < components.flavors * components.flavors; ++k) {
      const auto& element = components.at(k / components.flavors, k % components.flavors);
      for (const auto& part : {element.real, element.imaginary}) {
        result.values.push_back(part.sign == 0 ? 0 : part.sign * pooled.means[first + part.component]);
        result.errors.push_back(std::abs(part.sign) * errors[first + part.component]);
      }
    }
  }
  return result;
}

}  // namespace fockspace::cthyb
