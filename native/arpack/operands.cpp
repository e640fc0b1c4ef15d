#include "arpack/operands.hpp"

#include "arpack/probes.hpp"
#include "linalg/factorization.hpp"
#include "linalg/finite.hpp"

namespace fockspace::arpack {
namespace {

// Relative asymmetries. A callback that is said to be Hermitian may have the first. A matrix or a callback is
// treated as Hermitian unasked only within the other two.
constexpr double toleratedAsymmetry = 1e-10, roundingOfEntries = 1e-14, roundingOfProbe = 2e-14;

Apply uncheckedApply(const Operand& operand, const std::string& name, const Space& space) {
  const Context& context = space.context;
  if (operand.matrix) {
    operand.matrix->validate(name.c_str());
    return space.divided([matrix = operand.matrix, space](const double* x, double* y) {
      matrix->apply(x, y, space.isComplex, space.context);
    });
  }
  if (!operand.source) return operand.callback;
  const auto map = operand.source->linearMap(space.isComplex, context);
  if (map->rows() != space.share.size || map->cols() != space.share.size ||
      map->isComplex() != space.isComplex) {
    throw Error("INVALID_ARGUMENT", name + " does not act on the vectors of this problem.");
  }
  return
      [source = operand.source, map, &context](const double* x, double* y) { map->apply(x, y, {}, context); };
}

Apply finiteOnly(Apply apply, const std::string& name, const Space& space) {
  if (!apply) return apply;
  return [apply, owner = "The result of " + name, length = space.doubles()](const double* x, double* y) {
    apply(x, y);
    requireFinite(y, length, owner.c_str());
  };
}

void requireHermitian(const Operand& operand, const Apply& apply, const std::string& name,
                      const std::string& remedy, double tolerance, const Space& space) {
  if (operand.matrix) return operand.matrix->requireHermitian(name, remedy, space.context);
  const bool isHermitian = operand.source
                               ? operand.isSourceHermitian
                               : probeAsymmetry(apply, space) <= std::max(toleratedAsymmetry, tolerance);
  if (isHermitian) return;
  throw Error("NOT_HERMITIAN",
              name + (space.isComplex ? " is not Hermitian. " : " is not symmetric. ") + remedy);
}

// Stricter than the above, since a small imaginary part of an eigenvalue may be what the caller is after.
bool turnsOutHermitian(const Operand& operand, const Apply& apply, const Space& space) {
  if (operand.matrix) return operand.matrix->asymmetry(space.context).size <= roundingOfEntries;
  return operand.source ? operand.isSourceHermitian : probeAsymmetry(apply, space) <= roundingOfProbe;
}

Apply factorizedInverse(const Problem& problem, const Operands& operands, const Space& space) {
  const StoredMatrix *a = operands.a.matrix.get(), *mass = operands.mass.matrix.get();
  const bool hasMatrices = problem.isShifted() ? a && (mass || !problem.mass) : mass != nullptr;
  if (!hasMatrices) {
    throw Error("INVALID_ARGUMENT", "Only matrices can be factorized. Pass inverse.");
  }
  const std::shared_ptr<Factorization> factors =
      factorize(problem.isShifted() ? ShiftedMatrix{*a, problem.sigma, mass, space.isComplex}
                                    : ShiftedMatrix{*mass, 0, nullptr, space.isComplex},
                space.context);
  if (factors) return space.divided([factors](const double* x, double* y) { factors->solve(x, y); });
  throw Error(
      "SINGULAR_MATRIX",
      problem.isShifted()
          ? "A - sigma M is singular: sigma is an eigenvalue, to within rounding. Move sigma a little."
          : "mass is singular, so it cannot be inverted. Give a sigma, to shift and invert instead.");
}

}  // namespace

Problem assemble(Problem problem, Kind kind, const Operands& operands, double tolerance,
                 const Context& context) {
  const Space space{problem.share, problem.isComplex, context};
  problem.a = finiteOnly(uncheckedApply(operands.a, "The operator", space), "the operator", space);
  problem.mass = finiteOnly(uncheckedApply(operands.mass, "mass", space), "mass", space);

  if (kind == Kind::symmetric) {
    requireHermitian(operands.a, problem.a, "The operator",
                     space.isComplex ? "Use ComplexSolver." : "Use AsymmetricSolver.", tolerance, space);
  }
  problem.isHermitian =
      kind == Kind::symmetric || (kind == Kind::complex && turnsOutHermitian(operands.a, problem.a, space));
  if (problem.mass) {
    requireHermitian(operands.mass, problem.mass, "mass", "Multiply the operator by its inverse instead.",
                     tolerance, space);
  }
  if (problem.mode == Mode::standard) return problem;

  const Space solved = problem.takesPart() ? space.complexified() : space;
  const Apply given = uncheckedApply(operands.inverse, "inverse", solved);
  problem.inverse =
      finiteOnly(given ? given : factorizedInverse(problem, operands, solved), "inverse", solved);
  if (given) checkInverse(problem, tolerance, context);
  return problem;
}

}  // namespace fockspace::arpack
