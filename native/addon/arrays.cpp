#include "addon/arrays.hpp"

#include "runtime/error.hpp"
#include "runtime/memory_account.hpp"

namespace fockspace::addon {
namespace {

constexpr std::size_t largeBytes = 4 << 20;

void requireTypedArrayLength(std::size_t length) {
  if (length < std::size_t(1) << 32) return;
  throw Error("LIMIT_EXCEEDED", "The result has " + std::to_string(length) +
                                    " numbers, but a typed array holds fewer than 2^32.");
}

// Before version 22, Node refuses to borrow more than a Buffer holds, and runs the finalizer as it does so.
bool canLend(Napi::Env env, std::size_t bytes) {
  return bytes <= std::size_t(1) << 32 || Napi::VersionManagement::GetNodeVersion(env)->major >= 22;
}

Napi::ArrayBuffer newArrayBuffer(Napi::Env env, std::size_t length, std::size_t elementSize) {
  const std::size_t bytes = length * elementSize;
  if (bytes < largeBytes) return Napi::ArrayBuffer::New(env, bytes);
  requireTypedArrayLength(length);
  try {
    const auto constructor = env.Global().Get("ArrayBuffer").As<Napi::Function>();
    return constructor.New({Napi::Number::New(env, double(bytes))}).As<Napi::ArrayBuffer>();
  } catch (const Napi::Error&) {
    throw Error("OUT_OF_MEMORY", "The result needs " + formatBytes(bytes) + ", which the system refused.");
  }
}

std::size_t elementSizeOf(napi_typedarray_type type) {
  switch (type) {
    case napi_int8_array:
    case napi_uint8_array:
    case napi_uint8_clamped_array:
      return 1;
    case napi_int32_array:
    case napi_uint32_array:
    case napi_float32_array:
      return 4;
    case napi_float64_array:
    case napi_bigint64_array:
    case napi_biguint64_array:
      return 8;
    default:
      return 2;
  }
}

}  // namespace

AnyArray Js<AnyArray>::read(Napi::Value value) {
  AnyArray array{};
  if (napi_get_typedarray_info(value.Env(), value, &array.type, &array.length, &array.data, nullptr,
                               nullptr) != napi_ok)
    throw Mismatch("a typed array");
  array.elementSize = elementSizeOf(array.type);
  return array;
}

std::pair<Napi::Value, void*> newTypedArray(Napi::Env env, ArrayKind kind, std::size_t length,
                                            std::size_t elementSize) {
  const std::size_t numbers = length * kind.numbersPerElement;
  Napi::ArrayBuffer storage = newArrayBuffer(env, numbers, elementSize / kind.numbersPerElement);
  napi_value array = nullptr;
  NAPI_THROW_IF_FAILED(env, napi_create_typedarray(env, kind.type, numbers, storage, 0, &array));
  return {Napi::Value(env, array), storage.Data()};
}

void requireRoomForCopy(double bytes) {
  if (bytes >= negligibleBytes) MemoryAccount(INFINITY).require(bytes, "A copy of the input");
}

Napi::Value handOver(Destination to, Buffer<double> values) {
  const Napi::Env env = to.env;
  const auto copy = [&](const Buffer<double>& buffer) { return Js<std::span<double>>::write(to, buffer); };
  if (!to.isFromBackground || values.bytes() * to.siblings < largeBytes || values.size() == 0 ||
      !canLend(env, values.bytes()))
    return copy(values);
  requireTypedArrayLength(values.size());
  auto owner = std::make_unique<Buffer<double>>(std::move(values));
  const auto finalize = [](napi_env, void*, void* buffer) { delete static_cast<Buffer<double>*>(buffer); };
  napi_value storage = nullptr;
  const napi_status status =
      napi_create_external_arraybuffer(env, owner->data(), owner->bytes(), finalize, owner.get(), &storage);
  if (status == napi_no_external_buffers_allowed) return copy(*owner);  // as in Electron
  NAPI_THROW_IF_FAILED(env, status);
  return Napi::Float64Array::New(env, owner.release()->size(), Napi::ArrayBuffer(env, storage), 0);
}

}  // namespace fockspace::addon
