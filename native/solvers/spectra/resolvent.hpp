// <a|(z - H)^-1|b> as poles and weights, for several bras a at once. One Lanczos run from b solves
//   (z - H) x = b
// for all z, with the relative residual r(z) = 1 / |p_n(z)|, where p_n is the last Lanczos polynomial.
// Compared with |a| |b| / distance(z, spectrum), the error is at most r(z), or r(z)² if a is parallel to b.
#pragma once

#include <optional>

#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/request.hpp"

namespace fockspace {

struct Accuracy {
  Method method;
  double tolerance;
  // The tolerance holds where |Im z| >= broadening, unless that is 0, and at the frequencies. Without either,
  // the broadening is a fraction of the width of the spectrum.
  double broadening;
  std::vector<Complex> frequencies;
  std::size_t maxIterations;  // of each run

  bool isDefault() const { return broadening == 0 && frequencies.empty(); }
};

// An eigenvalue E gives a pole at direction (E - origin).
struct Frame {
  double origin = 0, direction = 1;
};

struct Column {
  struct Element {
    std::vector<Complex> weights;  // empty if the element is 0
    double scale = 0;              // |a| |b|
    bool isParallel = false;
  };
  std::vector<double> energies;
  std::vector<Element> elements;  // by bra
  Tridiagonal truncated;          // empty if the poles are exact
};

class Resolvent {
 public:
  // `runs` is the number of kets to come, which decides whether the dense method pays.
  Resolvent(const BoundOperator& hamiltonian, bool complexVectors, std::size_t bras, std::size_t runs,
            const Accuracy& accuracy, const Context& context, const Communicator* comm = nullptr);

  // Vectors are in the order of the basis. One without storage stands for 0.
  void setBra(std::size_t position, const StateVector& bra);
  Column column(const StateVector& ket, Frame frame);

 private:
  // Makes either the dense or the working Hamiltonian.
  VectorOps prepare(const BoundOperator& hamiltonian, double vectors, std::size_t runs,
                    const Communicator* comm, const Context& context);
  // The norm, and the direction in the form that the method works with.
  double load(const StateVector& vector, double* unit) const;
  void fillExactly(Column& column, const double* ket) const;
  void fillByLanczos(Column& column, Frame frame);

  const Accuracy& accuracy_;
  bool isComplex_;
  std::optional<DenseSpectrum> dense_;
  std::optional<WorkingHamiltonian> working_;
  VectorOps ops_;
  std::optional<Lanczos> lanczos_;
  std::vector<Buffer<double>> bras_;
  std::vector<double> braNorms_;
  std::size_t applications_ = 0;
};

}  // namespace fockspace
