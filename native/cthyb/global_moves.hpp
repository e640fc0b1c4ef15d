// The moves that change a whole closed string. They build the proposal in a spare configuration.
#pragma once

#include "cthyb/configuration.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class GlobalMoves {
 public:
  GlobalMoves(Configuration<Scalar>& state, Random& random)
      : state_(state),
        spare_(*state.model),
        model_(*state.model),
        atom_(model_.atom),
        random_(random),
        shares_(atom_.room()) {}

  // The string without operators, in a thermal state of the atom.
  void start() {
    const int block = drawThermalBlock();
    state_.trace.assign(block, drawThermalState(block), 0, [](int) { return Event{}; });
  }

  // Moves the seam, across which no local move reaches, to a random time. The state there is drawn by the
  // size of its share of the amplitude, so that only cancellations between the shares can refuse the move.
  void moveSeam() {
    Trace<Scalar>& trace = state_.trace;
    const Tick time = random_.below(lastTick);
    const auto events = trace.events();
    const int size = trace.size();
    const int before = int(std::ranges::lower_bound(events, time, {}, &Event::time) - events.begin());
    if (trace[before + 1].time == time || trace[before].time + 1 == time) return;
    const double coherence = takeShares(trace, before);
    const int dim = trace.dimOf(before);
    const double total = std::accumulate(shares_.begin(), shares_.begin() + dim, 0.0);
    const int state = dim == 1 ? 0 : random_.choose(dim, total, [&](int i) { return shares_[i]; });
    spare_.trace.assign(trace[before].block, state, size, [&](int k) {
      Event event = events[k + before < size ? k + before : k + before - size];
      event.time -= time;
      return event;
    });
    if (!(takeShares(spare_.trace, size - before) > coherence * random_.uniform())) return;
    std::swap(trace, spare_.trace);
    state_.seam += time;
  }

  // Changes the state at the seam, and with it the occupation of flavors that have no operators. The new
  // block is a thermal one, or one or two operators away.
  void changeState() {
    const Trace<Scalar>& trace = state_.trace;
    const int old = trace.startBlock(), steps = random_.below(3);
    int block = steps == 0 ? drawThermalBlock() : old;
    for (int step = 0; step < steps && block >= 0; ++step)
      block = atom_.target(block, random_.below(2 * atom_.flavors));
    if (block < 0 || (block == old && trace.dimOf(0) == 1)) return;
    const int state = drawThermalState(block);
    if (!spare_.trace.assign(block, state, trace.size(), [&](int k) { return trace[k + 1]; })) return;
    const auto logChance = [&](int b, int s) {
      const double energy = atom_.energies[atom_.blocks[b].first + s];
      if (steps == 0) return -atom_.beta * energy;
      return -atom_.beta * (energy - atom_.blocks[b].lowest) - std::log(model_.blockSums[b]);
    };
    if (accepts(logChance(old, trace.startState()) - logChance(block, state)))
      std::swap(state_.trace, spare_.trace);
  }

  // Exchanges flavors in all operators, which keeps a spin or orbital moment from freezing. `logDeterminant`
  // is that of the present configuration.
  void swapFlavors(double logDeterminant, const ByBlock& wormWeights) {
    const Trace<Scalar>& trace = state_.trace;
    const auto& swap = model_.swaps[random_.coin() ? 0 : random_.below(model_.swaps.size())];
    const auto imageOf = [&](int block) {
      std::uint32_t image = 0;
      for (int a = 0; a < atom_.flavors; ++a)
        image |= (atom_.fockStates[atom_.blocks[block].first] >> a & 1) << swap[a];
      return atom_.blockOfFock[image];
    };
    const int block = imageOf(trace.startBlock());
    if (imageOf(block) != trace.startBlock() || atom_.blocks[block].dim != trace.dimOf(0)) return;
    const bool survives = spare_.trace.assign(block, trace.startState(), trace.size(), [&](int k) {
      Event event = trace[k + 1];
      event.op = std::uint8_t(operatorOf(swap[flavorOf(event.op)], isCreator(event.op)));
      return event;
    });
    if (!survives) return;
    int wormBlocks = 0;
    double wormRatio = 1;
    for (int i = 1; i <= trace.size(); ++i) {
      if (!trace[i].isWorm) continue;
      const int image = spare_.blockOf(spare_.trace[i]);
      wormBlocks ^= 1 << image;
      wormRatio = wormWeights[image] / wormWeights[state_.blockOf(trace[i])];
    }
    spare_.seam = state_.seam;
    if (wormBlocks != 0 || !accepts(spare_.rebuild(~0u) - logDeterminant + std::log(wormRatio))) return;
    std::swap(state_.trace, spare_.trace);
    std::swap(state_.determinants, spare_.determinants);
  }

 private:
  bool accepts(double logFactor) {
    return std::log(random_.uniform()) < logFactor + spare_.trace.logWeight() - state_.trace.logWeight();
  }

  int drawThermalBlock() {
    const auto& shares = model_.cumulativeShares;
    return int(std::lower_bound(shares.begin(), shares.end() - 1, random_.uniform()) - shares.begin());
  }

  int drawThermalState(int block) {
    const auto& own = atom_.blocks[block];
    if (own.dim == 1) return 0;
    return random_.choose(own.dim, model_.blockSums[block], [&](int state) {
      return std::exp(-atom_.beta * (atom_.energies[own.first + state] - own.lowest));
    });
  }

  // The size of each state's share of the amplitude, in one interval. Returns |Σ shares| / Σ |shares|.
  double takeShares(Trace<Scalar>& trace, int interval) {
    if (trace.dimOf(interval) == 1) return 1;
    const Scalar *bra = trace.bra(interval).values, *ket = trace.lateKet(interval).values;
    Scalar sum = 0;
    double total = 0;
    for (int i = 0; i < trace.dimOf(interval); ++i) {
      sum += conjugate(bra[i]) * ket[i];
      total += shares_[i] = magnitude(bra[i]) * magnitude(ket[i]);
    }
    return magnitude(sum) / total;
  }

  Configuration<Scalar>& state_;
  Configuration<Scalar> spare_;
  const Model<Scalar>& model_;
  const Atom<Scalar>& atom_;
  Random& random_;
  Array<double> shares_;
};

}  // namespace fockspace::cthyb
