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

struct Diagonalization {
  GeneralEigensystem system;
  std::vector<Complex> perturbedValues = {};  // unless the values are known to be well-conditioned
};

Diagonalization diagonalize(const StoredMatrix& matrix, bool isHermitian, bool wantVectors,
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
  if (!isHermitian) {
    Diagonalization result{generalEigen(dense.data(), n, isComplex, wantVectors, context)};
    if (matrix.asymmetry(context).size <= 1e-14) return result;
    dense = {};
    double squares = 0;
    for (const double part : matrix.values) squares += part * part;
    if (isWellConditioned(result.system, std::sqrt(squares / n), context)) return result;
    dense = Buffer<double>(n * n * (isComplex ? 2 : 1));
    matrix.addTo(dense.data(), isComplex, 1, context);
    result.perturbedValues = perturbedEigenvalues(dense.data(), n, isComplex, context);
    return result;
  }
  const auto values = hermitianEigen(dense.data(), n, isComplex, wantVectors, context);
  return {{{values.begin(), values.end()}, wantVectors ? std::move(dense) : Buffer<double>()}};
}

const Export diagonalizeExport("diagonalizeMatrix", [](const Napi::CallbackInfo& info) {
  const bool isHermitian = info[1].As<Napi::Boolean>(), wantVectors = info[2].As<Napi::Boolean>();
  return runJob(info[3], [matrix = readMatrix(info[0]), isHermitian, wantVectors](Job& job) -> Delivery {
    const auto found =
        std::make_shared<Diagonalization>(diagonalize(*matrix, isHermitian, wantVectors, job.context()));
    return [found, isBackground = job.isBackground()](Napi::Env env) {
      auto result = Napi::Object::New(env);
      result["values"] = toInterleaved(env, found->system.values);
      result["perturbedValues"] = toInterleaved(env, found->perturbedValues);
      result["vectors"] = handOver(env, std::move(found->system.vectors), isBackground);
      return result;
    };
  });
});

}  // namespace
}  // namespace fockspace::addon
