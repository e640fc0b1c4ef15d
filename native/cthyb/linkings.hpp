// The ways in which the bath can link the operators of one string: all of them, which gives the determinants,
// or all but a worm, which gives a cofactor. Measurements sum over these ways, each with its share of their
// total weight. That is the usual estimator of G by removing lines, but with a bound: it stays right and its
// variance finite where the determinant is small or zero, as in insulators, atoms and small baths.
#pragma once

#include "cthyb/configuration.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class Linkings {
 public:
  // The cofactors of one block, the worm's pair included, are factor · values[creator · stride +
  // annihilator].
  struct Block {
    int size, stride;
    const Scalar* values;
    Scalar factor;
    double weight;
    Array<int> events[2];  // of the annihilators and the creators, by slot
  };

  void weigh(Configuration<Scalar>& state, const ByBlock& wormWeights) {
    blocks.resize(state.determinants.size());
    findEvents(state);
    Scalar phase = permutationSign(state), ratio = 1;
    if (state.hasWorm) {
      const auto& events = blocks[wormBlock_].events;
      ratio = state.determinants[wormBlock_].cofactorsWith(state.vertexOf(state.trace[events[1].back()]),
                                                           state.vertexOf(state.trace[events[0].back()]),
                                                           cofactors_);
    }
    total_ = linkedWeight_ = magnitude(ratio);
    for (int b = 0; b < int(blocks.size()); ++b) {
      const auto& determinant = state.determinants[b];
      Block& block = blocks[b];
      phase *= determinant.phase();
      block.stride = determinant.stride();
      block.values = b == wormBlock_ ? cofactors_.data() : determinant.inverse();
      block.factor = b == wormBlock_ ? 1 : ratio;
      total_ += block.weight = wormWeights[b] * magnitude(block.factor) * sumOfMagnitudes(block);
    }
    linked = phase * ratio / total_;
    for (Block& block : blocks) block.factor *= phase / total_;
  }

  double wormShare(std::size_t block) const { return blocks[block].weight / total_; }

  // Draws one of the ways by its weight.
  void redraw(Configuration<Scalar>& state, Random& random) {
    const int chosen = random.choose(int(blocks.size()) + 1, total_, [&](int k) {
      return k == 0 ? linkedWeight_ : blocks[k - 1].weight;
    }) - 1;
    unsigned changed = 0;
    if (state.hasWorm) {
      for (const auto& events : blocks[wormBlock_].events) state.trace.setWorm(events.back(), false);
      changed = 1u << wormBlock_;
    }
    state.hasWorm = chosen >= 0;
    if (state.hasWorm) {
      const Block& block = blocks[chosen];
      const int annihilator =
          random.choose(block.size, sumOfMagnitudes(block), [&](int j) { return rowSums_[j]; });
      const int creator = random.choose(block.size, rowSums_[annihilator], [&](int i) {
        return magnitude(block.values[i * block.stride + annihilator]);
      });
      state.trace.setWorm(block.events[0][annihilator], true);
      state.trace.setWorm(block.events[1][creator], true);
      changed |= 1u << chosen;
    }
    if (changed != 0) state.rebuild(changed);
  }

  std::vector<Block> blocks;
  Scalar linked =
      0;  // the product of the determinants. Like the factors, it has all signs, and is over the total.

 private:
  void findEvents(const Configuration<Scalar>& state) {
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      blocks[b].size = state.determinants[b].size();
      for (auto& events : blocks[b].events) events.resize(blocks[b].size);
    }
    wormBlock_ = -1;
    for (int i = 1; i <= state.trace.size(); ++i) {
      const Event& event = state.trace[i];
      auto& events = blocks[state.blockOf(event)].events[isCreator(event.op)];
      if (event.isWorm) {
        wormBlock_ = state.blockOf(event);
        events.push_back(i);
      } else {
        events[state.slotOf(event)] = i;
      }
    }
    if (state.hasWorm) ++blocks[wormBlock_].size;
  }

  // The sign that takes Π c_j c†_j, by blocks and slots, to the order of the absolute times.
  double permutationSign(const Configuration<Scalar>& state) {
    const int size = state.trace.size();
    places_.clear();
    for (const Block& block : blocks) {
      for (int slot = 0; slot < block.size; ++slot) {
        for (const auto& events : block.events) places_.push_back(size - events[slot]);
      }
    }
    int exchanges = 0;
    for (int k = 0; k < size; ++k) {
      for (; places_[k] != k; ++exchanges) std::swap(places_[k], places_[places_[k]]);
      // An operator that is past β in absolute time goes round an odd number of others.
      exchanges += state.vertexOf(state.trace[k + 1]).time < state.seam;
    }
    return exchanges % 2 == 0 ? 1 : -1;
  }

  double sumOfMagnitudes(const Block& block) {
    rowSums_.assign(padded(block.size), 0);
    for (int first = 0; first < block.size; first += padded(1)) {
      double sums[padded(1)] = {};
      for (int i = 0; i < block.size; ++i) {
        for (int j = 0; j < padded(1); ++j) sums[j] += magnitude(block.values[i * block.stride + first + j]);
      }
      std::copy_n(sums, padded(1), &rowSums_[first]);
    }
    return std::accumulate(rowSums_.begin(), rowSums_.end(), 0.0);
  }

  int wormBlock_ = -1;
  double linkedWeight_ = 1, total_ = 1;
  Array<Scalar> cofactors_;
  Array<double> rowSums_;
  Array<int> places_;
};

}  // namespace fockspace::cthyb
