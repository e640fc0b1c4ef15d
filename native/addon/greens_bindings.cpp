// The functions of lib/greens/native.ts. Each fills an array that JavaScript has allocated. No user code runs
// meanwhile, so the views stay valid.
#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/job.hpp"
#include "greens/matsubara_sums.hpp"
#include "greens/pointwise.hpp"
#include "greens/pole_sums.hpp"
#include "greens/tail.hpp"
#include "greens/time_integral.hpp"

namespace fockspace::addon {
namespace {

using greens::Complex;
using greens::Samples;
using Info = const Napi::CallbackInfo&;

Napi::Value toNumber(Info info, double value) { return Napi::Number::New(info.Env(), value); }

void requireMatch(bool matches) {
  if (!matches)
    throw Error("INVALID_ARGUMENT", "The data of a Green's function has been detached or resized.");
}

Complex* entriesOf(Napi::Value value, std::size_t count) {
  const auto view = complexViewOf(value);
  requireMatch(view.size() == count);
  return view.data();
}

Complex* sameShape(Napi::Value value, Samples samples) {
  return entriesOf(value, samples.points * samples.width());
}

Samples samplesOf(Napi::Value value) {
  const std::size_t dim = sizeIn(value, "dim");
  const auto view = complexViewOf(field(value, "data"));
  requireMatch(dim > 0 && view.size() % (dim * dim) == 0);
  return {view.data(), view.size() / (dim * dim), dim};
}

Samples operandOf(Napi::Value value, Samples first) {
  const Samples operand = samplesOf(value);
  requireMatch(operand.dim == first.dim && (operand.points == 1 || operand.points == first.points));
  return operand;
}

bool isBosonic(Napi::Value mesh) {
  return field(mesh, "statistics").As<Napi::String>().Utf8Value() == "boson";
}

greens::MatsubaraMesh meshOf(Napi::Value mesh) {
  return {numberIn(mesh, "beta"), isBosonic(mesh), sizeIn(mesh, "count")};
}

struct OnMatsubara {
  greens::MatsubaraMesh mesh;
  Samples g, moments;
};

// The first two arguments: a function with its mesh, and moments.
OnMatsubara onMatsubara(Info info) {
  const OnMatsubara result{meshOf(field(info[0], "mesh")), samplesOf(info[0]), samplesOf(info[1])};
  requireMatch(result.g.points == result.mesh.size() && result.g.dim == result.moments.dim);
  return result;
}

const Export firstNonFiniteExport("greensFirstNonFinite", [](Info info) {
  const auto values = viewOf<double>(info[0]);
  const auto found = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
  return toNumber(info, found == values.end() ? -1 : double(found - values.begin()));
});

const Export addExport("greensAdd", [](Info info) {
  const Samples a = samplesOf(info[0]);
  const Complex factor(numberIn(info[1], "re"), numberIn(info[1], "im"));
  greens::addMultiple(a, factor, operandOf(info[2], a), sameShape(info[3], a));
  return info.Env().Undefined();
});

const Export multiplyExport("greensMultiply", [](Info info) {
  const Samples a = samplesOf(info[0]);
  greens::multiply(a, operandOf(info[1], a), sameShape(info[2], a), foregroundContext(info.Env()));
  return info.Env().Undefined();
});

const Export invertExport("greensInvert", [](Info info) {
  const Samples a = samplesOf(info[0]);
  greens::invert(a, sameShape(info[1], a), foregroundContext(info.Env()));
  return info.Env().Undefined();
});

const Export transposeExport("greensTranspose", [](Info info) {
  const Samples a = samplesOf(info[0]);
  greens::transpose(a, info[1].As<Napi::Boolean>(), sameShape(info[2], a));
  return info.Env().Undefined();
});

const Export transformExport("greensTransform", [](Info info) {
  const Samples a = samplesOf(info[0]);
  const std::size_t rows = sizeOf(info[2]);
  greens::transform(a, entriesOf(info[1], rows * a.dim), rows, entriesOf(info[3], a.points * rows * rows),
                    foregroundContext(info.Env()));
  return info.Env().Undefined();
});

const Export placeExport("greensPlace", [](Info info) {
  const Samples a = samplesOf(info[0]);
  const greens::Placement to{viewOf<unsigned>(info[1]), viewOf<unsigned>(info[2]), sizeOf(info[3]),
                             sizeOf(info[4]), sizeIn(info[5], "dim")};
  const auto isInside = [&](unsigned index) { return index < a.dim; };
  requireMatch(std::ranges::all_of(to.rows, isInside) && std::ranges::all_of(to.cols, isInside) &&
               std::max(to.top + to.rows.size(), to.left + to.cols.size()) <= to.outDim);
  greens::place(a, to, entriesOf(field(info[5], "data"), a.points * to.outDim * to.outDim));
  return info.Env().Undefined();
});

const Export distanceExport("greensDistance", [](Info info) {
  const Samples a = samplesOf(info[0]);
  return toNumber(info, greens::distance(a, operandOf(info[1], a)));
});

// The first four arguments: energies, weights, the function to fill and which of its elements.
struct PoleTarget {
  greens::PoleList poles;
  Samples shape;
  Complex* out;
};

PoleTarget poleTarget(Info info) {
  const auto energies = viewOf<double>(info[0]);
  const Samples shape = samplesOf(info[2]);
  const std::size_t element = sizeOf(info[3]);
  requireMatch(element < shape.width() && shape.points > 0);
  return {{energies, entriesOf(info[1], energies.size())},
          shape,
          sameShape(field(info[2], "data"), shape) + element};
}

const Export polesAtFrequenciesExport("greensPolesAtFrequencies", [](Info info) {
  const auto [poles, shape, out] = poleTarget(info);
  greens::polesAtFrequencies(poles, {entriesOf(info[4], shape.points), shape.points}, out, shape.width(),
                             foregroundContext(info.Env()));
  return info.Env().Undefined();
});

const Export polesAtTimesExport("greensPolesAtTimes", [](Info info) {
  const auto [poles, shape, out] = poleTarget(info);
  greens::polesAtTimes(poles, numberIn(info[4], "beta"), isBosonic(info[4]), shape.points, out, shape.width(),
                       foregroundContext(info.Env()));
  return info.Env().Undefined();
});

const Export fitTailExport("greensFitTail", [](Info info) {
  const auto [mesh, g, known] = onMatsubara(info);
  const greens::Window window{sizeOf(info[2]), sizeOf(info[3])};
  const std::size_t order = sizeOf(info[4]);
  requireMatch(window.from + (order + 2 - known.points) / 2 <= window.to + 1 && window.to < mesh.count);
  const auto tail = greens::fitTail(mesh, g, window, order, known, foregroundContext(info.Env()));
  std::ranges::copy(tail.moments(), entriesOf(info[5], tail.coefficients.size()));
  return toNumber(info, greens::tailResidual(mesh, g, window, tail));
});

const Export replaceByTailExport("greensReplaceByTail", [](Info info) {
  const auto [mesh, g, moments] = onMatsubara(info);
  Complex* out = sameShape(info[3], g);
  std::copy(g[0], g[g.points], out);
  greens::replaceByTail(mesh, greens::tailOfMoments(moments, 1), sizeOf(info[2]), out);
  return info.Env().Undefined();
});

const Export densityExport("greensDensity", [](Info info) {
  const auto [mesh, g, known] = onMatsubara(info);
  return toNumber(
      info, greens::density(mesh, g, known, entriesOf(info[2], g.width()), foregroundContext(info.Env())));
});

const Export toImaginaryTimeExport("greensToImaginaryTime", [](Info info) {
  const auto [mesh, g, known] = onMatsubara(info);
  const std::size_t size = sizeOf(info[2]);
  return toNumber(info, greens::toImaginaryTime(mesh, g, known, size, entriesOf(info[3], size * g.width()),
                                                foregroundContext(info.Env())));
});

const Export toMatsubaraExport("greensToMatsubara", [](Info info) {
  const Samples g = samplesOf(info[0]);
  const auto mesh = meshOf(info[1]);
  return toNumber(info, greens::toMatsubara(g, mesh, entriesOf(info[2], mesh.size() * g.width()),
                                            foregroundContext(info.Env())));
});

}  // namespace
}  // namespace fockspace::addon
