#include "basis/basis.hpp"

#include "basis/charge_graph.hpp"
#include "basis/symmetry_group.hpp"

namespace fockspace {

double Basis::estimatedSize(const Context& context) const { return table(context)->size(); }

bool Basis::isComplex() const { return symmetries() && !symmetries()->isReal(); }

double Sector::estimatedSize(const Context& context) const {
  if (layout_.peek() || !constraints_.forbids.empty()) return layout(context)->size();
  return ChargeGraph(space_, constraints_.charges, context).stateCount();
}

std::shared_ptr<const Layout> Sector::layout(const Context& context) const {
  return layout_.get(context, [&] {
    return std::make_shared<Layout>(space_, constraints_, standardCut(space_, constraints_, context),
                                    context);
  });
}

}  // namespace fockspace
