#include "distributed/distributed_kernel.hpp"

#include "distributed/agreement.hpp"
#include "distributed/gathering_map.hpp"
#include "distributed/redistribution.hpp"
#include "distributed/remote_terms.hpp"
#include "distributed/row_order.hpp"
#include "kernels/factored_offer.hpp"
#include "kernels/lookup_kernel.hpp"
#include "kernels/row_folding.hpp"

namespace fockspace {
namespace {

// Dividing by a `keep` between these cannot overflow or underflow the terms.
constexpr double smallestDivisor = 1e-20, largestDivisor = 1e20;
constexpr std::size_t doublesPerTask = 16384;
constexpr double cyclesPerRedistributedElement = 100;

class DistributedKernel final : public Kernel {
 public:
  DistributedKernel(std::shared_ptr<FactoredKernel> part, const Shares& sources,
                    const simd::Routines& routines, const Communicator& comm, const Context& context)
      : Kernel(part->rows(), part->cols(), part->isComplex()),
        comm_(comm),
        local_(part),
        remote_(part->takeAbsent(), sources, doublesPerElement(), routines, comm, context),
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
    remote_.add(remote_.empty() ? 0 : update.scale / keep, x, y, local_->rearrangements<double>(context),
                context);
    return comm_.sum(context, local_->apply(x, y, {update.scale, update.shift, keep}, context));
  }

 private:
  const Communicator& comm_;
  std::shared_ptr<const FactoredKernel> local_;
  RemoteTerms remote_;
  double cycles_;
};

// Within a symmetric basis without an exchange of the halves, where each rank can unfold its own rows.
class FoldingKernel final : public Kernel {
 public:
  FoldingKernel(const Factorization& factors, std::shared_ptr<const OrbitLayout> layout, Share share,
                bool isComplex, const simd::Routines& routines, const Context& context)
      : Kernel(share.size, share.size, isComplex),
        layout_(std::move(layout)),
        comm_(*share.comm),
        folding_{*layout_, layout_->firstRowFrom(share.begin),
                 layout_->firstRowFrom(share.begin + share.size), isComplex, routines},
        images_(layout_->images(), doublesPerElement(), routines.lanes) {
    const Shares shares(*layout_, comm_.size());
    std::vector<std::size_t> bounds{0};
    for (int rank = 0; rank < comm_.size(); ++rank)
      bounds.push_back(offsetOf(layout_->firstRowFrom(shares.of(rank).end)));
    // Rows past the last vector hold zeros, which others may read.
    bounds.back() = layout_->images().kept().size();
    if (comm_.rank() + 1 == comm_.size()) folding_.endRow = layout_->images().keptRows().size();
    const Shares ofBlocks(std::move(bounds));
    const HeldRows own{layout_->images().kept(), ofBlocks.of(comm_.rank()), &images_};
    const std::size_t doubles = own.positions.size() * doublesPerElement();
    requireMemoryOnRanks(2.0 * sizeof(double) * doubles, "Unfolding a symmetric vector", comm_, context);
    inner_.emplace(std::make_shared<FactoredKernel>(factors, own, own, isComplex, routines, context),
                   ofBlocks, routines, comm_, context);
    source_ = Buffer<double>(doubles);
    result_ = Buffer<double>(doubles);
  }

  std::size_t bytes() const override { return inner_->bytes() + images_.bytes() + 2 * source_.bytes(); }
  double cycles() const override { return inner_->cycles(); }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    folding_.unfold(x, source_.data(), context);
    inner_->apply(source_.data(), result_.data(), {update.scale, update.shift, 0}, context);
    const auto foldRow = [&](std::size_t k, int) {
      const std::size_t row = folding_.firstRow + k, offset = offsetOf(row) - offsetOf(folding_.firstRow);
      return folding_.fold(row, &result_[offset * doublesPerElement()], update.keep, x, y);
    };
    return comm_.sum(context, context.parallelSum(folding_.endRow - folding_.firstRow, foldRow));
  }

 private:
  std::size_t offsetOf(std::size_t row) const {
    const HalfImages& images = layout_->images();
    return row < images.keptRows().size() ? images.keptRows()[row].offset : images.kept().size();
  }

  std::shared_ptr<const OrbitLayout> layout_;
  const Communicator& comm_;
  RowFolding<double> folding_;
  RowImages images_;
  std::optional<DistributedKernel> inner_;
  mutable Buffer<double> source_, result_;  // collective calls never overlap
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
  const Factorization factors(problem.transposedTerms, problem.to.space(), to.cut(), &from == &to);
  auto part = std::make_shared<FactoredKernel>(factors, HeldRows{from, sources.of(comm.rank())},
                                               HeldRows{to, targets.of(comm.rank())}, complexVectors,
                                               routines, context);
  return std::make_shared<DistributedKernel>(std::move(part), sources, routines, comm, context);
}

// Whether both bases are listed in rows and columns, with each product state on its own.
bool hasLayouts(const KernelProblem& problem) {
  requireDistributable(problem.from);
  requireDistributable(problem.to);
  return !problem.from.symmetries() && !problem.to.symmetries() && !problem.to.space().isWide();
}

std::shared_ptr<const Kernel> kernelWithoutLayouts(const KernelProblem& problem, bool complexVectors,
                                                   const Communicator& comm, const Context& context) {
  Fingerprint fingerprint;
  fingerprint.add(problem.transposedTerms).add(problem.from, context).add(problem.to, context);
  fingerprint.add(complexVectors).requireSame(comm, context);
  const auto layout = std::dynamic_pointer_cast<const OrbitLayout>(problem.to.table(context));
  if (layout && !layout->images().hasExchange() && &problem.from == &problem.to) {
    const Factorization factors(problem.transposedTerms, problem.to.space(), layout->images().whole().cut(),
                                true);
    return std::make_shared<FoldingKernel>(factors, layout, shareOf(*layout, comm), complexVectors,
                                           *problem.preference.routines, context);
  }
  // The ranks of a machine all store their rows at the same time.
  const Storage storage{0.5 / comm.size(), true};
  const auto lookUp = [&](auto rows) {
    return lookupKernel(rows, problem.isComplex, complexVectors, storage);
  };
  return gatheringKernel(problem, complexVectors, lookUp, comm, context);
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
  if (!hasLayouts(problem)) return kernelWithoutLayouts(problem, complexVectors, comm, context);
  const auto from = problem.from.sector().layout(context), to = problem.to.sector().layout(context);
  const auto recut = layoutWith(to->cut(), problem.from.sector(), context);
  const auto kernel = kernelBetween(*recut, *to, problem, complexVectors, comm, context);
  return recut == from ? kernel : std::make_shared<RecutKernel>(kernel, from, recut, comm);
}

SolverKernel distributedInAnyOrder(const KernelProblem& problem, bool complexVectors,
                                   const Communicator& comm, const Context& context) {
  if (!hasLayouts(problem))
    return {kernelWithoutLayouts(problem, complexVectors, comm, context), problem.to.table(context)};
  const auto serial = tunedLayout(problem, context);
  const Factorization factors(problem.transposedTerms, problem.to.space(), serial->cut(), true);
  const auto layout = orderedForRanks(serial, factors, comm.size(), context);
  return {kernelBetween(*layout, *layout, problem, complexVectors, comm, context), layout,
          originsOf(shareOf(*layout, comm), *layout, *serial)};
}

}  // namespace fockspace
