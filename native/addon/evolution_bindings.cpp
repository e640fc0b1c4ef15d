// Time evolution.
#include "addon/operator_records.hpp"
#include "solvers/evolution/trajectory.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(TrajectoryRequest, "TrajectoryRequest", vector, startTime, times, observables, wantsVectors,
                 normalizes, tolerance, maxIterations);
FOCKSPACE_RECORD(Snapshot, "NativeSnapshot", logNorm, logMagnification, averages, vector);

namespace {

using Times = std::vector<double>;

// It asks for the couplings at some times, drive after drive.
Work<std::vector<Snapshot>, Times> followTrajectory(OperatorPointer hamiltonian,
                                                    std::vector<OperatorPointer> drives, double maxStep,
                                                    TrajectoryRequest request) {
  return [=, request = std::move(request)](const Context& context, const Ask<Times>& ask) mutable {
    const auto couplingsAt = [&](const Times& times) {
      std::vector<double> couplings(drives.size() * times.size());
      ask(times, couplings);
      return couplings;
    };
    context.memory().hold(request.vector.data.bytes());
    return fockspace::followTrajectory(*hamiltonian, {drives, couplingsAt, maxStep}, std::move(request),
                                       context);
  };
}
FOCKSPACE_EXPORT(followTrajectory, hamiltonian, drives, maxStep, request);

// Throws unless the drive keeps its basis.
Work<void> checkDrive(OperatorPointer drive) {
  return [=](const Context& context) { drive->checked(context); };
}
FOCKSPACE_EXPORT(checkDrive, drive);

}  // namespace
}  // namespace fockspace::addon
