// The amplitude of a closed string in which one or two operators are replaced by their commutators with H,
// for the improved estimators of Σ. These are derivatives by the operators' times. So they vanish wherever
// the amplitude does for all times, and no term is missed by measuring them on the strings that are sampled.
#pragma once

#include "cthyb/trace.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class Commutators {
 public:
  explicit Commutators(const Atom<Scalar>& atom)
      : atom_(atom), room_(atom.room()), ones_(room_, 1), modified_(room_), scratch_(room_) {}

  // All amplitudes are divided by unit · 2^exponent. `visit(eigenstate, amplitude · share of β)` gets the
  // parts of the time average of the local density matrix's diagonal.
  void compute(Trace<Scalar>& trace, Scalar amplitude, double unit, int exponent, auto visit) {
    size_ = trace.size();
    energies_.resize(size_ + 1);
    single.resize(size_ + 1);
    ratios.resize(size_ + 1);
    if (!atom_.isDiagonal()) {
      for (auto* table : {&decays_, &probes_}) table->resize((size_ + 1) * room_);
      pairs_.resize((size_ + 1) * (size_ + 1));
      reaches_.resize(size_ + 1);
    }
    for (int t = 0; t <= size_; ++t) {
      const auto& block = atom_.blocks[trace[t].block];
      const double share = trace.lengthOf(t) * (1.0 / lastTick);
      if (block.dim == 1) {
        energies_[t] = amplitude * block.lowest;
        visit(block.first, amplitude * share);
        continue;
      }
      const auto bra = trace.bra(t), ket = trace.ket(t);
      const double scale = shifted(1 / unit, bra.exponent + ket.exponent - exponent);
      Scalar *decay = &decays_[t * room_], *probe = &probes_[t * room_], energy = 0;
      atom_.decay(trace[t].block, trace.lengthOf(t), ones_.data(), decay);
      for (int i = 0; i < block.dim; ++i) {
        const Scalar left = scale * conjugate(bra.values[i]) * decay[i];
        probe[i] = left * atom_.energies[block.first + i];
        energy += probe[i] * ket.values[i];
        visit(block.first + i, left * ket.values[i] * share);
      }
      energies_[t] = energy;
    }
    for (int i = 1; i <= size_; ++i) {
      single[i] = energies_[i - 1] - energies_[i];
      if (trace.dimOf(i - 1) == 1 && trace.dimOf(i) == 1) {
        ratios[i] = atom_.blocks[trace[i - 1].block].lowest - atom_.blocks[trace[i].block].lowest;
        if (!atom_.isDiagonal()) reaches_[i] = i;
      } else {
        follow(trace, i);
      }
    }
  }

  // With two events replaced. In the segment picture it is ratios[i] · single[j].
  Scalar pair(int i, int j) const {
    const int early = std::min(i, j), late = std::max(i, j);
    return late > reaches_[early] ? ratios[early] * single[late] : pairs_[early * (size_ + 1) + late];
  }

  Array<Scalar> single;  // with one event replaced
  Array<Scalar> ratios;

 private:
  // Propagates the ket with the commutator at one event. From the first block of one state on, it is a
  // multiple of the plain ket.
  void follow(Trace<Scalar>& trace, int event) {
    const auto &before = atom_.blocks[trace[event - 1].block], &after = atom_.blocks[trace[event].block];
    const Scalar *plain = trace.ket(event).values, *earlier = trace.ket(event - 1).values;
    for (int i = 0; i < before.dim; ++i) modified_[i] = atom_.energies[before.first + i] * earlier[i];
    advance(trace, event - 1);
    for (int i = 0; i < after.dim; ++i) modified_[i] -= atom_.energies[after.first + i] * plain[i];

    Scalar* pairs = &pairs_[event * (size_ + 1)];
    Scalar previous = 0;
    for (int t = event;; advance(trace, t++)) {
      const int dim = trace.dimOf(t);
      Scalar energy = 0;
      if (dim == 1) {
        ratios[event] = modified_[0] / trace.ket(t).values[0];
        energy = ratios[event] * energies_[t];
      } else {
        for (int i = 0; i < dim; ++i) energy += probes_[t * room_ + i] * modified_[i];
      }
      pairs[t] = previous - energy;
      previous = energy;
      reaches_[event] = t;
      if (dim == 1 || t == size_) return;
    }
  }

  // Through an interval and the next operator, with the scale of the plain ket.
  void advance(Trace<Scalar>& trace, int t) {
    const int dim = trace.dimOf(t);
    const double scale = shifted(1, trace.ket(t).exponent - trace.ket(t + 1).exponent);
    if (dim == 1) {
      scratch_[0] = scale * modified_[0];
    } else {
      for (int i = 0; i < dim; ++i) scratch_[i] = scale * decays_[t * room_ + i] * modified_[i];
    }
    atom_.apply(trace[t].block, trace[t + 1].op, scratch_.data(), modified_.data());
  }

  const Atom<Scalar>& atom_;
  int room_, size_ = 0;
  Array<Scalar> ones_, modified_, scratch_;
  // For each interval: the amplitude with H put into it, e^(−τH), and the row that takes a ket to the first.
  Array<Scalar> energies_, decays_, probes_;
  Array<Scalar> pairs_;
  Array<int> reaches_;  // the last event for which pairs_ holds the amplitude
};

}  // namespace fockspace::cthyb
