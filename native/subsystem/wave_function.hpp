// A vector of any basis, read as amplitudes of product states without being expanded.
#pragma once

#include "basis/basis.hpp"
#include "basis/conversion.hpp"

namespace fockspace {

class WaveFunction {
 public:
  // Rescales the elements, so that no product of two overflows. Throws if they are all 0 or not finite.
  WaveFunction(const Basis& basis, Buffer<double> elements, bool hasComplexElements, const Context& context);

  const Space& space() const { return basis_.space(); }
  bool isComplex() const { return isComplex_; }

  // <state|ψ>, and whether it is not 0.
  Complex at(State state) const {
    const Location location = table_->locate(state);
    return location.amplitude * vector_.get(location.index);
  }
  bool has(State state) const {
    const Location location = table_->locate(state);
    return location.amplitude != 0.0 && vector_.get(location.index) != 0.0;
  }

  // The states that it has come in parts, each the work of one task.
  std::size_t parts() const { return (table_->size() + grain_ - 1) / grain_; }

  template <typename Visit>
  void forEachState(std::size_t part, Visit visit) const {
    std::vector<Component> components;
    const std::size_t end = std::min(table_->size(), (part + 1) * grain_);
    table_->forEach(part * grain_, end, [&](std::size_t i, Representative representative) {
      if (vector_.get(i) == 0.0) return;
      if (!hasOrbits_) return visit(representative.state);
      table_->components(representative, components);
      for (const Component& component : components) visit(component.state);
    });
  }

  // Charges on which all its states agree: those that the basis fixes or, without any, the total occupations
  // of each algebra and of all, exactly or modulo some number. Their `value` is not set.
  std::vector<Charge> charges(const Context& context) const;

 private:
  const Basis& basis_;
  std::shared_ptr<const StateTable> table_;
  Buffer<double> elements_;
  Elements<const double> vector_;
  bool isComplex_, hasOrbits_;
  std::size_t grain_;
  State someState_ = 0;
};

}  // namespace fockspace
