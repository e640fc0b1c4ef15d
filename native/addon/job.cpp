#include "addon/job.hpp"

#include <cmath>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "addon/exit_guard.hpp"
#include "addon/failure.hpp"

namespace fockspace::addon {
namespace {

using Message = JobMessage;
using Body = std::function<Delivery(Job&)>;

// The part of a JobControl that another thread may hold.
struct Settings {
  int threads;
  double memoryLimit, heldBytes;
  bool wantsProgress;
};

// The listener answers `false` to stop the job. A call also fails while a worker thread is terminating.
Napi::Value send(Napi::Function listener, Message message, Napi::Value payload) {
  const Napi::Env env = listener.Env();
  const napi_value arguments[] = {toJs({env}, message), payload};
  napi_value answer = nullptr;
  if (napi_call_function(env, env.Undefined(), listener, 2, arguments, &answer) != napi_ok) throw Aborted();
  if (Napi::Value(env, answer).StrictEquals(Napi::Boolean::New(env, false))) throw Aborted();
  return {env, answer};
}

void sendProgress(Napi::Function listener, const Progress& progress) {
  const auto ifKnown = [](double value) { return std::isnan(value) ? std::nullopt : std::optional(value); };
  const ProgressReport report{progress.stage, progress.iteration, ifKnown(progress.energy),
                              ifKnown(progress.residual), ifKnown(progress.converged)};
  send(listener, Message::progress, toJs({listener.Env()}, report));
}

void copyAnswer(Napi::Value given, std::span<double> answer) {
  const auto values = Js<std::span<double>>::read(given);
  if (values.size() != answer.size()) throw Error("INVALID_ARGUMENT", "A callback has detached its output.");
  std::ranges::copy(values, answer.begin());
}

Context::Caller foregroundCaller(Napi::Env env) {
  Context::Caller caller;
  caller.poll = [env] {
    // Any call that may run JavaScript fails once the thread is being terminated.
    Napi::HandleScope scope(env);
    napi_value ignored = nullptr;
    if (napi_coerce_to_bool(env, env.Undefined(), &ignored) != napi_ok) throw Aborted();
  };
  return caller;
}

class ForegroundJob final : public Job {
 public:
  ForegroundJob(const Settings& settings, Napi::Function listener)
      : listener_(listener), context_(settings.threads, settings.memoryLimit, caller(settings, listener)) {
    context_.memory().hold(settings.heldBytes);
  }

  const Context& context() const override { return context_; }

  void request(const Delivery& question, std::span<double> answer) override {
    Napi::HandleScope scope(listener_.Env());
    copyAnswer(send(listener_, Message::request, question(listener_.Env())), answer);
  }

 private:
  static Context::Caller caller(const Settings& settings, Napi::Function listener) {
    Context::Caller caller = foregroundCaller(listener.Env());
    if (settings.wantsProgress) {
      caller.onProgress = [listener](const Progress& progress) {
        Napi::HandleScope scope(listener.Env());
        sendProgress(listener, progress);
      };
    }
    return caller;
  }

  Napi::Function listener_;
  Context context_;
};

// The way from a job's thread to the JavaScript thread, which may end first.
class Channel {
 public:
  using Errand = std::function<void(Napi::Function listener)>;

  static std::shared_ptr<Channel> open(Napi::Function listener) {
    const Napi::Env env = listener.Env();
    auto channel = std::make_shared<Channel>();
    auto owner = std::make_unique<std::shared_ptr<Channel>>(channel);
    const auto finalize = [](napi_env, void* data, void*) {
      const std::unique_ptr<std::shared_ptr<Channel>> owner(static_cast<std::shared_ptr<Channel>*>(data));
      std::lock_guard lock((*owner)->mutex_);
      (*owner)->function_ = nullptr;
      (*owner)->aborted = true;
    };
    NAPI_THROW_IF_FAILED(env, napi_create_threadsafe_function(
                                  env, listener, nullptr, Napi::String::New(env, "fockspace"), 0, 1,
                                  owner.get(), finalize, channel.get(), runErrand, &channel->function_));
    static_cast<void>(owner.release());
    return channel;
  }

  void post(Errand errand) {
    auto queued = std::make_unique<Errand>(std::move(errand));
    std::lock_guard lock(mutex_);
    if (function_ &&
        napi_call_threadsafe_function(function_, queued.get(), napi_tsfn_nonblocking) == napi_ok) {
      static_cast<void>(queued.release());
    } else {
      function_ = nullptr;
      aborted = true;
    }
  }

  void close() {
    std::lock_guard lock(mutex_);
    if (function_) napi_release_threadsafe_function(std::exchange(function_, nullptr), napi_tsfn_release);
  }

  std::atomic<bool> aborted{false};

 private:
  static void runErrand(napi_env env, napi_value listener, void* channel, void* data) {
    const std::unique_ptr<Errand> errand(static_cast<Errand*>(data));
    if (!env) return;  // the queue is being discarded
    try {
      (*errand)(Napi::Function(env, listener));
    } catch (const std::exception&) {
      static_cast<Channel*>(channel)->aborted = true;
    }
  }

  std::mutex mutex_;
  napi_threadsafe_function function_ = nullptr;
};

class BackgroundJob final : public Job {
 public:
  BackgroundJob(const Settings& settings, Channel& channel)
      : channel_(channel), context_(settings.threads, settings.memoryLimit, caller(settings, channel)) {
    context_.memory().hold(settings.heldBytes);
  }

  const Context& context() const override { return context_; }

  void request(const Delivery& question, std::span<double> answer) override {
    const auto exchange = std::make_shared<Exchange>();
    channel_.post([exchange, &question, answer](Napi::Function listener) {
      try {
        const auto asked = exchange->whileWanted([&] { return question(listener.Env()); });
        const auto given = send(listener, Message::request, asked);
        exchange->whileWanted([&] { copyAnswer(given, answer); });
        exchange->finish(nullptr);
      } catch (const Error&) {
        exchange->finish(std::current_exception());
      } catch (const Mismatch&) {
        exchange->finish(std::current_exception());
      }
    });
    try {
      context_.waitUntil([&] { return exchange->waitBriefly(); });
    } catch (const Aborted&) {
      exchange->finish(std::current_exception());
      throw;
    }
    if (exchange->failure) std::rethrow_exception(exchange->failure);
  }

 private:
  // An abort can unwind the asking thread at any time, but never while its data is being touched.
  struct Exchange {
    template <typename Step>
    auto whileWanted(Step step) -> decltype(step()) {
      std::lock_guard lock(mutex);
      if (isFinished) throw Aborted();
      return step();
    }
    void finish(std::exception_ptr outcome) {
      std::lock_guard lock(mutex);
      if (!std::exchange(isFinished, true)) failure = outcome;
      finished.notify_one();
    }
    bool waitBriefly() {
      std::unique_lock lock(mutex);
      return finished.wait_for(lock, std::chrono::milliseconds(5), [&] { return isFinished; });
    }

    std::mutex mutex;
    std::condition_variable finished;
    bool isFinished = false;
    std::exception_ptr failure;
  };

  static Context::Caller caller(const Settings& settings, Channel& channel) {
    Context::Caller caller;
    caller.aborted = &channel.aborted;
    caller.isBackground = true;
    if (settings.wantsProgress) {
      caller.onProgress = [&channel](const Progress& progress) {
        channel.post([progress](Napi::Function listener) { sendProgress(listener, progress); });
      };
    }
    return caller;
  }

  Channel& channel_;
  Context context_;
};

void runInBackground(const Settings& settings, Channel& channel, Body work) {
  Delivery delivery;
  try {
    const ExitGuard guard(channel.aborted);
    BackgroundJob job(settings, channel);
    delivery = std::exchange(work, nullptr)(job);
  } catch (const std::exception&) {
    delivery = [failure = std::current_exception()](Napi::Env) -> Napi::Value {
      std::rethrow_exception(failure);
    };
  }
  channel.post([delivery = std::move(delivery)](Napi::Function listener) {
    Message message = Message::result;
    Napi::Value payload;
    try {
      payload = delivery(listener.Env());
    } catch (const std::exception&) {
      message = Message::failure;
      payload = toJsError(listener.Env(), std::current_exception());
    }
    send(listener, message, payload);
  });
  channel.close();
}

}  // namespace

Napi::Value runJob(const JobControl& control, Body work) {
  const Napi::Function listener = control.listener.function;
  const Napi::Env env = listener.Env();
  const Settings settings{control.threads, control.memoryLimit, control.heldBytes, control.wantsProgress};
  if (!control.isBackground) {
    ForegroundJob job(settings, listener);
    return work(job)(env);
  }
  const auto channel = Channel::open(listener);
  try {
    std::thread([settings, channel, work = std::move(work)]() mutable {
      runInBackground(settings, *channel, std::move(work));
    }).detach();
  } catch (const std::system_error&) {
    channel->close();
    throw Error("LIMIT_EXCEEDED", "The system allows no more threads. Start fewer solves at once.");
  }
  return Napi::Function::New(env, [channel](const Napi::CallbackInfo&) { channel->aborted = true; });
}

Context foregroundContext(Napi::Env env, int threads) {
  return {threads, std::numeric_limits<double>::infinity(), foregroundCaller(env)};
}

}  // namespace fockspace::addon
