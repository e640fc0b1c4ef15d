// The sums of the DFT converters: H(k) of a tight-binding model, and the projected DOS.
#include "addon/binding.hpp"
#include "dft/tetrahedron_dos.hpp"
#include "dft/wannier_sum.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(dft::ProjectorWindow, "NativeProjectorWindow", firstBand, bands, projector);
FOCKSPACE_RECORD(dft::DosProblem, "NativeDosProblem", orbitals, bands, firstBand, lastBand, levels, windows,
                 tetrahedra, volume, energies);
FOCKSPACE_RECORD(dft::ProjectedDos, "NativeProjectedDos", values, covered, flat);

namespace {

void requireConsistent(bool isConsistent) {
  if (!isConsistent) throw Error("INTERNAL", "The arrays that describe the bands do not match.");
}

struct Slice {
  std::size_t begin, end;
};
FOCKSPACE_RECORD(Slice, "NativeSlice", begin, end);

// Copying this many numbers holds up the event loop for a few milliseconds.
constexpr std::size_t sliceLength = 1 << 19;

// The job asks for the numbers of t(R) in slices, since they can take hundreds of megabytes.
Work<Buffer<double>, Slice> wannierSum(std::size_t size, std::vector<double> vectors,
                                       Buffer<double> kPoints) {
  requireConsistent(!vectors.empty() && vectors.size() % 3 == 0);
  return [size, vectors = std::move(vectors), kPoints = std::move(kPoints)](const Context& context,
                                                                            const Ask<Slice>& ask) {
    const std::size_t length = vectors.size() / 3 * 2 * size * size;
    const auto memory = context.reserve(sizeof(double) * length, "The copy of H(R)");
    dft::TightBinding model{size, vectors, Buffer<double>(length)};
    for (std::size_t begin = 0; begin < length; begin += sliceLength) {
      const std::size_t end = std::min(length, begin + sliceLength);
      ask({begin, end}, {&model.values[begin], end - begin});
    }
    return dft::wannierSum(model, kPoints, context);
  };
}
FOCKSPACE_EXPORT(wannierSum, size, vectors, kPoints);

Work<dft::ProjectedDos> tetrahedronDos(dft::DosProblem problem) {
  const std::size_t kPoints = problem.windows.size();
  requireConsistent(problem.energies.size() >= 2 && problem.lastBand < problem.bands &&
                    problem.levels.size() == kPoints * problem.bands);
  for (const auto& window : problem.windows)
    requireConsistent(window.projector.size() == problem.orbitals * window.bands);
  for (std::size_t i = 0; i < problem.tetrahedra.size(); ++i) {
    const bool isKPoint = i % dft::tetrahedronColumns != 0;
    if (isKPoint) requireConsistent(problem.tetrahedra[i] >= 1 && problem.tetrahedra[i] <= kPoints);
  }
  return [problem = std::move(problem)](const Context& context) {
    return dft::tetrahedronDos(problem, context);
  };
}
FOCKSPACE_EXPORT(tetrahedronDos, problem);

}  // namespace
}  // namespace fockspace::addon
