#include "addon/state_arguments.hpp"

#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/job.hpp"

namespace fockspace::addon {

StateVector copyVector(Napi::Value description) {
  const auto object = description.As<Napi::Object>();
  const bool isComplex = flagIn(object, "isComplex");
  const auto parts = viewOf<double>(object.Get("data"));
  foregroundContext(description.Env()).requireMemory(parts.size_bytes(), "The copy of a vector");
  StateVector copy{Buffer<double>(parts.size()), isComplex};
  std::ranges::copy(parts, copy.data.begin());
  return copy;
}

std::vector<Complex> complexNumbersIn(Napi::Object object, const char* key) {
  const auto parts = viewOf<double>(object.Get(key));
  const auto* first = reinterpret_cast<const Complex*>(parts.data());
  return {first, first + parts.size() / 2};
}

Napi::Value toInterleaved(Napi::Env env, const std::vector<Complex>& numbers) {
  return toTypedArray(env, std::span(reinterpret_cast<const double*>(numbers.data()), 2 * numbers.size()));
}

}  // namespace fockspace::addon
