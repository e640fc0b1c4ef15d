#include "dft/k_sum.hpp"

#include <memory>

namespace fockspace::dft {
namespace {

using greens::tileSize;

// The number of elements of the trace and of each target.
std::vector<std::size_t> widthsOf(const KSum& problem) {
  std::vector<std::size_t> widths{1};
  for (const Target& target : problem.targets) widths.push_back(target.dim * target.dim);
  return widths;
}

// Sums are kept as [tile][element], with the elements of all results in a row. One more tile after those of
// the frequencies holds the two moments.
class Worker {
 public:
  Worker(const KSum& problem, std::size_t width)
      : problem_(problem), width_(width), greens_(problem.lattice), row_(problem.lattice.mostBands()) {
    for (const Target& target : problem.targets)
      projectors_.resize(projectors_.size() + target.firstRows.size());
  }

  void add(std::size_t k, double weight, std::size_t firstTile, std::size_t endTile, Tile* sums) {
    greens_.select(k);
    Projector* projector = projectors_.data();
    for (const auto& [dim, firstRows] : problem_.targets) {
      for (const std::size_t first : firstRows)
        (projector++)->assign(problem_.projectors, k, {first, dim}, greens_.bands(), false);
    }
    for (std::size_t tile = firstTile; tile < endTile; ++tile) {
      const bool isFrequency = tile < problem_.lattice.frequencies.size();
      project(isFrequency ? greens_.at(tile) : moments(), weight, sums + tile * width_);
    }
  }

 private:
  // The unit matrix in lane 0, and H(k) in lane 1.
  const Tile* moments() {
    const std::size_t bands = greens_.bands();
    moments_.assign(bands * bands, Tile{});
    for (std::size_t i = 0; i < bands; ++i) greens::setLane(moments_[i * (bands + 1)], 0, 1);
    for (std::size_t e = 0; e < bands * bands; ++e) greens::setLane(moments_[e], 1, greens_.hamiltonian()[e]);
    return moments_.data();
  }

  void project(const Tile* g, double weight, Tile* out) {
    routines_.add(weight, g, greens_.bands() + 1, greens_.bands(), out, 0);  // the trace
    ++out;
    const Projector* projector = projectors_.data();
    for (const auto& [dim, firstRows] : problem_.targets) {
      for (std::size_t r = 0; r < firstRows.size(); ++r)
        routines_.addTransformed(weight, (projector++)->view(), g, row_.data(), out);
      out += dim * dim;
    }
  }

  const KSum& problem_;
  std::size_t width_;
  const greens::TileRoutines& routines_ = greens::tileRoutines();
  LatticeGreens greens_;
  std::vector<Projector> projectors_;
  std::vector<Tile> row_, moments_;
};

// The k-points are dealt to a few shares, each with a sum of its own. In a round, every share advances by
// `run` k-points, in tasks of `span` tiles. None of this depends on the threads.
struct Schedule {
  Schedule(const KSum& problem, std::size_t width) : tiles(problem.lattice.frequencies.size() + 1) {
    constexpr double mostShares = 16, shareBytes = 16e6, operationsPerTask = 5e5, mostTiles = 32;
    const double bands = problem.lattice.mostBands();
    const double rows = problem.lattice.projectors.rows + problem.projectors.rows;
    constexpr double overheadPerTile = 50;
    const double tilesPerTask = 1 + operationsPerTask / (overheadPerTile + bands * bands * (bands + rows));
    shares = std::clamp(shareBytes / (sizeof(Tile) * tiles * width), 1.0, mostShares);
    span = std::min({tilesPerTask, mostTiles, double(tiles)});
    run = problem.keepsApart ? 1 : std::size_t(tilesPerTask / span);
    run = std::min(run, 1 + problem.lattice.bandCounts.size() / shares);
  }

  std::size_t spans() const { return (tiles + span - 1) / span; }

  std::size_t tiles, shares, span, run;
};

void addLanes(const Tile* tiles, std::size_t width, std::span<const double> weights, Complex* out) {
  for (std::size_t e = 0; e < width; ++e) {
    for (std::size_t lane = 0; lane < weights.size(); ++lane)
      out[e] += weights[lane] * greens::laneOf(tiles[e], lane);
  }
}

// Copies the sums of one share to the results, as their k-th entry.
void unpack(const Tile* sums, const std::vector<std::size_t>& widths, const KSum& problem, std::size_t k,
            KSumResult& result) {
  const std::size_t points = problem.lattice.points;
  const auto at = [](Buffer<double>& values, std::size_t position) {
    return reinterpret_cast<Complex*>(values.data()) + position;
  };
  for (std::size_t point = 0; point < points; point += tileSize) {
    for (std::size_t i = 0; i < widths.size(); sums += widths[i++]) {
      const std::size_t lanes = std::min(tileSize, points - point);
      if (problem.pointWeights.empty()) {
        greens::fromTiles(sums, widths[i], lanes, at(result.greens[i], (k * points + point) * widths[i]));
      } else {
        addLanes(sums, widths[i], {&problem.pointWeights[point], lanes}, at(result.greens[i], k * widths[i]));
      }
    }
  }
  for (std::size_t i = 0; i < widths.size(); sums += widths[i++])
    greens::fromTiles(sums, widths[i], 2, at(result.moments[i], 2 * k * widths[i]));
}

}  // namespace

KSumResult sumOverK(const KSum& problem, const Context& context) {
  const Lattice& lattice = problem.lattice;
  const std::vector<std::size_t> widths = widthsOf(problem);
  const std::size_t width = std::reduce(widths.begin(), widths.end()), count = lattice.bandCounts.size();
  const bool keepsApart = problem.keepsApart;
  const Schedule schedule(problem, width);
  const std::size_t entries = keepsApart ? count : 1, length = schedule.tiles * width;
  const std::size_t points = problem.pointWeights.empty() ? lattice.points : 1;
  const auto memory = context.reserve(double(sizeof(Complex)) * entries * (points + 2) * width +
                                          double(sizeof(Tile)) * schedule.shares * length +
                                          2 * LatticeGreens::bytes(lattice) * context.threads(),
                                      "The sum over k-points");
  KSumResult result;
  for (const std::size_t elements : widths) {
    result.greens.emplace_back(2 * entries * points * elements);
    result.moments.emplace_back(4 * entries * elements);
  }
  std::vector<Tile> sums(schedule.shares * length);
  std::vector<std::unique_ptr<Worker>> workers(context.threads());

  for (std::size_t done = 0; done < count;) {
    const std::size_t end = std::min(count, done + schedule.shares * schedule.run);
    context.parallelFor(schedule.shares * schedule.spans(), [&](std::size_t task, int thread) {
      const std::size_t share = task / schedule.spans(), tile = task % schedule.spans() * schedule.span;
      const std::size_t first = done + share * schedule.run;
      auto& worker = workers[thread];
      if (!worker) worker = std::make_unique<Worker>(problem, width);
      for (std::size_t k = first; k < std::min(end, first + schedule.run); ++k) {
        worker->add(k, keepsApart ? 1 : problem.weights[k], tile,
                    std::min(schedule.tiles, tile + schedule.span), &sums[share * length]);
      }
    });
    if (keepsApart) {
      for (std::size_t k = done; k < end; ++k) unpack(&sums[(k - done) * length], widths, problem, k, result);
      std::ranges::fill(sums, Tile{});
    }
    done = end;
    context.report({"k-points", lattice.firstK + done});
  }
  if (keepsApart) return result;
  for (std::size_t share = 1; share < schedule.shares; ++share)
    greens::tileRoutines().add(1, &sums[share * length], 1, length, sums.data(), 1);
  unpack(sums.data(), widths, problem, 0, result);
  return result;
}

}  // namespace fockspace::dft
