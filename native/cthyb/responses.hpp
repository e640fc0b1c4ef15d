// ⟨A(τ) A(0)⟩ and its Fourier transform, for A = N and Sz.
#pragma once

#include <numbers>

#include "cthyb/layout.hpp"
#include "cthyb/trace.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class Responses {
 public:
  Responses(const Atom<Scalar>& atom, const Layout& layout)
      : atom_(atom), layout_(layout), vectors_(4 * atom.room()) {}

  // The amplitude of the closed string, times factor · 2^(−exponent), is `weight`.
  void measure(Trace<Scalar>& trace, double weight, Scalar factor, int exponent, Random& random,
               double* sums) {
    sums[layout_.responseWeight.start] += weight;
    phases_.resize(trace.size() + 1);
    for (int i = 1; i <= trace.size(); ++i)
      phases_[i] = std::polar(1.0, 2 * std::numbers::pi / ticksPerBeta * trace[i].time);
    addSteps(trace, weight, layout_.charge, sums,
             [&](int block) { return double(atom_.electronsOf(block)); });
    if (atom_.conservesSpin) {
      addSteps(trace, weight, layout_.spin, sums,
               [&](int block) { return atom_.spinOf(atom_.fockStates[atom_.blocks[block].first]); });
    } else {
      addSpinMatrices(trace, factor, exponent, random, sums);
    }
  }

 private:
  static constexpr Tick gridStep = Tick(ticksPerBeta / responseTimes);

  // An A that the blocks conserve is a step function.
  void addSteps(const Trace<Scalar>& trace, double weight, const ResponseLayout& layout, double* sums,
                auto valueOf) {
    double mean = 0, previous = 0, samples[responseTimes * 3 / 2];
    jumps_.clear();
    for (int t = 0, point = 0; t <= trace.size(); ++t) {
      const double value = valueOf(trace[t].block);
      mean += value * trace.lengthOf(t) / lastTick;
      if (t > 0) jumps_.push_back(value - previous);
      previous = value;
      for (; point < responseTimes && point * gridStep < trace[t + 1].time; ++point) samples[point] = value;
    }
    sums[layout.mean.start] += weight * mean;

    // χ(iν) = |∫ e^(iντ) A dτ|² / β
    sums[layout.inFrequency.start] += weight * atom_.beta * mean * mean;
    for (int m = 1; m < responseFrequencies; ++m) {
      Complex sum = 0;
      for (int i = 0; i < trace.size(); ++i) sum += jumps_[i] *= phases_[i + 1];
      sums[layout.inFrequency.start + m] += weight * atom_.beta * squared(sum / (2 * std::numbers::pi * m));
    }

    constexpr int origins = 32, lags = responseTimes / 2 + 1;
    for (int point = 0; point < responseTimes; ++point) samples[point] -= mean;
    std::copy_n(samples, responseTimes / 2, samples + responseTimes);
    double products[lags] = {};
    for (int origin = 0; origin < responseTimes; origin += responseTimes / origins) {
      for (int lag = 0; lag < lags; ++lag) products[lag] += samples[origin] * samples[origin + lag];
    }
    for (int lag = 0; lag < lags; ++lag)
      sums[layout.inTime.start + lag] += weight * (products[lag] / origins + mean * mean);
  }

  // Otherwise one Sz stands at the seam, and the other at each point of the grid. For the frequencies the
  // grid is shifted at random, which makes the sum over it an unbiased integral.
  void addSpinMatrices(Trace<Scalar>& trace, Scalar factor, int exponent, Random& random, double* sums) {
    const int room = atom_.room();
    Scalar *modified = vectors_.data(), *left = modified + room, *right = left + room, *spun = right + room;
    const Tick offset = random.below(gridStep);
    const ResponseLayout& layout = layout_.spin;
    atom_.applySpin(trace.startBlock(), trace.ket(0).values, modified);
    int point = 0;  // even ones are on the grid, odd ones are shifted
    for (int t = 0; t <= trace.size(); ++t) {
      const int block = trace[t].block;
      const auto bra = trace.bra(t);
      const Scalar scale = factor * shifted(1, bra.exponent + trace.ket(t).exponent - exponent);
      for (; point < 2 * responseTimes; ++point) {
        const Tick time = point / 2 * gridStep + point % 2 * offset;
        if (time >= trace[t + 1].time) break;
        atom_.decay(block, trace[t + 1].time - time, bra.values, left);
        atom_.decay(block, time - trace[t].time, modified, right);
        if (point == 0) sums[layout.mean.start] += std::real(scale * overlap(left, right, trace.dimOf(t)));
        atom_.applySpin(block, right, spun);
        const double value = std::real(scale * overlap(left, spun, trace.dimOf(t)));
        if (point % 2 == 0) {
          const int lag = std::min(point / 2, responseTimes - point / 2);
          sums[layout.inTime.start + lag] += lag % (responseTimes / 2) == 0 ? value : value / 2;
          continue;
        }
        const Complex phase = std::polar(1.0, 2 * std::numbers::pi / ticksPerBeta * time);
        Complex term = value * atom_.beta / responseTimes;
        for (int m = 0; m < responseFrequencies; ++m, term *= phase)
          sums[layout.inFrequency.start + m] += term.real();
      }
      if (t == trace.size()) break;
      atom_.decay(block, trace.lengthOf(t), modified, right);
      atom_.apply(block, trace[t + 1].op, right, modified);
      const double rescale = shifted(1, trace.ket(t).exponent - trace.ket(t + 1).exponent);
      for (int i = 0; i < trace.dimOf(t + 1); ++i) modified[i] *= rescale;
    }
  }

  const Atom<Scalar>& atom_;
  const Layout& layout_;
  Array<Scalar> vectors_;
  Array<Complex> phases_, jumps_;
};

}  // namespace fockspace::cthyb
