// Lists of Fock states, and products of operators on parts of them.
#include "addon/operator_records.hpp"
#include "linalg/finite.hpp"
#include "subsystem/graded_product.hpp"
#include "subsystem/ordered_basis.hpp"
#include "subsystem/split_basis.hpp"
#include "subsystem/state_lists.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(StateGroups, "NativeStateGroups", states, offsets, labels);
FOCKSPACE_CHOICES(ProductKind, "ProductKind", {"plain", ProductKind::plain},
                  {"ordered", ProductKind::ordered}, {"kron", ProductKind::kron});

namespace {

using States = std::span<const State>;

// Each takes as many words as the modes need.
std::size_t countOf(States states, std::size_t bits) { return states.size() / wordsFor(bits); }

BasisPointer makeOrderedBasis(const Context& context, std::shared_ptr<const Sector> sector,
                              std::vector<int> order, std::vector<State> states) {
  return orderedBasis(sector, order, std::move(states), context);
}
FOCKSPACE_EXPORT(makeOrderedBasis, sector, order, states);

void checkFockNumbers(const Context& context, Space space, States states) {
  requireDistinctStates(space, states, context);
}
FOCKSPACE_EXPORT(checkFockNumbers, modes, states);

// The total occupation N of some modes in each state, or (-1)^N.
NewArray<double> countOccupations(Napi::Env env, Space space, std::span<int> positions, bool isParity,
                                  States states) {
  std::vector<std::int64_t> weights(space.size());
  for (const int mode : positions) weights.at(mode) = 1;
  const NewArray<double> counts(env, countOf(states, space.totalBits));
  sumOccupations(space, weights, states, counts);
  if (isParity)
    std::ranges::transform(counts, counts.begin(), [](State count) { return paritySign(count & 1); });
  return counts;
}
FOCKSPACE_EXPORT(countOccupations, modes, positions, isParity, states);

// The signs of moving the creators of some modes to the left, in the given order.
NewArray<double> reorderingSigns(Napi::Env env, Space space, std::vector<int> modes, States states) {
  const NewArray<double> signs(env, countOf(states, space.totalBits));
  writeReorderingSigns(space, modes, states, signs);
  return signs;
}
FOCKSPACE_EXPORT(reorderingSigns, modes, order, states);

// Every low | high << shift, with low varying fastest.
NewArray<State> joinFockNumbers(Napi::Env env, States lows, States highs, int shift) {
  const NewArray<State> joined(env, lows.size() * highs.size());
  auto out = joined.begin();
  for (const State high : highs) {
    for (const State low : lows) *out++ = low | high << shift;
  }
  return joined;
}
FOCKSPACE_EXPORT(joinFockNumbers, lows, highs, shift);

StateGroups groupFockNumbers(const Context& context, States states,
                             std::vector<std::span<const double>> labels) {
  return groupStates(states, labels, context);
}
FOCKSPACE_EXPORT(groupFockNumbers, states, labels);

// Ascending, unless the space is wide.
std::vector<State> subregionFockNumbers(const Context& context, BasisPointer basis,
                                        std::vector<int> positions) {
  if (basis->space().isWide()) return wideSubregionStates(*basis, positions, context);
  return subregionStates(*basis->table(context), ModeOrder(basis->space(), std::move(positions)), context);
}
FOCKSPACE_EXPORT(subregionFockNumbers, basis, positions);

// A matrix or a vector, on the modes at some positions of the whole space.
struct FactorDescription {
  std::vector<int> positions;
  States states;
  std::optional<MatrixPointer> matrix;
  std::optional<VectorView> vector;
};
FOCKSPACE_RECORD(FactorDescription, "NativeFactor", positions, states, matrix, vector);

struct ProductDescription {
  Space modes;
  States states;
  std::vector<FactorDescription> factors;
  ProductKind kind;
  bool projects;
};
FOCKSPACE_RECORD(ProductDescription, "NativeProduct", modes, states, factors, kind, projects);

GradedProduct productOf(const ProductDescription& given) {
  GradedProduct product{given.modes, given.states, {}, given.kind, given.projects};
  for (const auto& [positions, states, matrix, vector] : given.factors) {
    if (vector) {
      std::size_t bits = 0;
      for (const int mode : positions) bits += given.modes.modes.at(mode).width;
      product.factors.push_back({positions, states, nullptr, vector->toRead(countOf(states, bits))});
    } else {
      matrix.value()->validate("A matrix");
      product.factors.push_back({positions, states, matrix->get(), {}});
    }
  }
  return product;
}

void denseGradedProduct(const Context& context, ProductDescription product, States columns,
                        std::span<double> zeros) {
  denseProduct(productOf(product), columns, zeros.data(), context);
  requireFinite(zeros.data(), zeros.size(), "The product");
}
FOCKSPACE_EXPORT(denseGradedProduct, product, columns, zeros);

struct SparseRows {
  Buffer<std::uint32_t> rowOffsets, columns;
  Buffer<double> values;
};
FOCKSPACE_RECORD(SparseRows, "CompressedRows", rowOffsets, columns, values);

SparseRows sparseGradedProduct(const Context& context, ProductDescription product) {
  StoredMatrix matrix = sparseProduct(productOf(product), context);
  requireFinite(matrix.values.data(), matrix.values.size(), "The product");
  return {std::move(matrix.rowOffsets), std::move(matrix.columns), std::move(matrix.values)};
}
FOCKSPACE_EXPORT(sparseGradedProduct, product);

}  // namespace
}  // namespace fockspace::addon
