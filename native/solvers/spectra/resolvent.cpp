#include "solvers/spectra/resolvent.hpp"

#include "solvers/solve.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "The resolvent";

// A bra is parallel to the ket if the square of their overlap is above the first, and then the square of what
// is left of their difference is below the second.
constexpr double nearlyParallel = 0.99, parallelToRounding = 1e-26;
// Relative to the real part of a weight.
constexpr double imaginaryNoise = 1e-13;

// No allowance makes a run coarser than this, so that it keeps the first moments.
constexpr double coarsestTolerance = 1e-3;

// A pass over a block costs about as much as four to eight single steps.
constexpr std::size_t fewestInBlock = 6;
// Up to this dimension the vectors of a block stay in the cache, and no single kernel is faster.
constexpr double largestCachedBlock = 16000;
// A block may take this share of the spare memory, and no more than this.
constexpr double shareForBlock = 0.25, mostBytesOfBlock = 2e9;

// One diagonalization, which takes dim³, serves all runs. The default accuracy makes each of them long.
bool prefersDense(double dim, std::size_t runs, const Accuracy& accuracy) {
  if (accuracy.method != Method::automatic) return accuracy.method == Method::dense;
  constexpr double largestDense = 2000, worthOneLongRun = 1000, worthOneShortRun = 150;
  const double worthOneRun = accuracy.isDefault() ? worthOneLongRun : worthOneShortRun;
  return dim <= std::min(largestDense, worthOneRun * std::cbrt(runs));
}

// Besides the bras: two Lanczos vectors, and one in the order of the basis.
double vectorsFor(std::size_t bras) { return bras + 3; }

// Of one run's step, beyond the cache. Measured on spin and Hubbard rings.
double cyclesInBlock(double doubles, double rowLength, double runs) {
  return doubles * (32 + 3.6 * rowLength) / std::min<double>(runs, LanczosBlock::lanes);
}

bool isZero(const Column& column) {
  return std::ranges::all_of(column.elements,
                             [](const Column::Element& element) { return element.scale == 0; });
}

// From unit vectors to the given ones.
Column scaled(Column column) {
  for (Column::Element& element : column.elements) {
    // Rounding must not make a diagonal element complex.
    for (Complex& weight : element.weights)
      weight = element.scale *
               (std::abs(weight.imag()) < imaginaryNoise * std::abs(weight.real()) ? weight.real() : weight);
  }
  return column;
}

}  // namespace

Resolvent::Resolvent(const BoundOperator& hamiltonian, bool complexVectors, std::size_t bras,
                     std::size_t runs, const Accuracy& accuracy, const Context& context,
                     const Communicator* comm)
    : accuracy_(accuracy),
      isComplex_(complexVectors),
      ops_(prepare(hamiltonian, bras, runs, comm, context)),
      bras_(bras),
      braNorms_(bras) {
  if (working_) lanczos_.emplace(working_->map(), ops_);
}

VectorOps Resolvent::prepare(const BoundOperator& hamiltonian, std::size_t bras, std::size_t runs,
                             const Communicator* comm, const Context& context) {
  const auto makeWorking = [&] {
    return working_.emplace(hamiltonian, isComplex_, vectorsFor(bras), work, context, comm).ops();
  };
  if (comm) {
    requireIterative(accuracy_.method);
    return makeWorking();
  }
  const std::size_t dim = requireRoom(hamiltonian.to(), vectorsFor(bras), isComplex_, work, context);
  if (prefersDense(dim, runs, accuracy_)) {
    dense_.emplace(hamiltonian, true, isComplex_, context);
  } else if (dim > largestCachedBlock || !tryBlock(hamiltonian, bras, runs, INFINITY, context)) {
    const VectorOps ops = makeWorking();
    if (dim <= largestCachedBlock || !tryBlock(hamiltonian, bras, runs, working_->map().cycles(), context))
      return ops;
    working_.reset();
  }
  return {dim, isComplex_, context};
}

bool Resolvent::tryBlock(const BoundOperator& hamiltonian, std::size_t bras, std::size_t runs,
                         double cyclesAlone, const Context& context) {
  if (runs < fewestInBlock) return false;
  KernelProblem problem = hamiltonian.checked(context);
  problem.isComplex = isComplex_;
  const auto rows = problem.rowBuilder(context);
  const double dim = rows->to().size(), rowLength = rows->meanRowLength();
  const double vectors = vectorsFor(bras) + LanczosBlock::lanes * bras;  // each run may have bras of its own
  const double bytes =
      LanczosBlock::bytes(dim, rowLength, isComplex_) + vectors * vectorBytes(dim, isComplex_);
  if (bytes > mostBytesOfBlock || cyclesInBlock(isComplex_ ? 2 * dim : dim, rowLength, runs) > cyclesAlone)
    return false;
  Reservation room = context.memory().reserveSpare(bytes, shareForBlock);
  if (room.bytes() < bytes) return false;
  roomForBlock_.emplace(std::move(room));
  block_.emplace(problem, context);
  return true;
}

double Resolvent::load(const StateVector& vector, double* unit) const {
  if (working_) {
    working_->load(vector.elements(), unit);
  } else if (block_) {
    copyElements(vector.elements(), {unit, isComplex_}, ops_.size(), ops_.context());
  } else {
    VectorOps::Vector copy = ops_.zeros();
    copyElements(vector.elements(), {copy.data(), isComplex_}, ops_.size(), ops_.context());
    const auto amplitudes = ops_.overlaps(dense_->vectors(), copy.data());
    for (std::size_t k = 0; k < ops_.size(); ++k) Elements<double>{unit, isComplex_}.set(k, amplitudes[k]);
  }
  const double norm = ops_.normalize(unit);
  if (!std::isfinite(norm)) throw Error("NOT_FINITE", "Applying an operator overflowed. Rescale it.");
  return norm;
}

void Resolvent::setBra(std::size_t position, const StateVector& bra) {
  braNorms_[position] = 0;
  if (!bra.data.data()) return;
  if (bras_[position].use_count() != 1) bras_[position] = std::make_shared<Buffer<double>>(ops_.zeros());
  braNorms_[position] = load(bra, bras_[position]->data());
}

Column Resolvent::openColumn(const StateVector& ket, double* unit, double* scratch) const {
  Column column{{}, std::vector<Column::Element>(bras_.size()), {}};
  const double norm = load(ket, unit);
  for (std::size_t i = 0; i < bras_.size(); ++i) {
    Column::Element& element = column.elements[i];
    element.scale = norm * braNorms_[i];
    if (element.scale == 0 || dense_) continue;
    // The size of the overlap alone cannot tell an angle below 1e-8 from 0.
    const double* pair[] = {bras_[i]->data(), unit};
    const Complex overlap = ops_.overlaps({pair, 1}, unit)[0], difference[] = {overlap, -1};
    element.isParallel =
        std::norm(overlap) > nearlyParallel &&
        addCombinations({{pair, difference, 0, scratch}}, ops_, isComplex_) < parallelToRounding;
    if (element.isParallel) element.weights = {overlap};
  }
  return column;
}

double Resolvent::toleranceFor(const Column& column, std::span<const double> allowances) const {
  double allowed = allowances.empty() ? 0 : coarsestTolerance;
  for (std::size_t i = 0; i < allowances.size(); ++i) {
    if (column.elements[i].scale > 0) allowed = std::min(allowed, allowances[i] / column.elements[i].scale);
  }
  return std::max(allowed, accuracy_.tolerance);
}

std::vector<const double*> Resolvent::skewBrasOf(const ColumnRun& run) const {
  std::vector<const double*> bras;
  for (const std::size_t i : run.skewBras()) bras.push_back(bras_[i]->data());
  return bras;
}

void Resolvent::solve(const StateVector& ket, Frame frame, std::span<const double> allowances,
                      Receiver receive) {
  Column column;
  VectorOps::Vector unit;
  if (lanczos_) {
    lanczos_->restart([&](double* start) { column = openColumn(ket, start, lanczos_->scratch()); });
  } else {
    unit = ops_.zeros();
    column = openColumn(ket, unit.data(), ops_.zeros().data());
  }
  if (isZero(column)) return;
  if (dense_) {
    fillExactly(column, unit.data());
    return receive(scaled(std::move(column)));
  }
  const double tolerance = toleranceFor(column, allowances);
  ColumnRun run(std::move(column), frame, tolerance, accuracy_, ops_);
  if (lanczos_) return receive(scaled(runAlone(std::move(run))));
  const auto isTaken = [](const auto& pending) { return pending.has_value(); };
  while (std::ranges::all_of(pending_, isTaken)) stepBlock();
  const std::size_t lane = std::ranges::find_if_not(pending_, isTaken) - pending_.begin();
  block_->begin(lane, unit.data(), skewBrasOf(run));
  pending_[lane].emplace(Pending{std::move(run), std::move(receive), bras_});
}

void Resolvent::finish() {
  while (std::ranges::any_of(pending_, [](const auto& pending) { return pending.has_value(); })) stepBlock();
}

void Resolvent::stepBlock() {
  block_->step();
  for (std::size_t lane = 0; lane < pending_.size(); ++lane) {
    if (!pending_[lane]) continue;
    ops_.context().report({"resolvent", ++applications_});
    auto& [run, receive, bras] = *pending_[lane];
    if (!run.hasConverged(block_->matrix(lane), block_->overlaps(lane))) continue;
    receive(scaled(std::move(run).finish(block_->matrix(lane))));
    pending_[lane].reset();
    block_->end(lane);
  }
}

Column Resolvent::runAlone(ColumnRun run) {
  for (const auto bras = skewBrasOf(run);;) {
    lanczos_->step();
    std::vector<Complex> overlaps = ops_.overlaps(bras, lanczos_->last());
    for (Complex& overlap : overlaps) overlap /= lanczos_->lastNorm();
    ops_.context().report({"resolvent", ++applications_});
    if (run.hasConverged(lanczos_->matrix(), overlaps)) return std::move(run).finish(lanczos_->matrix());
  }
}

void Resolvent::fillExactly(Column& column, const double* ket) const {
  column.energies = dense_->energies();
  for (std::size_t i = 0; i < bras_.size(); ++i) {
    if (column.elements[i].scale == 0) continue;
    const Elements<const double> a{bras_[i]->data(), isComplex_}, b{ket, isComplex_};
    for (std::size_t k = 0; k < ops_.size(); ++k)
      column.elements[i].weights.push_back(std::conj(a.get(k)) * b.get(k));
  }
}

}  // namespace fockspace
