// The impurity's share of the weight: ⟨end| e^(−(β−τ_n)H) c_n ⋯ c_1 e^(−τ_1 H) |start⟩, for two eigenstates
// that are sampled too (Kowalski et al., PRB 99, 155112), so that only vectors are propagated. With end =
// start the string is closed and belongs to Z. An open one belongs to an off-diagonal element of the local
// density matrix.
//
// Times count from the place of the two states, the seam. The kets before and the bras after a change stay
// valid, so moves that sweep from 0 to β cost a few products each at any order. Each block's lowest energy is
// kept apart as one exponent. Where a move meets only blocks of one state, as always in the segment picture,
// that is all.
#pragma once

#include <array>
#include <span>

#include "cthyb/atom.hpp"

namespace fockspace::cthyb {

struct Event {
  Tick time;
  std::int16_t block;  // after it
  std::uint8_t op;
  bool isWorm;  // has no hybridization line
};

template <typename Scalar>
class alignas(64) Trace {
 public:
  // The true vector is values · 2^exponent.
  struct Vector {
    Scalar* values;
    double squaredNorm;
    int exponent;
  };

  explicit Trace(const Atom<Scalar>& atom)
      : atom_(&atom), room_(atom.room()), scratch_(3 * room_), events_(2) {
    makeRoom();
  }

  // The events are 1 to size(). Those at 0 and size() + 1 mark the ends. Interval i follows event i.
  int size() const { return int(events_.size()) - 2; }
  const Event& operator[](int i) const { return events_[i]; }
  std::span<const Event> events() const { return {&events_[1], std::size_t(size())}; }
  Tick lengthOf(int interval) const { return events_[interval + 1].time - events_[interval].time; }
  int dimOf(int interval) const { return atom_->blocks[events_[interval].block].dim; }
  void setWorm(int i, bool isWorm) { events_[i].isWorm = isWorm; }

  int startBlock() const { return events_[0].block; }
  int endBlock() const { return events_[size()].block; }
  int startState() const { return start_; }
  bool isClosed() const { return endBlock() == startBlock() && end_ == start_; }

  // Becomes the closed string of eventAt(0), ..., eventAt(count − 1). Is false, and unusable, if that
  // vanishes already because of the blocks.
  bool assign(int block, int state, int count, auto eventAt) {
    events_.resize(count + 2);
    events_[0] = {0, std::int16_t(block), 0, false};
    for (int i = 1; i <= count; ++i) {
      events_[i] = eventAt(i - 1);
      block = atom_->target(block, events_[i].op);
      if (block < 0) return false;
      events_[i].block = std::int16_t(block);
    }
    if (block != startBlock()) return false;
    events_.back() = {lastTick, 0, 0, false};
    makeRoom();
    kets_.start(start_ = state, dimOf(0));
    bras_.start(end_ = state, dimOf(0));
    takeAmplitudeAt(0);
    return true;
  }

  void setEndState(int state) {
    if (state == end_) return;
    bras_.start(end_ = state, dimOf(size()));
    takeAmplitudeAt(size());
  }

  // ln |amplitude|
  double logWeight() const {
    double exponent = -double(lastTick) * lowestOf(endBlock());
    for (int i = 1; i <= size(); ++i) exponent += events_[i].time * jumpAt(i);
    return exponent * tick() + std::log(amplitude_) + amplitudeExponent_ * std::log(2.0);
  }

  // The ket at the start of an interval.
  Vector ket(int interval) {
    for (int& i = kets_.valid; i < interval; ++i)
      kets_.set(i + 1, step(kets_.at(i, room_), events_[i].block, lengthOf(i), events_[i + 1].op,
                            kets_.place(i + 1, room_)));
    return kets_.at(interval, room_);
  }

  // The adjoint of the bra at the end of an interval.
  Vector bra(int interval) {
    for (int& k = bras_.valid; k < size() - interval; ++k) {
      const int i = size() - k;
      bras_.set(k + 1, step(bras_.at(k, room_), events_[i].block, lengthOf(i), adjointOf(events_[i].op),
                            bras_.place(k + 1, room_)));
    }
    return bras_.at(size() - interval, room_);
  }

  // The ket at the end of an interval. It lasts until the next call of any method.
  Vector lateKet(int interval) {
    const Vector early = ket(interval);
    atom_->decay(events_[interval].block, lengthOf(interval), early.values, scratch_.data());
    return {scratch_.data(), early.squaredNorm, early.exponent};
  }

  // The weight of one end state for this ket at β, and of all together.
  double endWeight(const Scalar* ket, int block, int state, double openWeight) const {
    return magnitude(ket[state]) * (block == startBlock() && state == start_ ? 1 : openWeight);
  }
  double endWeights(const Scalar* ket, int block, double openWeight) const {
    double sum = 0;
    for (int state = 0; state < atom_->blocks[block].dim; ++state)
      sum += endWeight(ket, block, state, openWeight);
    return sum;
  }
  int drawEndState(const Scalar* ket, int block, double openWeight, Random& random) const {
    return random.choose(atom_->blocks[block].dim, endWeights(ket, block, openWeight),
                         [&](int state) { return endWeight(ket, block, state, openWeight); });
  }

  // Begins a move, none of whose changes lies before the event `from`. Both lists ascend. Is false if the
  // blocks already make the new string vanish.
  template <std::size_t removals, std::size_t additions>
  bool propose(int from, const std::array<int, removals>& removed,
               const std::array<Event, additions>& added) {
    const Event* old = &events_[from];
    Event* out = trial_.data();
    int block = old[-1].block, dims = atom_->blocks[block].dim;
    Tick previous = old[-1].time;
    double exponent = 0;
    const auto pass = [&](Event event) {
      const int target = atom_->target(block, event.op);
      if (target < 0 || event.time <= previous) return false;
      exponent += event.time * (lowestOf(target) - lowestOf(block));
      dims |= atom_->blocks[target].dim;
      previous = event.time;
      event.block = std::int16_t(block = target);
      *out++ = event;
      return true;
    };
    const auto takeOld = [&] {
      exponent -= old->time * (lowestOf(old->block) - lowestOf(old[-1].block));
      dims |= atom_->blocks[old->block].dim;
      return *old++;
    };

    for (std::size_t r = 0, a = 0; r != removals || a != additions;) {
      if (a != additions && added[a].time < old->time) {
        if (!pass(added[a++])) return false;
      } else if (r != removals && old == &events_[removed[r]]) {
        takeOld();
        ++r;
      } else if (!pass(takeOld())) {
        return false;
      }
    }
    changesEnd_ = block != old[-1].block;
    if (changesEnd_) {
      while (old != &events_.back()) {
        if (!pass(takeOld())) return false;
      }
      exponent -= lastTick * (lowestOf(block) - lowestOf(endBlock()));
    }
    from_ = from;
    to_ = int(old - events_.data());
    trialSize_ = int(out - trial_.data());
    trialBlock_ = block;
    isScalar_ = dims == 1;
    factor_ = std::exp(exponent * tick());
    return true;
  }

  // The proposed events, from the first change to the last.
  std::span<const Event> proposed() const { return {trial_.data(), std::size_t(trialSize_)}; }

  // False only if the ratio of weights is below `needed`. It takes no products.
  bool mayExceed(double needed) {
    if (changesEnd_) return true;
    if (isScalar_) return factor_ > needed;
    return canReach(ket(from_ - 1), bra(to_ - 1), needed * amplitude_ / factor_);
  }

  // Makes the move if the ratio of weights exceeds `needed`.
  bool acceptAbove(double needed, double openWeight, Random& random) {
    if (changesEnd_) return acceptNewEnd(needed, openWeight, random);
    if (!(isScalar_ ? factor_ > needed : takeAmplitudeAbove(needed * amplitude_ / factor_))) return false;
    commit();
    return true;
  }

 private:
  // Vectors by their distance from their own end of the string, so that a move renumbers none of the valid
  // ones.
  struct Cache {
    struct Scale {
      double squaredNorm;
      int exponent;
    };
    Array<Scalar> values;
    Array<Scale> scales;
    int valid = 0;  // the last

    Scalar* place(int k, int room) { return &values[k * room]; }
    Vector at(int k, int room) { return {place(k, room), scales[k].squaredNorm, scales[k].exponent}; }
    void set(int k, const Vector& vector) { scales[k] = {vector.squaredNorm, vector.exponent}; }
    void start(int state, int dim) {
      for (int i = 0; i < dim; ++i) values[i] = i == state;
      scales[0] = {1, 0};
      valid = 0;
    }
  };

  double tick() const { return atom_->beta * (1 / ticksPerBeta); }
  double lowestOf(int block) const { return atom_->blocks[block].lowest; }
  double jumpAt(int i) const { return lowestOf(events_[i].block) - lowestOf(events_[i - 1].block); }

  // Through one interval and the operator that ends it.
  Vector step(const Vector& from, int block, Tick ticks, int op, Scalar* to) {
    const Scalar* late = from.values;
    if (atom_->blocks[block].dim > 1) {
      atom_->decay(block, ticks, from.values, scratch_.data());
      late = scratch_.data();
    }
    Vector result{to, atom_->apply(block, op, late, to), from.exponent};
    while (result.squaredNorm < 0x1p-200 && result.squaredNorm > 0) {
      for (int i = 0; i < atom_->blocks[atom_->target(block, op)].dim; ++i) to[i] *= 0x1p100;
      result.squaredNorm *= 0x1p200;
      result.exponent -= 100;
    }
    return result;
  }

  // No operator lengthens a vector.
  bool canReach(const Vector& ket, const Vector& bra, double amplitude) const {
    const int exponent = ket.exponent + bra.exponent - amplitudeExponent_;
    return shifted(ket.squaredNorm * bra.squaredNorm, 2 * exponent) > amplitude * amplitude;
  }

  // The ket just before the event to_ of the proposed string. Its values are null once `isWorthIt` is false.
  Vector propagateProposal(auto isWorthIt) {
    Vector vector = ket(from_ - 1);
    Event previous = events_[from_ - 1];
    for (int k = 0; k < trialSize_; previous = trial_[k++]) {
      vector = step(vector, previous.block, trial_[k].time - previous.time, trial_[k].op,
                    &scratch_[(1 + k % 2) * room_]);
      if (!isWorthIt(vector)) return {};
    }
    atom_->decay(previous.block, events_[to_].time - previous.time, vector.values, scratch_.data());
    return {scratch_.data(), vector.squaredNorm, vector.exponent};
  }

  bool takeAmplitudeAbove(double limit) {
    const Vector left = bra(to_ - 1);
    const Vector right = propagateProposal([&](const Vector& ket) { return canReach(ket, left, limit); });
    if (!right.values) return false;
    const double amplitude = magnitude(overlap(left.values, right.values, dimOf(to_ - 1)));
    if (!(shifted(amplitude, left.exponent + right.exponent - amplitudeExponent_) > limit)) return false;
    amplitude_ = amplitude;
    amplitudeExponent_ = left.exponent + right.exponent;
    return true;
  }

  // A move into another end block is judged with the end state summed over, which is then drawn anew.
  bool acceptNewEnd(double needed, double openWeight, Random& random) {
    int state = 0;
    if (isScalar_) {
      const Scalar one = 1;
      if (!(factor_ * endWeights(&one, trialBlock_, openWeight) >
            needed * endWeights(&one, endBlock(), openWeight)))
        return false;
    } else {
      const Vector before = lateKet(size());
      const double limit = needed * endWeights(before.values, endBlock(), openWeight) / factor_;
      const Vector after = propagateProposal([](const Vector&) { return true; });
      if (!(shifted(endWeights(after.values, trialBlock_, openWeight), after.exponent - before.exponent) >
            limit))
        return false;
      state = drawEndState(after.values, trialBlock_, openWeight, random);
      amplitude_ = magnitude(after.values[state]);
      amplitudeExponent_ = after.exponent;
    }
    commit();
    bras_.start(end_ = state, dimOf(size()));
    return true;
  }

  void takeAmplitudeAt(int interval) {
    if (atom_->isDiagonal()) return;
    const Vector left = bra(interval), right = lateKet(interval);
    amplitude_ = magnitude(overlap(left.values, right.values, dimOf(interval)));
    amplitudeExponent_ = left.exponent + right.exponent;
  }

  void commit() {
    kets_.valid = std::min(kets_.valid, from_ - 1);
    bras_.valid = std::min(bras_.valid, size() - (to_ - 1));
    const int growth = trialSize_ - (to_ - from_);
    if (growth > 0) events_.insert(events_.begin() + to_, growth, Event{});
    if (growth < 0) events_.erase(events_.begin() + to_ + growth, events_.begin() + to_);
    std::copy_n(trial_.begin(), trialSize_, &events_[from_]);
    makeRoom();
  }

  // For a move that adds four events.
  void makeRoom() {
    if (trial_.size() >= events_.size() + 4) return;
    trial_.resize(events_.size() * 5 / 4 + 16);
    for (Cache* cache : {&kets_, &bras_}) {
      cache->values.resize(trial_.size() * room_);
      cache->scales.resize(trial_.size());
    }
  }

  const Atom<Scalar>* atom_;
  int room_;
  Array<Scalar> scratch_;
  Array<Event> events_;
  int start_ = 0, end_ = 0;
  Cache kets_, bras_;
  // Its size, without the exponent of the lowest energies.
  double amplitude_ = 1;
  int amplitudeExponent_ = 0;

  // The proposal replaces the events from from_ up to to_.
  Array<Event> trial_;
  int from_ = 0, to_ = 0, trialSize_ = 0, trialBlock_ = 0;
  bool changesEnd_ = false, isScalar_ = false;
  double factor_ = 1;  // from the lowest energies
};

}  // namespace fockspace::cthyb
