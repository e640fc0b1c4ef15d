#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/job.hpp"
#include "addon/matrix_argument.hpp"
#include "linalg/dense_eigen.hpp"
#include "linalg/general_eigen.hpp"
#include "linalg/matrix_product.hpp"

namespace fockspace::addon {
namespace {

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

GeneralEigensystem diagonalize(const StoredMatrix& matrix, bool isHermitian, bool wantVectors,
                               const Context& context) {
  const std::size_t n = matrix.size;
  const bool isComplex = matrix.isComplex;
  const double bytes = matrix.bytes() + (isComplex ? 16.0 : 8.0) * n * n;
  const double workspace = (isHermitian ? hermitianEigenBytes : generalEigenBytes)(n, isComplex, wantVectors);
  const std::string purpose = "Diagonalizing a dense matrix of dimension " + std::to_string(n);
  context.requireMemory(bytes + workspace, purpose);
  const auto reservation = context.reserve(bytes, purpose);
  matrix.validate("The matrix");
  if (isHermitian) matrix.requireHermitian("The matrix", "Use eig.", context);

  Buffer<double> dense(n * n * (isComplex ? 2 : 1));
  matrix.addTo(dense.data(), isComplex, 1, context);
  if (!isHermitian) return generalEigen(dense.data(), n, isComplex, wantVectors, context);
  const auto values = hermitianEigen(dense.data(), n, isComplex, wantVectors, context);
  return {{values.begin(), values.end()}, wantVectors ? std::move(dense) : Buffer<double>()};
}

const Export diagonalizeExport("diagonalizeMatrix", [](const Napi::CallbackInfo& info) {
  const bool isHermitian = info[1].As<Napi::Boolean>(), wantVectors = info[2].As<Napi::Boolean>();
  return runJob(info[3], [matrix = readMatrix(info[0]), isHermitian, wantVectors](Job& job) -> Delivery {
    const auto system =
        std::make_shared<GeneralEigensystem>(diagonalize(*matrix, isHermitian, wantVectors, job.context()));
    return [system, isBackground = job.isBackground()](Napi::Env env) {
      auto result = Napi::Object::New(env);
      result["values"] = toInterleaved(env, system->values);
      result["vectors"] = handOver(env, std::move(system->vectors), isBackground);
      return result;
    };
  });
});

}  // namespace
}  // namespace fockspace::addon
