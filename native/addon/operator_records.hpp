// Spaces, operators, vectors and matrices, as many bindings take them.
#pragma once

#include "addon/binding.hpp"
#include "basis/conversion.hpp"
#include "kernels/bound_operator.hpp"
#include "linalg/stored_matrix.hpp"
#include "runtime/communicator.hpp"
#include "solvers/krylov/state_vector.hpp"
#include "solvers/request.hpp"

namespace fockspace::addon {

using BasisPointer = std::shared_ptr<const Basis>;
using OperatorPointer = std::shared_ptr<const BoundOperator>;
using CommunicatorPointer = std::shared_ptr<const Communicator>;
using OptionalCommunicator = std::optional<CommunicatorPointer>;

inline const Communicator* pointerTo(const OptionalCommunicator& comm) {
  return comm ? comm->get() : nullptr;
}

FOCKSPACE_CHOICES(Method, "NativeMethod", {"auto", Method::automatic}, {"lanczos", Method::lanczos},
                  {"arpack", Method::arpack}, {"dense", Method::dense});

FOCKSPACE_CHOICES(ModeKind, "ModeKind", {"fermion", ModeKind::fermion}, {"boson", ModeKind::boson},
                  {"spin", ModeKind::spin}, {"custom", ModeKind::custom});

struct ModeDescription {
  ModeKind kind;
  std::uint32_t dim;
  bool isOpen;
};
FOCKSPACE_RECORD(ModeDescription, "NativeMode", kind, dim, isOpen);

inline Space spaceOf(std::vector<ModeDescription> modes) {
  Space space;
  for (const auto& [kind, dim, isOpen] : modes) space.add(kind, dim, isOpen);
  return space;
}
template <>
struct Js<Space> : ReadVia<spaceOf> {};

FOCKSPACE_CHOICES(GeneratorKind, "GeneratorKind", {"raise", GeneratorKind::raise},
                  {"lower", GeneratorKind::lower}, {"z", GeneratorKind::z},
                  {"matrix", GeneratorKind::matrix});

struct GeneratorDescription {
  int mode;
  GeneratorKind kind;
  std::optional<std::vector<Complex>> matrix;
};
FOCKSPACE_RECORD(GeneratorDescription, "NativeGenerator", mode, kind, matrix);

inline ModeGenerator generatorOf(GeneratorDescription given) {
  if (given.kind != GeneratorKind::matrix) return {given.mode, given.kind, {}};
  return {given.mode, given.kind, std::move(given.matrix).value()};
}
template <>
struct Js<ModeGenerator> : ReadVia<generatorOf> {};

FOCKSPACE_RECORD(Monomials, "NativeMonomials", generators, offsets, factors, coefficients);

// A copy, for a job.
FOCKSPACE_RECORD(StateVector, "NativeVector", data, isComplex);

// The same without a copy.
struct VectorView {
  std::span<double> data;
  bool isComplex;

  Elements<double> ofSize(std::size_t size) const {
    if (data.size() == size * (isComplex ? 2 : 1)) return {data.data(), isComplex};
    throw Error("INVALID_ARGUMENT", "A vector has been detached or resized.");
  }
  Elements<const double> toRead(std::size_t size) const { return {ofSize(size).data, isComplex}; }
};
FOCKSPACE_RECORD(VectorView, "NativeVector", data, isComplex);

// Square, and dense unless it has `columns`.
struct MatrixDescription {
  std::size_t size;
  bool isComplex;
  Buffer<double> values;
  std::optional<Buffer<std::uint32_t>> rowOffsets, columns;
};
FOCKSPACE_RECORD(MatrixDescription, "NativeMatrix", size, isComplex, values, rowOffsets, columns);

// Not validated yet: that is for the job's thread.
using MatrixPointer = std::shared_ptr<const StoredMatrix>;
inline MatrixPointer matrixOf(MatrixDescription given) {
  StoredMatrix matrix{given.size, given.isComplex, given.columns.has_value(), std::move(given.values), {},
                      {}};
  if (matrix.isSparse) {
    matrix.rowOffsets = std::move(given.rowOffsets).value();
    matrix.columns = std::move(*given.columns);
  }
  return std::make_shared<StoredMatrix>(std::move(matrix));
}
template <>
struct Js<MatrixPointer> : ReadVia<matrixOf> {};

}  // namespace fockspace::addon
