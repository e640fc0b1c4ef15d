// An order of the rows within their blocks in which the ranks read few of each other's.
// The position of each row is averaged with those of its partners, again and again. This tends to the
// smoothest function on the graph of rows, whose level sets are short cuts. They split the ranks into a few
// groups; within a group the rows keep their order, which suits the cache.
#pragma once

#include "basis/layout.hpp"
#include "kernels/factorization.hpp"

namespace fockspace {

// The layout itself if no order beats its own. Every rank finds the same.
std::shared_ptr<const Layout> orderedForRanks(std::shared_ptr<const Layout> layout,
                                              const Factorization& factors, int ranks,
                                              const Context& context);

}  // namespace fockspace
