#include "wide/wide_table.hpp"

namespace fockspace {
namespace {

class TableOfAll final : public WideTable {
 public:
  TableOfAll(std::shared_ptr<const StateCode> code, std::vector<bool> isNegated)
      : WideTable(std::move(code)), isNegated_(std::move(isNegated)) {}

  std::size_t size() const override { return code().count(); }
  std::size_t bytes() const override { return code().bytes(); }

  void representatives(std::size_t begin, std::span<Representative> out) const override {
    for (Representative& representative : out) {
      representative = {begin, sign(begin)};
      ++begin;
    }
  }

  Location locate(State state) const override { return {state, sign(state)}; }

  Location find(Excitations& state, Excitations&) const override {
    const State number = code().encode(state);
    return number == StateCode::absent ? Location{} : locate(number);
  }

 private:
  double sign(State state) const { return !isNegated_.empty() && isNegated_[state] ? -1 : 1; }

  std::vector<bool> isNegated_;
};

}  // namespace

std::shared_ptr<const StateTable> tableOfAll(std::shared_ptr<const StateCode> code, const Context& context,
                                             std::vector<bool> isNegated) {
  if (code->count() < 0x1p53) return std::make_shared<TableOfAll>(std::move(code), std::move(isNegated));
  context.requireMemory(sizeof(double) * code->count(), "A vector of this sector");
  throw Error("LIMIT_EXCEEDED", "A sector on more than 63 bits must have fewer than 2^53 states.");
}

}  // namespace fockspace
