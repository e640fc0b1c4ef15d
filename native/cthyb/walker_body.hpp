// A walker, for the scalar of the including file.
#pragma once

#include <optional>

#include "cthyb/global_moves.hpp"
#include "cthyb/local_moves.hpp"
#include "cthyb/measurements.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class WalkerOf final : public Walker {
 public:
  WalkerOf(const Model<Scalar>& model, std::uint64_t seed)
      : atom_(model.atom), random_(seed), state_(model), globalMoves_(state_, random_) {
    ending_.ket.resize(atom_.room());
    globalMoves_.start();
  }

  void run(std::size_t cycles, const Tuning& tuning, const Context& context) override {
    for (std::size_t k = 0; k < cycles; ++k) cycle(tuning, context);
  }
  Tally takeTally() override { return std::exchange(tally_, {}); }
  void startMeasuring(const Layout& layout, const TimeBins& timeBins) override {
    measurements_.emplace(*state_.model, layout, timeBins);
  }
  void takeMeasurements(double* sums) override { measurements_->moveTo(sums); }

 private:
  // After this many cycles the inverses are rebuilt, before rounding adds up, and flavors are exchanged.
  static constexpr int rebuildInterval = 8;

  void cycle(const Tuning& tuning, const Context& context) {
    Trace<Scalar>& trace = state_.trace;
    LocalMoves(state_, tuning, random_, tally_).sweep(context);

    linkings_.weigh(state_, tuning.wormWeights);
    weighEnding(tuning.openWeight);
    if (measurements_) {
      measurements_->measure(state_, linkings_, ending_, random_);
    } else {
      monitor();
    }
    linkings_.redraw(state_, random_);
    trace.setEndState(trace.drawEndState(ending_.ket.data(), trace.endBlock(), tuning.openWeight, random_));

    if (trace.isClosed()) {
      globalMoves_.changeState();
      globalMoves_.moveSeam();
    }
    if (++cycles_ % rebuildInterval == 0) {
      const double logDeterminant = state_.rebuild(~0u);
      if (trace.isClosed()) globalMoves_.swapFlavors(logDeterminant, tuning.wormWeights);
    }
  }

  void weighEnding(double openWeight) {
    Trace<Scalar>& trace = state_.trace;
    if (atom_.isDiagonal()) {
      Scalar sign = 1;
      for (int i = 1; i <= trace.size(); ++i) sign *= *atom_.matrixOf(trace[i - 1].block, trace[i].op);
      ending_.ket[0] = sign;
      ending_.exponent = 0;
    } else {
      const auto ket = trace.lateKet(trace.size());
      std::copy_n(ket.values, trace.dimOf(trace.size()), ending_.ket.begin());
      ending_.exponent = ket.exponent;
    }
    ending_.weight = trace.endWeights(ending_.ket.data(), trace.endBlock(), openWeight);
  }

  void monitor() {
    const Trace<Scalar>& trace = state_.trace;
    double electrons = 0, spin = 0, energy = 0;
    for (int t = 0; t <= trace.size(); ++t) {
      const double share = trace.lengthOf(t) / double(lastTick);
      energy += share * atom_.beta * atom_.blocks[trace[t].block].lowest;
      electrons += share * atom_.electronsOf(trace[t].block);
      if (atom_.conservesSpin)
        spin += share * atom_.spinOf(atom_.fockStates[atom_.blocks[trace[t].block].first]);
    }
    const double values[Tally::monitors] = {trace.size() / 2.0, electrons, spin, energy};
    for (int k = 0; k < Tally::monitors; ++k) {
      tally_.sums[k] += values[k];
      tally_.squares[k] += values[k] * values[k];
    }
    ++tally_.cycles;
    for (std::size_t b = 0; b < linkings_.blocks.size(); ++b) tally_.wormShares[b] += linkings_.wormShare(b);
    tally_.openShare += 1 - trace.endWeights(ending_.ket.data(), trace.endBlock(), 0) / ending_.weight;
  }

  const Atom<Scalar>& atom_;
  Random random_;
  Configuration<Scalar> state_;
  GlobalMoves<Scalar> globalMoves_;
  Linkings<Scalar> linkings_;
  Ending<Scalar> ending_;
  std::optional<Measurements<Scalar>> measurements_;
  Tally tally_{};
  std::size_t cycles_ = 0;
};

template <typename Scalar>
class WalkerSourceOf final : public WalkerSource {
 public:
  WalkerSourceOf(const Problem& problem, const Components& components, const Context& context)
      : model_(problem, components, context) {}

  const AtomicLevels& atom() const override { return model_.atom; }
  const Components& components() const override { return model_.components; }
  bool hasDiagonalBath() const override { return model_.hasDiagonalBath; }
  std::unique_ptr<Walker> newWalker(std::uint64_t seed) const override {
    return std::make_unique<WalkerOf<Scalar>>(model_, seed);
  }

 private:
  Model<Scalar> model_;
};

}  // namespace fockspace::cthyb
