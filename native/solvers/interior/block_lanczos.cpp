#include "solvers/interior/block_lanczos.hpp"

#include <cmath>

#include "runtime/random.hpp"

namespace fockspace {

BlockLanczos::BlockLanczos(Map map, TallMatrix& vectors, std::size_t locked, std::size_t given,
                           std::uint64_t seed)
    : map_(std::move(map)), vectors_(vectors), locked_(locked), seed_(seed) {
  for (std::size_t k = given; k < width; ++k)
    vectors.ops().randomize(vectors.column(locked + k), scramble(++seed_));
  const std::vector<double> squares = squaredNorms(locked);
  vectors.projectOut({0, locked}, {locked, width});
  orthonormalizeNext(squares);
}

void BlockLanczos::step() {
  const std::size_t old = size();
  map_(vectors_.column(next()), vectors_.column(next() + width));
  projected_ = projected_.resized(old + width, old + width);
  const auto removeAndRecord = [&](std::size_t first) {
    const SmallMatrix components = vectors_.projectOut({first, next() - first}, {next(), width});
    for (std::size_t column = std::max(first, locked_); column < next(); ++column) {
      for (std::size_t k = 0; k < width; ++k)
        projected_(old + k, column - locked_) -= std::conj(components(column - first, k));
    }
  };
  removeAndRecord(locked_ + std::exchange(coupledFrom_, old));
  const std::vector<double> squares = squaredNorms(next());
  removeAndRecord(0);
  vectors_.copy({next(), width}, next() + width);
  orthonormalizeNext(squares);
  coupling_ = vectors_.overlaps({next(), width}, {next() + width, width});
}

std::vector<double> BlockLanczos::squaredNorms(std::size_t first) const {
  std::vector<double> squares;
  for (const double* column : vectors_.pointers({first, width}))
    squares.push_back(vectors_.ops().dot(column, column));
  return squares;
}

// The columns have been made orthogonal to all before them once, and had these norms before that.
void BlockLanczos::orthonormalizeNext(const std::vector<double>& squaresBefore) {
  const VectorOps& ops = vectors_.ops();
  for (std::size_t k = 0; k < width; ++k) {
    double* column = vectors_.column(next() + k);
    double square =
        k > 0 ? ops.orthogonalize(vectors_.pointers({next(), k}), column) : ops.dot(column, column);
    // What is left of a column that has nearly cancelled is not orthogonal. If nothing is, any other will do.
    if (square <= 1e-3 * squaresBefore[k])
      square = ops.orthogonalize(vectors_.pointers({0, next() + k}), column);
    if (square <= 1e-200) {
      ops.randomize(column, scramble(++seed_));
      ops.orthogonalize(vectors_.pointers({0, next() + k}), column);
    }
    ops.normalize(column);
  }
}

const std::vector<BlockLanczos::Ritz>& BlockLanczos::findRitzPairs() {
  ritzVectors_ = projected_;
  const std::vector<double> negated =
      ritzVectors_.diagonalize(vectors_.isComplex(), vectors_.ops().context());
  ritz_.clear();
  for (std::size_t j = 0; j < size(); ++j) {
    double square = 0;
    for (std::size_t i = 0; i < width; ++i) {
      Complex component = 0;
      for (std::size_t k = 0; k < width; ++k)
        component += coupling_(i, k) * ritzVectors_(size() - width + k, j);
      square += std::norm(component);
    }
    ritz_.push_back({-negated[j], std::sqrt(square)});
  }
  return ritz_;
}

void BlockLanczos::keep(std::size_t count) {
  vectors_.mix(locked_, ritzVectors_.resized(size(), count));
  vectors_.copy({next(), width}, locked_ + count);
  projected_ = {count, count};
  for (std::size_t j = 0; j < count; ++j) projected_(j, j) = -ritz_[j].value;
  coupledFrom_ = 0;
}

}  // namespace fockspace
