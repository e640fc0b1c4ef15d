// Typed arrays in and out of the addon.
#pragma once

#include <napi.h>

#include <algorithm>
#include <complex>
#include <memory>
#include <ranges>
#include <span>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/error.hpp"

namespace fockspace::addon {

// Valid until JavaScript runs again, since that can detach the array. Background work takes a copy.
template <typename T>
std::span<T> viewOf(Napi::Value value) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().ElementSize() != sizeof(T)) {
    throw Error("INVALID_ARGUMENT", "Expected a typed array of another type.");
  }
  auto array = value.As<Napi::TypedArrayOf<T>>();
  return {array.Data(), array.ElementLength()};
}

template <typename T>
std::vector<T> copyOf(Napi::Value value) {
  const auto view = viewOf<T>(value);
  return {view.begin(), view.end()};
}

// Of a Float64Array with real and imaginary parts interleaved.
inline std::span<std::complex<double>> complexViewOf(Napi::Value value) {
  const auto doubles = viewOf<double>(value);
  return {reinterpret_cast<std::complex<double>*>(doubles.data()), doubles.size() / 2};
}

inline std::vector<std::complex<double>> complexCopyOf(Napi::Value value) {
  const auto view = complexViewOf(value);
  return {view.begin(), view.end()};
}

// Zero-filled. Failure to allocate is an error here, whereas it is fatal in Node-API's own constructor.
Napi::ArrayBuffer newArrayBuffer(Napi::Env env, std::size_t length, std::size_t elementSize);

template <typename T>
Napi::TypedArrayOf<T> newTypedArray(Napi::Env env, std::size_t length) {
  return Napi::TypedArrayOf<T>::New(env, length, newArrayBuffer(env, length, sizeof(T)), 0);
}

// A copy, which the garbage collector can free without a turn of the event loop.
template <std::ranges::contiguous_range Range>
auto toTypedArray(Napi::Env env, const Range& values) {
  auto array = newTypedArray<std::ranges::range_value_t<Range>>(env, std::ranges::size(values));
  std::ranges::copy(values, array.Data());
  return array;
}

inline Napi::Float64Array toInterleaved(Napi::Env env, std::span<const std::complex<double>> values) {
  return toTypedArray(env, std::span(reinterpret_cast<const double*>(values.data()), 2 * values.size()));
}

// Gives up the buffer. A large result of a background job is lent rather than copied, which would stall the
// event loop. `count` says how many such buffers the result has.
Napi::Float64Array handOver(Napi::Env env, Buffer<double> values, bool isBackground, std::size_t count = 1);

}  // namespace fockspace::addon
