// Reads the plain descriptions of lib/loperator/native.ts.
#pragma once

#include <napi.h>

#include "basis/conversion.hpp"
#include "basis/monomials.hpp"

namespace fockspace::addon {

Space readSpace(Napi::Value description);
Monomials readMonomials(Napi::Value description);

// A { data, isComplex } of `size` elements, valid until JavaScript runs again.
Elements<double> readVector(Napi::Value description, std::size_t size);

template <typename Read>
auto readList(Napi::Value list, Read read) {
  const auto array = list.As<Napi::Array>();
  std::vector<decltype(read(array.As<Napi::Object>()))> items;
  for (std::uint32_t k = 0; k < array.Length(); ++k) items.push_back(read(array.Get(k).As<Napi::Object>()));
  return items;
}

}  // namespace fockspace::addon
