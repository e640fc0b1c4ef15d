// All that one walker measures. A measurement sums over the linkings of its string and over its end states.
#pragma once

#include "cthyb/commutators.hpp"
#include "cthyb/linkings.hpp"
#include "cthyb/responses.hpp"
#include "cthyb/time_bins.hpp"

namespace fockspace::cthyb {

// The ket at β, which has the amplitude of each end state, and the sum of their weights. Both lack
// 2^exponent.
template <typename Scalar>
struct Ending {
  Array<Scalar> ket;
  double weight;
  int exponent;
};

template <typename Scalar>
class Measurements {
 public:
  Measurements(const Model<Scalar>& model, const Layout& layout, const TimeBins& timeBins)
      : model_(model),
        layout_(layout),
        timeBins_(timeBins),
        commutators_(model.atom),
        responses_(model.atom, layout),
        sums_(layout.functions.start),
        histograms_(model.components.count * timeBins.count()),
        populations_(model.atom.energies.size()),
        seamPopulations_(model.atom.energies.size()),
        ket_(model.atom.room()) {}

  // It leaves the string closed if its blocks allow that; the caller draws the end state anew.
  void measure(Configuration<Scalar>& state, const Linkings<Scalar>& linkings, const Ending<Scalar>& ending,
               Random& random) {
    Trace<Scalar>& trace = state.trace;
    const bool takesResponses = count_++ % responseInterval == 0;
    const bool canClose = trace.endBlock() == trace.startBlock();
    const Scalar linked = linkings.linked, factor = linked / ending.weight;
    const Scalar amplitude = canClose ? ending.ket[trace.startState()] / ending.weight : 0;
    const double weight = std::real(linked * amplitude);
    if (!canClose || trace.dimOf(0) > 1) {
      for (int i = 0; i < trace.dimOf(trace.size()); ++i) ket_[i] = factor * ending.ket[i];
      model_.averages.addElements(trace.startBlock(), trace.startState(), trace.endBlock(), ket_.data(),
                                  &sums_[layout_.averages.start], &sums_[layout_.orbits.start], scratch_);
      seamPopulations_[model_.atom.blocks[trace.startBlock()].first + trace.startState()] += weight;
    }
    if (!canClose) return;

    const std::size_t order = trace.size() / 2;
    sums_[layout_.weight.start] += weight;
    sums_[layout_.absoluteWeight.start] += magnitude(linked * amplitude);
    sums_[layout_.order.start] += weight * double(order);
    sums_[layout_.orders.start + std::min(order, layout_.orders.size - 1)] += weight;

    trace.setEndState(trace.startState());
    commutators_.compute(trace, amplitude, ending.weight, ending.exponent, [&](int eigenstate, Scalar share) {
      populations_[eigenstate] += std::real(linked * share);
    });
    for (const auto& block : linkings.blocks) {
      if (model_.atom.isDiagonal()) {
        addFunctions<true>(state, block, amplitude);
      } else {
        addFunctions<false>(state, block, amplitude);
      }
    }
    if (takesResponses) responses_.measure(trace, weight, factor, ending.exponent, random, sums_.data());
  }

  void moveTo(double* sums) {
    for (std::size_t k = 0; k < sums_.size(); ++k) sums[k] += std::exchange(sums_[k], 0);
    for (std::size_t k = 0; k < populations_.size(); ++k) {
      sums[layout_.multiplets.start + model_.atom.multipletOf[k]] += populations_[k];
      populations_[k] -= std::exchange(seamPopulations_[k], 0);
    }
    model_.averages.addLevels(populations_.data(), sums + layout_.averages.start,
                              sums + layout_.orbits.start);
    std::ranges::fill(populations_, 0);

    const int bins = timeBins_.count(), count = model_.components.count;
    for (int c = 0; c < count; ++c) {
      for (std::size_t row = 0; row < 2 * timeBins_.frequencies.size(); ++row) {
        Cell total{};
        for (int bin = 0; bin < bins; ++bin)
          total.add(timeBins_.transform[row * bins + bin], histograms_[c * bins + bin]);
        for (int channel = 0; channel < channels; ++channel) {
          sums[layout_.functions.start + 2 * ((row / 2 * channels + channel) * count + c) + row % 2] -=
              total.values[channel] / model_.atom.beta;
        }
      }
    }
    std::ranges::fill(histograms_, Cell{});
  }

 private:
  // They change slowly, and cost as much as a cycle of the segment picture.
  static constexpr int responseInterval = 12;

  struct alignas(32) Cell {
    double values[channels + 1];
    void add(double factor, const Cell& other) {
      for (int k = 0; k <= channels; ++k) values[k] += factor * other.values[k];
    }
  };

  // G_ab(τ) = −(1/β) ⟨Σ_ij cofactor_ij δ(τ − τ_j + τ†_i)⟩, for the annihilators j of a and the creators i of
  // b.
  template <bool isDiagonal>
  void addFunctions(const Configuration<Scalar>& state, const typename Linkings<Scalar>::Block& block,
                    Scalar amplitude) {
    const Scalar* single = commutators_.single.data();
    const int bins = timeBins_.count();
    for (int i = 0; i < block.size; ++i) {
      const int creator = block.events[1][i];
      const Vertex from = state.vertexOf(state.trace[creator]);
      const Scalar factors[] = {block.factor, -block.factor};
      for (int j = 0; j < block.size; ++j) {
        const int annihilator = block.events[0][j];
        const Vertex to = state.vertexOf(state.trace[annihilator]);
        const Scalar cofactor = factors[to.time < from.time] * block.values[i * block.stride + j];
        // q† = −[c†, H]
        const Scalar both = isDiagonal ? commutators_.ratios[creator] * single[annihilator]
                                       : commutators_.pair(creator, annihilator);
        const Scalar g = cofactor * amplitude, f = cofactor * 0.5 * (single[annihilator] - single[creator]),
                     q = -cofactor * both;
        const auto& [real, imaginary] = model_.components.at(to.flavor, from.flavor);
        Cell* cells = &histograms_[timeBins_.binOf(to.time - from.time)];
        cells[real.component * bins].add(real.weight, {std::real(g), std::real(f), std::real(q), 0});
        if constexpr (isComplex<Scalar>)
          cells[imaginary.component * bins].add(imaginary.weight, {g.imag(), f.imag(), q.imag(), 0});
      }
    }
  }

  const Model<Scalar>& model_;
  const Layout& layout_;
  const TimeBins& timeBins_;
  Commutators<Scalar> commutators_;
  Responses<Scalar> responses_;
  std::size_t count_ = 0;
  Array<double> sums_;
  Array<Cell> histograms_;
  // Of each eigenstate: over all times, and at those seams whose whole density matrix is in the sums.
  Array<double> populations_, seamPopulations_;
  Array<Scalar> ket_, scratch_;
};

}  // namespace fockspace::cthyb
