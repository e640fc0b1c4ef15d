// The products B_a(ω) = v_a A(ω) are made once for a batch of k-points. Each Ω then costs only the traces
// tr[B_a(ω + Ω) B_b(ω)], which run along ω.
#include "dft/transport.hpp"

#include <cmath>
#include <memory>
#include <numbers>

namespace fockspace::dft {
namespace {

using greens::tileSize;

constexpr std::size_t axes = 3;
constexpr std::size_t pointsPerTask = 128, transitionsPerTask = 8;
constexpr double batchBytes = 2e6, operationsPerTask = 1e5, overheadPerTile = 50;

// B of a batch of k-points, as [k][axis][row][column][re, im][point].
class Products {
 public:
  Products(std::size_t count, std::size_t mostBands, std::size_t tiles)
      : mostBands_(mostBands), points_(tiles * tileSize), values_(count * length(mostBands, tiles)) {}

  static std::size_t length(std::size_t mostBands, std::size_t tiles) {
    return axes * mostBands * mostBands * 2 * tiles * tileSize;
  }

  // The real parts. The imaginary ones follow after points().
  double* element(std::size_t k, std::size_t axis, std::size_t i, std::size_t j) {
    return values_.data() + (((k * axes + axis) * mostBands_ + i) * mostBands_ + j) * 2 * points_;
  }
  std::size_t points() const { return points_; }

 private:
  std::size_t mostBands_, points_;
  Buffer<double> values_;
};

class Multiplier {
 public:
  explicit Multiplier(const Transport& problem) : problem_(problem), greens_(problem.lattice) {}

  // Fills entry `slot` of the batch from the k-point k.
  void fill(std::size_t k, std::size_t firstTile, std::size_t endTile, Products& products, std::size_t slot) {
    const Velocities& v = problem_.velocities[k];
    if (v.bands == 0) return;
    greens_.select(k);
    for (std::size_t tile = firstTile; tile < endTile; ++tile) {
      takeSpectralPart(greens_.at(tile), v);
      for (std::size_t axis = 0; axis < axes; ++axis) {
        for (std::size_t i = 0; i < v.bands; ++i) {
          for (std::size_t j = 0; j < v.bands; ++j) {
            const Tile sum = product(v, axis, i, j);
            double* out = products.element(slot, axis, i, j) + tile * tileSize;
            std::copy_n(sum.re, tileSize, out);
            std::copy_n(sum.im, tileSize, out + products.points());
          }
        }
      }
    }
  }

 private:
  void takeSpectralPart(const Tile* g, const Velocities& v) {
    constexpr double factor = 0.5 / std::numbers::pi;
    const std::size_t stride = greens_.bands();
    g += v.firstBand * (stride + 1);
    spectral_.resize(v.bands * v.bands);
    for (std::size_t i = 0; i < v.bands; ++i) {
      for (std::size_t j = 0; j < v.bands; ++j) {
        const Tile &element = g[i * stride + j], &mirror = g[j * stride + i];
        Tile& out = spectral_[i * v.bands + j];
        for (std::size_t lane = 0; lane < tileSize; ++lane) {
          out.re[lane] = -factor * (element.im[lane] + mirror.im[lane]);
          out.im[lane] = factor * (element.re[lane] - mirror.re[lane]);
        }
      }
    }
  }

  Tile product(const Velocities& v, std::size_t axis, std::size_t i, std::size_t j) const {
    Tile sum{};
    for (std::size_t l = 0; l < v.bands; ++l) {
      const Complex z = v.values[(i * v.bands + l) * axes + axis];
      const Tile& x = spectral_[l * v.bands + j];
      for (std::size_t lane = 0; lane < tileSize; ++lane) {
        sum.re[lane] += z.real() * x.re[lane] - z.imag() * x.im[lane];
        sum.im[lane] += z.real() * x.im[lane] + z.imag() * x.re[lane];
      }
    }
    return sum;
  }

  const Transport& problem_;
  LatticeGreens greens_;
  std::vector<Tile> spectral_;
};

// The part of the result that one task owns.
struct Patch {
  std::size_t firstPoint, firstTransition;
};

void addTraces(const Transport& problem, const Velocities& v, Products& products, std::size_t slot,
               Patch patch, double* result, const Context& context) {
  const std::size_t points = problem.lattice.points, imaginary = products.points();
  const std::size_t last = std::min(problem.transitions.size(), patch.firstTransition + transitionsPerTask);
  const double weight = v.weight;
  for (std::size_t p = 0; p < problem.pairs.size(); ++p) {
    for (std::size_t i = 0; i < v.bands; ++i) {
      context.throwIfAborted();
      for (std::size_t j = 0; j < v.bands; ++j) {
        const double* lower = products.element(slot, problem.pairs[p].b, j, i);
        for (std::size_t t = patch.firstTransition; t < last; ++t) {
          const Transition& transition = problem.transitions[t];
          const double* upper = products.element(slot, problem.pairs[p].a, i, j) + transition.steps;
          double* __restrict out = result + (t * problem.pairs.size() + p) * points;
          const std::size_t begin = std::max(transition.begin, patch.firstPoint);
          const std::size_t end = std::min(transition.end, patch.firstPoint + pointsPerTask);
          for (std::size_t n = begin; n < end; ++n)
            out[n] += weight * (upper[n] * lower[n] - upper[imaginary + n] * lower[imaginary + n]);
        }
      }
    }
  }
}

std::size_t piecesOf(std::size_t size, std::size_t piece) { return (size + piece - 1) / piece; }

}  // namespace

Buffer<double> transportDistribution(const Transport& problem, const Context& context) {
  const Lattice& lattice = problem.lattice;
  const std::size_t count = problem.velocities.size(), tiles = lattice.frequencies.size();
  std::size_t mostBands = 1;
  for (const Velocities& v : problem.velocities) mostBands = std::max(mostBands, v.bands);
  const double bytesPerK = double(sizeof(double)) * Products::length(mostBands, tiles);
  const std::size_t batch = std::min<std::size_t>(count, 1 + batchBytes / bytesPerK);
  const double length = double(problem.transitions.size()) * problem.pairs.size() * lattice.points;
  const auto memory = context.reserve(
      sizeof(double) * length + batch * bytesPerK + 2 * LatticeGreens::bytes(lattice) * context.threads(),
      "The transport distribution");
  Buffer<double> result{std::size_t(length)};
  Products products(batch, mostBands, tiles);
  std::vector<std::unique_ptr<Multiplier>> multipliers(context.threads());

  const std::size_t span = 1 + operationsPerTask / (overheadPerTile + std::pow(lattice.mostBands(), 3));
  const std::size_t spans = piecesOf(tiles, span), columns = piecesOf(lattice.points, pointsPerTask);
  const std::size_t patches = columns * piecesOf(problem.transitions.size(), transitionsPerTask);
  for (std::size_t done = 0; done < count; done += batch) {
    const std::size_t slots = std::min(batch, count - done);
    context.parallelFor(slots * spans, [&](std::size_t task, int thread) {
      const std::size_t slot = task / spans, tile = task % spans * span;
      if (!multipliers[thread]) multipliers[thread] = std::make_unique<Multiplier>(problem);
      multipliers[thread]->fill(done + slot, tile, std::min(tiles, tile + span), products, slot);
    });
    context.parallelFor(patches, [&](std::size_t task, int) {
      const Patch patch{task % columns * pointsPerTask, task / columns * transitionsPerTask};
      for (std::size_t slot = 0; slot < slots; ++slot)
        addTraces(problem, problem.velocities[done + slot], products, slot, patch, result.data(), context);
    });
    context.report({"k-points", lattice.firstK + done + slots});
  }
  return result;
}

}  // namespace fockspace::dft
