// All ranks of the launch, or this process alone.
#pragma once

#include <memory>

#include "mpi/roll_call.hpp"

namespace fockspace::mpi {

class World final : public Communicator {
 public:
  struct Addon {
    std::string mpi, parpack;  // the libraries' files; `parpack` is empty if there is none
    std::string remedy;        // how to build them
  };

  // total[k] = total[k] ∘ term[k]
  using Combine = std::function<void(void* total, const void* term, std::size_t count)>;

  // MPI is started only with `isLaunched`, and can be started once in a process.
  World(Addon addon, bool isLaunched);

  std::size_t bytes() const override { return 0; }
  int rank() const override { return transport_ ? transport_->place().rank : 0; }
  int size() const override { return transport_ ? transport_->place().size : 1; }

  void barrier(const Context& context) const override;
  void broadcast(const Context& context, void* data, std::size_t bytes, int root) const override;
  void allReduce(const Context& context, std::span<double> values, Reduction reduction) const override;
  using Communicator::allGather;
  void allGather(const Context& context, const void* mine, std::size_t bytes, void* all) const override;
  void exchange(const Context& context, std::span<const Send> sends,
                std::span<const Receive> receives) const override;

  // allReduce for elements of any type. `combine` must not throw.
  void combineAll(const Context& context, void* values, std::size_t count, std::size_t elementBytes,
                  Reduction reduction, const Combine& combine) const;

  // Runs `use`, which calls one routine of PARPACK, once all ranks are about to. Needs more than one rank.
  void withParpack(const Context& context,
                   const std::function<void(const FockspaceParpack&, int handle)>& use) const;

  // From other ranks, in all calls of `exchange` so far.
  std::uint64_t bytesReceived() const { return bytesReceived_; }

  RollCall& rollCall() const { return rollCall_; }
  // Null without MPI.
  Transport* transport() const { return transport_.get(); }

 private:
  void combineInSlices(const Context& context, char* values, std::size_t count, std::size_t elementBytes,
                       Reduction reduction, const Combine& combine) const;

  Addon addon_;
  std::unique_ptr<Transport> transport_;
  mutable RollCall rollCall_;
  mutable std::atomic<std::uint64_t> bytesReceived_{0};
  mutable const FockspaceParpack* parpack_ = nullptr;
};

}  // namespace fockspace::mpi
