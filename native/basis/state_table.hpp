// The vectors |i> of a basis in terms of the product states |s> of the space. No product state occurs in two.
#pragma once

#include <span>

#include "basis/move.hpp"
#include "runtime/context.hpp"
#include "runtime/resource.hpp"

namespace fockspace {

// The product state that stands for basis vector i, and <state|i>.
struct Representative {
  State state;
  double amplitude;
};

// A product state of a basis vector, and <state|i>.
struct Component {
  State state;
  Complex amplitude;
};

// The basis vector that holds a product state, and <state|index>. Without one the amplitude is 0.
struct Location {
  std::size_t index = 0;
  Complex amplitude = 0;
};

// Finds the states that a list of moves reaches from one state.
class NeighbourFinder {
 public:
  virtual ~NeighbourFinder() = default;
  virtual void locate(State state, std::span<const std::uint32_t> moves, Location* found,
                      std::vector<std::int64_t>& scratch) const = 0;
};

class StateTable : public Resource {
 public:
  virtual std::size_t size() const = 0;
  virtual void representatives(std::size_t begin, std::span<Representative> out) const = 0;
  // `state` must be physical.
  virtual Location locate(State state) const = 0;

  // Replaces `out` by the product states of the vector with this representative.
  virtual void components(Representative representative, std::vector<Component>& out) const {
    out.assign(1, {representative.state, representative.amplitude});
  }

  // The result refers to this table.
  virtual std::unique_ptr<NeighbourFinder> neighbourFinder(const Moves& moves, const Context& context) const;

  Representative representative(std::size_t i) const {
    Representative one;
    representatives(i, {&one, 1});
    return one;
  }

  // visit(i, representative) for begin <= i < end.
  template <typename Visit>
  void forEach(std::size_t begin, std::size_t end, Visit visit) const {
    Representative batch[256];
    for (std::size_t count = 0; begin < end; begin += count) {
      count = std::min(std::size(batch), end - begin);
      representatives(begin, {batch, count});
      for (std::size_t k = 0; k < count; ++k) visit(begin + k, batch[k]);
    }
  }
};

}  // namespace fockspace
