// The vectors of any basis as amplitudes <s|ψ> of product states, which are named by their bit patterns.
#pragma once

#include "basis/basis.hpp"
#include "basis/bit_patterns.hpp"
#include "basis/conversion.hpp"

namespace fockspace {

// What the States in the table of the basis stand for.
std::shared_ptr<const StateCode> codeOf(const Basis& basis, const Context& context);

class PatternTable {
 public:
  PatternTable(const Basis& basis, const Context& context);

  std::size_t size() const { return table_->size(); }
  // The words of a pattern.
  std::size_t width() const { return patterns_.width(); }
  // Of all vectors together.
  std::size_t productStateCount() const;

  // Those of the vectors from `begin` on, as many as fit.
  void writeRepresentatives(std::size_t begin, std::span<std::uint64_t> patterns) const;
  // The amplitude is 0 if no vector has the state.
  Location locate(Words pattern) const;

  // Every product state of every vector in turn.
  void writeAmplitudes(Elements<const double> vector, std::uint64_t* patterns,
                       Elements<double> amplitudes) const;
  // Only the representatives, each with the number of product states in its vector.
  void writeOnePerOrbit(Elements<const double> vector, Elements<double> amplitudes, double* orbitSizes) const;

  // Adds Σ_s <i|s> amplitude(s) to each element i. Throws if a state of the basis is listed twice.
  void project(Words patterns, Elements<const double> amplitudes, Elements<double> vector) const;

 private:
  void write(State state, std::uint64_t* pattern, Excitations& scratch) const;
  State stateOf(Words pattern, Excitations& scratch) const;

  const Space& space_;
  const Context& context_;
  std::shared_ptr<const StateTable> table_;
  std::shared_ptr<const StateCode> code_;
  BitPatterns patterns_;
};

}  // namespace fockspace
