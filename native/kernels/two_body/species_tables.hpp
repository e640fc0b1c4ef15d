// The tables of the species kernel for one block. A complex column counts as two real ones.
#pragma once

#include <map>

#include "kernels/two_body/species_terms.hpp"
#include "kernels/two_body/two_body_kernel.hpp"
#include "runtime/growth_guard.hpp"
#include "simd/line_routines.hpp"

namespace fockspace {

// H(rows) or H(columns).
struct HalfMatrix {
  static constexpr std::size_t bytesPerEntry = sizeof(std::uint32_t) + BothPrecisions::bytesPerNumber;

  template <typename Real>
  simd::TileMatrix<Real> view() const {
    return {starts.size() - 1, starts.data(), sources.data(), values.data<Real>()};
  }
  std::size_t bytes() const { return starts.size() * sizeof(std::size_t) + sources.size() * bytesPerEntry; }

  std::vector<std::size_t> starts{0};
  std::vector<std::uint32_t> sources;
  BothPrecisions values;
};

// Intermediate states of one shape, in the order of the first column that each leads to.
template <typename Group, typename Slot>
struct IntermediateList {
  // Those that lead to a column before `end`.
  Group upTo(std::size_t end) const {
    Group group = shape;
    group.count = std::ranges::lower_bound(firstTargets, end) - firstTargets.begin();
    group.slots = slots.data();
    return group;
  }
  std::size_t bytes() const {
    return slots.capacity() * sizeof(Slot) + firstTargets.capacity() * sizeof(std::uint32_t);
  }

  Group shape;
  std::vector<Slot> slots;
  std::vector<std::uint32_t> firstTargets;
};

// Σ V(pq, rs) c†(r) c(s) from the columns of one block to those of another, for any pq.
struct ColumnCouplings {
  using Shape = std::pair<std::size_t, std::size_t>;

  std::size_t sourceBlock;
  std::map<Shape, IntermediateList<simd::CouplingGroup, simd::CouplingSlot>> general;
  // Only these can take an even and an odd line at once.
  std::map<Shape, IntermediateList<simd::SymmetricGroup, std::uint32_t>> symmetric;
};

struct CrossLinks {
  // A row that some pq leads from, and its line of V.
  struct Link {
    std::uint32_t block, row, line;
  };

  struct Row {
    std::size_t position;
    std::vector<Link> links[2];           // with even lines and with odd ones, by ascending block
    std::vector<std::uint32_t> ownLines;  // those with p = q, which share their source
  };

  // Rows with equally many links of each parity are neighbours.
  std::vector<Row> rows;
  // By ascending block, the own one included.
  std::vector<ColumnCouplings> channels;
  std::size_t bytes = 0;
};

class SpeciesTerms {
 public:
  explicit SpeciesTerms(const TwoBodyProblem& problem);

  const CrossTerms& cross() const { return cross_; }
  bool hasComplexRows() const { return onRows_.isComplex(); }

  KernelCost forecast(const Context& context) const;

  HalfMatrix rowMatrix(std::size_t block, GrowthGuard& guard) const;
  HalfMatrix columnMatrix(std::size_t block, GrowthGuard& guard) const;
  CrossLinks crossLinks(std::size_t block, bool isSymmetric, GrowthGuard& guard) const;

 private:
  ColumnCouplings couplingsBetween(std::size_t from, std::size_t to, const std::vector<State>& intermediates,
                                   bool isSymmetric, GrowthGuard& guard) const;

  TwoBodyProblem problem_;
  FermionOrder order_;
  HalfOperator onRows_, onColumns_;
  CrossTerms cross_;
};

}  // namespace fockspace
