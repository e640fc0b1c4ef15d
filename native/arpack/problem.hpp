// A x = λ M x. ARPACK iterates on an operator OP with the same eigenvectors and with eigenvalues θ(λ), in
// the inner product <x|B|y>.
#pragma once

#include <cstdint>
#include <functional>
#include <thread>
#include <vector>

#include "linalg/linear_map.hpp"
#include "linalg/vector_ops.hpp"
#include "runtime/buffer.hpp"

namespace fockspace::arpack {

using Vector = Buffer<double>;
using Apply = std::function<void(const double* x, double* y)>;

// The unit roundoff, which is ARPACK's machine precision.
constexpr double roundoff = 0x1p-53;

enum class Mode {
  standard,         // OP = A
  inverse,          // M⁻¹ A
  shiftInvert,      // (A - σM)⁻¹ M
  buckling,         // (A - σM)⁻¹ A, with B = A; in every other mode B = M
  cayley,           // (A - σM)⁻¹ (A + σM)
  shiftInvertReal,  // Re (A - σM)⁻¹ M, for real A and M and a complex σ
  shiftInvertImag,  // Im (A - σM)⁻¹ M
};

// Which θ are wanted. In a real problem the imaginary part counts without its sign.
enum class Rule {
  largestReal,
  smallestReal,
  largestMagnitude,
  smallestMagnitude,
  largestImag,
  smallestImag,
  bothEnds
};

struct Problem {
  Share share = Share::whole(0);  // the rows of every vector that this rank holds
  bool isComplex = false;         // whether the vectors are
  bool isHermitian = false;       // whether A is; M always is
  Mode mode = Mode::standard;
  Complex sigma = 0;
  Apply a;
  Apply mass;     // absent: M = 1
  Apply inverse;  // of A - σM, or of M in the inverse mode

  bool isShifted() const { return mode != Mode::standard && mode != Mode::inverse; }
  // Whether `inverse` takes complex vectors although the problem is real.
  bool takesPart() const { return mode == Mode::shiftInvertReal || mode == Mode::shiftInvertImag; }
};

// Given the Ritz values of OP, the unwanted ones first, and their error bounds, returns `count` shifts.
using ChooseShifts = std::function<std::vector<Complex>(
    const std::vector<Complex>& ritzValues, const std::vector<double>& bounds, std::size_t count)>;

struct Settings {
  std::size_t count = 1;
  Rule rule = Rule::smallestReal;
  std::size_t ncv = 0;  // 0: the default
  double tolerance = 0;
  std::size_t maxIterations = 1;  // of each search
  std::uint64_t seed = 0;
  const double* start = nullptr;
  ChooseShifts chooseShifts;  // absent: exact shifts
  bool seeksSkipped = true;   // whether further searches follow once there are `count` eigenvalues
  // The JavaScript thread that the solve runs on or calls back to, if there is one.
  std::thread::id callerThread;

  double relativeAccuracy() const { return std::max(tolerance, roundoff); }
  static constexpr std::size_t leastDefaultNcv = 20;
  std::size_t krylovSize() const { return ncv > 0 ? ncv : std::max(2 * count + 2, leastDefaultNcv); }
  // Whether ARPACK has room to work in a space of this dimension.
  bool canIterateIn(std::size_t dimension) const { return krylovSize() < dimension; }
};

struct Statistics {
  std::size_t searches = 0;
  std::size_t iterations = 0;
  std::size_t operatorApplications = 0;
  std::size_t metricApplications = 0;
  std::size_t reorthogonalizations = 0;
  // Whether Arnoldi's method aimed inside the spectrum, or left blind spots at its edge.
  bool mayHaveSkipped = false;
};

struct Solution {
  std::vector<Complex> values;       // ascending if A is Hermitian, else the most wanted first
  std::vector<Vector> vectors;       // of unit B-norm; always complex unless A is Hermitian
  std::vector<Vector> schurVectors;  // unless A is Hermitian
  std::vector<double> residuals;     // |A x - λ M x| / |x|
  std::vector<double> drifts;        // as in sensitivity.hpp; empty if A is Hermitian
  Statistics statistics;
  bool isComplete = false;  // if not, the iteration limit was reached and this is the converged part
};

}  // namespace fockspace::arpack
