// The other half of lib/arpack/native.ts.
#include "addon/binding.hpp"
#include "addon/communicator_argument.hpp"
#include "addon/fields.hpp"
#include "addon/matrix_argument.hpp"
#include "arpack/operands.hpp"
#include "arpack/solve.hpp"
#include "arpack/space.hpp"

namespace fockspace::addon {
namespace {

using namespace arpack;

// A SolveRequest, copied for the job's thread.
struct Request {
  explicit Request(Napi::Object request) {
    const auto number = [&](const char* key) { return numberIn(request, key); };
    const auto flag = [&](const char* key) { return flagIn(request, key); };
    kind = Kind(number("kind"));
    comm = readCommunicator(request.Get("comm"));
    dimension = number("size");
    rows = number("rows");
    problem.isComplex = flag("isComplex");
    problem.isHermitian = kind == Kind::symmetric;
    problem.mode = Mode(number("mode"));
    problem.sigma = {number("sigmaRe"), number("sigmaIm")};
    settings.count = number("count");
    settings.rule = Rule(number("rule"));
    settings.ncv = number("ncv");
    settings.tolerance = number("tolerance");
    settings.maxIterations = number("maxIterations");
    settings.seed = std::int64_t(number("seed"));
    choosesShifts = flag("choosesShifts");
    wantsVectors = flag("wantsVectors");
    wantsSchurVectors = flag("wantsSchurVectors");
    if (!request.Get("start").IsUndefined()) {
      start = copyToBuffer<double>(request.Get("start"));
      if (start.size() != doubles()) throw Error("INVALID_ARGUMENT", "start has been detached or resized.");
      settings.start = start.data();
    }
    readOperand(request, "operator", operands.a);
    readOperand(request, "mass", operands.mass);
    readOperand(request, "inverse", operands.inverse);
  }

  void readOperand(Napi::Object request, const char* name, Operand& operand) {
    if (request.Get(name).IsUndefined()) return;
    const auto object = request.Get(name).As<Napi::Object>();
    if (object.Has("matrix")) {
      operand.matrix = readMatrix(object.Get("matrix"));
      copiedBytes += operand.matrix->bytes();
    } else if (object.Has("handle")) {
      operand.source = fromHandle<LinearMapSource>(object.Get("handle"));
      operand.isSourceHermitian = object.Get("isHermitian").As<Napi::Boolean>();
    } else {
      callbacks.emplace_back(name, &operand);
    }
  }

  std::size_t doubles() const { return rows * (problem.isComplex ? 2 : 1); }

  Kind kind;
  std::shared_ptr<const Communicator> comm;
  std::size_t dimension, rows;
  Problem problem;
  Settings settings;
  Operands operands;
  Buffer<double> start;
  std::vector<std::pair<const char*, Operand*>> callbacks;
  bool choosesShifts, wantsVectors, wantsSchurVectors;
  double copiedBytes = 0;
  std::thread::id jsThread = std::this_thread::get_id();
};

void copyAnswer(Napi::Value answer, std::span<double> target) {
  const auto values = viewOf<double>(answer);
  if (values.size() != target.size()) throw Error("INVALID_ARGUMENT", "A callback has detached its output.");
  std::ranges::copy(values, target.begin());
}

Apply callbackOperator(Job& job, const char* name, std::size_t doubles) {
  return [&job, name, doubles](const double* x, double* y) {
    const auto question = [&](Napi::Env env) {
      auto object = Napi::Object::New(env);
      object["callback"] = name;
      object["input"] = toTypedArray(env, std::span(x, doubles));
      return object;
    };
    job.request(question, [&](Napi::Value answer) { copyAnswer(answer, {y, doubles}); });
  };
}

ChooseShifts callbackShifts(Job& job) {
  return
      [&job](const std::vector<Complex>& ritzValues, const std::vector<double>& bounds, std::size_t count) {
        std::vector<Complex> shifts(count);
        const auto question = [&](Napi::Env env) {
          auto object = Napi::Object::New(env);
          object["callback"] = "shifts";
          object["ritzValues"] = toInterleaved(env, ritzValues);
          object["bounds"] = toTypedArray(env, bounds);
          object["count"] = double(count);
          return object;
        };
        job.request(question, [&](Napi::Value answer) {
          copyAnswer(answer, {reinterpret_cast<double*>(shifts.data()), 2 * count});
        });
        return shifts;
      };
}

Solution run(Request& request, Job& job) {
  const Context& context = job.context();
  Settings& settings = request.settings;
  request.problem.share = shareOfRows(request.rows, request.comm.get(), context);
  if (request.problem.share.dimension != request.dimension) {
    throw Error("INVALID_ARGUMENT", "The solver has dimension " + std::to_string(request.dimension) +
                                        ", but the ranks hold " +
                                        std::to_string(request.problem.share.dimension) + " rows in all.");
  }
  for (const auto& [name, operand] : request.callbacks) {
    const bool isWidened = operand == &request.operands.inverse && request.problem.takesPart();
    operand->callback = callbackOperator(job, name, request.doubles() * (isWidened ? 2 : 1));
  }
  if (request.choosesShifts) settings.chooseShifts = callbackShifts(job);
  if (!job.isBackground() || request.choosesShifts || !request.callbacks.empty())
    settings.callerThread = request.jsThread;

  const auto copies = context.reserve(request.copiedBytes, "A copy of the matrices");
  requireRoom(request.problem, settings, context);
  const Problem problem =
      assemble(request.problem, request.kind, request.operands, settings.tolerance, context);
  Solution solution = solve(problem, settings, context);
  if (request.wantsSchurVectors && problem.isHermitian) {
    for (const Vector& x : solution.vectors)
      std::ranges::copy(x, solution.schurVectors.emplace_back(x.size()).data());
  }
  if (!request.wantsVectors) solution.vectors.clear();
  if (!request.wantsSchurVectors) solution.schurVectors.clear();
  return solution;
}

Napi::Value toJs(Napi::Env env, Solution& solution, bool isBackground) {
  const auto list = [&](std::vector<Vector>& vectors) {
    auto array = Napi::Array::New(env);
    for (std::uint32_t k = 0; k < vectors.size(); ++k)
      array[k] = handOver(env, std::move(vectors[k]), isBackground);
    return array;
  };
  auto stats = Napi::Object::New(env), result = Napi::Object::New(env);
  stats["iterations"] = double(solution.statistics.iterations);
  stats["searches"] = double(solution.statistics.searches);
  stats["operatorApplications"] = double(solution.statistics.operatorApplications);
  stats["metricApplications"] = double(solution.statistics.metricApplications);
  stats["reorthogonalizations"] = double(solution.statistics.reorthogonalizations);
  result["stats"] = stats;
  result["values"] = toInterleaved(env, solution.values);
  result["residuals"] = toTypedArray(env, solution.residuals);
  result["drifts"] = toTypedArray(env, solution.drifts);
  result["mayHaveSkipped"] = solution.statistics.mayHaveSkipped;
  result["vectors"] = list(solution.vectors);
  result["schurVectors"] = list(solution.schurVectors);
  result["isComplete"] = solution.isComplete;
  return result;
}

const Export solveExport("solveByArpack", [](const Napi::CallbackInfo& info) {
  return runJob(
      info[1], [request = std::make_shared<Request>(info[0].As<Napi::Object>())](Job& job) -> Delivery {
        return [solution = std::make_shared<Solution>(run(*request, job)), isBackground = job.isBackground()](
                   Napi::Env env) { return toJs(env, *solution, isBackground); };
      });
});

}  // namespace
}  // namespace fockspace::addon
