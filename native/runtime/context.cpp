#include "runtime/context.hpp"

#include <cmath>
#include <cstdio>

#include "runtime/machine.hpp"

namespace fockspace {
namespace {

constexpr auto turnLength = std::chrono::milliseconds(20);

// A reservation is made before its pages are touched, so the system's figure alone would let concurrent
// jobs promise the same memory twice.
std::atomic<double> reservedByAllJobs{0};

// Older versions of libc++ have no += on an atomic double.
void addToAllJobs(double bytes) {
  double before = reservedByAllJobs;
  while (!reservedByAllJobs.compare_exchange_weak(before, before + bytes)) continue;
}

}  // namespace

std::string formatBytes(double bytes) {
  const char* units[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
  int unit = 0;
  for (; bytes >= 999.5 && unit < 6; ++unit) bytes /= 1000;
  char text[48];
  std::snprintf(text, sizeof text, "%.3g %s", bytes, units[unit]);
  return text;
}

Reservation::Reservation(const Context& context, double bytes) : context_(context), bytes_(bytes) {
  context_.reserved_ += bytes_;
  addToAllJobs(bytes_);
}

Reservation::~Reservation() {
  context_.reserved_ -= bytes_;
  addToAllJobs(-bytes_);
}

Context::Context(int threads, double memoryLimit, Caller caller)
    : threads_(threads > 0 ? std::min(threads, usableCores())
                           : std::max(1, usableCores() / machineSharers().cores)),
      memoryLimit_(memoryLimit),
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
  cores::runLoop(tasks, threads_, body, [this] { checkpoint(); });
}

double Context::spareMemory() const {
  const double capacity = memoryCapacity() / (std::isinf(memoryLimit_) ? machineSharers().memory : 1);
  return std::max(0.0, std::min({memoryLimit_ - reserved_, availableMemory(), capacity - reservedByAllJobs}));
}

void Context::requireMemory(double bytes, const std::string& purpose) const {
  const bool exceedsLimit = reserved_ + bytes > memoryLimit_;
  if (!exceedsLimit && (bytes < negligibleBytes || bytes <= spareMemory())) return;
  throw Error("OUT_OF_MEMORY",
              purpose + " needs " +
                  (exceedsLimit ? formatBytes(reserved_ + bytes) + " of memory, but memoryLimit is " +
                                      formatBytes(memoryLimit_) + ". Raise it or make the problem smaller."
                                : formatBytes(bytes) + " of memory, but only " + formatBytes(spareMemory()) +
                                      " is available. Free some or make the problem smaller."));
}

Reservation Context::reserve(double bytes, const std::string& purpose) const {
  requireMemory(bytes, purpose);
  return {*this, bytes};
}

}  // namespace fockspace
