// Bases, and their states.
#include "addon/operator_records.hpp"
#include "addon/symmetry_records.hpp"
#include "basis/listed_basis.hpp"
#include "basis/overlap.hpp"
#include "basis/symmetric_basis.hpp"

namespace fockspace::addon {

namespace {

using SectorPointer = std::shared_ptr<const Sector>;

// Σ weights[mode] occupation = value, modulo `modulus` unless that is 0. The weights are integers too.
struct ChargeDescription {
  std::span<double> weights;
  std::int64_t value, modulus;
};
FOCKSPACE_RECORD(ChargeDescription, "Charge", weights, value, modulus);

std::shared_ptr<const StateTable> tableOf(const Growing<Basis>& basis, const Context& context) {
  auto table = basis->table(context);
  basis.handle.reportSize();
  return table;
}

BasisPointer makeSector(const Context& context, Space space, std::vector<ChargeDescription> charges,
                        std::vector<Monomials> forbids) {
  Constraints constraints;
  for (const auto& [weights, value, modulus] : charges)
    constraints.charges.push_back({{weights.begin(), weights.end()}, value, modulus});
  for (const Monomials& forbid : forbids) constraints.forbid(toTerms(forbid, space, context));
  return std::make_shared<Sector>(std::move(space), std::move(constraints));
}
FOCKSPACE_EXPORT(makeSector, modes, charges, forbids);

BasisPointer makeSymmetricBasis(const Context& context, SectorPointer sector,
                                std::vector<Symmetry> generators) {
  return symmetricBasis(sector, std::move(generators), context);
}
FOCKSPACE_EXPORT(makeSymmetricBasis, sector, generators);

BasisPointer makeListedBasis(const Context& context, SectorPointer whole, std::vector<State> states) {
  return listedBasis(whole, std::move(states), context);
}
FOCKSPACE_EXPORT(makeListedBasis, whole, states);

BasisPointer makeMultisectorBasis(SectorPointer sector) { return multisectorBasis(sector); }
FOCKSPACE_EXPORT(makeMultisectorBasis, sector);

bool basisIsComplex(BasisPointer basis) { return basis->isComplex(); }
FOCKSPACE_EXPORT(basisIsComplex, basis);

bool forbidsStates(BasisPointer basis) { return !basis->sector().constraints().forbids.empty(); }
FOCKSPACE_EXPORT(forbidsStates, basis);

double basisDim(const Context& context, Growing<Basis> basis) {
  return basis->symmetries() ? tableOf(basis, context)->size() : basis->estimatedSize(context);
}
FOCKSPACE_EXPORT(basisDim, basis);

// basisDim as a job.
Work<double> countBasis(BasisPointer basis) {
  return [=](const Context& context) -> double {
    return basis->symmetries() ? basis->table(context)->size() : basis->estimatedSize(context);
  };
}
FOCKSPACE_EXPORT(countBasis, basis);

// The bytes of a symmetric basis include those of its sector.
bool basisHasTable(BasisPointer basis) {
  return basis->bytes() > (basis->symmetries() ? basis->sector().bytes() : 0);
}
FOCKSPACE_EXPORT(basisHasTable, basis);

NewArray<State> basisStates(Napi::Env env, Growing<Basis> basis, std::size_t begin, double count) {
  const Context context = foregroundContext(env);
  const auto table = tableOf(basis, context);
  if (begin + count > table->size()) throw Error("INVALID_ARGUMENT", "The position is outside the basis.");
  context.requireMemory(8 * count, "The list of states");
  const NewArray<State> states(env, count);
  context.parallelRanges(count, 65536, [&](std::size_t first, std::size_t end) {
    table->forEach(begin + first, begin + end, [&](std::size_t i, Representative representative) {
      states[i - begin] = representative.state;
    });
  });
  return states;
}
FOCKSPACE_EXPORT(basisStates, basis, begin, count);

// -1 if no vector has the state.
double basisIndexOf(const Context& context, Growing<Basis> basis, BigInteger state) {
  if (!state.value || !basis->space().isPhysical(*state.value)) return -1;
  const Location location = tableOf(basis, context)->locate(*state.value);
  return location.amplitude == 0.0 ? -1 : double(location.index);
}
FOCKSPACE_EXPORT(basisIndexOf, basis, state);

void basisExpand(const Context& context, Growing<Basis> basis, VectorView vector, VectorView plain) {
  const auto table = tableOf(basis, context);
  expand(*table, vector.toRead(table->size()), plain.ofSize(State(1) << basis->space().totalBits), context);
}
FOCKSPACE_EXPORT(basisExpand, basis, vector, plain);

void basisProject(const Context& context, Growing<Basis> basis, VectorView vector, VectorView plain) {
  const auto table = tableOf(basis, context);
  project(*table, plain.toRead(State(1) << basis->space().totalBits), vector.ofSize(table->size()), context);
}
FOCKSPACE_EXPORT(basisProject, basis, vector, plain);

// The positions of two bases that overlap, or none. All must have the same modes.
Work<std::vector<double>> findOverlappingBases(std::vector<BasisPointer> bases) {
  return [=](const Context& context) -> std::vector<double> {
    const auto pair = findOverlap(bases, context);
    if (!pair) return {};
    return {double(pair->first), double(pair->second)};
  };
}
FOCKSPACE_EXPORT(findOverlappingBases, bases);

}  // namespace
}  // namespace fockspace::addon
