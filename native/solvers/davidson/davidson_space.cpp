#include "solvers/davidson/davidson_space.hpp"

#include "simd/line_routines.hpp"
#include "solvers/davidson/ritz_rotation.hpp"

namespace fockspace {
namespace {

// In numbers. The pieces of all columns fit the second-level cache.
constexpr std::size_t pieceLength = 2056, piecesPerTask = 16;

// A floor this far above the noise of floats lets the probe tell a small share of it from 0.
constexpr double leastFloorInNoise = 1000;

// Σ of body(at, length, workspace, sums) over the pieces of a vector, in an order that does not depend on the
// threads. Each thread makes one workspace.
template <typename Make, typename Body>
std::vector<double> sumOverPieces(std::size_t sumCount, const VectorOps& ops, Make make, Body body) {
  constexpr std::size_t grain = pieceLength * piecesPerTask;
  const std::size_t tasks = (ops.numbers() + grain - 1) / grain;
  std::vector<std::vector<double>> parts(tasks);
  std::vector<std::optional<decltype(make())>> workspaces(ops.context().threads());
  ops.context().parallelFor(tasks, [&](std::size_t task, int worker) {
    if (!workspaces[worker]) workspaces[worker].emplace(make());
    parts[task].resize(sumCount);
    for (std::size_t at = task * grain, end = std::min(ops.numbers(), at + grain); at < end;
         at += pieceLength)
      body(at, std::min(pieceLength, end - at), *workspaces[worker], parts[task]);
  });
  std::vector<double> sums(sumCount);
  for (const auto& part : parts) std::ranges::transform(sums, part, sums.begin(), std::plus());
  return sums;
}

}  // namespace

// One piece of all vectors or of all images, in doubles. Complex ones are followed by i times each.
class DavidsonSpace::Piece {
 public:
  Piece(const DavidsonSpace& space, bool ofImages, bool withTurned)
      : space_(space),
        ofImages_(ofImages),
        lines_(space.size() * (withTurned ? 2 : 1)),
        room_((lines_.size() - space.keptCount_) * pieceLength) {}

  const double* const* load(std::size_t at, std::size_t length) {
    double* free = room_.data();
    for (std::size_t j = 0; j < lines_.size(); ++j) {
      if (j < space_.keptCount_) {
        lines_[j] = numbersOf(space_.kept_[j]) + at;
        continue;
      }
      if (j < space_.size()) {
        std::copy_n(numbersOf(space_.corrections_[j - space_.keptCount_]) + at, length, free);
      } else {
        simd::lineRoutines().doubles.turn(lines_[j - space_.size()], free, length);
      }
      lines_[j] = std::exchange(free, free + pieceLength);
    }
    return lines_.data();
  }

 private:
  template <typename Real>
  const Real* numbersOf(const Column<Real>& column) const {
    return (ofImages_ ? column.image : column.vector).data();
  }

  const DavidsonSpace& space_;
  bool ofImages_;
  std::vector<const double*> lines_;
  Buffer<double> room_;
};

double DavidsonSpace::floor() const {
  // Until the first correction has lowered the energy, the residual gives the scale.
  const double residual = residuals_.empty() ? hamiltonian_.meanDiagonal() / 10 : residuals_[0];
  return std::max({-energies_[0], residual / 2, leastFloorInNoise * hamiltonian_.floatNoise()});
}

void DavidsonSpace::add(std::vector<Buffer<float>> guesses, std::size_t roots) {
  corrections_.resize(std::max(corrections_.size(), guesses.size()));
  for (std::size_t j = 0; j < guesses.size(); ++j) corrections_[j].vector = std::move(guesses[j]);
  const std::size_t count = guesses.size();
  guesses.clear();
  applyToCorrections(count);
  rotate(roots);
}

void DavidsonSpace::improve(double goal) {
  std::vector<std::size_t> moving;
  for (std::size_t root = 0; root < residuals_.size(); ++root) {
    if (residuals_[root] <= goal) continue;
    std::swap(corrections_[moving.size()].vector, corrections_[root].vector);
    moving.push_back(root);
  }
  applyToCorrections(moving.size());
  rotate(energies_.size(), moving);
}

void DavidsonSpace::refresh() {
  keptCount_ = energies_.size();
  for (std::size_t root = 0; root < keptCount_; ++root)
    hamiltonian_.apply(kept_[root].vector.data(), kept_[root].image.data());
  measure(0);
  rotate(keptCount_);
}

void DavidsonSpace::truncate(std::size_t roots) {
  if (roots >= energies_.size()) return;
  keptCount_ = roots;
  energies_.resize(roots);
  residuals_.resize(roots);
}

void DavidsonSpace::applyToCorrections(std::size_t count) {
  correctionCount_ = count;
  for (auto& [vector, image] : std::span(corrections_).first(count)) {
    if (!image.data()) image = Buffer<float>(ops_.numbers());
    hamiltonian_.apply(vector.data(), image.data());
  }
  measure(keptCount_);
}

// An element of V† H V comes from the image of the earlier column, which is the more accurate one.
void DavidsonSpace::measure(std::size_t first) {
  const bool isComplex = hamiltonian_.isComplex();
  const std::size_t n = size(), fresh = n - first, rows = fresh * (isComplex ? 2 : 1), block = rows * 2 * n;
  struct Workspace {
    Piece vectors, images;
    std::vector<const double*> left, right;
    std::vector<double> products;
  };
  const auto make = [&] {
    return Workspace{{*this, false, isComplex}, {*this, true, false}, {}, {}, std::vector<double>(block)};
  };
  const auto sums = sumOverPieces(block, ops_, make, [&](auto at, auto length, Workspace& own, auto& part) {
    const double *const *vectors = own.vectors.load(at, length), *const *images = own.images.load(at, length);
    own.left.assign(vectors + first, vectors + n);
    if (isComplex) own.left.insert(own.left.end(), vectors + n + first, vectors + 2 * n);
    own.right.assign(vectors, vectors + n);
    own.right.insert(own.right.end(), images, images + n);
    simd::lineRoutines().overlaps(
        {own.left.data(), own.right.data(), rows, 2 * n, length, false, own.products.data()});
    std::ranges::transform(part, own.products, part.begin(), std::plus());
  });

  overlaps_ = overlaps_.resized(n, n);
  projected_ = projected_.resized(n, n);
  for (std::size_t j = first; j < n; ++j) {
    for (std::size_t i = 0; i <= j; ++i) {
      for (const auto& [matrix, column] : {std::pair(&overlaps_, i), std::pair(&projected_, n + i)}) {
        const std::size_t at = (j - first) * 2 * n + column;
        (*matrix)(j, i) = {sums[at], isComplex && i < j ? sums[at + fresh * 2 * n] : 0};
        (*matrix)(i, j) = std::conj((*matrix)(j, i));
      }
    }
  }
}

void DavidsonSpace::rotate(std::size_t roots, std::span<const std::size_t> moving) {
  RitzRotation rotation = ritzRotation(projected_, overlaps_, energies_.size(), roots, moving,
                                       hamiltonian_.isComplex(), ops_.context());
  energies_ = std::move(rotation.energies);
  projected_ = std::move(rotation.projected);
  overlaps_ = std::move(rotation.overlaps);
  while (kept_.size() < rotation.mixing.cols) kept_.push_back({ops_.zeros(), ops_.zeros()});
  corrections_.resize(std::max(corrections_.size(), energies_.size()));
  for (Column<float>& column : corrections_) {
    if (!column.vector.data()) column.vector = Buffer<float>(ops_.numbers());
  }
  mixColumns(rotation.mixing);
  keptCount_ = rotation.mixing.cols;
  correctionCount_ = 0;
  corrections_.resize(energies_.size());
}

void DavidsonSpace::mixColumns(const SmallMatrix& mixing) {
  const bool isComplex = hamiltonian_.isComplex();
  const std::size_t sources = size() * (isComplex ? 2 : 1), targets = mixing.cols, roots = energies_.size();
  std::vector<double> matrix;
  std::vector<std::uint32_t> rowOffsets, columnOffsets(sources);
  std::iota(columnOffsets.begin(), columnOffsets.end(), 0);
  for (std::size_t a = 0; a < targets; ++a) {
    rowOffsets.push_back(matrix.size());
    for (std::size_t b = 0; b < sources; ++b)
      matrix.push_back(b < size() ? mixing(b, a).real() : mixing(b - size(), a).imag());
  }
  struct Workspace {
    Piece vectors, images;
    Buffer<double> results;  // the new vectors, then their images
    std::vector<double*> lines;
  };
  const auto make = [&] {
    Workspace own{
        {*this, false, isComplex}, {*this, true, isComplex}, Buffer<double>(2 * targets * pieceLength), {}};
    for (std::size_t a = 0; a < 2 * targets; ++a) own.lines.push_back(&own.results[a * pieceLength]);
    return own;
  };
  const float least = floor();
  residuals_ = sumOverPieces(roots, ops_, make, [&](auto at, auto length, Workspace& own, auto& squares) {
    for (const auto& [piece, lines] :
         {std::pair(&own.vectors, &own.lines[0]), {&own.images, &own.lines[targets]}}) {
      simd::lineRoutines().doubles.multiply({matrix.data(), rowOffsets.data(), columnOffsets.data(),
                                             piece->load(at, length), lines, sources, targets, length});
    }
    for (std::size_t a = 0; a < targets; ++a) {
      std::copy_n(own.lines[a], length, kept_[a].vector.data() + at);
      std::copy_n(own.lines[targets + a], length, kept_[a].image.data() + at);
    }
    for (std::size_t root = 0; root < roots; ++root) {
      double* residual = own.lines[targets + root];
      squares[root] += simd::fastest().combine(-energies_[root], 0, own.lines[root], 1, residual, length);
      const float energy = energies_[root], floor = least, *diagonal = hamiltonian_.diagonal() + at;
      float* correction = corrections_[root].vector.data() + at;
      for (std::size_t i = 0; i < length; ++i)
        correction[i] = float(residual[i]) / std::max(diagonal[i] - energy, floor);
    }
  });
  for (double& residual : residuals_) residual = std::sqrt(residual);
}

}  // namespace fockspace
