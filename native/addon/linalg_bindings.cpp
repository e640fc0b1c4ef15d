#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/job.hpp"
#include "linalg/matrix_product.hpp"

namespace fockspace::addon {
namespace {

std::size_t sizeOf(Napi::Value value) { return value.As<Napi::Number>().Int64Value(); }

std::span<double> entriesOf(Napi::Value value, std::size_t rows, std::size_t cols, bool isComplex) {
  const auto entries = viewOf<double>(value);
  if (double(entries.size()) == double(rows) * cols * (isComplex ? 2 : 1)) return entries;
  throw Error("INVALID_ARGUMENT", "The data of the matrix has been detached or resized.");
}

const Export multiplyMatricesExport("multiplyMatrices", [](const Napi::CallbackInfo& info) {
  const std::size_t rows = sizeOf(info[3]), inner = sizeOf(info[4]), cols = sizeOf(info[5]);
  const bool isComplex = info[6].As<Napi::Boolean>();
  // Row-major storage is the transpose in column-major storage, and (A B)ᵀ = Bᵀ Aᵀ.
  multiplyMatrices(entriesOf(info[1], inner, cols, isComplex).data(),
                   entriesOf(info[0], rows, inner, isComplex).data(),
                   entriesOf(info[2], rows, cols, isComplex).data(), cols, inner, rows, isComplex,
                   foregroundContext(info.Env()));
  return info.Env().Undefined();
});

}  // namespace
}  // namespace fockspace::addon
