// Reads the NativeMatrix of lib/linalg/native.ts.
#pragma once

#include "addon/arrays.hpp"
#include "addon/job.hpp"
#include "linalg/stored_matrix.hpp"

namespace fockspace::addon {

// A copy, since JavaScript may change or detach its array while a job runs.
template <typename T>
Buffer<T> copyToBuffer(Napi::Value array) {
  const auto view = viewOf<T>(array);
  foregroundContext(array.Env()).requireMemory(view.size_bytes(), "A copy of the input");
  Buffer<T> copy(view.size());
  std::ranges::copy(view, copy.data());
  return copy;
}

// Not validated yet: that is for the job's thread.
inline std::shared_ptr<const StoredMatrix> readMatrix(Napi::Value value) {
  const auto object = value.As<Napi::Object>();
  auto matrix = std::make_shared<StoredMatrix>();
  matrix->size = object.Get("size").As<Napi::Number>().Int64Value();
  matrix->isComplex = object.Get("isComplex").As<Napi::Boolean>();
  matrix->isSparse = object.Has("columns");
  matrix->values = copyToBuffer<double>(object.Get("values"));
  if (matrix->isSparse) {
    matrix->rowOffsets = copyToBuffer<std::uint32_t>(object.Get("rowOffsets"));
    matrix->columns = copyToBuffer<std::uint32_t>(object.Get("columns"));
  }
  return matrix;
}

}  // namespace fockspace::addon
