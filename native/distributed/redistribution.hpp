// A distributed vector from one layout of a sector to another, as an all-to-all in small batches.
#pragma once

#include "distributed/shares.hpp"

namespace fockspace {

// Collective. x and y are this rank's shares. A real y needs a real x.
void redistribute(const Layout& from, Elements<const double> x, const Layout& to, Elements<double> y,
                  const Communicator& comm, const Context& context);

}  // namespace fockspace
