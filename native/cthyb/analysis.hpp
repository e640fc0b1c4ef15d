// From the sums of the bins to the results.
#pragma once

#include "cthyb/layout.hpp"
#include "runtime/context.hpp"

namespace fockspace::cthyb {

// `frequencies` are those that were measured, and `range` holds the spectra. Of the diagnosis, it fills in
// what the measurements tell.
Result analyse(const Problem& problem, const Components& components, const Layout& layout,
               const std::vector<Bins>& bins, const std::vector<double>& frequencies, double range,
               const Context& context);

}  // namespace fockspace::cthyb
