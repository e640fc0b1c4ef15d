// <bra|O|ket> for a list of any operators. Those whose projections are equal or each other's adjoints, as
// those of Sz(0) Sz(1) and Sz(1) Sz(2) are at a fixed momentum, are applied once. Many short ones in a
// plain sector are not applied at all, but measured together as in factored_elements.hpp.
#pragma once

#include "basis/monomials.hpp"
#include "solvers/krylov/state_vector.hpp"
#include "solvers/observables/projection.hpp"

namespace fockspace {

class Observables {
 public:
  enum class Use {
    transitions,   // once, between two vectors
    expectations,  // once, with bra = ket
    repeatedExpectations
  };

  // With a communicator, the vectors are shares and all that it does is collective.
  Observables(const std::vector<Monomials>& operators, const Basis& from, const Basis& to, Use use,
              const Context& context, const Communicator* comm = nullptr);

  bool empty() const { return entries_.empty(); }
  // How many vectors of the given kind an evaluation allocates.
  double workVectors(bool complexVectors) const;

  std::vector<Complex> matrixElements(Elements<const double> bra, Elements<const double> ket);
  std::vector<Complex> in(Elements<const double> state) { return matrixElements(state, state); }

 private:
  struct Entry {
    std::size_t projection;
    bool isAdjoint;
  };

  // Both take the numbers of projections, and fill in their elements. The first returns those that it leaves.
  std::vector<std::size_t> measureTogether(const std::vector<std::size_t>& wanted, Elements<const double> bra,
                                           Elements<const double> ket, std::vector<Complex>& elements);
  void applyEach(const std::vector<std::size_t>& wanted, Elements<const double> bra,
                 Elements<const double> ket, std::vector<Complex>& elements);

  const Basis &from_, &to_;
  Use use_;
  const Context& context_;
  const Communicator* comm_;
  bool isComplex_ = false;
  std::size_t steps_ = 0;  // passes and applications, for reports of progress
  std::vector<Projection> projections_;
  std::vector<Entry> entries_;
  std::vector<std::shared_ptr<const LinearMap>> maps_;
};

}  // namespace fockspace
