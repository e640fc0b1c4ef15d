#include "impurity/lattice_sum.hpp"

#include <numeric>

#include "greens/pointwise.hpp"
#include "greens/tiles.hpp"

namespace fockspace::impurity {
namespace {

using greens::Complex;
using Square = std::vector<Complex>;
using Rows = std::vector<std::size_t>;

// The Bethe lattice. A chain is doubled until the hopping is negligible, and G must then solve its equation.
constexpr int mostDoublings = 60;
constexpr double negligibleHopping = 1e-17, largestResidual = 1e-7;

// The work on one frequency besides the sum over k, in inversions.
constexpr std::size_t overheadPerFrequency = 50;

// The sets of rows that neither ζ nor any H_k connects, such as the two spins. Each is inverted alone.
std::vector<Rows> uncoupledRows(const LatticeProblem& problem) {
  const std::size_t size = problem.cellDim(), dim = problem.dim;
  Rows label(size);
  std::iota(label.begin(), label.end(), 0);
  const auto join = [&](std::size_t i, std::size_t j) {
    if (const std::size_t from = label[i], to = label[j]; from != to) std::ranges::replace(label, from, to);
  };
  for (std::size_t e = 0; e < problem.hamiltonians.size(); ++e) {
    if (problem.hamiltonians[e] != 0.0) join(e / size % size, e % size);
  }
  for (std::size_t site = 0; site < problem.kinds.size(); ++site) {
    const Complex* zeta = &problem.zeta[problem.offset(site, 0)];
    for (std::size_t e = 0; e < problem.points * dim * dim; ++e) {
      if (zeta[e] != 0.0) join(site * dim + e / dim % dim, site * dim + e % dim);
    }
  }
  std::vector<Rows> sets(size);
  for (std::size_t row = 0; row < size; ++row) sets[label[row]].push_back(row);
  std::erase_if(sets, [](const Rows& rows) { return rows.empty(); });
  return sets;
}

// One set of rows at one frequency.
struct Block {
  const LatticeProblem& problem;
  const Rows& rows;
  std::size_t point;
  Rows pivots = Rows(rows.size());

  // visit(position in the block, position in ζ, site) for the elements within a site.
  template <typename Visit>
  void forLocalElements(Visit visit) const {
    const std::size_t dim = problem.dim;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::size_t site = rows[i] / dim, start = problem.offset(site, point) + rows[i] % dim * dim;
      for (std::size_t j = 0; j < rows.size(); ++j) {
        if (rows[j] / dim == site) visit(i * rows.size() + j, start + rows[j] % dim, site);
      }
    }
  }

  Square zeta() const {
    Square values(rows.size() * rows.size());
    forLocalElements(
        [&](std::size_t e, std::size_t source, std::size_t) { values[e] = problem.zeta[source]; });
    return values;
  }

  void copyHamiltonian(std::size_t k, Complex* values) const {
    const std::size_t size = problem.cellDim();
    for (const std::size_t i : rows) {
      for (const std::size_t j : rows) *values++ = problem.hamiltonians[(k * size + i) * size + j];
    }
  }

  void invert(const Square& matrix, Square& inverse) {
    if (!greens::invertMatrix(matrix.data(), rows.size(), inverse.data(), pivots.data()))
      throw greens::poleOnMesh();
  }

  Square product(const Square& a, const Square& b) const {
    const std::size_t n = rows.size();
    Square result(n * n);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < n; ++k) {
        for (std::size_t j = 0; j < n; ++j) result[i * n + j] += a[i * n + k] * b[k * n + j];
      }
    }
    return result;
  }
};

double largestOf(const Square& matrix) {
  double largest = 0;
  for (const Complex z : matrix) largest = std::max(largest, greens::magnitude(z));
  return largest;
}

void subtract(Square& a, const Square& b) {
  for (std::size_t e = 0; e < a.size(); ++e) a[e] -= b[e];
}

// G at `count` frequencies from that of the block on, one after the other.
Square sumOverPoints(Block block, std::size_t count, const Context& context) {
  const std::size_t dim = block.rows.size(), width = dim * dim;
  Square values, hamiltonian(width);
  for (std::size_t i = 0; i < count; ++i, ++block.point)
    std::ranges::copy(block.zeta(), back_inserter(values));
  const std::vector<greens::Tile> zeta = greens::toTiles({values.data(), count, dim});
  const greens::TileRoutines& routines = greens::tileRoutines();
  std::vector<greens::Tile> sum(width);
  greens::TileInverter inverter;
  for (std::size_t k = 0; k < block.problem.weights.size(); ++k) {
    context.throwIfAborted();
    block.copyHamiltonian(k, hamiltonian.data());
    const greens::Tile* g = inverter.invert(dim, [&](greens::Tile* matrix) {
      routines.fillNegated(reinterpret_cast<const double*>(hamiltonian.data()), width, matrix);
      routines.add(1, zeta.data(), 1, width, matrix, 1);
    });
    routines.add(block.problem.weights[k], g, 1, width, sum.data(), 1);
  }
  greens::fromTiles(sum.data(), width, count, values.data());
  return values;
}

// G is that of the end of a chain with hopping T. Each step removes every other site, which doubles the
// length that is summed, and leaves the hopping T g T.
Square sumOverChain(Block& block) {
  const Square zeta = block.zeta();
  Square hopping(zeta.size()), g(zeta.size()), end = zeta, bulk = zeta;
  block.copyHamiltonian(0, hopping.data());
  const Square original = hopping;
  for (int step = 0; step < mostDoublings && largestOf(hopping) > negligibleHopping * largestOf(end);
       ++step) {
    block.invert(bulk, g);
    hopping = block.product(block.product(hopping, g), hopping);
    // The end has one neighbour, and a site in the bulk two.
    subtract(end, hopping);
    subtract(bulk, hopping);
    subtract(bulk, hopping);
  }
  block.invert(end, g);
  Square residual = zeta;
  subtract(residual, block.product(block.product(original, g), original));
  subtract(residual, end);
  if (largestOf(residual) <= largestResidual * largestOf(end)) return g;
  throw Error("NOT_CONVERGED",
              "The Bethe lattice cannot be summed so near the real axis. Use a larger broadening.");
}

Square sumOverChains(Block block, std::size_t count, const Context&) {
  Square values;
  for (std::size_t i = 0; i < count; ++i, ++block.point)
    std::ranges::copy(sumOverChain(block), back_inserter(values));
  return values;
}

void sumBlocks(const LatticeProblem& problem, Square (*sum)(Block, std::size_t, const Context&), Complex* out,
               const Context& context) {
  const std::vector<Rows> sets = uncoupledRows(problem);
  std::vector<double> copies(problem.kinds.size());
  for (const unsigned kind : problem.kinds) ++copies[kind];
  double cost = 0, largest = 0;
  for (const Rows& rows : sets) {
    cost += std::pow(rows.size(), 3) * (problem.weights.size() + overheadPerFrequency);
    largest = std::max<double>(largest, rows.size());
  }
  const auto scratch = context.reserve(3 * greens::TileInverter::bytes(largest) * context.threads(),
                                       "The sum over the lattice");
  const std::size_t grain = greens::tileSize * greens::pointsPerTask(cost);
  context.parallelRanges(problem.points, grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t first = begin; first < end; first += greens::tileSize) {
      const std::size_t count = std::min(greens::tileSize, end - first);
      for (const Rows& rows : sets) {
        const Square g = sum({problem, rows, first}, count, context);
        for (std::size_t i = 0; i < count; ++i) {
          Block{problem, rows, first + i}.forLocalElements(
              [&](std::size_t e, std::size_t target, std::size_t site) {
                out[target] += g[i * rows.size() * rows.size() + e] / copies[problem.kinds[site]];
              });
        }
      }
    }
  });
}

}  // namespace

void sumOverLattice(const LatticeProblem& problem, Complex* out, const Context& context) {
  sumBlocks(problem, sumOverPoints, out, context);
}

void sumOverBetheLattice(const LatticeProblem& problem, Complex* out, const Context& context) {
  sumBlocks(problem, sumOverChains, out, context);
}

}  // namespace fockspace::impurity
