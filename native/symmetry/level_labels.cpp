#include "symmetry/level_labels.hpp"

#include <Eigen/Core>
#include <deque>

#include "kernels/row_builder.hpp"
#include "linalg/dense_eigen.hpp"
#include "solvers/state_mapper.hpp"

namespace fockspace {
namespace {

using Matrix = Eigen::MatrixXcd;
using Cluster = std::span<const StateVector>;

// An eigenvalue that is further from an integer shows that a cluster lacks a level.
constexpr double mostDeviation = 0.25;
// Smaller imaginary parts of M are errors of the vectors.
constexpr double leastImaginaryPart = 1e-3;

class LabellerRows {
 public:
  LabellerRows(const Labeller& labeller, const Basis& basis, const Context& context)
      : maps_(labeller.maps),
        table_(basis.table(context)),
        terms_(transposed(toTerms(labeller.terms, basis.space(), context), basis.space()), basis.space(),
               table_, table_, context) {
    for (const Symmetry& g : maps_) mappers_.emplace_back(std::span(&g.map, 1), basis, basis, context);
  }

  // Row i of A V.
  Eigen::RowVectorXcd times(std::size_t i, Cluster cluster) {
    Eigen::RowVectorXcd row = Eigen::RowVectorXcd::Zero(cluster.size());
    const auto add = [&](std::size_t column, Complex value) {
      for (std::size_t k = 0; k < cluster.size(); ++k) row[k] += value * cluster[k].elements().get(column);
    };
    const Representative target = table_->representative(i);
    for (const auto& [column, value] : terms_.row(target, scratch_)) add(column, value);
    // The sum equals its adjoint, and <t|U† is the image of t.
    for (std::size_t g = 0; g < maps_.size(); ++g) {
      const Component image = mappers_[g]({target.state, 1}, excitations_, spare_);
      const Location place = table_->locate(image.state);
      add(place.index, std::conj(maps_[g].character * image.amplitude) * place.amplitude / target.amplitude);
    }
    return row;
  }

 private:
  const std::vector<Symmetry>& maps_;
  std::deque<StateMapper> mappers_;
  Excitations excitations_, spare_;
  std::shared_ptr<const StateTable> table_;
  RowBuilder terms_;
  RowBuilder::Scratch scratch_;
};

// Gram-Schmidt on the rows of V, always taking the longest that is left: V[positions] = lower · unitary.
struct Pivots {
  Pivots(Cluster cluster, const Context& context)
      : lower(Matrix::Zero(cluster.size(), cluster.size())), unitary(cluster.size(), cluster.size()) {
    const std::size_t size = cluster.size(), dim = cluster[0].size();
    std::vector<double> left(dim);
    for (const StateVector& vector : cluster) {
      for (std::size_t i = 0; i < dim; ++i) left[i] += std::norm(vector.elements().get(i));
    }
    std::vector<Complex> overlaps;
    for (std::size_t p = 0; p < size; ++p) {
      context.checkpoint();
      positions.push_back(std::ranges::max_element(left) - left.begin());
      Eigen::RowVectorXcd row(size);
      for (std::size_t k = 0; k < size; ++k) row[k] = cluster[k].elements().get(positions[p]);
      for (std::size_t q = 0; q < p; ++q) {
        lower(p, q) = unitary.row(q).dot(row);
        row -= lower(p, q) * unitary.row(q);
      }
      lower(p, p) = row.norm();
      unitary.row(p) = row / lower(p, p);
      if (p + 1 == size) break;
      overlaps.assign(dim, 0);
      for (std::size_t k = 0; k < size; ++k) {
        const Complex weight = std::conj(unitary(p, k));
        for (std::size_t i = 0; i < dim; ++i) overlaps[i] += weight * cluster[k].elements().get(i);
      }
      for (std::size_t i = 0; i < dim; ++i) left[i] -= std::norm(overlaps[i]);
    }
  }

  // M, from the same rows of A V.
  Matrix solve(Matrix rows) const {
    for (Eigen::Index p = 0; p < rows.rows(); ++p) {
      for (Eigen::Index q = 0; q < p; ++q) rows.row(p) -= lower(p, q) * rows.row(q);
      rows.row(p) /= lower(p, p);
    }
    return Matrix(unitary.adjoint()) * rows;
  }

  std::vector<std::size_t> positions;
  Matrix lower, unitary;
};

// Turns the orthonormal columns among themselves into eigenvectors of `matrix`. Real ones stay real.
std::vector<double> diagonalizeOn(const Matrix& matrix, Matrix& columns, const Context& context) {
  Matrix part = Matrix(columns.adjoint()) * Matrix(matrix * columns);
  const bool isComplex = !part.imag().isZero(0);
  Eigen::MatrixXd real = part.real();
  double* data = isComplex ? reinterpret_cast<double*>(part.data()) : real.data();
  const auto values = hermitianEigen(data, part.rows(), isComplex, true, context);
  if (!isComplex) part = real.cast<Complex>();
  columns = Matrix(columns * part);
  return values;
}

int nearestInteger(double value) {
  if (std::abs(value - std::round(value)) < mostDeviation) return std::lround(value);
  throw Error("NOT_CONVERGED", "The levels are not accurate enough to tell their quantum numbers.");
}

// Combinations of a cluster's vectors that share their eigenvalues.
struct Eigenspace {
  Matrix columns;
  std::vector<int> eigenvalues;
};

std::vector<Eigenspace> splitBy(const Matrix& matrix, std::vector<Eigenspace> spaces,
                                const Context& context) {
  std::vector<Eigenspace> parts;
  for (auto& [columns, eigenvalues] : spaces) {
    const auto values = diagonalizeOn(matrix, columns, context);
    for (std::size_t begin = 0, end = 0; begin < values.size(); begin = end) {
      const int value = nearestInteger(values[begin]);
      while (end < values.size() && nearestInteger(values[end]) == value) ++end;
      parts.push_back({columns.middleCols(begin, end - begin), eigenvalues});
      parts.back().eigenvalues.push_back(value);
    }
  }
  return parts;
}

StateVector combined(Cluster cluster, const Eigen::VectorXcd& weights) {
  StateVector sum = StateVector::zeros(cluster[0].size(), cluster[0].isComplex || !weights.imag().isZero(0));
  const Elements<double> elements{sum.data.data(), sum.isComplex};
  for (std::size_t k = 0; k < cluster.size(); ++k) {
    for (std::size_t i = 0; i < sum.size(); ++i)
      elements.set(i, elements.get(i) + weights[k] * cluster[k].elements().get(i));
  }
  return sum;
}

class Labelling {
 public:
  Labelling(const LabellingProblem& problem, const Context& context) : problem_(problem), context_(context) {
    for (const Labeller& labeller : problem.labellers)
      labellers_.push_back(std::make_unique<LabellerRows>(labeller, *problem.basis, context));
  }

  LevelLabels run() && {
    const std::vector<double>& energies = problem_.energies;
    for (std::size_t begin = 0, end = 1; begin < energies.size(); begin = end++) {
      while (end < energies.size() && energies[end] - energies[end - 1] < problem_.window) ++end;
      addCluster(begin, Cluster(problem_.vectors).subspan(begin, end - begin));
    }
    return std::move(labels_);
  }

 private:
  std::vector<Eigenspace> eigenspacesOf(Cluster cluster) {
    const std::size_t size = cluster.size();
    const Pivots pivots(cluster, context_);
    std::vector<Eigenspace> spaces{{Matrix::Identity(size, size), {}}};
    for (const auto& labeller : labellers_) {
      Matrix rows(size, size);
      for (std::size_t p = 0; p < size; ++p) rows.row(p) = labeller->times(pivots.positions[p], cluster);
      Matrix matrix = pivots.solve(std::move(rows));
      if (!cluster[0].isComplex && matrix.imag().isZero(leastImaginaryPart / size)) matrix.imag().setZero();
      spaces = splitBy(matrix, std::move(spaces), context_);
    }
    return spaces;
  }

  void addCluster(std::size_t first, Cluster cluster) {
    const std::size_t size = cluster.size();
    std::vector<Eigenspace> spaces = eigenspacesOf(cluster);
    Matrix hamiltonian = Matrix::Zero(size, size);
    const double lowest = problem_.energies[first];
    for (std::size_t k = 0; k < size; ++k) hamiltonian(k, k) = problem_.energies[first + k] - lowest;
    std::size_t position = first;
    for (auto& [columns, eigenvalues] : spaces) {
      for (Eigen::Index k = 0; k < columns.cols(); ++k)
        labels_.eigenvalues.insert(labels_.eigenvalues.end(), eigenvalues.begin(), eigenvalues.end());
      if (spaces.size() == 1) return;
      const auto energies = diagonalizeOn(hamiltonian, columns, context_);
      context_.requireMemory(energies.size() * vectorBytes(cluster[0].size(), true), "Parting close levels");
      for (std::size_t k = 0; k < energies.size(); ++k) {
        context_.checkpoint();
        labels_.replacements.push_back({position++, lowest + energies[k], combined(cluster, columns.col(k))});
      }
    }
  }

  const LabellingProblem& problem_;
  const Context& context_;
  std::vector<std::unique_ptr<LabellerRows>> labellers_;
  LevelLabels labels_;
};

}  // namespace

LevelLabels labelLevels(const LabellingProblem& problem, const Context& context) {
  if (problem.vectors.size() != problem.energies.size()) throw Error("INTERNAL", "A level lacks its vector.");
  for (const StateVector& vector : problem.vectors) {
    if (vector.size() != problem.basis->table(context)->size())
      throw Error("INTERNAL", "A level is not in its basis.");
    context.memory().hold(vector.data.bytes());
  }
  return Labelling(problem, context).run();
}

}  // namespace fockspace
