#include "addon/basis_arguments.hpp"

#include "addon/arrays.hpp"
#include "addon/fields.hpp"

namespace fockspace::addon {

Space readSpace(Napi::Value description) {
  Space space;
  const auto modes = description.As<Napi::Array>();
  for (std::uint32_t m = 0; m < modes.Length(); ++m) {
    const auto mode = modes.Get(m).As<Napi::Object>();
    space.add(ModeKind(numberIn(mode, "kind")), numberIn(mode, "dim"), flagIn(mode, "isOpen"));
  }
  return space;
}

Monomials readMonomials(Napi::Value description) {
  const auto object = description.As<Napi::Object>();
  const auto readGenerator = [](Napi::Object generator) {
    const auto kind = GeneratorKind(numberIn(generator, "kind"));
    return ModeGenerator{
        int(numberIn(generator, "mode")), kind,
        kind == GeneratorKind::matrix ? complexCopyOf(generator.Get("matrix")) : std::vector<Complex>()};
  };
  return {readList(object.Get("generators"), readGenerator), copyOf<std::uint32_t>(object.Get("offsets")),
          copyOf<std::uint32_t>(object.Get("factors")), complexCopyOf(object.Get("coefficients"))};
}

Elements<double> readVector(Napi::Value description, std::size_t size) {
  const bool isComplex = flagIn(description, "isComplex");
  const auto data = viewOf<double>(description.As<Napi::Object>().Get("data"));
  if (data.size() != size * (isComplex ? 2 : 1))
    throw Error("INVALID_ARGUMENT", "A vector has been detached or resized.");
  return {data.data(), isComplex};
}

}  // namespace fockspace::addon
