// Diagonalizes W†B OP W, where W is a B-orthonormal basis of all that lies outside the locked basis.
// With several ranks, each holds and diagonalizes the whole matrix.
#include <numeric>

#include "arpack/search.hpp"
#include "linalg/dense_eigen.hpp"

namespace fockspace::arpack {
namespace {

std::vector<Complex> elementsOf(const double* x, const Space& space) {
  std::vector<Complex> elements(space.dimension());
  for (std::size_t k = 0; k < space.dimension(); ++k)
    elements[k] = space.isComplex ? Complex(x[2 * k], x[2 * k + 1]) : x[k];
  return elements;
}

// Near a pole, the errors of the linear solves are large but lie along its eigenvector. Taking one triangle
// for the whole would spread them over all directions.
void averageWithAdjoint(Buffer<double>& matrix, const Space& columns) {
  const std::size_t n = columns.dimension(), width = columns.isComplex ? 2 : 1;
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = j + 1; i < n; ++i) {
      double *lower = &matrix[width * (j * n + i)], *upper = &matrix[width * (i * n + j)];
      lower[0] = (lower[0] + upper[0]) / 2;
      if (columns.isComplex) lower[1] = (lower[1] - upper[1]) / 2;
    }
  }
}

// The eigenvectors replace the matrix. All ranks take those of rank 0, as phases depend on the processor.
std::vector<double> diagonalize(Buffer<double>& matrix, std::size_t n, const Space& space) {
  auto values = hermitianEigen(matrix.data(), n, space.isComplex, true, space.context);
  const VectorOps ranks(space.share, space.isComplex, space.context);
  ranks.agreeOn(values);
  ranks.agreeOn(matrix);
  return values;
}

// Vectors and their coordinates in W.
class Frame {
 public:
  explicit Frame(const Search& search)
      : op_(search.op), space_(op_.space), isWhole_(!op_.hasMetric() && search.locked.size() == 0) {
    if (!isWhole_) buildBasis(search.locked);
  }

  Space coordinates() const {
    return {Share::whole(isWhole_ ? space_.dimension() : basis_.size()), space_.isComplex, space_.context};
  }

  Vector basisVector(std::size_t k) const { return isWhole_ ? unitVector(k) : space_.copy(basis_[k].data()); }

  Vector vectorAt(const std::vector<Complex>& coordinates) const {
    if (!isWhole_) return space_.combination(coordinates, basis_);
    Vector x = space_.undivided().zero();
    store(coordinates, x.data());
    return space_.shareOf(x.data());
  }

  void storeCoordinates(const Vector& x, double* target) const {
    if (!isWhole_) return store(space_.overlaps(basis_, op_.metric(x.data()).data()), target);
    space_.gather(x.data(), target);
  }

 private:
  Vector unitVector(std::size_t k) const {
    Vector x = space_.undivided().zero();
    x[space_.width() * k] = 1;
    return space_.shareOf(x.data());
  }

  void store(const std::vector<Complex>& elements, double* target) const {
    for (const Complex z : elements) {
      *target++ = z.real();
      if (space_.isComplex) *target++ = z.imag();
    }
  }

  // The eigenvectors of B P, which is positive semi-definite, outside its null space.
  void buildBasis(const LockedBasis& locked) {
    const std::size_t n = space_.dimension(), length = space_.width() * n;
    Buffer<double> gram(length * n);
    double largest = 0;
    for (std::size_t k = 0; k < n; ++k) {
      Vector x = unitVector(k);
      largest = std::max(largest, space_.norm(op_.metric(x.data()).data()));
      locked.project(x.data());
      space_.gather(op_.metric(x.data()).data(), &gram[k * length]);
    }
    const auto weights = diagonalize(gram, n, space_);
    if (weights[0] < -Transformation::metricNoise * largest) throw op_.indefiniteMetric();
    const double roundingOfZero = 8 * n * roundoff * largest;
    for (std::size_t k = locked.size(); k < n; ++k) {
      if (weights[k] <= roundingOfZero) continue;
      double* x = basis_.emplace_back(space_.shareOf(&gram[k * length])).data();
      locked.project(x);
      space_.scale(1 / std::sqrt(weights[k]), x);
    }
  }

  const Transformation& op_;
  const Space& space_;
  bool isWhole_;  // W = 1
  std::vector<Vector> basis_;
};

}  // namespace

double denseSearchBytes(const Problem& problem) {
  constexpr double matrices = 3;
  return (problem.isComplex ? sizeof(Complex) : sizeof(double)) * matrices * problem.share.dimension *
         problem.share.dimension;
}

Findings searchDensely(const Search& search) {
  const Transformation& op = search.op;
  const Context& context = op.space.context;
  const auto reservation = context.reserve(denseSearchBytes(op.problem), "Diagonalizing the whole operator");
  const Frame frame(search);
  const Space coordinates = frame.coordinates();
  const std::size_t n = coordinates.dimension(), length = coordinates.doubles();
  Findings result{Findings::Ending::exact, {}, {}};
  if (n == 0) return result;

  Buffer<double> matrix(length * n);
  Vector image = op.space.zero();
  for (std::size_t k = 0; k < n; ++k) {
    op.apply(frame.basisVector(k).data(), image.data());
    search.locked.project(image.data());
    frame.storeCoordinates(image, &matrix[k * length]);
    context.checkpoint();
  }

  if (op.isSelfAdjoint()) {
    averageWithAdjoint(matrix, coordinates);
    const auto values = diagonalize(matrix, n, op.space);
    std::vector<std::size_t> order(n);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return search.ranking.rank(values[k]); });
    order.resize(std::min(n, search.count));
    for (const std::size_t k : order) {
      result.thetas.push_back(values[k]);
      result.vectors.push_back(frame.vectorAt(elementsOf(&matrix[k * length], coordinates)));
    }
    return result;
  }
  SchurForm schur(std::move(matrix), n, coordinates.isComplex, context);
  const std::size_t count =
      schur.bringForward(search.count, [&](Complex a, Complex b) { return search.ranking.precedes(a, b); });
  for (std::size_t k = 0; k < count; ++k) {
    result.thetas.push_back(schur.value(k));
    result.vectors.push_back(frame.vectorAt(schur.basisVector(k)));
  }
  return result;
}

}  // namespace fockspace::arpack
