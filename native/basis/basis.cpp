#include "basis/basis.hpp"

#include "basis/charge_graph.hpp"
#include "basis/symmetry_group.hpp"
#include "wide/sector_code.hpp"
#include "wide/wide_table.hpp"

namespace fockspace {

double Basis::estimatedSize(const Context& context) const { return table(context)->size(); }

bool Basis::isComplex() const { return symmetries() && !symmetries()->isReal(); }

std::shared_ptr<const StateTable> Sector::table(const Context& context) const {
  if (!space_.isWide()) return layout(context);
  return wideTable_.get(context, [&] { return tableOfAll(code(context), context); });
}

std::size_t Sector::bytes() const {
  return (layout_.peek() ? layout_.peek()->bytes() : 0) + (code_.peek() ? code_.peek()->bytes() : 0);
}

std::shared_ptr<const StateCode> Sector::code(const Context& context) const {
  return code_.get(
      context, [&] { return space_.isWide() ? sectorCode(space_, constraints_, context) : bitCode(space_); });
}

double Sector::estimatedSize(const Context& context) const {
  if (space_.isWide()) return code(context)->count();
  if (layout_.peek() || !constraints_.forbids.empty()) return layout(context)->size();
  return ChargeGraph(space_, constraints_, context).stateCount();
}

std::shared_ptr<const Layout> Sector::layout(const Context& context) const {
  space_.requireNarrow("Distributing a basis, or cutting it into rows and columns,");
  return layout_.get(context, [&] {
    return std::make_shared<Layout>(space_, constraints_, standardCut(space_, constraints_, context),
                                    context);
  });
}

}  // namespace fockspace
