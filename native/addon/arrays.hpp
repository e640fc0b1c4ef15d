// Typed arrays in and out of the addon. Complex numbers are a Float64Array, with their parts interleaved.
//   std::span       a view, valid until JavaScript runs again, since that can detach the array
//   std::vector     a copy, which background work may keep
//   Buffer          the same for large arrays: its size is checked first, and as a result it may be lent
//   NewArray        a result that is filled in place
#pragma once

#include <algorithm>
#include <complex>
#include <span>

#include "addon/convert.hpp"
#include "runtime/buffer.hpp"

namespace fockspace::addon {

struct ArrayKind {
  const char* name = nullptr;
  napi_typedarray_type type = napi_uint8_array;
  std::size_t numbersPerElement = 1;
};

template <typename T>
constexpr ArrayKind arrayKind{};
template <>
inline constexpr ArrayKind arrayKind<double>{"Float64Array", napi_float64_array};
template <>
inline constexpr ArrayKind arrayKind<std::complex<double>>{"Float64Array", napi_float64_array, 2};
template <>
inline constexpr ArrayKind arrayKind<std::uint8_t>{"Uint8Array", napi_uint8_array};
template <>
inline constexpr ArrayKind arrayKind<std::int32_t>{"Int32Array", napi_int32_array};
template <>
inline constexpr ArrayKind arrayKind<std::uint32_t>{"Uint32Array", napi_uint32_array};
template <>
inline constexpr ArrayKind arrayKind<std::uint64_t>{"BigUint64Array", napi_biguint64_array};

template <typename T>
concept ArrayElement = arrayKind<std::remove_const_t<T>>.name != nullptr;

// A typed array of any kind.
struct AnyArray {
  napi_typedarray_type type;
  void* data;
  std::size_t length, elementSize;

  std::size_t bytes() const { return length * elementSize; }
};

template <>
struct Js<AnyArray> {
  static AnyArray read(Napi::Value value);
  static std::string type(Declarations&) { return "NodeJS.TypedArray"; }
};

// Zero-filled. Failure to allocate is an error here, whereas it is fatal in Node-API's own constructor.
std::pair<Napi::Value, void*> newTypedArray(Napi::Env env, ArrayKind kind, std::size_t length,
                                            std::size_t elementSize);

// Throws OUT_OF_MEMORY unless the process has room for a copy of this size.
void requireRoomForCopy(double bytes);

// A large result of a background job is lent rather than copied, which would stall the event loop. Otherwise
// a copy is better, since the garbage collector can free it without a turn of the event loop.
Napi::Value handOver(Destination to, Buffer<double> values);

template <ArrayElement T>
struct NewArray : std::span<T> {
  NewArray() = default;
  NewArray(Napi::Env env, std::size_t length) {
    const auto [made, memory] = newTypedArray(env, arrayKind<T>, length, sizeof(T));
    std::span<T>::operator=({static_cast<T*>(memory), length});
    array = made;
  }

  Napi::Value array;
};

template <ArrayElement T>
struct Js<std::span<T>> {
  using Element = std::remove_const_t<T>;
  static constexpr ArrayKind kind = arrayKind<Element>;

  static std::span<T> read(Napi::Value value) {
    const AnyArray array = Js<AnyArray>::read(value);
    if (array.type != kind.type) throw Mismatch(std::string("a ") + kind.name);
    return {static_cast<T*>(array.data), array.length / kind.numbersPerElement};
  }
  static Napi::Value write(Destination to, std::span<const Element> values) {
    const NewArray<Element> copy(to.env, values.size());
    std::ranges::copy(values, copy.begin());
    return copy.array;
  }
  static std::string type(Declarations&) { return kind.name; }
};

template <ArrayElement T>
struct Js<NewArray<T>> : Js<std::span<T>> {
  static Napi::Value write(Destination, NewArray<T> values) { return values.array; }
};

template <ArrayElement T>
struct Js<std::vector<T>> : Js<std::span<T>> {
  static std::vector<T> read(Napi::Value value) {
    const auto view = Js<std::span<T>>::read(value);
    return {view.begin(), view.end()};
  }
};

template <ArrayElement T>
struct Js<Buffer<T>> : Js<std::span<T>> {
  static Buffer<T> read(Napi::Value value) {
    const auto view = Js<std::span<T>>::read(value);
    requireRoomForCopy(view.size_bytes());
    Buffer<T> copy(view.size());
    std::ranges::copy(view, copy.data());
    return copy;
  }
  static Napi::Value write(Destination to, Buffer<T> values) {
    if constexpr (std::is_same_v<T, double>) {
      return handOver(to, std::move(values));
    } else {
      return Js<std::span<T>>::write(to, values);
    }
  }
};

}  // namespace fockspace::addon
