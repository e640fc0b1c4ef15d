// What the factored kernel costs, part by part, and a forecast of the whole from a sample of its tables.
// The cycles were fitted to the workloads of bench/sections/kernel.js.
#pragma once

#include "kernels/diagonal_planner.hpp"
#include "kernels/kernel.hpp"

namespace fockspace {

// For one block of y. Widths count doubles.
struct BlockCycles {
  TileShape shape;
  double rows;

  double tiles() const { return shape.padded(rows) / shape.lanes; }
  // Transposing the block and writing it.
  double frame(double width) const { return tiles() * (8.0 * shape.padded(width) + 200); }
  double diagonal(double width, double groups) const { return tiles() * width * 1.5 * groups; }
  double ownColumns(double entries) const { return tiles() * 1.3 * entries; }
  // Adding up that many rows of x.
  double rowSums(double entries, double width) const {
    return entries * (2 * width / shape.lanes + 8) + rows * 10;
  }
  // Transposing the sums of a channel and applying its B.
  double channel(double rowEntries, double transposedWidth, double columnEntries, double panels) const {
    return std::min(tiles(), rowEntries) * (transposedWidth + 1.5 * columnEntries + 50 * panels);
  }
  double rowChannel(double rowEntries, double columnEntries) const {
    return std::min(rows, rowEntries) * 2 * columnEntries;
  }
};

// Takes a small part of the time that building the tables does. The bytes err on the high side.
KernelCost forecastFactored(const Factorization& factors, const Layout& from, const Layout& to,
                            TileShape shape, const Context& context);

}  // namespace fockspace
