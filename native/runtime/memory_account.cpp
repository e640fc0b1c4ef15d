#include "runtime/memory_account.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <mutex>
#include <vector>

#include "runtime/error.hpp"
#include "runtime/machine.hpp"

namespace fockspace {
namespace {

// A smaller allocation is never refused, since it may be made while a lock is held or an error is built. Such
// allocations reach the account in batches of this size.
constexpr std::int64_t largeAllocation = 64 << 10;

// Room beyond the limit for lists and scratch space that no estimate counts.
constexpr double bookkeepingBytes = 2e6;

// A job that outgrows its reservations asks the system for free memory at steps of this size.
constexpr double bytesBetweenLooks = 64e6;

struct ThreadTally {
  MemoryAccount* account;
  std::int64_t unsettledBytes;
};
thread_local ThreadTally tally{nullptr, 0};

// The accounts that have made reservations. The system does not know of those until they are allocated.
struct Ledger {
  std::recursive_mutex mutex;
  std::vector<const MemoryAccount*> accounts;
};

// Never destroyed: jobs outlive every static destructor.
Ledger& ledger() {
  static Ledger& instance = *new Ledger;
  return instance;
}

// `need` opens the message, as in "Solving needs".
Error refusal(const std::string& need, double bytes, const std::string& obstacle) {
  Error error("OUT_OF_MEMORY", need + " " + formatBytes(bytes) + " of memory, but " + obstacle);
  error.neededBytes = bytes;
  return error;
}

Error overLimit(const std::string& need, double bytes, double limit) {
  return refusal(need, bytes,
                 "memoryLimit is " + formatBytes(limit) + ". Raise it or make the problem smaller.");
}

Error overSystem(const std::string& need, double bytes, double available, double otherJobs) {
  const std::string lack = "only " + formatBytes(available) + " is available";
  if (otherJobs < negligibleBytes)
    return refusal(need, bytes, lack + ". Free some or make the problem smaller.");
  return refusal(need, bytes,
                 lack + ", while other running jobs take " + formatBytes(otherJobs) +
                     ". Wait for them to end, or make the problem smaller.");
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

Reservation::Reservation(MemoryAccount& account, double bytes) : account_(account), bytes_(bytes) {
  std::lock_guard lock(ledger().mutex);
  if (!std::exchange(account.isListed_, true)) ledger().accounts.push_back(&account);
  account.reserved_ = account.reserved_ + bytes;
}

Reservation::~Reservation() {
  if (bytes_ == 0) return;
  std::lock_guard lock(ledger().mutex);
  account_.reserved_ = account_.reserved_ - bytes_;
}

MemoryAccount::~MemoryAccount() {
  if (!isListed_) return;
  std::lock_guard lock(ledger().mutex);
  std::erase(ledger().accounts, this);
}

double MemoryAccount::committed() const { return std::max<double>(reserved_, allocated_); }

double MemoryAccount::spareInSystem() const {
  std::lock_guard lock(ledger().mutex);
  double reserved = 0, yetToAllocate = 0;
  for (const MemoryAccount* account : ledger().accounts) {
    reserved += account->reserved_;
    yetToAllocate += std::max(0.0, account->reserved_ - std::max<double>(0, account->allocated_));
  }
  const double capacity = memoryCapacity() / (std::isinf(limit_) ? machineSharers().memory : 1);
  return std::max(0.0, std::min(availableMemory() - yetToAllocate, capacity - reserved));
}

double MemoryAccount::spare(double wanted) const {
  const double unforeseen = std::max(0.0, allocated_ - reserved_ - bookkeepingBytes);
  const double underLimit = std::max(0.0, limit_ - held_ - reserved_ - unforeseen);
  return wanted < negligibleBytes ? underLimit : std::min(underLimit, spareInSystem());
}

void MemoryAccount::require(double bytes, const std::string& purpose) const {
  const double underLimit = spare(0);
  if (bytes > underLimit) {
    const double taken = underLimit > 0 ? limit_ - underLimit : held_ + committed();
    throw overLimit(purpose + " needs", taken + bytes, limit_);
  }
  if (bytes < negligibleBytes) return;
  std::lock_guard lock(ledger().mutex);
  const double available = spareInSystem();
  if (bytes <= available) return;
  double otherJobs = 0;
  for (const MemoryAccount* account : ledger().accounts) {
    if (account != this) otherJobs += account->committed();
  }
  throw overSystem(purpose + " needs", bytes, available, otherJobs);
}

Reservation MemoryAccount::reserve(double bytes, const std::string& purpose) {
  std::lock_guard lock(ledger().mutex);
  require(bytes, purpose);
  return {*this, bytes};
}

Reservation MemoryAccount::reserveSpare(double wanted, double share) {
  std::lock_guard lock(ledger().mutex);
  return {*this, std::min(wanted, share * spare(wanted))};
}

Reservation MemoryAccount::reserveBuilt(double bytes, const std::string& purpose) {
  const double total = held_ + reserved_ + bytes;
  if (total > limit_) throw overLimit(purpose + " needs", total, limit_);
  return {*this, bytes};
}

bool MemoryAccount::exceedsLimit(double moreBytes) const {
  return held_ + allocated_ + moreBytes > limit_ + bookkeepingBytes;
}

void MemoryAccount::refuse(double moreBytes) const {
  throw overLimit("The work needs at least", held_ + allocated_ + moreBytes, limit_);
}

void MemoryAccount::admit(double bytes) {
  if (exceedsLimit(bytes)) refuse(bytes);
  const double total = allocated_ + bytes;
  if (total > std::max<double>(reserved_ + bytesBetweenLooks, nextLookAtSystem_)) {
    const double available = availableMemory();
    if (bytes > available) throw overSystem("The work needs at least", total, allocated_ + available, 0);
    nextLookAtSystem_ = total + bytesBetweenLooks;
  }
  allocated_ += bytes;
}

void MemoryAccount::settleThread() noexcept {
  MemoryAccount* account = tally.account;
  const std::int64_t bytes = std::exchange(tally.unsettledBytes, 0);
  if (!account || bytes == 0) return;
  account->allocated_ += bytes;
  if (account->exceedsLimit(0)) account->isOverdrawn_ = true;
}

bool MemoryAccount::isCounting() { return tally.account != nullptr; }

void MemoryAccount::charge(std::size_t bytes) {
  if (!tally.account) return;
  if (bytes >= largeAllocation) return tally.account->admit(bytes);
  tally.unsettledBytes += bytes;
  if (tally.unsettledBytes >= largeAllocation) settleThread();
}

void MemoryAccount::credit(std::size_t bytes) noexcept {
  if (!tally.account) return;
  tally.unsettledBytes -= bytes;
  if (tally.unsettledBytes <= -largeAllocation) settleThread();
}

void MemoryAccount::failToAllocate(std::size_t bytes) {
  if (bytes < largeAllocation) throw std::bad_alloc();  // there may be no room for a message either
  const double allocated = tally.account ? std::max<double>(0, tally.account->allocated_) : 0;
  throw overSystem("The work needs at least", allocated + bytes,
                   allocated + std::min<double>(availableMemory(), bytes), 0);
}

MemoryAccount::Scope::Scope(MemoryAccount& account) : outer_(tally.account) {
  settleThread();
  tally.account = &account;
}

MemoryAccount::Scope::~Scope() {
  settleThread();
  tally.account = outer_;
}

}  // namespace fockspace
