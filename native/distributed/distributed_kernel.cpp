#include "distributed/distributed_kernel.hpp"

#include "distributed/agreement.hpp"
#include "distributed/redistribution.hpp"
#include "distributed/remote_terms.hpp"
#include "distributed/row_order.hpp"
#include "kernels/factored_offer.hpp"

namespace fockspace {
namespace {

// Dividing by a `keep` between these cannot overflow or underflow the terms.
constexpr double smallestDivisor = 1e-20, largestDivisor = 1e20;
constexpr std::size_t doublesPerTask = 16384;
constexpr double cyclesPerRedistributedElement = 100;

class DistributedKernel final : public Kernel {
 public:
  DistributedKernel(FactoredPart part, const Shares& sources, const simd::Routines& routines,
                    const Communicator& comm, const Context& context)
      : Kernel(part.kernel->rows(), part.kernel->cols(), part.kernel->isComplex()),
        comm_(comm),
        local_(part.kernel),
        remote_(part.absent, sources, doublesPerElement(), routines, comm, context),
        cycles_(comm.sum(context, local_->cycles())) {}

  std::size_t bytes() const override { return local_->bytes() + remote_.bytes(); }
  double cycles() const override { return cycles_; }

  // The local pass forms <x|y>, so it must be the last. It multiplies y by `keep`, so the remote terms go in
  // divided by that, which saves a sweep.
  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    double keep = update.keep;
    if (!remote_.empty() && !(std::abs(keep) > smallestDivisor && std::abs(keep) < largestDivisor)) {
      context.parallelRanges(rows() * doublesPerElement(), doublesPerTask,
                             [=](std::size_t begin, std::size_t end) {
                               if (keep == 0) return std::fill(y + begin, y + end, 0.0);
                               for (std::size_t i = begin; i < end; ++i) y[i] *= keep;
                             });
      keep = 1;
    }
    remote_.add(remote_.empty() ? 0 : update.scale / keep, x, y, context);
    return comm_.sum(context, local_->apply(x, y, {update.scale, update.shift, keep}, context));
  }

 private:
  const Communicator& comm_;
  std::shared_ptr<const Kernel> local_;
  RemoteTerms remote_;
  double cycles_;
};

// For a source whose own cut is not that of the target.
class RecutKernel final : public Kernel {
 public:
  RecutKernel(std::shared_ptr<const Kernel> inner, std::shared_ptr<const Layout> given,
              std::shared_ptr<const Layout> recut, const Communicator& comm)
      : Kernel(inner->rows(), shareOf(*given, comm).size, inner->isComplex()),
        inner_(std::move(inner)),
        given_(std::move(given)),
        recut_(std::move(recut)),
        comm_(comm) {}

  std::size_t bytes() const override { return inner_->bytes() + recut_->bytes(); }
  double cycles() const override { return inner_->cycles() + cyclesPerRedistributedElement * given_->size(); }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    const std::size_t doubles = inner_->cols() * doublesPerElement();
    const double bytes = double(sizeof(double)) * doubles;
    requireMemoryOnRanks(bytes + exchangeBytes(bytes), "Reordering a vector", comm_, context);
    Buffer<double> source(doubles);
    redistribute(*given_, {x, isComplex()}, *recut_, {source.data(), isComplex()}, comm_, context);
    return inner_->apply(source.data(), y, update, context);
  }

 private:
  std::shared_ptr<const Kernel> inner_;
  std::shared_ptr<const Layout> given_, recut_;
  const Communicator& comm_;
};

std::shared_ptr<const Kernel> kernelBetween(const Layout& from, const Layout& to,
                                            const KernelProblem& problem, bool complexVectors,
                                            const Communicator& comm, const Context& context) {
  Fingerprint().add(problem.transposedTerms).add(from).add(to).add(complexVectors).requireSame(comm, context);
  const Shares sources(from, comm.size()), targets(to, comm.size());
  const simd::Routines& routines = *problem.preference.routines;
  FactoredPart part =
      factoredPart(problem.transposedTerms, problem.to.space(), {from, sources.of(comm.rank())},
                   {to, targets.of(comm.rank())}, complexVectors, routines, context);
  return std::make_shared<DistributedKernel>(std::move(part), sources, routines, comm, context);
}

std::vector<Share::Origin> originsOf(Share share, const Layout& layout, const Layout& serial) {
  std::vector<Share::Origin> origins;
  for (const Layout::Block& block : layout.blocks()) {
    for (std::size_t r = 0; r < block.rows.size(); ++r) {
      const std::size_t position = block.offset + r * block.columns.size();
      if (position < share.begin || position >= share.begin + share.size) continue;
      origins.push_back({position - share.begin, serial.locate(block.rows[r] | block.columns[0]).index});
    }
  }
  return origins;
}

}  // namespace

std::shared_ptr<const Kernel> distributedInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                      const Communicator& comm, const Context& context) {
  const auto from = distributableLayout(problem.from, context), to = distributableLayout(problem.to, context);
  const auto recut = layoutWith(to->cut(), problem.from.sector(), context);
  const auto kernel = kernelBetween(*recut, *to, problem, complexVectors, comm, context);
  return recut == from ? kernel : std::make_shared<RecutKernel>(kernel, from, recut, comm);
}

SolverKernel distributedInAnyOrder(const KernelProblem& problem, bool complexVectors,
                                   const Communicator& comm, const Context& context) {
  requireDistributable(problem.to);
  const auto serial = tunedLayout(problem, context);
  const Factorization factors(problem.transposedTerms, problem.to.space(), serial->cut(), true);
  const auto layout = orderedForRanks(serial, factors, comm.size(), context);
  return {kernelBetween(*layout, *layout, problem, complexVectors, comm, context), layout,
          originsOf(shareOf(*layout, comm), *layout, *serial)};
}

}  // namespace fockspace
