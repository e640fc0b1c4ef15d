#include "impurity/lattice_sum.hpp"

#include <numeric>

#include "greens/pointwise.hpp"

namespace fockspace::impurity {
namespace {

using greens::Complex;
using Square = std::vector<Complex>;
using Rows = std::vector<std::size_t>;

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

  // values −= H_k
  void subtractHamiltonian(std::size_t k, Complex* values) const {
    const std::size_t size = problem.cellDim();
    for (const std::size_t i : rows) {
      for (const std::size_t j : rows) *values++ -= problem.hamiltonians[(k * size + i) * size + j];
    }
  }

  void invert(const Square& matrix, Square& inverse) {
    if (!greens::invertMatrix(matrix.data(), rows.size(), inverse.data(), pivots.data())) throw singular();
  }

  Square product(const Square& a, const Square& b) const {
    const std::size_t n = rows.size();
    Square result(n * n);
    for (std::size_t e = 0; e < n * n; ++e) {
      for (std::size_t j = 0; j < n; ++j) result[e - e % n + j] += a[e] * b[e % n * n + j];
    }
    return result;
  }

  static Error singular() {
    return {"SINGULAR_MATRIX", "The lattice has a pole on a point of the mesh. Give the mesh a broadening."};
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

Complex sumOverBand(const Block& block) {
  const LatticeProblem& problem = block.problem;
  const std::size_t size = problem.cellDim();
  const Complex zeta = block.zeta()[0], *energies = &problem.hamiltonians[block.rows[0] * (size + 1)];
  Complex sum = 0;
  for (std::size_t k = 0; k < problem.weights.size(); ++k) {
    const Complex distance = zeta - energies[k * size * size];
    sum += std::conj(distance) * (problem.weights[k] / std::norm(distance));
  }
  if (!std::isfinite(sum.real() + sum.imag())) throw Block::singular();
  return sum;
}

Square sumOverPoints(Block& block, const Context& context) {
  if (block.rows.size() == 1) return {sumOverBand(block)};
  const Square zeta = block.zeta();
  Square sum(zeta.size()), matrix, inverse(zeta.size());
  for (std::size_t k = 0; k < block.problem.weights.size(); ++k) {
    context.throwIfAborted();
    matrix = zeta;
    block.subtractHamiltonian(k, matrix.data());
    block.invert(matrix, inverse);
    for (std::size_t e = 0; e < sum.size(); ++e) sum[e] += block.problem.weights[k] * inverse[e];
  }
  return sum;
}

// G is that of the end of a chain with hopping T. Each step removes every other site, which doubles the
// length that is summed, and leaves the hopping T g T.
Square sumOverChain(Block& block, const Context&) {
  const Square zeta = block.zeta();
  Square hopping(zeta.size()), g(zeta.size()), end = zeta, bulk = zeta;
  block.subtractHamiltonian(0, hopping.data());
  const Square original = hopping;
  for (int step = 0; step < 60 && largestOf(hopping) > 1e-17 * largestOf(end); ++step) {
    block.invert(bulk, g);
    hopping = block.product(block.product(hopping, g), hopping);
    subtract(end, hopping), subtract(bulk, hopping), subtract(bulk, hopping);
  }
  block.invert(end, g);
  Square residual = zeta;
  subtract(residual, block.product(block.product(original, g), original));
  subtract(residual, end);
  if (largestOf(residual) <= 1e-7 * largestOf(end)) return g;
  throw Error("NOT_CONVERGED",
              "The Bethe lattice cannot be summed so near the real axis. Use a larger broadening.");
}

void sumBlocks(const LatticeProblem& problem, Square (*sum)(Block&, const Context&), Complex* out,
               const Context& context) {
  const std::vector<Rows> sets = uncoupledRows(problem);
  std::vector<double> copies(problem.kinds.size());
  for (const unsigned kind : problem.kinds) ++copies[kind];
  double cost = 0, largest = 0;
  for (const Rows& rows : sets) {
    cost += std::pow(rows.size(), 3) * (problem.weights.size() + 50);
    largest = std::max<double>(largest, rows.size());
  }
  const auto scratch = context.reserve(10 * sizeof(Complex) * largest * largest * context.threads(),
                                       "The sum over the lattice");
  context.parallelRanges(
      problem.points, greens::pointsPerTask(cost), [&](std::size_t begin, std::size_t end) {
        for (std::size_t point = begin; point < end; ++point) {
          for (const Rows& rows : sets) {
            Block block{problem, rows, point};
            const Square g = sum(block, context);
            block.forLocalElements([&](std::size_t e, std::size_t target, std::size_t site) {
              out[target] += g[e] / copies[problem.kinds[site]];
            });
          }
        }
      });
}

}  // namespace

void sumOverLattice(const LatticeProblem& problem, Complex* out, const Context& context) {
  sumBlocks(problem, sumOverPoints, out, context);
}

void sumOverBetheLattice(const LatticeProblem& problem, Complex* out, const Context& context) {
  sumBlocks(problem, sumOverChain, out, context);
}

}  // namespace fockspace::impurity
