#include "distributed/gathering_map.hpp"

#include "distributed/agreement.hpp"
#include "kernels/lookup_kernel.hpp"

namespace fockspace {
namespace {

// Some consecutive vectors of a basis.
class PartOfTable final : public StateTable {
 public:
  PartOfTable(std::shared_ptr<const StateTable> whole, Share share)
      : whole_(std::move(whole)), share_(share) {}

  std::size_t size() const override { return share_.size; }
  std::size_t bytes() const override { return 0; }
  void representatives(std::size_t begin, std::span<Representative> out) const override {
    whole_->representatives(share_.begin + begin, out);
  }
  Location locate(State state) const override {
    const Location found = whole_->locate(state);
    if (found.index < share_.begin || found.index >= share_.begin + share_.size) return {};
    return {found.index - share_.begin, found.amplitude};
  }
  void components(Representative representative, std::vector<Component>& out) const override {
    whole_->components(representative, out);
  }

 private:
  std::shared_ptr<const StateTable> whole_;
  Share share_;
};

class GatheringKernel final : public Kernel {
 public:
  GatheringKernel(std::shared_ptr<const LinearMap> ownRows, std::shared_ptr<const StateTable> source,
                  bool isSquare, double cycles, const Communicator& comm)
      : Kernel(ownRows->rows(), shareOf(*source, comm).size, ownRows->isComplex()),
        ownRows_(std::move(ownRows)),
        source_(std::move(source)),
        isSquare_(isSquare),
        cycles_(cycles),
        comm_(comm),
        whole_(source_->size() * doublesPerElement()) {}

  std::size_t bytes() const override {
    const auto* kernel = dynamic_cast<const Kernel*>(ownRows_.get());
    return whole_.bytes() + (kernel ? kernel->bytes() : 0);
  }
  double cycles() const override { return cycles_; }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    gatherShares(*source_, {x, isComplex()}, whole_.data(), comm_, context);
    ownRows_->apply(whole_.data(), y, {update.scale, 0, update.keep}, context);
    if (!isSquare_) return 0;
    const VectorOps ops(shareOf(*source_, comm_), isComplex(), context);
    if (update.shift != 0) ops.combine(update.shift, x, 1, y);
    return ops.dot(x, y);
  }

 private:
  std::shared_ptr<const LinearMap> ownRows_;
  std::shared_ptr<const StateTable> source_;
  bool isSquare_;
  double cycles_;
  const Communicator& comm_;
  mutable Buffer<double> whole_;  // collective calls never overlap
};

}  // namespace

std::shared_ptr<const Kernel> gatheringKernel(const KernelProblem& problem, bool complexVectors,
                                              const MapOfRows& mapOfRows, const Communicator& comm,
                                              const Context& context) {
  const auto from = problem.from.table(context), to = problem.to.table(context);
  Fingerprint fingerprint;
  fingerprint.add(problem.transposedTerms).add(problem.from, context).add(problem.to, context);
  fingerprint.add(complexVectors).requireSame(comm, context);
  requireMemoryOnRanks(double(sizeof(double)) * (complexVectors ? 2 : 1) * from->size(), "Gathering a vector",
                       comm, context);
  const auto rows =
      std::make_shared<RowBuilder>(problem.transposedTerms, problem.to.space(), from,
                                   std::make_shared<PartOfTable>(to, shareOf(*to, comm)), context);
  const double cycles = comm.sum(context, storedCycles(*rows));
  return std::make_shared<GatheringKernel>(mapOfRows(rows), from, from == to, cycles, comm);
}

}  // namespace fockspace
