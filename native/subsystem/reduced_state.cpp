#include "subsystem/reduced_state.hpp"

#include "linalg/lapack.hpp"
#include "linalg/parallel_blas.hpp"
#include "subsystem/gram_blocks.hpp"

namespace fockspace {
namespace {

// Unlike hermitianEigen it needs no Context, so that several can run side by side.
std::vector<double> eigenvaluesOf(double* matrix, int n, bool isComplex) {
  using namespace lapack;
  const int length = blockedWorkLength(n);
  std::vector<double> values(n), work(length);
  std::vector<Z> complexWork(isComplex ? length : 0);
  int integerWork = 0, info = 0;
  if (isComplex) {
    zheevd_("N", "L", n, asComplex(matrix), n, values.data(), complexWork.data(), length, work.data(), length,
            &integerWork, 1, info, 1, 1);
  } else {
    dsyevd_("N", "L", n, matrix, n, values.data(), work.data(), length, &integerWork, 1, info, 1, 1);
  }
  checkInfo(info, isComplex ? "zheevd" : "dsyevd");
  return values;
}

// No true eigenvalue is negative, so the lowest shows how far rounding has moved the zeros.
void dropZeros(std::vector<double>& ascending) {
  const double noise =
      std::max(4 * std::numeric_limits<double>::epsilon() * ascending.back(), -2 * ascending[0]);
  std::erase_if(ascending, [=](double value) { return value <= std::max(noise, 0.0); });
}

}  // namespace

Buffer<double> reducedDensityMatrix(const WaveFunction& psi, const Region& region, const RegionStates& rows,
                                    const Context& context) {
  const std::size_t size = rows.size(), width = psi.isComplex() ? 2 : 1;
  const double bytes = double(sizeof(double)) * width * size * size;
  // The matrix, and its blocks or later its copy for the caller.
  context.requireMemory(2 * bytes, "The reduced density matrix");
  const auto reservation = context.reserve(bytes, "The reduced density matrix");

  const CutBlocks cut(psi, region.modes.bits(), Side::region, context);
  std::vector<std::vector<std::size_t>> places;
  for (const auto& block : cut.blocks()) {
    places.emplace_back();
    for (const State state : block.rows) {
      places.back().push_back(rows.find(state));
      if (places.back().back() == rows.missing) throw rows.lacks(state);
    }
  }

  const GramBlocks grams = gramBlocks(psi, cut, region.signs, context);
  Buffer<double> matrix(width * size * size);
  const Elements<double> out{matrix.data(), psi.isComplex()};
  for (std::size_t b = 0; b < places.size(); ++b) {
    const Elements<const double> gram{grams.matrices[b].data(), psi.isComplex()};
    const auto& place = places[b];
    for (std::size_t j = 0; j < place.size(); ++j) {
      context.checkpoint();
      out.set(place[j] * (size + 1), gram.get(j * (place.size() + 1)).real());
      for (std::size_t i = j + 1; i < place.size(); ++i) {
        const Complex entry = gram.get(j * place.size() + i);
        out.set(place[i] * size + place[j], entry);
        out.set(place[j] * size + place[i], {entry.real(), 0 - entry.imag()});
      }
    }
  }
  return matrix;
}

std::vector<double> entanglementSpectrum(const WaveFunction& psi, const Region& region,
                                         const Context& context) {
  const CutBlocks cut(psi, region.modes.bits(), Side::smaller, context);
  GramBlocks grams = gramBlocks(psi, cut, region.signs, context);
  std::vector<std::vector<double>> byBlock(cut.blocks().size());
  parallelBlas(context, byBlock.size(), [&](std::size_t b) {
    byBlock[b] = eigenvaluesOf(grams.matrices[b].data(), cut.blocks()[b].rows.size(), psi.isComplex());
    dropZeros(byBlock[b]);
  });

  std::vector<double> weights;
  for (const auto& some : byBlock) weights.insert(weights.end(), some.begin(), some.end());
  std::ranges::sort(weights, std::greater());
  const double total = std::accumulate(weights.rbegin(), weights.rend(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace fockspace
