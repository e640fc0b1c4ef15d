#include "solvers/observables/density_matrices.hpp"

#include "solvers/observables/density_by_lines.hpp"
#include "solvers/observables/density_by_sorting.hpp"

namespace fockspace {
namespace {

// A typed array holds fewer numbers than this.
constexpr double typedArrayLimit = 0x1p32;

// A row or a column of the result is ± one of the matrix between tuples, or 0.
struct Origin {
  std::size_t tuple;
  double sign;
};

std::vector<Origin> originsOf(int bodies, std::size_t modes) {
  std::vector<Origin> origins;
  for (std::size_t i = 0; i < modes; ++i) {
    if (bodies == 1) origins.push_back({i, 1});
    for (std::size_t j = 0; bodies == 2 && j < modes; ++j)
      origins.push_back({numberOfPair(std::min(i, j), std::max(i, j)), i == j ? 0.0 : i < j ? 1.0 : -1.0});
  }
  return origins;
}

}  // namespace

StateVector densityMatrix(int bodies, const Basis& basis, const StateVector& vector, const Context& context) {
  const std::size_t modes = std::ranges::count(basis.space().modes, ModeKind::fermion, &Mode::kind);
  if (modes == 0) {
    throw Error("INVALID_ARGUMENT",
                "The space of the state has no fermions. For bosons and spins, use correlationMatrix.");
  }
  const bool isComplex = vector.isComplex || basis.isComplex();
  const std::size_t tuples = bodies == 1 ? modes : numberOfPair(0, modes);
  const double bytes = vectorBytes(std::pow(modes, 2 * bodies), isComplex);
  const std::string work = "The density matrix of " + std::to_string(modes) + " modes";
  const Reservation matrices = context.reserve(bytes + vectorBytes(double(tuples) * tuples, isComplex), work);
  if (bytes >= sizeof(double) * typedArrayLimit)
    throw Error("LIMIT_EXCEEDED",
                work + " has 2^32 numbers or more. Measure parts of it with expectationValues.");

  const StateVector triangle = suitsLines(basis, context) ? densityByLines(bodies, basis, vector, context)
                                                          : densityBySorting(bodies, basis, vector, context);
  const std::vector<Origin> origins = originsOf(bodies, modes);
  StateVector matrix = StateVector::zeros(origins.size() * origins.size(), isComplex);
  context.parallelRanges(origins.size(), 1 + 65536 / origins.size(), [&](std::size_t row, std::size_t end) {
    for (; row < end; ++row) {
      for (std::size_t column = 0; column < origins.size(); ++column) {
        const std::size_t a = origins[row].tuple, b = origins[column].tuple;
        const double sign = origins[row].sign * origins[column].sign;
        if (sign == 0) continue;
        const Complex lower = triangle.elements().get(std::max(a, b) * tuples + std::min(a, b));
        const Complex value(lower.real(), a == b ? 0 : a > b ? lower.imag() : -lower.imag());
        Elements<double>{matrix.data.data(), isComplex}.set(row * origins.size() + column,
                                                            sign * value + Complex(0, 0));
      }
    }
  });
  return matrix;
}

}  // namespace fockspace
