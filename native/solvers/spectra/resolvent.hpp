// <a|(z - H)^-1|b> as poles and weights, for several bras a at once. One Lanczos run from b solves
//   (z - H) x = b
// for all z, with the relative residual r(z) = 1 / |p_n(z)|, where p_n is the last Lanczos polynomial.
// Compared with |a| |b| / distance(z, spectrum), the error is at most r(z), or r(z)² if a is parallel to b.
// The runs from several kets share their passes over the vectors, where that is faster.
#pragma once

#include <optional>

#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/krylov/lanczos_block.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/spectra/column_run.hpp"

namespace fockspace {

class Resolvent {
 public:
  using Receiver = std::function<void(Column)>;

  // `runs` is the number of kets to come, which decides the method.
  Resolvent(const BoundOperator& hamiltonian, bool complexVectors, std::size_t bras, std::size_t runs,
            const Accuracy& accuracy, const Context& context, const Communicator* comm = nullptr);

  // Vectors are in the order of the basis. One without storage stands for 0.
  void setBra(std::size_t position, const StateVector& bra);
  // With the present bras. The column may arrive during a later call. `allowances` are empty, or have for
  // each bra a value of |a| |b| times the relative error that will do whatever the tolerance.
  void solve(const StateVector& ket, Frame frame, std::span<const double> allowances, Receiver receive);
  // Delivers the columns that are still to come.
  void finish();

 private:
  using Bras = std::vector<std::shared_ptr<Buffer<double>>>;

  struct Pending {
    ColumnRun run;
    Receiver receive;
    Bras bras;  // which outlive their replacement
  };

  // Makes one of dense_, block_ and working_.
  VectorOps prepare(const BoundOperator& hamiltonian, std::size_t bras, std::size_t runs,
                    const Communicator* comm, const Context& context);
  bool tryBlock(const BoundOperator& hamiltonian, std::size_t bras, std::size_t runs, double cyclesAlone,
                const Context& context);
  // The norm, and the direction in the form that the method works with.
  double load(const StateVector& vector, double* unit) const;
  // Loads the ket, and gives its column as a ColumnRun takes it.
  Column openColumn(const StateVector& ket, double* unit, double* scratch) const;
  double toleranceFor(const Column& column, std::span<const double> allowances) const;
  std::vector<const double*> skewBrasOf(const ColumnRun& run) const;
  void fillExactly(Column& column, const double* ket) const;
  Column runAlone(ColumnRun run);
  void stepBlock();

  const Accuracy& accuracy_;
  bool isComplex_;
  std::optional<DenseSpectrum> dense_;
  std::optional<WorkingHamiltonian> working_;
  std::optional<Reservation> roomForBlock_;
  std::optional<LanczosBlock> block_;
  VectorOps ops_;
  std::optional<Lanczos> lanczos_;
  std::array<std::optional<Pending>, LanczosBlock::lanes> pending_;
  Bras bras_;
  std::vector<double> braNorms_;
  std::size_t applications_ = 0;
};

}  // namespace fockspace
