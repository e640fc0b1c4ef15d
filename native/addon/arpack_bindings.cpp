// General eigenproblems, whose operators are matrices, bound operators or callbacks.
#include "addon/operator_records.hpp"
#include "arpack/operands.hpp"
#include "arpack/solve.hpp"
#include "arpack/space.hpp"

namespace fockspace::addon {

using arpack::Kind;
using arpack::Rule;
using SpectralMode = arpack::Mode;

FOCKSPACE_CHOICES(Kind, "SolverKind", {"SymmetricSolver", Kind::symmetric},
                  {"AsymmetricSolver", Kind::asymmetric}, {"ComplexSolver", Kind::complex});
FOCKSPACE_CHOICES(SpectralMode, "SpectralMode", {"standard", SpectralMode::standard},
                  {"inverse", SpectralMode::inverse}, {"shiftInvert", SpectralMode::shiftInvert},
                  {"buckling", SpectralMode::buckling}, {"cayley", SpectralMode::cayley},
                  {"shiftInvertReal", SpectralMode::shiftInvertReal},
                  {"shiftInvertImag", SpectralMode::shiftInvertImag});
FOCKSPACE_CHOICES(Rule, "SelectionRule", {"largestReal", Rule::largestReal},
                  {"smallestReal", Rule::smallestReal}, {"largestMagnitude", Rule::largestMagnitude},
                  {"smallestMagnitude", Rule::smallestMagnitude}, {"largestImag", Rule::largestImag},
                  {"smallestImag", Rule::smallestImag}, {"bothEnds", Rule::bothEnds});
FOCKSPACE_RECORD(arpack::Statistics, "ArpackStatistics", searches, iterations, operatorApplications,
                 metricApplications, reorthogonalizations, mayHaveSkipped);
FOCKSPACE_RECORD(arpack::Solution, "ArpackSolution", values, vectors, schurVectors, residuals, drifts,
                 statistics, isComplete);

namespace {

// With neither a matrix nor a handle, it is a callback.
struct OperandDescription {
  std::optional<MatrixPointer> matrix;
  std::optional<std::shared_ptr<const LinearMapSource>> handle;
  std::optional<bool> isHermitian;  // of the handle
};
FOCKSPACE_RECORD(OperandDescription, "NativeOperand", matrix, handle, isHermitian);

struct ArpackRequest {
  Kind kind;
  std::size_t size;
  OptionalCommunicator comm;
  std::size_t rows;  // of this rank
  bool isComplex;
  SpectralMode mode;
  Complex sigma;
  OperandDescription a;
  std::optional<OperandDescription> mass, inverse;
  std::size_t count;
  Rule rule;
  std::size_t ncv;  // 0: the default
  double tolerance;
  std::size_t maxIterations;
  std::int64_t seed;
  std::optional<Buffer<double>> start;
  bool choosesShifts, wantsVectors, wantsSchurVectors;

  std::size_t doubles() const { return rows * (isComplex ? 2 : 1); }
};
FOCKSPACE_RECORD(ArpackRequest, "ArpackRequest", kind, size, comm, rows, isComplex, mode, sigma, a, mass,
                 inverse, count, rule, ncv, tolerance, maxIterations, seed, start, choosesShifts,
                 wantsVectors, wantsSchurVectors);

enum class Role { a, mass, inverse };
FOCKSPACE_CHOICES(Role, "OperandRole", {"operator", Role::a}, {"mass", Role::mass},
                  {"inverse", Role::inverse});

struct ApplyQuestion {
  Role callback;
  std::span<const double> input;
};
FOCKSPACE_RECORD(ApplyQuestion, "ApplyQuestion", callback, input);

// The answer is `count` complex numbers.
struct ShiftsQuestion {
  std::span<const Complex> ritzValues;
  std::span<const double> bounds;
  std::size_t count;
};
FOCKSPACE_RECORD(ShiftsQuestion, "ShiftsQuestion", ritzValues, bounds, count);

using Question = std::variant<ApplyQuestion, ShiftsQuestion>;

arpack::Operand operandOf(const std::optional<OperandDescription>& given, Role role, std::size_t doubles,
                          const Ask<Question>& ask, const Context& context) {
  arpack::Operand operand;
  if (!given) return operand;
  if (given->matrix) {
    operand.matrix = *given->matrix;
    context.memory().hold(operand.matrix->bytes());
  } else if (given->handle) {
    operand.source = *given->handle;
    operand.isSourceHermitian = given->isHermitian.value();
  } else {
    operand.callback = [=, &ask](const double* x, double* y) {
      ask(ApplyQuestion{role, {x, doubles}}, {y, doubles});
    };
  }
  return operand;
}

arpack::Problem problemOf(const ArpackRequest& request, const Context& context) {
  arpack::Problem problem;
  problem.share = arpack::shareOfRows(request.rows, pointerTo(request.comm), context);
  problem.isComplex = request.isComplex;
  problem.isHermitian = request.kind == Kind::symmetric;
  problem.mode = request.mode;
  problem.sigma = request.sigma;
  if (problem.share.dimension == request.size) return problem;
  throw Error("INVALID_ARGUMENT", "The solver has dimension " + std::to_string(request.size) +
                                      ", but the ranks hold " + std::to_string(problem.share.dimension) +
                                      " rows in all.");
}

arpack::Settings settingsOf(const ArpackRequest& request, const Ask<Question>& ask) {
  arpack::Settings settings;
  settings.count = request.count;
  settings.rule = request.rule;
  settings.ncv = request.ncv;
  settings.tolerance = request.tolerance;
  settings.maxIterations = request.maxIterations;
  settings.seed = request.seed;
  if (request.start) settings.start = request.start->data();
  if (!request.choosesShifts) return settings;
  settings.chooseShifts = [&ask](const std::vector<Complex>& ritzValues, const std::vector<double>& bounds,
                                 std::size_t count) {
    std::vector<Complex> shifts(count);
    ask(ShiftsQuestion{ritzValues, bounds, count}, {reinterpret_cast<double*>(shifts.data()), 2 * count});
    return shifts;
  };
  return settings;
}

arpack::Solution run(const ArpackRequest& request, std::thread::id jsThread, const Ask<Question>& ask,
                     const Context& context) {
  const arpack::Problem outline = problemOf(request, context);
  const std::size_t doubles = request.doubles();
  const arpack::Operands operands{
      operandOf(request.a, Role::a, doubles, ask, context),
      operandOf(request.mass, Role::mass, doubles, ask, context),
      operandOf(request.inverse, Role::inverse, outline.takesPart() ? 2 * doubles : doubles, ask, context)};
  arpack::Settings settings = settingsOf(request, ask);
  const bool callsBack =
      request.choosesShifts || operands.a.callback || operands.mass.callback || operands.inverse.callback;
  if (callsBack || !context.isBackground()) settings.callerThread = jsThread;

  arpack::requireRoom(outline, settings, context);
  const arpack::Problem problem =
      arpack::assemble(outline, request.kind, operands, settings.tolerance, context);
  arpack::Solution solution = arpack::solve(problem, settings, context);
  if (request.wantsSchurVectors && problem.isHermitian) {
    for (const arpack::Vector& x : solution.vectors)
      std::ranges::copy(x, solution.schurVectors.emplace_back(x.size()).data());
  }
  if (!request.wantsVectors) solution.vectors.clear();
  if (!request.wantsSchurVectors) solution.schurVectors.clear();
  return solution;
}

Work<arpack::Solution, Question> solveByArpack(ArpackRequest request) {
  if (request.start && request.start->size() != request.doubles())
    throw Error("INVALID_ARGUMENT", "start has been detached or resized.");
  return
      [request = std::move(request), jsThread = std::this_thread::get_id()](
          const Context& context, const Ask<Question>& ask) { return run(request, jsThread, ask, context); };
}
FOCKSPACE_EXPORT(solveByArpack, request);

}  // namespace
}  // namespace fockspace::addon
