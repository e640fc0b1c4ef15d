// The table of any basis on a wide space. Its States are the numbers of a code: that of its sector, unless it
// is a list.
#pragma once

#include "basis/state_code.hpp"
#include "basis/state_table.hpp"

namespace fockspace {

class WideTable : public StateTable {
 public:
  explicit WideTable(std::shared_ptr<const StateCode> code) : code_(std::move(code)) {}

  const StateCode& code() const { return *code_; }
  const std::shared_ptr<const StateCode>& sharedCode() const { return code_; }

  // `locate` for a state that is not encoded yet, and need not be in the sector. It may reorder the
  // excitations.
  virtual Location find(Excitations& state, Excitations& scratch) const = 0;

  Location locate(State state) const override {
    Excitations excitations, scratch;
    code_->decode(state, excitations);
    return find(excitations, scratch);
  }

 private:
  std::shared_ptr<const StateCode> code_;
};

// Vector i is the product state number i, or its negative. `isNegated` may be empty.
std::shared_ptr<const StateTable> tableOfAll(std::shared_ptr<const StateCode> code, const Context& context,
                                             std::vector<bool> isNegated = {});

}  // namespace fockspace
