// An operator on fermions that keeps their number and moves at most two of them:
//   H = constant + Σ value A†(created) A(annihilated),
// where a tuple is one mode or two, as a bit pattern, and A†(a, b) = c†(a) c†(b) with a < b.
#pragma once

#include <optional>

#include "basis/layout.hpp"

namespace fockspace {

struct TwoBodyTerm {
  State created, annihilated;
  Complex value;
};

struct TwoBodyTerms {
  // Nothing if the operator has another form.
  static std::optional<TwoBodyTerms> fromTransposed(const Terms& transposedTerms, const Space& space);

  Complex constant = 0;
  std::vector<TwoBodyTerm> terms;
};

// Whether mode m is a fermion in bit m, for every m.
bool hasFermionsOnly(const Space& space);

inline State lowestBit(State bits) { return bits & -bits; }

// visit(tuple) for each single bit and each pair of bits.
template <typename Visit>
void forEachTupleIn(State bits, Visit visit) {
  for (; bits; bits &= bits - 1) {
    visit(lowestBit(bits));
    for (State rest = bits & (bits - 1); rest; rest &= rest - 1) visit(lowestBit(bits) | lowestBit(rest));
  }
}

// The signs that go with the basis vectors of a layout.
class FermionOrder {
 public:
  FermionOrder(const Space& space, const Cut& cut) : faster_(cut.fasterBits(space)) {}

  // The fermions that an odd number of the tuple's operators pass.
  State passedBy(State tuple) const {
    State passed = 0;
    for (; tuple; tuple &= tuple - 1) passed ^= faster_[std::countr_zero(tuple)];
    return passed;
  }

  // A†(tuple) |rest> = sign |rest + tuple>
  double sign(State tuple, State rest) const {
    const State second = tuple & (tuple - 1);
    return paritySign((rest & passedBy(tuple)) ^ (second & faster_[std::countr_zero(tuple)]));
  }

 private:
  std::vector<State> faster_;
};

// A table that the innermost loops read, in both precisions.
class BothPrecisions {
 public:
  explicit BothPrecisions(std::vector<double> values = {})
      : doubles_(std::move(values)), floats_(doubles_.begin(), doubles_.end()) {
    doubles_.shrink_to_fit();
  }

  static constexpr std::size_t bytesPerNumber = sizeof(double) + sizeof(float);
  std::size_t bytes() const { return doubles_.size() * bytesPerNumber; }

  template <typename Real>
  const Real* data() const {
    if constexpr (std::is_same_v<Real, double>) {
      return doubles_.data();
    } else {
      return floats_.data();
    }
  }

 private:
  std::vector<double> doubles_;
  std::vector<float> floats_;
};

}  // namespace fockspace
