#include "subsystem/ordered_basis.hpp"

#include "basis/listed_basis.hpp"
#include "subsystem/mode_order.hpp"
#include "wide/wide_lists.hpp"

namespace fockspace {
namespace {

class SignedTable final : public StateTable {
 public:
  SignedTable(std::shared_ptr<const StateTable> list, ModeOrder order)
      : list_(std::move(list)), order_(std::move(order)) {}

  std::size_t size() const override { return list_->size(); }
  std::size_t bytes() const override { return list_->bytes(); }

  void representatives(std::size_t begin, std::span<Representative> out) const override {
    list_->representatives(begin, out);
    for (Representative& representative : out) representative.amplitude *= order_.sign(representative.state);
  }

  Location locate(State state) const override {
    const Location location = list_->locate(state);
    return {location.index, location.amplitude * order_.sign(state)};
  }

 private:
  std::shared_ptr<const StateTable> list_;
  ModeOrder order_;
};

class OrderedBasis final : public Basis {
 public:
  OrderedBasis(std::shared_ptr<const Sector> sector, std::shared_ptr<const StateTable> table,
               const Context& context)
      : isComplete_(table->size() == sector->estimatedSize(context)), sector_(sector), table_(table) {}

  bool spansSector() const override { return isComplete_; }
  std::size_t bytes() const override { return sector_->bytes() + table_->bytes(); }
  std::shared_ptr<const StateTable> table(const Context&) const override { return table_; }
  const Sector& sector() const override { return *sector_; }

 private:
  bool isComplete_;
  std::shared_ptr<const Sector> sector_;
  std::shared_ptr<const StateTable> table_;
};

}  // namespace

std::shared_ptr<const Basis> orderedBasis(std::shared_ptr<const Sector> sector, const std::vector<int>& modes,
                                          std::vector<State> fockNumbers, const Context& context) {
  if (sector->space().isWide())
    return std::make_shared<OrderedBasis>(sector, wideList(sector->space(), modes, fockNumbers, context),
                                          context);
  ModeOrder order(sector->space(), modes);
  for (State& state : fockNumbers) state = order.stateOf(state);
  const auto list = listedBasis(sector, std::move(fockNumbers), context)->table(context);
  return std::make_shared<OrderedBasis>(sector, std::make_shared<SignedTable>(list, std::move(order)),
                                        context);
}

}  // namespace fockspace
