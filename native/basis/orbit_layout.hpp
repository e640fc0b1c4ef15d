// A symmetric basis on a cut that the group respects. Its vectors are listed by kept row, and within a row by
// column, so that most of a vector is a piece of the dense blocks X[kept row][column] = sqrt(|G|) ψ(row,
// column). The columns of a row stand for fewer vectors in two cases:
//   - elements that leave the row in place tie some of its columns to others;
//   - with an exchange of the halves, it holds only the columns whose mirror image is no later row.
#pragma once

#include "basis/half_images.hpp"

namespace fockspace {

class OrbitLayout final : public StateTable {
 public:
  // X[row][column] = amplitude × the element at this position of the segment. The amplitude may be 0.
  struct Tie {
    std::uint32_t position;
    Complex amplitude;
  };
  struct Ties {
    std::vector<Tie> byColumn;           // counted from the first column of the segment
    std::vector<std::uint32_t> columns;  // by position: the first one tied to it, whose amplitude is positive
  };

  // Some columns of a kept row, and the `count` vectors from `first` on that they stand for.
  struct Segment {
    std::uint32_t kept, firstColumn, endColumn, count;
    std::size_t first;
    const Ties* ties;  // null if each column is a vector

    Tie tieAt(std::size_t column) const {
      return ties ? ties->byColumn[column - firstColumn] : Tie{std::uint32_t(column - firstColumn), 1};
    }
  };

  OrbitLayout(const Space& space, std::shared_ptr<const Layout> whole, const SymmetryGroup& group,
              const Context& context);

  // The phases must be real. Each limit must be symmetric by itself, or the group may not take blocks to
  // blocks.
  static bool takes(const Constraints& constraints, const SymmetryGroup& group);
  // Whether its tables would be small beside the vectors.
  // The first is a quick test from the size of the sector.
  static bool maySuit(double size, const SymmetryGroup& group);
  static bool suits(const Layout& whole, const SymmetryGroup& group);
  // A forecast that errs on the high side.
  static double bytesFor(const Layout& whole, const SymmetryGroup& group);

  std::size_t size() const override { return size_; }
  std::size_t bytes() const override { return images_.bytes() + bytesOfTies_; }
  void representatives(std::size_t begin, std::span<Representative> out) const override;
  Location locate(State state) const override;
  void components(Representative representative, std::vector<Component>& out) const override {
    images_.orbits().components(representative, out);
  }

  std::unique_ptr<NeighbourFinder> neighbourFinder(const Moves& moves, const Context& context) const override;

  const HalfImages& images() const { return images_; }
  std::span<const Segment> segmentsOf(std::size_t kept) const {
    return {&segments_[kept * segmentsPerRow_], segmentsPerRow_};
  }
  // The columns from this one on are mirror images.
  std::size_t heldColumns(std::size_t kept) const { return segmentsOf(kept).back().endColumn; }
  // Whether each column of these kept rows is a vector.
  bool areUntied(std::size_t firstRow, std::size_t endRow) const;
  // Of the vectors of a kept row, or of none past the last.
  std::size_t firstOfRow(std::size_t kept) const {
    return kept < images_.keptRows().size() ? segmentsOf(kept)[0].first : size_;
  }
  // The first kept row whose vectors start at this position or later.
  std::size_t firstRowFrom(std::size_t position) const;

 private:
  class Finder;

  // For a state in this row, whose column has this image.
  Location locate(State state, const HalfImages::RowImage& row, std::uint32_t columnImage) const;
  Ties findTies(const Segment& segment, bool withExchange) const;

  HalfImages images_;
  State rowBits_;
  double norm_;  // 1 / sqrt(|G|)
  std::size_t segmentsPerRow_, size_ = 0, bytesOfTies_ = 0;
  std::vector<Segment> segments_;
  std::vector<Ties> ties_;
};

}  // namespace fockspace
