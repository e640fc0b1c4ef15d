// A Hamiltonian made ready for a method: as a kernel in the order that suits it, or fully diagonalized.
#pragma once

#include "kernels/bound_operator.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// "<work> in a basis of 924 states", for messages.
std::string inBasisOf(const char* work, double dim);

// Refuses work that needs this many vectors, before the tables of the basis are built. Returns the dimension.
std::size_t requireRoom(const Basis& basis, double vectors, bool isComplex, const char* work,
                        const Context& context);

// The same for this rank's share of those vectors, or without a communicator for the whole.
Share requireRoomForShare(const Basis& basis, double vectors, bool isComplex, const char* work,
                          const Communicator* comm, const Context& context);

// With a communicator, its vectors are shares and all that it does is collective.
class WorkingHamiltonian {
 public:
  // Sets memory aside for `vectors` vectors first, so that a stored matrix takes only what is spare.
  WorkingHamiltonian(const BoundOperator& hamiltonian, bool complexVectors, double vectors, const char* work,
                     const Context& context, const Communicator* comm = nullptr);

  const Kernel& map() const { return *solver_.kernel; }
  const VectorOps& ops() const { return ops_; }

  // From the order of the basis to that of the kernel, and back.
  void load(Elements<const double> x, double* y) const;
  StateVector unload(const double* x) const;

 private:
  void convert(const StateTable& from, Elements<const double> x, const StateTable& to, double* y) const;

  Share share_;  // in the order of the basis
  Reservation vectors_;
  std::shared_ptr<const StateTable> table_;
  SolverKernel solver_;
  VectorOps ops_;
  Reservation tables_;
};

class DenseSpectrum {
 public:
  DenseSpectrum(const BoundOperator& hamiltonian, bool wantsVectors, bool complexVectors,
                const Context& context);

  // Ascending.
  const std::vector<double>& energies() const { return energies_; }
  // In the order of the basis.
  const std::vector<const double*>& vectors() const { return vectors_; }

 private:
  Reservation reservation_;
  std::vector<double> energies_;
  StateVector matrix_;
  std::vector<const double*> vectors_;
};

}  // namespace fockspace
