// Bases, and their states.
#include "addon/operator_records.hpp"
#include "addon/symmetry_records.hpp"
#include "basis/listed_basis.hpp"
#include "basis/overlap.hpp"
#include "basis/symmetric_basis.hpp"
#include "wide/widened_basis.hpp"

namespace fockspace::addon {

namespace {

using SectorPointer = std::shared_ptr<const Sector>;

// Σ weights[mode] occupation = value, modulo `modulus` unless that is 0. The weights are integers too.
struct ChargeDescription {
  std::span<double> weights;
  std::int64_t value, modulus;
};
FOCKSPACE_RECORD(ChargeDescription, "Charge", weights, value, modulus);

// min <= Σ weights[mode] occupation <= max
struct LimitDescription {
  std::span<double> weights;
  std::int64_t min, max;
};
FOCKSPACE_RECORD(LimitDescription, "NativeLimit", weights, min, max);

std::shared_ptr<const StateTable> tableOf(const Growing<Basis>& basis, const Context& context) {
  auto table = basis->table(context);
  basis.handle.reportSize();
  return table;
}

BasisPointer makeSector(const Context& context, Space space, std::vector<ChargeDescription> charges,
                        std::vector<Monomials> forbids, std::optional<std::vector<LimitDescription>> limits) {
  Constraints constraints;
  for (const auto& [weights, value, modulus] : charges)
    constraints.charges.push_back({{weights.begin(), weights.end()}, value, modulus});
  for (const auto& [weights, min, max] : limits.value_or(std::vector<LimitDescription>()))
    constraints.limits.push_back({{{weights.begin(), weights.end()}, max, 0}, max - min});
  for (const Monomials& forbid : forbids) constraints.forbid(toTerms(forbid, space, context));
  return std::make_shared<Sector>(std::move(space), std::move(constraints));
}
FOCKSPACE_EXPORT(makeSector, modes, charges, forbids, limits);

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

BasisPointer makeWidenedBasis(BasisPointer narrow, BasisPointer wide) { return widenedBasis(narrow, wide); }
FOCKSPACE_EXPORT(makeWidenedBasis, narrow, wide);

bool basisIsComplex(BasisPointer basis) { return basis->isComplex(); }
FOCKSPACE_EXPORT(basisIsComplex, basis);

bool forbidsStates(BasisPointer basis) { return basis->sector().constraints().projects(); }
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

void basisExpand(const Context& context, Growing<Basis> basis, VectorView vector, VectorView plain) {
  basis->space().requireNarrow("A plain vector");
  const auto table = tableOf(basis, context);
  expand(*table, vector.toRead(table->size()), plain.ofSize(State(1) << basis->space().totalBits), context);
}
FOCKSPACE_EXPORT(basisExpand, basis, vector, plain);

void basisProject(const Context& context, Growing<Basis> basis, VectorView vector, VectorView plain) {
  basis->space().requireNarrow("A plain vector");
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
