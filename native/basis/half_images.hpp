// What a group does to the rows and the columns of a layout whose cut it respects. Let ψ(r, c) be a vector
// with the group's eigenvalues, in the signs of the layout. An element that keeps the halves gives
//   ψ(r, c) = factor(r) sign(c) ψ(image of r, image of c),
// so one row of each orbit, which is "kept", determines ψ. An element that exchanges the halves gives
//   ψ(r, c) = factor(r) factor(c) (−1)^(fermions of r × fermions of c) ψ(image of c, image of r).
// Wietek and Läuchli, Phys. Rev. E 98, 033309 (2018), call the like sublattice coding.
#pragma once

#include "basis/layout.hpp"
#include "basis/orbit_tables.hpp"

namespace fockspace {

class HalfImages {
 public:
  // A column's image is its position in the block, plus this if the sign is −1.
  static constexpr std::uint32_t negated = 1u << 31;

  // The element, among those that keep the halves, that takes a row to the kept one of its orbit.
  struct RowImage {
    std::uint32_t kept, element;
    Complex factor;
  };

  struct KeptRow {
    State state;
    std::size_t block, offset;
    // The elements that leave it in place, the identity first, with their factors.
    std::vector<std::pair<std::uint32_t, Complex>> stabilizer;
    // The column that the exchange makes of it.
    std::uint32_t mirrorColumn = 0;
    Complex mirrorFactor = 0;
    bool isOdd = false;
  };

  // The exchange makes a column into a row of `block`, which `row` then takes to a kept one.
  struct ColumnMirror {
    RowImage row;  // its factor includes that of the column
    std::uint32_t block;
    bool isOdd;
  };

  // ψ(some kept row, some column) = factor ψ(kept, column)
  struct Equivalent {
    std::uint32_t kept, column;
    Complex factor;
  };

  // The phases of the group must be real. With an exchange, no forbid may cross the cut.
  HalfImages(const Space& space, std::shared_ptr<const Layout> whole, const SymmetryGroup& group,
             const Context& context);

  // Of the tables, for a group that has this many elements which keep the halves.
  static double bytesFor(const Layout& whole, double elements);
  std::size_t bytes() const { return bytes_; }

  const Layout& whole() const { return *whole_; }
  // The kept rows, beside all columns. Its blocks are those of the whole, though some have no rows.
  const Layout& kept() const { return *kept_; }
  const std::vector<KeptRow>& keptRows() const { return keptRows_; }
  const OrbitTables& orbits() const { return orbits_; }
  bool hasExchange() const { return exchange_ != 0; }

  const RowImage& imageOf(StatePlace row) const { return rowImages_[firstRows_[row.tag] + row.position]; }
  // By column of the block.
  const std::uint32_t* columnImages(std::size_t element, std::size_t block) const {
    return &columnImages_[element * firstColumns_.back() + firstColumns_[block]];
  }
  // By column of the block. Their kept rows ascend.
  std::span<const ColumnMirror> mirrors(std::size_t block) const {
    return {&mirrors_[firstColumns_[block]], kept_->blocks()[block].columns.size()};
  }

  Equivalent mirrored(std::size_t kept, std::size_t column) const {
    const KeptRow& row = keptRows_[kept];
    const ColumnMirror& mirror = mirrors_[firstColumns_[row.block] + column];
    const std::uint32_t image = columnImages(mirror.row.element, mirror.block)[row.mirrorColumn];
    const double sign = signOf(image) * (row.isOdd && mirror.isOdd ? -1 : 1);
    return {mirror.row.kept, image & ~negated, sign * row.mirrorFactor * mirror.row.factor};
  }

  static double signOf(std::uint32_t columnImage) { return columnImage & negated ? -1 : 1; }

 private:
  using Images = std::vector<OrbitTables::Key>;

  Images imagesOf(State state) const;
  // ψ(state) / ψ(image) for element g of the group. It holds for any bit pattern, so also for a half state.
  Complex factorOf(std::size_t g, State state, const Images& images) const;
  StatePlace placeOfRow(State image) const { return *whole_->findRow(image & rowBits_); }

  void sortElements(const SymmetryGroup& group);
  void findKeptRows(const Context& context);
  std::vector<State> orderedColumns(std::size_t block) const;
  void tabulateColumns(const Context& context);
  void tabulateMirrors();

  State fermions_, rowBits_;
  std::shared_ptr<const Layout> whole_, kept_;
  OrbitTables orbits_;
  std::vector<std::size_t> keepers_;  // the elements of the group that keep the halves, the identity first
  std::size_t exchange_ = 0;          // one that exchanges them, or 0
  std::vector<std::size_t> firstRows_{0}, firstColumns_{0};  // by block
  std::vector<RowImage> rowImages_;
  std::vector<KeptRow> keptRows_;
  Buffer<std::uint32_t> columnImages_;
  std::vector<ColumnMirror> mirrors_;
  std::size_t bytes_;
};

}  // namespace fockspace
