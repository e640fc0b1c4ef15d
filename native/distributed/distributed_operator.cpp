#include "distributed/distributed_operator.hpp"

#include "distributed/distributed_kernel.hpp"

namespace fockspace {

DistributedOperator::DistributedOperator(std::shared_ptr<const BoundOperator> bound,
                                         std::shared_ptr<const Communicator> comm)
    : bound_(std::move(bound)), comm_(std::move(comm)) {
  requireDistributable(bound_->from());
  requireDistributable(bound_->to());
}

std::shared_ptr<const LinearMap> DistributedOperator::linearMap(bool complexVectors,
                                                                const Context& context) const {
  if (bound_->isComplex() && !complexVectors)
    throw Error("INVALID_ARGUMENT", "A complex operator needs complex vectors.");
  Fingerprint fingerprint = *fingerprint_.get(context, [&] {
    const auto own = std::make_shared<Fingerprint>();
    own->add(bound_->terms(context));
    for (const Basis* basis : {&bound_->from(), &bound_->to()}) own->add(*basis, context);
    return own;
  });
  fingerprint.add(complexVectors).requireSame(*comm_, context);
  // If one rank has disposed of its kernel, all must take part in building it again.
  auto& kernel = kernels_[complexVectors];
  if (comm_->sum(context, kernel ? 0 : 1) > 0) {
    if (kernel) bytes_ -= std::exchange(kernel, nullptr)->bytes();
    kernel = distributedInBasisOrder(bound_->checked(context), complexVectors, *comm_, context);
    bytes_ += kernel->bytes();
  }
  return kernel;
}

}  // namespace fockspace
