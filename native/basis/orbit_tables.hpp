// The images of a state under a whole group at once.
// An image is given as a key: its bits in another order, such that the row modes of a layout are the highest.
// A key is an affine function of the occupations, reversed ones included. So the images of a state are a sum
// of table rows, one for each 4 bits, and the images of s + delta are those of s plus those of delta.
#pragma once

#include <span>

#include "basis/cut.hpp"
#include "basis/symmetry_group.hpp"
#include "runtime/buffer.hpp"
#include "simd/routines.hpp"

namespace fockspace {

class OrbitTables {
 public:
  using Key = std::int64_t;

  OrbitTables(const Space& space, const SymmetryGroup& group, const Cut& cut, const Context& context);

  std::size_t order() const { return order_; }
  // Of a list of images: the order, padded with copies of the identity.
  std::size_t width() const { return width_; }
  std::size_t bytes() const {
    return nibbles_.bytes() + units_.bytes() + inversions_.bytes() + phases_.bytes();
  }

  void images(State state, Key* out) const;
  // The change of each image under a move.
  void imageShifts(const Shifts& shifts, Key* out) const;
  // What the occupation of a mode adds to image g, for each unit.
  Key unit(int mode, std::size_t g) const { return units_[mode * width_ + g]; }

  // A nibble is 4 bits of a state.
  static constexpr int nibbleBits = 4, nibbleValues = 1 << nibbleBits, mostNibbles = 64 / nibbleBits;
  // The table rows whose sum is what the given bits add to the images. Returns their number.
  int rowsFor(State bits, const Key** rows) const;

  // StateTable::components for a symmetric basis.
  void components(Representative representative, std::vector<Component>& out) const;
  // <state|ψ> / <image|ψ> for any ψ with the group's eigenvalues, where U_g takes the state to that image.
  Complex ratio(std::size_t g, State state) const;
  // If not, the ratio does not depend on the state.
  bool hasSigns() const { return space_.fermions || phases_.size() > 0; }

 private:
  State stateOf(Key key) const;
  void tabulatePhases(const SymmetryGroup& group);

  Space space_;
  std::size_t order_, width_;
  std::vector<int> keyStarts_;
  Buffer<Key> units_, origin_, nibbles_;
  std::vector<Complex> characters_;
  Buffer<State> inversions_;  // by element and bit: the fermions that give a sign if they are there too
  Buffer<Complex> phases_;    // by element and bit, if any element has phases
};

}  // namespace fockspace
