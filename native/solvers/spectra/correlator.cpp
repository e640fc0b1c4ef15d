#include "solvers/spectra/correlator.hpp"

#include "distributed/shares.hpp"
#include "runtime/communicator.hpp"
#include "solvers/observables/projection.hpp"
#include "solvers/side_by_side.hpp"
#include "solvers/solve.hpp"
#include "solvers/spectra/resolvent.hpp"
#include "solvers/spectra/target_sectors.hpp"

namespace fockspace {
namespace {

constexpr const char* listOfPoles = "The list of poles";

// factor <n|bras_i† (z - direction (H - E_n))^-1 kets_j|n> goes to the function at i braStride + j ketStride.
struct Part {
  std::vector<Terms> bras, kets;
  double direction, factor;
  std::size_t braStride, ketStride;
};

// Deals out the runs among the ranks, one at a time.
class Turns {
 public:
  explicit Turns(const Communicator* comm) : size_(comm ? comm->size() : 1), wait_(comm ? comm->rank() : 0) {}

  // Whether each of the next `count` runs is this rank's.
  std::vector<bool> take(std::size_t count) {
    std::vector<bool> areOwn(count);
    for (; wait_ < count; wait_ += size_) areOwn[wait_] = true;
    wait_ -= count;
    return areOwn;
  }

 private:
  std::size_t size_, wait_;
};

// Some operators between the source and one target.
class Transfers {
 public:
  Transfers(const std::vector<Terms>& operators, const Basis& from, const Basis& to, const Context& context)
      : maps_(operators.size()), context_(context) {
    for (const Terms& terms : operators) {
      const Projection& projection = projections_.emplace_back(terms, from, to, context);
      if (projection.isZero()) continue;
      ++acting_;
      isComplex_ |= projection.isComplex();
    }
  }

  bool acts(std::size_t k) const { return !projections_[k].isZero(); }
  std::size_t acting() const { return acting_; }
  bool isComplex() const { return isComplex_; }

  // Without elements if the operator does not lead to the target. All states must be of one type.
  StateVector apply(std::size_t k, Elements<const double> state) {
    if (projections_[k].isZero()) return {};
    if (!maps_[k]) maps_[k] = projections_[k].map(state.isComplex, 0, context_);
    StateVector image = StateVector::zeros(maps_[k]->rows(), state.isComplex);
    maps_[k]->apply(state.data, image.data.data(), {}, context_);
    return image;
  }

 private:
  std::vector<Projection> projections_;
  std::vector<std::shared_ptr<const LinearMap>> maps_;
  const Context& context_;
  std::size_t acting_ = 0;
  bool isComplex_ = false;
};

// For each function, an error that some runs may add to it whatever their tolerance. Or empty.
using Allowances = std::vector<double>;

Allowances dividedBy(double divisor, Allowances allowances) {
  for (double& allowance : allowances) allowance /= divisor;
  return allowances;
}

// `allowances` are for each state.
void addTarget(const Source& source, const Part& part, const std::shared_ptr<const Basis>& target,
               const Allowances& allowances, const Accuracy& accuracy, Turns& turns, PoleTable& table,
               GrowthGuard& guard, const Context& context) {
  Transfers bras(part.bras, *source.basis, *target, context),
      kets(part.kets, *source.basis, *target, context);
  if (bras.acting() == 0 || kets.acting() == 0) return;
  const auto areOwn = turns.take(source.states.size() * kets.acting());
  if (std::ranges::count(areOwn, true) == 0) return;
  const BoundOperator hamiltonian(source.hamiltonian, target, target);
  const auto isReal = [](const WeightedState& state) { return !state.vector.isComplex; };
  const bool isComplex = hamiltonian.isComplex() || bras.isComplex() || kets.isComplex() ||
                         !std::ranges::all_of(source.states, isReal);
  if (requireRoom(*target, bras.acting() + 3, isComplex, "The resolvent", context) == 0) return;
  const std::size_t size = source.states[0].vector.size();
  const bool widens = isComplex && std::ranges::any_of(source.states, isReal);
  const auto reservation =
      context.reserve(widens ? vectorBytes(size, true) : 0, "The complex copy of a state");
  Buffer<double> wide(widens ? 2 * size : 0);

  Resolvent resolvent(hamiltonian, isComplex, part.bras.size(), areOwn.size(), accuracy, context);
  auto isOwn = areOwn.begin();
  for (const auto& [vector, energy, weight] : source.states) {
    std::vector<std::size_t> ownKets;
    for (std::size_t j = 0; j < part.kets.size(); ++j) {
      if (!kets.acts(j)) continue;
      if (*isOwn) ownKets.push_back(j);
      ++isOwn;
    }
    if (ownKets.empty()) continue;
    Elements<const double> state = vector.elements();
    if (state.isComplex != isComplex) {
      copyElements(state, {wide.data(), true}, size, context);
      state = {wide.data(), true};
    }
    const Frame frame{energy, part.direction};
    for (std::size_t i = 0; i < part.bras.size(); ++i) resolvent.setBra(i, bras.apply(i, state));
    for (const std::size_t j : ownKets) {
      const std::size_t first = j * part.ketStride;
      const double factor = part.factor * weight;
      Allowances ofBras;
      for (std::size_t i = 0; i < part.bras.size() && !allowances.empty(); ++i)
        ofBras.push_back(weight > 0 ? allowances[first + i * part.braStride] / weight : INFINITY);
      resolvent.solve(kets.apply(j, state), frame, ofBras, [&, frame, factor, first](Column column) {
        table.add(std::move(column), frame, factor, first, part.braStride, guard);
      });
    }
  }
  resolvent.finish();
}

std::vector<Part> partsOf(const Source& source, double sign, const Context& context) {
  const Space& space = source.basis->space();
  const auto translate = [&](const std::vector<Monomials>& operators, bool isAdjoint) {
    std::vector<Terms> list;
    for (const Monomials& monomials : operators) {
      const Terms terms = toTerms(monomials, space, context);
      list.push_back(isAdjoint ? adjoint(terms, space) : terms);
    }
    return list;
  };
  const std::size_t columns = source.right.size();
  std::vector<Part> parts{{translate(source.left, true), translate(source.right, false), 1, 1, columns, 1}};
  if (sign != 0)
    parts.push_back({translate(source.right, true), translate(source.left, false), -1, sign, 1, columns});
  return parts;
}

// `allowances` are for each state.
PoleTable tableOf(const Source& source, double sign, const Allowances& allowances, const Accuracy& accuracy,
                  Turns& turns, const Context& context) {
  const BoundOperator hamiltonian(source.hamiltonian, source.basis, source.basis);
  requireSolvable(hamiltonian, context);
  hamiltonian.checked(context);
  for (const WeightedState& state : source.states)
    requireUsable(state.vector, source.basis->table(context)->size(), context);
  PoleTable table(source.left.size() * source.right.size());
  GrowthGuard guard(context, listOfPoles);
  const std::vector<Part> parts = partsOf(source, sign, context);
  for (const Part& part : parts) {
    Bases targets = targetSectors(source.basis, part.kets, hamiltonian.terms(context), context);
    const Allowances ofTarget = dividedBy(parts.size() * targets.size(), allowances);
    // Each target, with its tables, goes as soon as it is done.
    for (auto& target : targets)
      addTarget(source, part, std::exchange(target, nullptr), ofTarget, accuracy, turns, table, guard,
                context);
  }
  return table;
}

}  // namespace

PoleTable correlate(const std::vector<Source>& sources, double sign, const Accuracy& accuracy,
                    const Communicator* comm, const Context& context) {
  std::size_t states = 0;
  std::vector<std::size_t> dimensions;
  for (const Source& source : sources) {
    for (const WeightedState& state : source.states) context.memory().hold(state.vector.data.bytes());
    states += source.states.size();
    dimensions.push_back(source.states.at(0).vector.size());
  }
  Accuracy ofRuns = accuracy;
  if (sources.size() > 1) ofRuns.tolerance /= 2;
  Turns turns(comm);
  PoleTable table = tableOf(sources[0], sign, {}, ofRuns, turns, context);
  // The first source, which in a thermal list is the heaviest, gives lower bounds on the scales.
  Allowances allowances;
  for (const PoleTable::Function& function : table.functions)
    allowances.push_back(ofRuns.tolerance * function.scale / states);

  dimensions.erase(dimensions.begin());
  std::vector<PoleTable> others(dimensions.size(), PoleTable(0));
  if (comm) {
    for (std::size_t k = 0; k < others.size(); ++k)
      others[k] = tableOf(sources[k + 1], sign, allowances, ofRuns, turns, context);
  } else {
    runForEachBasis(dimensions, context, [&](std::size_t k, const Context& own) {
      Turns all(nullptr);
      others[k] = tableOf(sources[k + 1], sign, allowances, ofRuns, all, own);
    });
  }
  for (PoleTable& other : others) table.add(std::move(other));
  if (comm) table.sumOver(*comm, context);
  if (sign < 0) table.separateStaticWeight();
  table.tidy(context);
  return table;
}

PoleTable diagonalResolvent(const BoundOperator& hamiltonian, const StateVector& vector,
                            const Accuracy& accuracy, const Communicator* comm, const Context& context) {
  requireSolvable(hamiltonian, context);
  requireUsable(vector, shareOf(hamiltonian.to(), comm, context), context);
  context.memory().hold(vector.data.bytes());
  Resolvent resolvent(hamiltonian, hamiltonian.isComplex() || vector.isComplex, 1, 1, accuracy, context,
                      comm);
  resolvent.setBra(0, vector);
  PoleTable table(1);
  GrowthGuard guard(context, listOfPoles);
  resolvent.solve(vector, {}, {}, [&](Column column) { table.add(std::move(column), {}, 1, 0, 1, guard); });
  resolvent.finish();
  table.tidy(context);
  return table;
}

}  // namespace fockspace
