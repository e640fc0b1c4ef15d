#include "arpack/arnoldi.hpp"

#include "arpack/fortran.hpp"
#include "linalg/blas_scope.hpp"
#include "mpi/world.hpp"

namespace fockspace::arpack {
namespace {

using lapack::asComplex;

// The length of ARPACK's WORKL that is enough for the symmetric, the real and the complex routines.
double projectionLength(double ncv) { return 3 * ncv * ncv + 8 * ncv; }

// Values of ARPACK's INFO.
enum Info {
  success = 0,
  outOfIterations = 1,
  noShiftsApplied = 3,
  zeroStartVector = -9,
  noFactorization = -9999
};

Error failure(const std::string& stage, int info) {
  return {"NOT_CONVERGED",
          "ARPACK's " + stage + " failed with code " + std::to_string(info) + ". Try another ncv or seed."};
}

// A routine of ARPACK, or with a communicator its twin of PARPACK.
template <typename... Parameters>
auto routine(void (*serial)(Parameters...), FockspaceRoutine* FockspaceParpack::* parallel,
             const Communicator* comm, const Context& context) {
  return [=, &context](Parameters... arguments) {
    const BlasScope scope(context);
    if (!comm) return serial(arguments...);
    dynamic_cast<const mpi::World&>(*comm).withParpack(
        context, [&](const FockspaceParpack& parpack, int handle) {
          reinterpret_cast<void (*)(const int&, Parameters...)>(parpack.*parallel)(handle, arguments...);
        });
  };
}

}  // namespace

void Arnoldi::checkLimits(double size, double ncv) {
  if (3 * size > INT_MAX) {
    throw Error("LIMIT_EXCEEDED",
                "ARPACK counts in 32 bits, which limits the dimension to about 715 million. Make the problem "
                "smaller.");
  }
  if (projectionLength(ncv) > INT_MAX) {
    throw Error("LIMIT_EXCEEDED", "ARPACK counts in 32 bits, which limits ncv to 26753. Lower ncv or count.");
  }
}

Arnoldi::Arnoldi(const Shape& shape, const Settings& settings, const Context& context)
    : shape_(shape),
      context_(context),
      lock_(settings.callerThread, context),
      width_(shape.routines == Routines::complex ? 2 : 1),
      doubles_(width_ * shape.size),
      tolerance_(settings.relativeAccuracy()),
      residual_(doubles_),
      basis_(doubles_ * shape.ncv),
      workd_(3 * doubles_),
      workl_(width_ * projectionLength(shape.ncv)),
      rwork_(shape.ncv) {
  constexpr int givenShifts = 0, exactShifts = 1, standardMode = 1, modeWithMetric = 2;
  parameters_[shiftStrategy] = settings.chooseShifts ? givenShifts : exactShifts;
  // ARPACK runs one iteration more than it is told.
  parameters_[iterationLimit] = std::clamp<std::size_t>(settings.maxIterations, 2, INT_MAX) - 1;
  parameters_[blockSize] = 1;
  parameters_[mode] = shape.hasMetric ? modeWithMetric : standardMode;
}

const char* Arnoldi::ruleCode() const {
  static const char* const codes[] = {"LR", "SR", "LM", "SM", "LI", "SI"};
  static const char* const symmetricCodes[] = {"LA", "SA", "LM", "SM"};
  return (shape_.routines == Routines::symmetric ? symmetricCodes : codes)[int(shape_.rule)];
}

Arnoldi::Request Arnoldi::next() {
  context_.checkpoint();
  const int n = shape_.size, nev = shape_.count, ncv = shape_.ncv, length = projectionLength(ncv);
  if (shape_.routines == Routines::complex) {
    routine(znaupd_, &FockspaceParpack::pznaupd, shape_.comm, context_)(
        request_, metricCode(), n, ruleCode(), nev, tolerance_, asComplex(residual_.data()), ncv,
        asComplex(basis_.data()), n, parameters_, pointers_, asComplex(workd_.data()),
        asComplex(workl_.data()), length, rwork_.data(), info_, 1, 2);
  } else {
    const auto update = shape_.routines == Routines::symmetric
                            ? routine(dsaupd_, &FockspaceParpack::pdsaupd, shape_.comm, context_)
                            : routine(dnaupd_, &FockspaceParpack::pdnaupd, shape_.comm, context_);
    update(request_, metricCode(), n, ruleCode(), nev, tolerance_, residual_.data(), ncv, basis_.data(), n,
           parameters_, pointers_, workd_.data(), workl_.data(), length, info_, 1, 2);
  }
  return Request(request_);
}

void Arnoldi::setShifts(const std::vector<Complex>& shifts) {
  double* target = element(
      workl_, pointers_[shape_.routines == Routines::symmetric ? symmetricShiftsPointer : shiftsPointer]);
  for (std::size_t k = 0; k < shiftCount(); ++k) {
    target[width_ * k] = shifts.at(k).real();
    if (shape_.routines == Routines::complex) target[2 * k + 1] = shifts[k].imag();
    if (shape_.routines == Routines::real) target[shiftCount() + k] = shifts[k].imag();
  }
}

std::vector<Complex> Arnoldi::ritzValues() const {
  std::vector<Complex> values(shape_.ncv);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::size_t position = width_ * (pointers_[ritzPointer] - 1 + k);
    values[k] = workl_[position];
    if (shape_.routines == Routines::complex) values[k].imag(workl_[position + 1]);
    if (shape_.routines == Routines::real) values[k].imag(workl_[pointers_[imaginaryRitzPointer] - 1 + k]);
  }
  return values;
}

std::vector<double> Arnoldi::ritzBounds() const {
  const Pointer pointer = shape_.routines == Routines::symmetric ? symmetricBoundsPointer : boundsPointer;
  const double* first = &workl_[width_ * (pointers_[pointer] - 1)];
  std::vector<double> bounds(shape_.ncv);
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    bounds[k] = width_ == 2 ? std::abs(asComplex(first)[k]) : std::abs(first[k]);
  }
  return bounds;
}

void Arnoldi::clearCoordinate(std::size_t position) {
  for (Buffer<double>* array : {&residual_, &basis_, &workd_}) {
    for (std::size_t k = position; k < array->size(); k += doubles_) (*array)[k] = 0;
  }
}

Arnoldi::Ending Arnoldi::ending() const {
  switch (info_) {
    case success:
      return Ending::converged;
    case outOfIterations:
      return Ending::iterationLimit;
    case noShiftsApplied:
      return Ending::noShifts;
    case zeroStartVector:
    case noFactorization:
      return Ending::exhausted;
    default:
      throw failure("iteration", info_);
  }
}

std::vector<Complex> Arnoldi::extract() {
  if (parameters_[convergedCount] <= 0) return {};
  const int n = shape_.size, nev = shape_.count, ncv = shape_.ncv, length = projectionLength(ncv);
  Buffer<int> select(ncv);
  Buffer<double> parts(2 * (ncv + 1)), workev(4 * ncv);
  double* v = basis_.data();  // the Schur vectors replace the Arnoldi basis
  int info = 0;
  if (shape_.routines == Routines::symmetric) {
    routine(dseupd_, &FockspaceParpack::pdseupd, shape_.comm, context_)(
        1, "A", select.data(), parts.data(), v, n, 0, metricCode(), n, ruleCode(), nev, tolerance_,
        residual_.data(), ncv, v, n, parameters_, pointers_, workd_.data(), workl_.data(), length, info, 1, 1,
        2);
  } else if (shape_.routines == Routines::real) {
    routine(dneupd_, &FockspaceParpack::pdneupd, shape_.comm, context_)(
        1, "P", select.data(), &parts[0], &parts[ncv + 1], v, n, 0, 0, workev.data(), metricCode(), n,
        ruleCode(), nev, tolerance_, residual_.data(), ncv, v, n, parameters_, pointers_, workd_.data(),
        workl_.data(), length, info, 1, 1, 2);
  } else {
    routine(zneupd_, &FockspaceParpack::pzneupd, shape_.comm, context_)(
        1, "P", select.data(), asComplex(parts.data()), asComplex(v), n, 0.0, asComplex(workev.data()),
        metricCode(), n, ruleCode(), nev, tolerance_, asComplex(residual_.data()), ncv, asComplex(v), n,
        parameters_, pointers_, asComplex(workd_.data()), asComplex(workl_.data()), length, rwork_.data(),
        info, 1, 1, 2);
  }
  if (info != 0) throw failure("extraction of the eigenvectors", info);
  std::vector<Complex> values(parameters_[convergedCount]);
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = width_ == 2 ? asComplex(parts.data())[k] : Complex(parts[k], parts[ncv + 1 + k]);
  }
  return values;
}

}  // namespace fockspace::arpack
