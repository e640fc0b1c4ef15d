#include "solvers/davidson/ritz_rotation.hpp"

namespace fockspace {
namespace {

using Coefficients = std::vector<Complex>;

// A smaller share of a column's squared norm would magnify the rounding of its image too much. That of a step
// passes on to the next step, where it could grow again.
constexpr double leastShareOfCorrection = 1e-5, leastShareOfStep = 0.05;

Coefficients times(const SmallMatrix& matrix, const Coefficients& x) {
  Coefficients y(matrix.rows);
  for (std::size_t j = 0; j < matrix.cols; ++j) {
    for (std::size_t i = 0; i < matrix.rows; ++i) y[i] += matrix(i, j) * x[j];
  }
  return y;
}

Complex inner(const Coefficients& x, const Coefficients& y) {
  Complex sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += std::conj(x[i]) * y[i];
  return sum;
}

// Gram-Schmidt, twice, in the metric of the overlaps.
void appendIfNew(std::vector<Coefficients>& basis, Coefficients x, const SmallMatrix& overlaps,
                 double leastShare) {
  const double before = inner(x, times(overlaps, x)).real();
  for (int pass = 0; pass < 2; ++pass) {
    const Coefficients weighted = times(overlaps, x);
    for (const Coefficients& known : basis) {
      const Complex along = inner(known, weighted);
      for (std::size_t i = 0; i < x.size(); ++i) x[i] -= along * known[i];
    }
  }
  const double after = inner(x, times(overlaps, x)).real();
  if (!(after > leastShare * before && before > 0)) return;
  for (Complex& element : x) element /= std::sqrt(after);
  basis.push_back(std::move(x));
}

// B† matrix B
SmallMatrix transformed(const SmallMatrix& matrix, const std::vector<Coefficients>& basis) {
  SmallMatrix result(basis.size(), basis.size());
  for (std::size_t j = 0; j < basis.size(); ++j) {
    const Coefficients image = times(matrix, basis[j]);
    for (std::size_t i = 0; i < basis.size(); ++i) result(i, j) = inner(basis[i], image);
  }
  return result;
}

SmallMatrix fromColumns(const std::vector<Coefficients>& columns) {
  SmallMatrix matrix(columns[0].size(), columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j) std::ranges::copy(columns[j], &matrix(0, j));
  return matrix;
}

}  // namespace

RitzRotation ritzRotation(const SmallMatrix& projected, const SmallMatrix& overlaps, std::size_t earlierRoots,
                          std::size_t roots, std::span<const std::size_t> moving, bool isComplex,
                          const Context& context) {
  std::vector<Coefficients> basis;
  for (std::size_t j = 0; j < overlaps.cols; ++j) {
    Coefficients unit(overlaps.cols);
    unit[j] = 1;
    appendIfNew(basis, std::move(unit), overlaps, leastShareOfCorrection);
  }
  SmallMatrix eigenvectors = transformed(projected, basis);
  std::vector<double> energies = eigenvectors.diagonalize(isComplex, context);
  energies.resize(std::min(roots, energies.size()));

  const SmallMatrix orthonormal = fromColumns(basis);
  std::vector<Coefficients> columns;
  for (std::size_t root = 0; root < energies.size(); ++root)
    columns.push_back(times(orthonormal, {&eigenvectors(0, root), &eigenvectors(0, root) + basis.size()}));
  for (const std::size_t root : moving) {
    Coefficients step = columns[root];
    std::fill_n(step.begin(), earlierRoots, 0);
    appendIfNew(columns, std::move(step), overlaps, leastShareOfStep);
  }
  return {std::move(energies), fromColumns(columns), transformed(projected, columns),
          transformed(overlaps, columns)};
}

}  // namespace fockspace
