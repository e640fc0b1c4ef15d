#include "cthyb/walker_body.hpp"

namespace fockspace::cthyb {

std::unique_ptr<WalkerSource> realWalkers(const Problem& problem, const Components& components,
                                          const Context& context) {
  return std::make_unique<WalkerSourceOf<double>>(problem, components, context);
}

}  // namespace fockspace::cthyb
