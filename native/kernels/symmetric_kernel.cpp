#include "kernels/symmetric_kernel.hpp"

#include "basis/symmetric_cut.hpp"
#include "kernels/factored_cost.hpp"
#include "kernels/factored_kernel.hpp"
#include "kernels/factored_offer.hpp"
#include "kernels/row_folding.hpp"
#include "kernels/spare_buffer.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

using Kind = KernelPreference::Kind;

// For each double: of unfolding and folding, of mirroring, and of reading it through a rearrangement.
constexpr double foldingCycles = 1, mirroringCycles = 2, rearrangingCycles = 1;

// Fewer kept rows leave a tile mostly empty.
constexpr std::size_t fewestRowsPerBlock = 3;

std::vector<std::uint32_t> heldWidthsOf(const OrbitLayout& layout, std::size_t parts) {
  std::vector<std::uint32_t> held(layout.images().keptRows().size());
  for (std::size_t kept = 0; kept < held.size(); ++kept) held[kept] = parts * layout.heldColumns(kept);
  return held;
}

// It is 0 if a vector is its own blocks, as under a spin flip.
std::size_t unfoldedSize(const OrbitLayout& layout) {
  return layout.areUntied(0, layout.images().keptRows().size()) ? 0 : layout.images().kept().size();
}

template <typename Real>
class FoldingReceiver final : public FactoredKernel::Receiver<Real> {
 public:
  FoldingReceiver(const RowFolding<Real>& folding, double keep, const Real* x, Real* y)
      : folding_(folding), keep_(keep), x_(x), y_(y) {}

  Real* placeOf(std::size_t firstRow, std::size_t endRow) const override {
    if (!folding_.layout.areUntied(firstRow, endRow)) return nullptr;
    return y_ + folding_.layout.firstOfRow(firstRow) * (folding_.isComplex ? 2 : 1);
  }
  double receive(std::size_t row, const Real* values) const override {
    return folding_.fold(row, values, keep_, x_, y_);
  }

 private:
  const RowFolding<Real>& folding_;
  double keep_;
  const Real* x_;
  Real* y_;
};

class SymmetricKernel final : public Kernel {
 public:
  SymmetricKernel(const Factorization& factors, std::shared_ptr<const OrbitLayout> layout, bool isComplex,
                  double cycles, const simd::Routines& routines, const Context& context)
      : Kernel(layout->size(), layout->size(), isComplex),
        layout_(std::move(layout)),
        routines_(routines),
        cycles_(cycles),
        images_(layout_->images(), doublesPerElement(), routines.lanes),
        heldWidths_(heldWidthsOf(*layout_, doublesPerElement())),
        inner_(factors, allRows(), allRows(), isComplex, routines, context),
        isWanted_(images_.readBlocks()),
        blocks_(unfoldedSize(*layout_) * doublesPerElement()) {
    for (std::size_t kept = 0; kept < heldWidths_.size(); ++kept) {
      if (heldWidths_[kept] > 0) isWanted_[layout_->images().keptRows()[kept].block] = true;
    }
  }

  std::size_t bytes() const override { return inner_.bytes() + images_.bytes() + blocks_.bytes(); }
  double cycles() const override { return cycles_; }
  bool takesFloats() const override { return true; }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    return applyTo(x, y, update, context);
  }
  double applyToFloats(const float* x, float* y, const Update& update,
                       const Context& context) const override {
    return applyTo(x, y, update, context);
  }

 private:
  HeldRows allRows() const {
    const Layout& kept = layout_->images().kept();
    return {kept, {0, kept.size()}, &images_, heldWidths_};
  }

  template <typename Real>
  double applyTo(const Real* x, Real* y, const Update& update, const Context& context) const {
    const RowFolding<Real> folding{*layout_, 0, heldWidths_.size(), isComplex(), routines_};
    const FoldingReceiver<Real> receiver(folding, update.keep, x, y);
    if (blocks_.bytes() == 0) return inner_.applyFor(receiver, x, update, context);
    const SpareBuffer::Loan loan(blocks_);
    Real* blocks = reinterpret_cast<Real*>(loan.data());
    folding.unfold(x, blocks, context);
    folding.mirror(blocks, isWanted_, context);
    return inner_.applyFor<Real>(receiver, blocks, update, context);
  }

  std::shared_ptr<const OrbitLayout> layout_;
  const simd::Routines& routines_;
  double cycles_;
  RowImages images_;
  std::vector<std::uint32_t> heldWidths_;
  FactoredKernel inner_;
  std::vector<bool> isWanted_;
  SpareBuffer blocks_;
};

// The mean number of partners of a kept row that are read through a rearrangement.
double rearrangedPartners(const Factorization& factors, const HalfImages& images) {
  constexpr std::size_t samples = 16;
  double count = 0;
  const auto countFor = [&](const Moves& moves, State row) {
    for (const Move& move : moves) {
      const StatePlace* partner = move.at(row) == 0.0 ? nullptr : images.whole().findRow(row + move.delta);
      if (partner && images.imageOf(*partner).element != 0) ++count;
    }
  };
  for (std::size_t k = 0; k < samples; ++k) {
    const State row = images.keptRows()[scramble(k + 1) % images.keptRows().size()].state;
    countFor(factors.rowsOnly.rows, row);
    for (const auto& product : factors.products) countFor(product.rows, row);
  }
  return count / samples;
}

// The kernel of the whole sector, for the part of it that is computed.
KernelCost forecast(const Factorization& factors, const OrbitLayout& layout, TileShape shape,
                    const Context& context) {
  const HalfImages& images = layout.images();
  double held = 0, touched = 0, columns = 0, widest = 0;
  for (std::size_t b = 0, first = 0; b < images.kept().blocks().size(); ++b) {
    const Layout::Block& block = images.kept().blocks()[b];
    std::size_t rows = 0;
    for (std::size_t kept = first; kept < first + block.rows.size(); ++kept) {
      held += layout.heldColumns(kept);
      rows += layout.heldColumns(kept) > 0;
    }
    first += block.rows.size();
    touched += double(shape.paddedForFloats(rows)) * block.columns.size();
    columns += block.columns.size();
    widest = std::max<double>(widest, block.columns.size());
  }
  KernelCost cost = forecastFactored(factors, images.whole(), images.whole(), shape, context);
  // Terms that cross the cut are applied to whole rows.
  const double computed = factors.products.empty() ? (held + touched) / 2 : touched;
  cost.cycles *= computed / images.whole().size();
  cost.cycles += shape.parts *
                 (held * foldingCycles + computed * rearrangingCycles * rearrangedPartners(factors, images) +
                  (images.kept().size() - held) * mirroringCycles);
  cost.bytes +=
      sizeof(double) * shape.parts * (unfoldedSize(layout) + context.threads() * shape.lanes * widest);
  if (shape.parts == 2) cost.bytes += 2 * sizeof(std::uint32_t) * columns * images.orbits().order();
  return cost;
}

// The layout of the basis, unless another cut suits the operator better.
std::shared_ptr<const OrbitLayout> layoutFor(const KernelProblem& problem, KernelUse use,
                                             const Context& context) {
  const Sector& sector = problem.to.sector();
  const SymmetryGroup& group = *problem.to.symmetries();
  const auto own = std::dynamic_pointer_cast<const OrbitLayout>(problem.to.table(context));
  if (!use.isForSolver) return own;
  const Moves moves = toMoves(problem.transposedTerms, sector.space());
  const auto cut = symmetricCut(sector.space(), sector.constraints(), group, moves, context);
  if (!cut) return own;
  if (own) {
    const Cut& ownCut = own->images().whole().cut();
    const State rows = sector.space().bitsOf(ownCut.rowModes);
    const auto crosses = [&](const Move& move) {
      const State bits = move.amplitude.terms()[0].bits();
      return !move.shifts.empty() && (bits & rows) && (bits & ~rows);
    };
    // The order within a half matters only for terms that cross, and only while the orbits are small.
    const bool isOrderIdle = std::ranges::none_of(moves, crosses) || group.elements().size() > 4;
    if (ownCut == *cut || (isOrderIdle && rows == sector.space().bitsOf(cut->rowModes))) return own;
  }
  const auto whole = layoutWith(*cut, sector, context);
  if (!OrbitLayout::suits(*whole, group)) return own;
  return std::make_shared<OrbitLayout>(sector.space(), whole, group, context);
}

}  // namespace

std::optional<KernelCandidate> offerSymmetric(const KernelProblem& problem, KernelUse use,
                                              const Context& context) {
  const SymmetryGroup* group = problem.to.symmetries();
  if (!group || &problem.from != &problem.to ||
      !OrbitLayout::takes(problem.to.sector().constraints(), *group))
    return std::nullopt;
  const bool isForced = problem.preference.kind == Kind::factored;
  if (problem.preference.kind == Kind::lookup) return std::nullopt;
  if (!isForced && problem.to.estimatedSize(context) < smallestFactored) return std::nullopt;
  const auto layout = layoutFor(problem, use, context);
  if (!layout || layout->size() == 0) return std::nullopt;
  const HalfImages& images = layout->images();
  if (!isForced && images.keptRows().size() < fewestRowsPerBlock * images.kept().blocks().size())
    return std::nullopt;

  const simd::Routines& routines = *problem.preference.routines;
  std::shared_ptr<const Factorization> factors;
  KernelCost cost{INFINITY, 0};
  for (const auto grouping : {Factorization::Grouping::byColumns, Factorization::Grouping::byRows}) {
    if (factors && factors->products.empty()) break;
    const auto tried = std::make_shared<Factorization>(problem.transposedTerms, problem.to.space(),
                                                       images.whole().cut(), true, grouping);
    const KernelCost itsCost =
        forecast(*tried, *layout, {routines.lanes, use.complexVectors ? 2u : 1u}, context);
    if (itsCost.cycles < cost.cycles) std::tie(factors, cost) = std::pair(tried, itsCost);
  }
  if (layout != problem.to.table(context)) cost.bytes += layout->bytes();
  return KernelCandidate{cost, [=, &routines, &context]() -> SolverKernel {
                           return {std::make_shared<SymmetricKernel>(*factors, layout, use.complexVectors,
                                                                     cost.cycles, routines, context),
                                   layout};
                         }};
}

}  // namespace fockspace
