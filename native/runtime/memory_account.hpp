// The memory of one job, kept in two ways. Work reserves what it is going to need, so that it is refused
// before it starts. And whatever the job's threads allocate is counted, so that a table which nobody
// foresaw cannot pass the limit either.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

namespace fockspace {

// Asking the system for its free memory takes longer than a job this small.
constexpr double negligibleBytes = 8e6;

// "1.5 GB"
std::string formatBytes(double bytes);

class MemoryAccount;

// A share of an account, returned on destruction. It must not outlive the account.
class [[nodiscard]] Reservation {
 public:
  Reservation(Reservation&& other) noexcept
      : account_(other.account_), bytes_(std::exchange(other.bytes_, 0)) {}
  ~Reservation();

  double bytes() const { return bytes_; }
  void keepUntilJobEnds() { bytes_ = 0; }

 private:
  friend class MemoryAccount;
  Reservation(MemoryAccount& account, double bytes);

  MemoryAccount& account_;
  double bytes_;
};

class MemoryAccount {
 public:
  // An infinite limit leaves only those of the system.
  explicit MemoryAccount(double limit) : limit_(limit) {}
  MemoryAccount(const MemoryAccount&) = delete;
  ~MemoryAccount();

  // Counts memory that was allocated before the job began, such as its input, until the job ends.
  void hold(double bytes) { held_ += bytes; }

  // Bytes that can still be reserved. The system is asked only if `wanted` is not negligible.
  double spare(double wanted) const;
  bool fits(double bytes) const { return bytes <= spare(bytes); }

  // Throws OUT_OF_MEMORY, as "<purpose> needs 3 GB, but ...", unless `bytes` more would fit.
  void require(double bytes, const std::string& purpose) const;
  // The same, and counts the bytes against this job and concurrent ones while the result lives.
  Reservation reserve(double bytes, const std::string& purpose);
  // For memory that only buys speed: as much of `wanted` as is within the given share of what is spare.
  Reservation reserveSpare(double wanted, double share);
  // For tables that exist already, so that later reservations come on top of them.
  Reservation reserveBuilt(double bytes, const std::string& purpose);

  // Throws OUT_OF_MEMORY if small allocations, which are never refused, have added up to too much.
  void throwIfOverdrawn() {
    if (isOverdrawn_.load(std::memory_order_relaxed) && isOverdrawn_.exchange(false)) refuse(0);
  }

  // While it lives, this thread's allocations go on the account.
  class Scope {
   public:
    explicit Scope(MemoryAccount& account);
    Scope(const Scope&) = delete;
    ~Scope();

   private:
    MemoryAccount* outer_;
  };

  // For the allocators. `charge` throws if a large allocation does not fit.
  static bool isCounting();
  static void charge(std::size_t bytes);
  static void credit(std::size_t bytes) noexcept;
  // Throws OUT_OF_MEMORY for an allocation that the system has refused.
  [[noreturn]] static void failToAllocate(std::size_t bytes);

 private:
  friend class Reservation;

  static void settleThread() noexcept;
  double committed() const;
  double spareInSystem() const;
  bool exceedsLimit(double moreBytes) const;
  void admit(double bytes);
  [[noreturn]] void refuse(double moreBytes) const;

  double limit_, held_ = 0;
  std::atomic<double> reserved_{0}, nextLookAtSystem_{0};
  std::atomic<std::int64_t> allocated_{0};
  std::atomic<bool> isOverdrawn_{false};
  bool isListed_ = false;
};

}  // namespace fockspace
