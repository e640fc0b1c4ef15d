// A bound operator that acts on shares, in the order of its bases.
#pragma once

#include "distributed/agreement.hpp"
#include "kernels/bound_operator.hpp"

namespace fockspace {

class DistributedOperator final : public LinearMapSource {
 public:
  DistributedOperator(std::shared_ptr<const BoundOperator> bound, std::shared_ptr<const Communicator> comm);

  std::size_t bytes() const override { return bytes_; }
  // Collective, as is applying the result, which must not outlive this.
  std::shared_ptr<const LinearMap> linearMap(bool complexVectors, const Context& context) const override;

 private:
  std::shared_ptr<const BoundOperator> bound_;
  std::shared_ptr<const Communicator> comm_;
  Lazy<Fingerprint> fingerprint_;
  mutable std::shared_ptr<const Kernel> kernels_[2];  // collective calls never overlap
  mutable std::atomic<std::size_t> bytes_{0};
};

}  // namespace fockspace
