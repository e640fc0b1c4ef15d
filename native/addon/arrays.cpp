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
  if (!isBackground || values.bytes() * count < largeBytes) return toTypedArray(env, values);
  requireTypedArrayLength(values.size());
  auto owner = std::make_unique<Buffer<double>>(std::move(values));
  const auto storage = Napi::ArrayBuffer::New(
      env, owner->data(), owner->bytes(), [](Napi::Env, void*, Buffer<double>* buffer) { delete buffer; },
      owner.get());
  return Napi::Float64Array::New(env, owner.release()->size(), storage, 0);
}

}  // namespace fockspace::addon
