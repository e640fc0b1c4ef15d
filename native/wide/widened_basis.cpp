#include "wide/widened_basis.hpp"

#include "wide/wide_table.hpp"

namespace fockspace {
namespace {

class WidenedTable final : public WideTable {
 public:
  WidenedTable(const Basis& narrow, const Sector& wide, const Context& context)
      : WideTable(wide.code(context)),
        narrow_(narrow.table(context)),
        bits_(narrow.sector().code(context)),
        toNumbers_(*bits_, code()),
        toBits_(code(), *bits_) {}

  std::size_t size() const override { return narrow_->size(); }
  std::size_t bytes() const override { return 0; }

  void representatives(std::size_t begin, std::span<Representative> out) const override {
    narrow_->representatives(begin, out);
    Excitations scratch;
    for (Representative& representative : out)
      representative.state = toNumbers_(representative.state, scratch);
  }

  void components(Representative representative, std::vector<Component>& out) const override {
    Excitations scratch;
    narrow_->components({toBits_(representative.state, scratch), representative.amplitude}, out);
    for (Component& component : out) component.state = toNumbers_(component.state, scratch);
  }

  Location find(Excitations& state, Excitations& scratch) const override {
    const State number = code().encode(state);
    return number == StateCode::absent ? Location{} : narrow_->locate(toBits_(number, scratch));
  }

 private:
  std::shared_ptr<const StateTable> narrow_;
  std::shared_ptr<const StateCode> bits_;
  Recoder toNumbers_, toBits_;
};

class WidenedBasis final : public Basis {
 public:
  WidenedBasis(std::shared_ptr<const Basis> narrow, std::shared_ptr<const Basis> wide)
      : narrow_(std::move(narrow)), wide_(std::move(wide)) {}

  const Sector& sector() const override { return wide_->sector(); }
  const SymmetryGroup* symmetries() const override { return wide_->symmetries(); }
  bool spansSector() const override { return wide_->spansSector(); }
  double estimatedSize(const Context& context) const override { return narrow_->estimatedSize(context); }
  std::size_t bytes() const override { return wide_->bytes(); }

  std::shared_ptr<const StateTable> table(const Context& context) const override {
    return table_.get(context, [&] { return std::make_shared<WidenedTable>(*narrow_, sector(), context); });
  }

 private:
  std::shared_ptr<const Basis> narrow_, wide_;
  Lazy<StateTable> table_;
};

}  // namespace

std::shared_ptr<const Basis> widenedBasis(std::shared_ptr<const Basis> narrow,
                                          std::shared_ptr<const Basis> wide) {
  return std::make_shared<WidenedBasis>(std::move(narrow), std::move(wide));
}

}  // namespace fockspace
