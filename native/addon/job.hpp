// Runs native work for JavaScript, at once or on a thread of its own. lib/runtime/job.ts is the other half.
#pragma once

#include <functional>

#include "addon/arrays.hpp"
#include "addon/records.hpp"
#include "runtime/context.hpp"

namespace fockspace::addon {

enum class JobMessage { progress, request, result, failure };
FOCKSPACE_CHOICES(JobMessage, "JobMessage", {"progress", JobMessage::progress},
                  {"request", JobMessage::request}, {"result", JobMessage::result},
                  {"failure", JobMessage::failure});

struct JobControl {
  bool isBackground;
  int threads;  // 0: every usable core
  double memoryLimit, heldBytes;
  bool wantsProgress;
  Callback<Napi::Value(JobMessage, Napi::Value payload)> listener;  // answers `false` to stop the job
};
FOCKSPACE_RECORD(JobControl, "JobControl", isBackground, threads, memoryLimit, heldBytes, wantsProgress,
                 listener);

struct ProgressReport {
  std::string stage;
  std::size_t iteration;
  std::optional<double> energy, residual, converged;
};
FOCKSPACE_RECORD(ProgressReport, "NativeProgress", stage, iteration, energy, residual, converged);

// Makes a JavaScript value, on the JavaScript thread.
using Delivery = std::function<Napi::Value(Napi::Env)>;

class Job {
 public:
  virtual const Context& context() const = 0;

  // Passes a value to the task's `onRequest` on the JavaScript thread, and waits until its answer is in
  // `answer`. Throws Aborted if it threw.
  virtual void request(const Delivery& question, std::span<double> answer) = 0;

 protected:
  ~Job() = default;
};

// Returns the result, or for a background job a function that aborts it.
Napi::Value runJob(const JobControl& control, std::function<Delivery(Job&)> work);

template <typename Question>
using Ask = std::function<void(const Question&, std::span<double> answer)>;

// What a function returns to run as a job: a lambda from `const Context&` to the result. If it has a Question
// for JavaScript, it takes an Ask<Question> as well. It may outlive its JavaScript thread, so it must own all
// that it reads: no std::span of an argument, and no Napi value.
template <typename Result, typename Question = void>
class Work {
 public:
  template <typename Body>
  Work(Body body)
      : run_([body = std::make_shared<Body>(std::move(body))](Job& job) { return deliveryOf(*body, job); }) {}

  Napi::Value start(const JobControl& control) && { return runJob(control, std::move(run_)); }

  static std::string controlType(Declarations& known) {
    const std::string control = Js<JobControl>::type(known);
    if constexpr (std::is_void_v<Question>) {
      return control;
    } else {
      return control + " & { readonly onRequest: (question: " + Js<Question>::type(known) +
             ") => Float64Array }";
    }
  }

 private:
  static Result resultOf(auto& body, Job& job) {
    if constexpr (std::is_void_v<Question>) {
      return body(job.context());
    } else {
      const Ask<Question> ask = [&job](const Question& question, std::span<double> answer) {
        job.request([&](Napi::Env env) { return toJs({env}, question); }, answer);
      };
      return body(job.context(), ask);
    }
  }

  static Delivery deliveryOf(auto& body, Job& job) {
    if constexpr (std::is_void_v<Result>) {
      resultOf(body, job);
      return [](Napi::Env env) { return env.Undefined(); };
    } else {
      return [result = std::make_shared<Result>(resultOf(body, job)),
              isBackground = job.context().isBackground()](Napi::Env env) {
        return toJs({env, isBackground}, std::move(*result));
      };
    }
  }

  std::function<Delivery(Job&)> run_;
};

template <typename T>
constexpr bool isWork = false;
template <typename Result, typename Question>
constexpr bool isWork<Work<Result, Question>> = true;

template <typename Result, typename Question>
struct Js<Work<Result, Question>> {
  static std::string type(Declarations& known) { return Js<Result>::type(known); }
};

// For short work on the JavaScript thread that needs no JobControl.
Context foregroundContext(Napi::Env env, int threads = 0);

}  // namespace fockspace::addon
