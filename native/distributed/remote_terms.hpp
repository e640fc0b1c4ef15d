// The terms of a factored kernel that read other ranks' rows. They are sorted by the round of the exchange
// that brings their row, and each round adds its terms to y before the next overwrites the buffer.
#pragma once

#include <map>

#include "distributed/row_exchange.hpp"
#include "kernels/factored_kernel.hpp"

namespace fockspace {

class RemoteTerms {
 public:
  // Collective. `shares` are those of x, and the kernel that left the terms out must outlive this.
  RemoteTerms(const std::vector<AbsentTerms>& absent, const Shares& shares, std::size_t parts,
              const simd::Routines& routines, const Communicator& comm, const Context& context);

  // On this rank. Others may still want its rows.
  bool empty() const { return widest_ == 0; }
  std::size_t bytes() const { return tables_.bytes() + exchange_.bytes() + buffer_.bytes(); }

  // y += scale × the terms. Collective.
  void add(double scale, const double* x, double* y, const simd::Rearrangement* rearrangements,
           const Context& context) const;

 private:
  struct Task {
    const simd::AdditionPlan* plan;
    std::size_t begin, end;
  };
  using ElementsByProduct = std::map<const AbsentProduct*, std::vector<RowElement>>;

  void planRound(const AbsentTerms& block, ElementsByProduct& products, std::vector<Task>& tasks);

  const simd::Routines& routines_;
  RowExchange exchange_;
  TableStore tables_;
  std::vector<std::vector<Task>> tasks_;  // by round
  std::size_t widest_ = 0;
  mutable Buffer<double> buffer_;  // collective calls never overlap
};

}  // namespace fockspace
