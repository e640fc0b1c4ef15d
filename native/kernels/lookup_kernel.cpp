#include "kernels/lookup_kernel.hpp"

#include "kernels/sparse_chunk.hpp"
#include "runtime/buffer.hpp"
#include "runtime/lazy.hpp"

namespace fockspace {
namespace {

// For one application of the stored matrix, with a share of building it.
double cyclesIfStored(const RowBuilder& rows, double rowLength) {
  return rows.to().size() * (20 + 4 * rowLength + 0.02 * rows.moveCount());
}

double cyclesIfUnstored(const RowBuilder& rows, double rowLength) {
  return rows.to().size() * (40 + 60 * rowLength + 2 * rows.moveCount());
}

SolverKernel kernelFor(std::shared_ptr<const RowBuilder> rows, const KernelProblem& problem, KernelUse use,
                       const Context& context) {
  const Storage storage = use.isForSolver ? Storage{0.8, false} : Storage{0.5, true};
  return {lookupKernel(std::move(rows), problem.isComplex, use.complexVectors, storage),
          problem.to.table(context)};
}

class LookupKernel final : public Kernel {
 public:
  LookupKernel(std::shared_ptr<const RowBuilder> builder, ChunkTypes types, Storage storage)
      : Kernel(builder->to().size(), builder->from().size(), types.complexVectors),
        builder_(std::move(builder)),
        types_(types),
        storage_(storage),
        rowsPerChunk_(
            std::clamp<std::size_t>(ChunkBuilder::mostValues / (builder_->moveCount() + 1), 1, 1024)),
        chunks_((rows() + rowsPerChunk_ - 1) / rowsPerChunk_) {
    if (cols() >> 32) throw Error("LIMIT_EXCEEDED", "This kind of basis must have fewer than 2^32 states.");
  }

  std::size_t bytes() const override { return matrix_.peek() ? matrix_.peek()->bytesInUse : 0; }
  double cycles() const override { return storedCycles(*builder_); }

  bool takesFloats() const override { return true; }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    return applyTo(x, y, update, context);
  }
  double applyToFloats(const float* x, float* y, const Update& update,
                       const Context& context) const override {
    return applyTo(x, y, update, context);
  }

 private:
  template <typename Real>
  double applyTo(const Real* x, Real* y, const Update& update, const Context& context) const {
    const bool isStored = wasUsed_.exchange(true) || !storage_.waitsForSecondUse;
    const auto matrix = isStored ? matrix_.get(context, [&] { return store(context); }) : nullptr;
    std::vector<ChunkBuilder> builders(context.threads());
    return context.parallelSum(chunks_, [&](std::size_t c, int worker) {
      const bool isAtHand = matrix && matrix->chunks[c].rows > 0;
      return multiply(isAtHand ? matrix->chunks[c] : build(c, builders[worker]), types_, x, y, update);
    });
  }

  struct StoredMatrix {
    Buffer<std::byte> memory;
    std::vector<SparseChunk> chunks;  // without rows if not stored
    std::size_t bytesInUse = 0;
  };

  SparseChunk build(std::size_t chunk, ChunkBuilder& builder) const {
    const std::size_t begin = chunk * rowsPerChunk_;
    return builder.build(*builder_, begin, std::min(rows(), begin + rowsPerChunk_), types_.complexValues);
  }

  // Generous, since pages that stay untouched cost nothing.
  double bytesToMap(const Context& context) const {
    const std::size_t samples = std::min<std::size_t>(1 + chunks_ / 32, 16);
    ChunkBuilder builder;
    double largest = 0;
    for (std::size_t k = 0; k < samples; ++k) {
      context.checkpoint();
      build((2 * k + 1) * chunks_ / (2 * samples + 1), builder);
      largest = std::max<double>(largest, builder.bytes());
    }
    return (chunks_ > 1 ? 1.5 : 1) * largest * chunks_;
  }

  std::shared_ptr<const StoredMatrix> store(const Context& context) const {
    auto matrix = std::make_shared<StoredMatrix>();
    matrix->chunks.resize(chunks_);
    if (chunks_ == 0) return matrix;
    const Reservation reservation =
        context.memory().reserveSpare(bytesToMap(context), storage_.shareOfSpareMemory);
    const std::size_t capacity = reservation.bytes();
    matrix->memory = Buffer<std::byte>(capacity);
    std::atomic<std::size_t> used = 0;
    std::vector<ChunkBuilder> builders(context.threads());
    context.parallelFor(chunks_, [&](std::size_t c, int worker) {
      if (used >= capacity) return;
      build(c, builders[worker]);
      const std::size_t bytes = builders[worker].bytes(), start = used.fetch_add(bytes);
      if (start + bytes <= capacity) matrix->chunks[c] = builders[worker].copyTo(&matrix->memory[start]);
    });
    matrix->bytesInUse = std::min<std::size_t>(used, capacity);
    return matrix;
  }

  std::shared_ptr<const RowBuilder> builder_;
  ChunkTypes types_;
  Storage storage_;
  std::size_t rowsPerChunk_, chunks_;
  mutable std::atomic<bool> wasUsed_{false};
  Lazy<StoredMatrix> matrix_;
};

}  // namespace

LookupCandidates lookupCandidates(const KernelProblem& problem, KernelUse use, const Context& context) {
  const auto rows = problem.rowBuilder(context);
  const double rowLength = rows->meanRowLength(), parts = use.complexVectors ? 2 : 1;
  // It may take only a share of the spare memory.
  const double roomForMatrix = 2 * rows->to().size() * (4 + 6 * rowLength);
  const auto build = [=, &problem, &context] { return kernelFor(rows, problem, use, context); };
  return {{{parts * cyclesIfStored(*rows, rowLength), roomForMatrix}, build},
          {{cyclesIfUnstored(*rows, rowLength), 0}, build}};
}

double storedCycles(const RowBuilder& rows) { return cyclesIfStored(rows, rows.meanRowLength()); }

SolverKernel buildLookup(const KernelProblem& problem, KernelUse use, const Context& context) {
  return kernelFor(problem.rowBuilder(context), problem, use, context);
}

std::shared_ptr<const Kernel> lookupKernel(std::shared_ptr<const RowBuilder> rows, bool complexValues,
                                           bool complexVectors, Storage storage) {
  const ChunkTypes types{complexValues, complexVectors, &rows->from() == &rows->to()};
  return std::make_shared<LookupKernel>(std::move(rows), types, storage);
}

}  // namespace fockspace
