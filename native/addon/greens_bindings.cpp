// Functions on meshes. Each fills an array `out` that JavaScript has allocated. No user code runs meanwhile,
// so the views stay valid. The headers in native/greens have the formulas.
#include "addon/binding.hpp"
#include "greens/matsubara_sums.hpp"
#include "greens/pointwise.hpp"
#include "greens/pole_sums.hpp"
#include "greens/tail.hpp"
#include "greens/time_integral.hpp"

namespace fockspace::addon {
namespace {

using greens::Complex;
using greens::Samples;
using Entries = std::span<Complex>;

void requireMatch(bool matches) {
  if (!matches)
    throw Error("INVALID_ARGUMENT", "The data of a Green's function has been detached or resized.");
}

Complex* exactly(std::size_t count, Entries entries) {
  requireMatch(entries.size() == count);
  return entries.data();
}

Complex* shapedLike(Samples samples, Entries entries) {
  return exactly(samples.points * samples.width(), entries);
}

// Complex dim × dim matrices, one after another, each row after row.
struct Matrices {
  std::size_t dim;
  Entries data;

  Samples samples() const {
    requireMatch(dim > 0 && data.size() % (dim * dim) == 0);
    return {data.data(), data.size() / (dim * dim), dim};
  }
  // One matrix alone is a constant.
  Samples operandFor(const Matrices& first) const {
    const Samples operand = samples();
    requireMatch(dim == first.dim && (operand.points == 1 || data.size() == first.data.size()));
    return operand;
  }
};
FOCKSPACE_RECORD(Matrices, "Matrices", dim, data);

enum class Statistics { fermion, boson };
FOCKSPACE_CHOICES(Statistics, "NativeStatistics", {"fermion", Statistics::fermion},
                  {"boson", Statistics::boson});

struct TimeMesh {
  double beta;
  Statistics statistics;
};
FOCKSPACE_RECORD(TimeMesh, "NativeTimeMesh", beta, statistics);

struct FrequencyMesh {
  double beta;
  Statistics statistics;
  std::size_t count;

  greens::MatsubaraMesh mesh() const { return {beta, statistics == Statistics::boson, count}; }
};
FOCKSPACE_RECORD(FrequencyMesh, "NativeMatsubaraMesh", beta, statistics, count);

struct OnMatsubara {
  FrequencyMesh mesh;
  std::size_t dim;
  Entries data;

  // Checked against the mesh, and against the moments that go with it.
  Samples samplesBeside(const Matrices& moments) const {
    const Samples g = Matrices{dim, data}.samples();
    requireMatch(g.points == mesh.mesh().size() && dim == moments.dim);
    return g;
  }
};
FOCKSPACE_RECORD(OnMatsubara, "OnMatsubara", mesh, dim, data);

// The position, or -1.
double greensFirstNonFinite(std::span<double> values) {
  const auto found = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
  return found == values.end() ? -1 : double(found - values.begin());
}
FOCKSPACE_EXPORT(greensFirstNonFinite, values);

void greensAdd(Matrices a, Complex factor, Matrices b, Entries out) {
  greens::addMultiple(a.samples(), factor, b.operandFor(a), shapedLike(a.samples(), out));
}
FOCKSPACE_EXPORT(greensAdd, a, factor, b, out);

void greensMultiply(const Context& context, Matrices a, Matrices b, Entries out) {
  greens::multiply(a.samples(), b.operandFor(a), shapedLike(a.samples(), out), context);
}
FOCKSPACE_EXPORT(greensMultiply, a, b, out);

void greensInvert(const Context& context, Matrices a, Entries out) {
  greens::invert(a.samples(), shapedLike(a.samples(), out), context);
}
FOCKSPACE_EXPORT(greensInvert, a, out);

void greensTranspose(Matrices a, bool conjugates, Entries out) {
  greens::transpose(a.samples(), conjugates, shapedLike(a.samples(), out));
}
FOCKSPACE_EXPORT(greensTranspose, a, conjugates, out);

void greensTransform(const Context& context, Matrices a, Entries p, std::size_t rows, Entries out) {
  const Samples g = a.samples();
  greens::transform(g, exactly(rows * g.dim, p), rows, exactly(g.points * rows * rows, out), context);
}
FOCKSPACE_EXPORT(greensTransform, a, p, rows, out);

void greensPlace(Matrices a, std::span<unsigned> rows, std::span<unsigned> cols, std::size_t top,
                 std::size_t left, Matrices out) {
  const Samples g = a.samples();
  const auto isInside = [&](unsigned index) { return index < g.dim; };
  requireMatch(std::ranges::all_of(rows, isInside) && std::ranges::all_of(cols, isInside) &&
               std::max(top + rows.size(), left + cols.size()) <= out.dim);
  greens::place(g, {rows, cols, top, left, out.dim}, exactly(g.points * out.dim * out.dim, out.data));
}
FOCKSPACE_EXPORT(greensPlace, a, rows, cols, top, left, out);

double greensDistance(Matrices a, Matrices b) { return greens::distance(a.samples(), b.operandFor(a)); }
FOCKSPACE_EXPORT(greensDistance, a, b);

// Where one element of the matrices starts.
Complex* elementOf(Matrices out, std::size_t element) {
  requireMatch(element < out.samples().width() && !out.data.empty());
  return out.data.data() + element;
}

void greensPolesAtFrequencies(const Context& context, std::span<double> energies, Entries weights,
                              Matrices out, std::size_t element, Entries z) {
  const Samples shape = out.samples();
  greens::polesAtFrequencies({energies, exactly(energies.size(), weights)},
                             {exactly(shape.points, z), shape.points}, elementOf(out, element), shape.width(),
                             context);
}
FOCKSPACE_EXPORT(greensPolesAtFrequencies, energies, weights, out, element, z);

void greensPolesAtTimes(const Context& context, std::span<double> energies, Entries weights, Matrices out,
                        std::size_t element, TimeMesh mesh) {
  const Samples shape = out.samples();
  greens::polesAtTimes({energies, exactly(energies.size(), weights)}, mesh.beta,
                       mesh.statistics == Statistics::boson, shape.points, elementOf(out, element),
                       shape.width(), context);
}
FOCKSPACE_EXPORT(greensPolesAtTimes, energies, weights, out, element, mesh);

// Returns the residual.
double greensFitTail(const Context& context, OnMatsubara function, Matrices known, std::size_t from,
                     std::size_t to, std::size_t order, Entries out) {
  const Samples g = function.samplesBeside(known);
  const greens::MatsubaraMesh mesh = function.mesh.mesh();
  requireMatch(from + (order + 2 - known.samples().points) / 2 <= to + 1 && to < mesh.count);
  const auto tail = greens::fitTail(mesh, g, {from, to}, order, known.samples(), context);
  std::ranges::copy(tail.moments(), exactly(tail.coefficients.size(), out));
  return greens::tailResidual(mesh, g, {from, to}, tail);
}
FOCKSPACE_EXPORT(greensFitTail, g, known, from, to, order, out);

void greensReplaceByTail(OnMatsubara function, Matrices moments, std::size_t from, Entries out) {
  const Samples g = function.samplesBeside(moments);
  std::copy(g[0], g[g.points], shapedLike(g, out));
  greens::replaceByTail(function.mesh.mesh(), greens::tailOfMoments(moments.samples(), 1), from, out.data());
}
FOCKSPACE_EXPORT(greensReplaceByTail, g, moments, from, out);

// These three return the estimate of their relative error.

double greensDensity(const Context& context, OnMatsubara function, Matrices known, Entries out) {
  const Samples g = function.samplesBeside(known);
  return greens::density(function.mesh.mesh(), g, known.samples(), exactly(g.width(), out), context);
}
FOCKSPACE_EXPORT(greensDensity, g, known, out);

double greensToImaginaryTime(const Context& context, OnMatsubara function, Matrices known, std::size_t size,
                             Entries out) {
  const Samples g = function.samplesBeside(known);
  return greens::toImaginaryTime(function.mesh.mesh(), g, known.samples(), size,
                                 exactly(size * g.width(), out), context);
}
FOCKSPACE_EXPORT(greensToImaginaryTime, g, known, size, out);

double greensToMatsubara(const Context& context, Matrices function, FrequencyMesh target, Entries out) {
  const Samples g = function.samples();
  return greens::toMatsubara(g, target.mesh(), exactly(target.mesh().size() * g.width(), out), context);
}
FOCKSPACE_EXPORT(greensToMatsubara, g, mesh, out);

}  // namespace
}  // namespace fockspace::addon
