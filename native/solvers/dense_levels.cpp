#include "solvers/dense_levels.hpp"

#include <cfloat>

#include "kernels/assembly.hpp"
#include "linalg/dense_eigen.hpp"
#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/side_by_side.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "Solving";

// Vectors are copied, and measured, in pieces of about this many doubles.
constexpr std::size_t doublesPerPiece = 1 << 18;

// LAPACK's eigenvalues are off by about ε √dim |H|, and levels within this many times that count as one.
constexpr double roundingsWithinLevel = 4;

// The matrix and one vector for each level stand side by side only here.
void copyVectors(Buffer<double> matrix, std::vector<Level>& levels, const VectorOps& ops) {
  const std::size_t doubles = matrix.size() / ops.size();
  ops.context().parallelRanges(levels.size(), 1 + doublesPerPiece / doubles,
                               [&](std::size_t begin, std::size_t end) {
                                 for (std::size_t k = begin; k < end; ++k) {
                                   levels[k].vector = ops.zeros();
                                   std::copy_n(&matrix[k * doubles], doubles, levels[k].vector.data());
                                 }
                               });
}

void measureResiduals(std::span<Level> levels, const Kernel& kernel, const Context& context) {
  const VectorOps ops(kernel.rows(), kernel.isComplex(), context);
  VectorOps::Vector scratch = ops.zeros();
  for (Level& level : levels) {
    kernel.apply(level.vector.data(), scratch.data(), {}, context);
    level.residual = std::sqrt(ops.combine(-level.energy, level.vector.data(), 1, scratch.data()));
  }
}

// One application is too short to share among threads, so each takes vectors of its own.
void measureAllResiduals(std::span<Level> levels, const KernelProblem& problem, const Context& context) {
  const auto kernel = kernelInBasisOrder(problem, problem.isComplex, context);
  const std::size_t perPiece = 2 + doublesPerPiece / levels[0].vector.size();
  // The first piece builds the kernel's tables, with all the job's threads and on its account.
  measureResiduals(levels.first(std::min(perPiece, levels.size())), *kernel, context);
  if (levels.size() <= perPiece) return;
  runSideBySide((levels.size() - 1) / perPiece, context, [&](std::size_t piece, const Context& own) {
    const std::span<Level> rest = levels.subspan((piece + 1) * perPiece);
    measureResiduals(rest.first(std::min(perPiece, rest.size())), *kernel, own);
  });
}

}  // namespace

// LAPACK's workspace is free again before the vectors are copied.
double denseBytes(double dim, bool isComplex, const Request& request) {
  const double vectors = request.wantsVectors ? std::min<double>(request.count, dim) : 0;
  return vectorBytes(dim * dim, isComplex) +
         std::max(hermitianEigenBytes(dim, isComplex, request.wantsVectors),
                  vectorBytes(vectors * dim, isComplex));
}

Solution solveDense(const KernelProblem& problem, const Request& request, const VectorOps& ops) {
  const Context& context = ops.context();
  const std::size_t dim = ops.size();
  const double oneVector = vectorBytes(dim, problem.isComplex);
  const Reservation forMatrix = context.reserve(dim * oneVector, inBasisOf(work, dim));
  Buffer<double> matrix = StateVector::zeros(dim * dim, problem.isComplex).data;
  assembleDense(*problem.rowBuilder(context), problem.isComplex, matrix.data(), 1, dim, context);
  const auto energies = hermitianEigen(matrix.data(), dim, problem.isComplex, request.wantsVectors, context);

  const double norm = std::max(-energies.front(), energies.back());
  const double rounding = DBL_EPSILON * std::sqrt(dim) * norm;
  Solution solution{{}, 0, 0, roundingsWithinLevel * rounding};
  for (std::size_t k = 0; k < request.count; ++k) solution.levels.push_back({energies[k], rounding, {}});
  if (request.wantsVectors) {
    const Reservation forVectors = context.reserve(request.count * oneVector, inBasisOf(work, dim));
    copyVectors(std::move(matrix), solution.levels, ops);
    measureAllResiduals(solution.levels, problem, context);
  }
  context.report({"dense", 1, energies[0]});
  return solution;
}

}  // namespace fockspace
