#include "solvers/observables/correlations.hpp"

#include "distributed/shares.hpp"
#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/observables/projection.hpp"
#include "solvers/spectra/target_sectors.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "The correlation matrix";

// An operator that leads to the target, and its position in its list.
struct Transfer {
  std::size_t position;
  Projection projection;
};

std::vector<Transfer> transfersOf(const std::vector<Terms>& operators, const Basis& from, const Basis& to,
                                  const Context& context) {
  std::vector<Transfer> transfers;
  for (std::size_t k = 0; k < operators.size(); ++k) {
    context.checkpoint();
    Projection projection(operators[k], from, to, context);
    if (!projection.isZero()) transfers.push_back({k, std::move(projection)});
  }
  return transfers;
}

class Correlations {
 public:
  Correlations(std::size_t rows, std::size_t columns, const StateVector& vector, const Communicator* comm,
               const Context& context)
      : vector_(vector),
        comm_(comm),
        context_(context),
        columns_(columns),
        reservation_(context.reserve(vectorBytes(double(rows) * columns, true), work)),
        values_(rows * columns) {}

  // The images of as many bras as fit are kept, and those of the kets pass by them one at a time.
  void addTarget(const Basis& target, const std::vector<Transfer>& bras, const std::vector<Transfer>& kets) {
    if (bras.empty() || kets.empty()) return;
    const auto isComplexTransfer = [](const Transfer& transfer) { return transfer.projection.isComplex(); };
    const bool isComplex = vector_.isComplex || std::ranges::any_of(bras, isComplexTransfer) ||
                           std::ranges::any_of(kets, isComplexTransfer);
    const bool widens = isComplex && !vector_.isComplex;
    const auto copy = context_.reserve(widens ? vectorBytes(vector_.size(), true) : 0, work);
    StateVector wide = StateVector::zeros(widens ? vector_.size() : 0, true);
    if (widens) copyElements(vector_.elements(), {wide.data.data(), true}, vector_.size(), context_);
    const StateVector& state = widens ? wide : vector_;

    const Share share = requireRoomForShare(target, 2, isComplex, work, comm_, context_);
    if (share.dimension == 0) return;
    const VectorOps ops(share, isComplex, context_);
    const double bytes = vectorBytes(std::max<std::size_t>(share.size, 1), isComplex);
    // The rest is for the kernels, and for other ranks on this machine.
    const double room = context_.memory().spare(INFINITY) / (comm_ ? 2 * comm_->size() : 2);
    const auto held = std::size_t(ops.least(std::clamp(room / bytes, 1.0, double(bras.size()))));
    const auto images = context_.reserve((held + 1) * bytes, work);

    for (std::size_t first = 0; first < bras.size(); first += held) {
      std::vector<VectorOps::Vector> kept;
      std::vector<const double*> pointers;
      for (std::size_t i = first; i < std::min(first + held, bras.size()); ++i)
        pointers.push_back(kept.emplace_back(image(bras[i], state, ops)).data());
      for (const Transfer& ket : kets) {
        const auto overlaps = ops.overlaps(pointers, image(ket, state, ops).data());
        for (std::size_t i = 0; i < overlaps.size(); ++i)
          values_[bras[first + i].position * columns_ + ket.position] += overlaps[i];
      }
    }
  }

  std::vector<Complex> release() {
    if (std::ranges::all_of(values_, [](Complex z) { return std::isfinite(roughMagnitude(z)); }))
      return std::move(values_);
    throw Error("NOT_FINITE", "A matrix element overflows. Rescale the operator.");
  }

 private:
  VectorOps::Vector image(const Transfer& transfer, const StateVector& state, const VectorOps& ops) {
    const auto map = comm_ ? transfer.projection.map(state.isComplex, *comm_, context_)
                           : transfer.projection.map(state.isComplex, 0, context_);
    VectorOps::Vector result = ops.zeros();
    map->apply(state.data.data(), result.data(), {}, context_);
    context_.report({"observables", ++applications_});
    return result;
  }

  const StateVector& vector_;
  const Communicator* comm_;
  const Context& context_;
  std::size_t columns_, applications_ = 0;
  Reservation reservation_;
  std::vector<Complex> values_;
};

}  // namespace

std::vector<Complex> correlations(const std::vector<Monomials>& left, const std::vector<Monomials>& right,
                                  const std::shared_ptr<const Basis>& basis, const StateVector& vector,
                                  const Communicator* comm, const Context& context) {
  const Space& space = basis->space();
  std::vector<Terms> bras, kets;
  for (const Monomials& monomials : left) bras.push_back(adjoint(toTerms(monomials, space, context), space));
  for (const Monomials& monomials : right) kets.push_back(toTerms(monomials, space, context));

  Correlations sum(bras.size(), kets.size(), vector, comm, context);
  for (auto& target : targetSectors(basis, kets, {}, context)) {
    sum.addTarget(*target, transfersOf(bras, *basis, *target, context),
                  transfersOf(kets, *basis, *target, context));
    target = nullptr;  // frees its tables
  }
  return sum.release();
}

}  // namespace fockspace
