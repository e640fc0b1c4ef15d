#include "solvers/observables/observables.hpp"

#include "distributed/agreement.hpp"
#include "distributed/distributed_kernel.hpp"
#include "runtime/growth_guard.hpp"
#include "solvers/observables/factored_elements.hpp"
#include "wide/wide_elements.hpp"

namespace fockspace {
namespace {

constexpr const char* purpose = "Applying an operator";

// Of the spare memory, for the matrices of all observables that are measured again and again.
constexpr double shareForMatrices = 0.25;
// What an observable holds for each word of its fingerprint.
constexpr double bytesPerWord = 40;

// Measuring together pays for this many operators of this many terms. A kernel does better on a long sum.
constexpr std::size_t fewestTogether = 4, mostTermsTogether = 12;

// A pass over the states of a wide space costs as much as applying about so many stored matrices.
constexpr std::size_t fewestWideRepeated = 48;

using Words = std::vector<std::uint64_t>;

// Of collected terms.
Words fingerprintOf(const Terms& terms) {
  Words words;
  for (const Term& term : terms) {
    words.push_back(term.factors.size());
    for (const double part : {term.coefficient.real(), term.coefficient.imag()})
      words.push_back(std::bit_cast<std::uint64_t>(part + 0.0));
    for (const Factor& factor : term.factors) words.push_back(factor->digest);
  }
  return words;
}

}  // namespace

Observables::Observables(const std::vector<Monomials>& operators, const Basis& from, const Basis& to, Use use,
                         const Context& context, const Communicator* comm)
    : from_(from), to_(to), use_(use), context_(context), comm_(comm) {
  std::map<Words, Entry> known;
  GrowthGuard guard(context, "The list of operators");
  for (const Monomials& monomials : operators) {
    context.checkpoint();
    Projection projection(toTerms(monomials, to.space(), context), from, to, context);
    const auto [entry, isNew] =
        known.try_emplace(fingerprintOf(projection.terms()), Entry{projections_.size(), false});
    entries_.push_back(entry->second);
    if (!isNew) continue;
    if (use != Use::transitions) {
      known.try_emplace(fingerprintOf(collected(adjoint(projection.terms(), to.space()))),
                        Entry{projections_.size(), true});
    }
    guard.add(bytesPerWord * entry->first.size());
    isComplex_ |= projection.isComplex() && !projection.isZero();
    projections_.push_back(std::move(projection));
  }
  maps_.resize(projections_.size());
}

double Observables::workVectors(bool complexVectors) const {
  if (empty()) return 0;
  // The image. If that is complex and the state real, it and a complex copy of the state count twice each.
  return isComplex_ && !complexVectors ? 4 : 1;
}

std::vector<Complex> Observables::matrixElements(Elements<const double> bra, Elements<const double> ket) {
  std::vector<std::size_t> wanted;
  for (std::size_t k = 0; k < projections_.size(); ++k) {
    if (!projections_[k].isZero()) wanted.push_back(k);
  }
  std::vector<Complex> distinct(projections_.size()), values;
  wanted = measureTogether(wanted, bra, ket, distinct);
  if (!wanted.empty()) applyEach(wanted, bra, ket, distinct);
  for (const auto [projection, isAdjoint] : entries_) {
    if (!std::isfinite(roughMagnitude(distinct[projection])))
      throw Error("NOT_FINITE", "A matrix element overflows. Rescale the operator.");
    values.push_back((isAdjoint ? std::conj(distinct[projection]) : distinct[projection]) + Complex(0, 0));
  }
  return values;
}

std::vector<std::size_t> Observables::measureTogether(const std::vector<std::size_t>& wanted,
                                                      Elements<const double> bra, Elements<const double> ket,
                                                      std::vector<Complex>& elements) {
  if (!comm_ && to_.space().isWide() && (&from_ == &to_ || !to_.symmetries())) {
    if (wanted.size() < (use_ == Use::repeatedExpectations ? fewestWideRepeated : 2)) return wanted;
    std::vector<const Terms*> operators;
    for (const std::size_t k : wanted) operators.push_back(&projections_[k].terms());
    const std::vector<Complex> found = wideElements(operators, from_, to_, bra, ket, context_);
    for (std::size_t j = 0; j < wanted.size(); ++j) elements[wanted[j]] = found[j];
    return {};
  }
  if (comm_ || use_ == Use::repeatedExpectations || bra.isComplex != ket.isComplex) return wanted;
  std::vector<std::size_t> taken, left;
  std::vector<const Terms*> operators;
  for (const std::size_t k : wanted) {
    const Terms& terms = projections_[k].terms();
    if (terms.size() <= mostTermsTogether && canFactorElements(terms)) {
      taken.push_back(k);
      operators.push_back(&terms);
    } else {
      left.push_back(k);
    }
  }
  if (taken.size() < fewestTogether || !canFactorElements(from_, to_, context_)) return wanted;
  const std::vector<Complex> found = factoredElements(
      operators, from_, to_, bra, ket, [&] { context_.report({"observables", ++steps_}); }, context_);
  for (std::size_t j = 0; j < taken.size(); ++j) elements[taken[j]] = found[j];
  return left;
}

void Observables::applyEach(const std::vector<std::size_t>& wanted, Elements<const double> bra,
                            Elements<const double> ket, std::vector<Complex>& elements) {
  const bool isComplex = isComplex_ || bra.isComplex || ket.isComplex, isOneVector = bra.data == ket.data;
  const bool isRepeated = use_ == Use::repeatedExpectations;
  const Share target = shareOf(to_, comm_, context_), source = shareOf(from_, comm_, context_);
  const std::size_t rows = target.size, cols = source.size;
  const auto widen = [&](Elements<const double>& vector, std::size_t size) {
    if (vector.isComplex == isComplex) return StateVector{};
    StateVector copy = StateVector::zeros(size, true);
    copyElements(vector, {copy.data.data(), true}, size, context_);
    vector = copy.elements();
    return copy;
  };
  if (!isRepeated) {
    const bool copiesBra = bra.isComplex != isComplex, copiesKet = ket.isComplex != isComplex && !isOneVector;
    const double copies = (copiesBra ? rows : 0) + (copiesKet ? cols : 0);
    const double bytes = vectorBytes(rows + copies, isComplex);
    if (comm_) {
      requireMemoryOnRanks(bytes + exchangeBytes(vectorBytes(cols, isComplex)), purpose, *comm_, context_);
    } else {
      context_.requireMemory(bytes, purpose);
    }
  }
  const StateVector wideKet = widen(ket, cols);
  if (isOneVector) bra = ket;
  const StateVector wideBra = widen(bra, rows);

  const VectorOps ops(target, isComplex, context_);
  if (target.dimension == 0 || source.dimension == 0) return;
  VectorOps::Vector image = ops.zeros();
  for (const std::size_t k : wanted) {
    if (!maps_[k]) {
      maps_[k] = comm_ ? projections_[k].map(isComplex, *comm_, context_)
                       : projections_[k].map(isComplex, shareForMatrices / projections_.size(), context_);
    }
    maps_[k]->apply(ket.data, image.data(), {}, context_);
    elements[k] = ops.overlaps({&bra.data, 1}, image.data())[0];
    if (isRepeated) continue;
    maps_[k] = nullptr;
    context_.report({"observables", ++steps_});
  }
}

}  // namespace fockspace
