#include "addon/arrays.hpp"

#include "runtime/context.hpp"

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

}  // namespace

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

Napi::Float64Array handOver(Napi::Env env, Buffer<double> values, bool isBackground, std::size_t count) {
  if (!isBackground || values.bytes() * count < largeBytes || !canLend(env, values.bytes())) {
    return toTypedArray(env, values);
  }
  requireTypedArrayLength(values.size());
  auto owner = std::make_unique<Buffer<double>>(std::move(values));
  const auto finalize = [](napi_env, void*, void* buffer) { delete static_cast<Buffer<double>*>(buffer); };
  napi_value storage = nullptr;
  const napi_status status =
      napi_create_external_arraybuffer(env, owner->data(), owner->bytes(), finalize, owner.get(), &storage);
  if (status == napi_no_external_buffers_allowed) return toTypedArray(env, *owner);  // as in Electron
  NAPI_THROW_IF_FAILED(env, status);
  return Napi::Float64Array::New(env, owner.release()->size(), Napi::ArrayBuffer(env, storage), 0);
}

}  // namespace fockspace::addon
