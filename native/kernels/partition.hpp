// The invariant subspaces of an operator: the connected components of its non-zero matrix elements.
// A partition is a label for each state; subspaces are numbered in the order of their first states.
#pragma once

#include "kernels/row_builder.hpp"

namespace fockspace {

using Labels = std::vector<std::uint32_t>;
// (source, target) labels, ascending.
using Connections = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

Labels connectedComponents(const RowBuilder& rows, const Context& context);

Connections findConnections(const RowBuilder& rows, std::span<const std::uint32_t> labels,
                            const Context& context);

// The finest coarsening in which each list connects subspaces one to one.
Labels mergeUntilOneToOne(std::span<const std::uint32_t> labels, const std::vector<Connections>& lists);

}  // namespace fockspace
