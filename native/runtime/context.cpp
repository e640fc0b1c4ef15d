#include "runtime/context.hpp"

#include "runtime/machine.hpp"

namespace fockspace {
namespace {

constexpr auto turnLength = std::chrono::milliseconds(20);

}  // namespace

Context::Context(int threads, double memoryLimit, Caller caller)
    : threads_(threads > 0 ? std::min(threads, usableCores())
                           : std::max(1, usableCores() / machineSharers().cores)),
      memory_(memoryLimit),
      caller_(std::move(caller)) {
  takeCore();
}

Context::~Context() { giveUpCore(); }

void Context::takeCore() const {
  if (!caller_.isBackground) return;
  holdsCore_ = cores::acquire([this] { return isAborted(); });
  if (!holdsCore_) throw Aborted();
  turnStart_ = Clock::now();
}

void Context::giveUpCore() const {
  if (std::exchange(holdsCore_, false)) cores::release();
}

void Context::checkpoint() const {
  throwIfAborted();
  if (!caller_.poll && !cores::othersAreWaiting()) return;
  if (Clock::now() - turnStart_ < turnLength) return;
  turnStart_ = Clock::now();
  if (caller_.poll) caller_.poll();
  giveUpCore();
  takeCore();
}

void Context::report(const Progress& progress) const {
  if (caller_.onProgress) caller_.onProgress(progress);
  checkpoint();
}

void Context::waitUntil(const std::function<bool()>& wait) const {
  giveUpCore();
  while (!wait()) {
    throwIfAborted();
    if (caller_.poll) caller_.poll();
  }
  takeCore();
}

void Context::parallelFor(std::size_t tasks, const cores::LoopBody& body) const {
  const auto counted = [&](std::size_t task, int worker) {
    const MemoryAccount::Scope scope(memory_);
    body(task, worker);
  };
  cores::runLoop(tasks, threads_, counted, [this] { checkpoint(); });
}

}  // namespace fockspace
