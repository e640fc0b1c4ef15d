// The moves of a sweep. Each starts within one window of time, where it keeps detailed balance by itself.
//
// A pair is inserted at a random time and a random distance. To remove one, an event of the window is drawn,
// and then the partner's flavor as for an insertion, and its rank among the later operators of its kind.
// Double moves do this for two pairs at once: with off-diagonal Δ or Slater's terms, some strings have no
// removable pair (Sémon et al., PRB 89, 165113).
#pragma once

#include "cthyb/configuration.hpp"
#include "cthyb/walker.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class LocalMoves {
 public:
  LocalMoves(Configuration<Scalar>& state, const Tuning& tuning, Random& random, Tally& tally)
      : state_(state),
        trace_(state.trace),
        model_(*state.model),
        tuning_(tuning),
        random_(random),
        tally_(tally),
        flavors_(model_.atom.flavors),
        tick_(model_.atom.beta / ticksPerBeta),
        // In the segment picture a flavor's operators alternate, and only neighbours can go.
        skipChance_(model_.atom.isDiagonal() && model_.hasDiagonalBath ? 0 : 0.15) {}

  void sweep(const Context& context) {
    for (int window = 0; window < tuning_.windows; ++window) {
      context.throwIfAborted();
      start_ = end_;
      end_ = Tick(std::uint64_t(lastTick) * (window + 1) / tuning_.windows);
      first_ += count_;
      recount();
      for (int move = 0; move < tuning_.pairMoves; ++move) {
        if (random_.coin() ? insertPair() : removePair()) recount();
      }
      for (int move = 0; move < tuning_.shifts && count_ > 0; ++move) shift();
      for (int move = int(tuning_.doubleMoves + random_.uniform()); move > 0; --move) {
        if (random_.coin() ? insertTwoPairs() : removeTwoPairs()) recount();
      }
    }
    tally_.proposedPairs += double(tuning_.windows) * tuning_.pairMoves;
  }

 private:
  // The chance to pass over an event in the search for the start of a second pair.
  static constexpr double passChance = 0.6;

  // In the order of time.
  struct Pair {
    Event early, late;
    const Event& creator() const { return isCreator(early.op) ? early : late; }
    const Event& annihilator() const { return isCreator(early.op) ? late : early; }
  };

  bool insertPair() {
    const bool isWorm = !state_.hasWorm && random_.uniform() < tuning_.wormChance;
    Pair pair;
    const int from = drawStart(pair.early);
    pair.early.isWorm = isWorm;
    if (!drawPartner(pair) || !trace_.propose(from, std::array<int, 0>{}, std::array{pair.early, pair.late}))
      return false;
    const double volume =
        startVolume(from, pair.early) * pairVolume(pair, trace_.proposed().data()) * kindVolume(pair);
    double needed = random_.uniform() * (count_ + 1 + isInWindow(pair.late)) / volume;

    const double cap = isWorm ? tuning_.wormWeights[state_.blockOf(pair.early)] : capOf(pair);
    if (!trace_.mayExceed(needed / cap)) return false;
    auto& determinant = state_.determinantOf(pair.early);
    const Vertex creator = state_.vertexOf(pair.creator()), annihilator = state_.vertexOf(pair.annihilator());
    needed /= isWorm ? cap : std::min(cap, magnitude(determinant.tryInsert(creator, annihilator)));
    if (!accept(needed)) return false;
    if (isWorm) {
      state_.hasWorm = true;
    } else {
      determinant.insert(creator, annihilator);
    }
    countAccepted(pair);
    return true;
  }

  bool removePair() {
    if (count_ == 0) return false;
    const int early = first_ + random_.below(count_), late = findPartner(early);
    if (late < 0 || !trace_.propose(early, std::array{early, late}, std::array<Event, 0>{})) return false;
    const Pair pair{trace_[early], trace_[late]};
    const double chance = random_.uniform();
    const double volume =
        startVolume(early, pair.early) * pairVolume(pair, &trace_[early]) * kindVolume(pair);
    const double needed = chance * volume / count_;
    if (pair.early.isWorm) {
      if (!accept(needed * tuning_.wormWeights[state_.blockOf(pair.early)])) return false;
      state_.hasWorm = false;
    } else {
      auto& determinant = state_.determinantOf(pair.early);
      const int annihilator = state_.slotOf(pair.annihilator()), creator = state_.slotOf(pair.creator());
      const double ratio = magnitude(determinant.element(annihilator, creator));
      if (chance >= capOf(pair) * ratio || !trace_.mayExceed(needed / ratio) || !accept(needed / ratio))
        return false;
      determinant.remove(annihilator, creator);
    }
    countAccepted(pair);
    return true;
  }

  // An insertion counts its ratio of determinants only up to this, which it seldom exceeds, and so can be
  // refused before that ratio is known. A removal makes up for it.
  double capOf(const Pair& pair) const { return model_.largestLine[flavorOf(pair.early.op)]; }

  void shift() {
    const int index = first_ + random_.below(count_);
    Event event = trace_[index];
    const Event old = event;
    const double time = event.time + (random_.coin() ? 1 : -1) * drawDistance();
    if (time < start_ || time >= end_) return;
    event.time = Tick(time);
    if (!trace_.propose(std::min(index, firstAfter(event.time)), std::array{index}, std::array{event}))
      return;
    const double chance = random_.uniform();
    if (event.isWorm) {
      accept(chance);
      return;
    }
    auto& determinant = state_.determinantOf(event);
    const int slot = state_.slotOf(old);
    const double needed =
        chance / magnitude(determinant.tryReplace(isCreator(event.op), slot, state_.vertexOf(event)));
    if (trace_.mayExceed(needed) && accept(needed))
      determinant.replace(isCreator(event.op), slot, state_.vertexOf(event));
  }

  bool insertTwoPairs() {
    Pair one, two;
    const int from = drawStart(one.early);
    two.early = {0, 0, std::uint8_t(random_.below(2 * flavors_)), false};
    if (!drawTimeAfter(one.early, two.early) || !drawPartner(one) || !drawPartner(two)) return false;
    std::array added{one.early, two.early, two.late, one.late};
    for (int k = 3; k > 1 && added[k].time < added[k - 1].time; --k) std::swap(added[k], added[k - 1]);
    if (!trace_.propose(from, std::array<int, 0>{}, added)) return false;

    const Vertex creators[] = {state_.vertexOf(one.creator()), state_.vertexOf(two.creator())};
    const Vertex annihilators[] = {state_.vertexOf(one.annihilator()), state_.vertexOf(two.annihilator())};
    auto &left = state_.determinantOf(one.early), &right = state_.determinantOf(two.early);
    const double ratio = magnitude(&left == &right ? left.tryInsertTwo(creators, annihilators)
                                                   : left.tryInsert(creators[0], annihilators[0]) *
                                                         right.tryInsert(creators[1], annihilators[1]));
    const int count = count_ + 1 + isInWindow(one.late) + isInWindow(two.early) + isInWindow(two.late);
    const double volume = startVolume(from, one.early) * twoPairVolume(one, two, trace_.proposed().data());
    return acceptTwo(random_.uniform() * count / (volume * ratio), one, two);
  }

  bool removeTwoPairs() {
    if (count_ == 0) return false;
    const int early = first_ + random_.below(count_);
    if (trace_[early].isWorm) return false;
    const int late = findPartner(early);
    int second = early;
    do {
      second += second + 1 == late ? 2 : 1;
    } while (random_.uniform() < passChance);
    if (late < 0 || second > trace_.size() || trace_[second].isWorm) return false;
    const int last = findPartner(second);
    if (last < 0 || last == late) return false;
    std::array removed{early, second, last, late};
    for (int k = 3; k > 1 && removed[k] < removed[k - 1]; --k) std::swap(removed[k], removed[k - 1]);
    if (!trace_.propose(early, removed, std::array<Event, 0>{})) return false;

    const Pair one{trace_[early], trace_[late]}, two{trace_[second], trace_[last]};
    const auto element = [&](const Pair& a, const Pair& b) {
      return state_.determinantOf(a.early).element(state_.slotOf(a.annihilator()),
                                                   state_.slotOf(b.creator()));
    };
    Scalar ratio = element(one, one) * element(two, two);
    if (state_.blockOf(one.early) == state_.blockOf(two.early))
      ratio -= element(one, two) * element(two, one);
    const double volume = startVolume(early, one.early) * twoPairVolume(one, two, &trace_[early]);
    return acceptTwo(random_.uniform() * volume / (count_ * magnitude(ratio)), one, two);
  }

  bool accept(double needed) { return trace_.acceptAbove(needed, tuning_.openWeight, random_); }

  bool acceptTwo(double needed, const Pair& one, const Pair& two) {
    if (!trace_.mayExceed(needed) || !accept(needed)) return false;
    state_.rebuild(1u << state_.blockOf(one.early) | 1u << state_.blockOf(two.early));
    return true;
  }

  // Drawing what to insert.

  // The density is ℓ₀ / (ℓ + ℓ₀)²: its heavy tail serves insulators and low temperatures alike.
  double drawDistance() {
    const double u = random_.uniform();
    return double(std::int64_t(tuning_.pairLength * std::min(u / (1 - u), 1e6)) + 1);
  }

  bool drawTimeAfter(const Event& early, Event& late) {
    const double time = early.time + drawDistance();
    if (time >= lastTick) return false;
    late.time = Tick(time);
    return true;
  }

  // A time, a flavor, and of c and c† one that does not annihilate the block there. Returns the next event.
  int drawStart(Event& event) {
    const Tick time = start_ + random_.below(end_ - start_);
    const int next = firstAfter(time);
    int op = random_.below(2 * flavors_);
    op ^= model_.atom.target(trace_[next - 1].block, op) < 0;
    event = {time, 0, std::uint8_t(op), false};
    return next;
  }

  int drawPartnerOperator(int op) {
    const auto& others = model_.partners[flavorOf(op)];
    if (model_.hasDiagonalBath || others.empty() || random_.coin()) return adjointOf(op);
    return operatorOf(others[random_.below(others.size())], !isCreator(op));
  }

  bool drawPartner(Pair& pair) {
    const Event& early = pair.early;
    pair.late = early;
    if (early.isWorm) {
      const auto& flavors = model_.components.blocks[state_.blockOf(early)];
      pair.late.op = std::uint8_t(operatorOf(flavors[random_.below(flavors.size())], !isCreator(early.op)));
    } else {
      pair.late.op = std::uint8_t(drawPartnerOperator(early.op));
    }
    return drawTimeAfter(early, pair.late);
  }

  // Drawing what to remove. Negative if there is no such event.
  int findPartner(int early) {
    const bool isWorm = trace_[early].isWorm;
    const int op = drawPartnerOperator(trace_[early].op), size = trace_.size();
    for (int i = early + 1; i <= size; ++i) {
      if (trace_[i].isWorm != isWorm || (!isWorm && trace_[i].op != op)) continue;
      if (isWorm || skipChance_ == 0 || random_.uniform() >= skipChance_) return i;
    }
    return -1;
  }

  // A volume is the chance of a choice in the removal, over the density of that in the insertion. `events`
  // points at the first operator, within the string that has the pair.

  double distanceVolume(const Event& early, const Event& late) const {
    return squared(late.time - early.time + tuning_.pairLength) * (tick_ / tuning_.pairLength);
  }

  double startVolume(int index, const Event& event) const {
    const int kinds = 1 + (model_.atom.target(trace_[index - 1].block, adjointOf(event.op)) >= 0);
    return (end_ - start_) * tick_ * (flavors_ * kinds);
  }

  double pairVolume(const Pair& pair, const Event* events) const {
    double volume = distanceVolume(pair.early, pair.late);
    if (pair.early.isWorm)
      return volume * double(model_.components.blocks[state_.blockOf(pair.early)].size());
    if (skipChance_ == 0) return volume;
    while ((++events)->time < pair.late.time)
      volume *= events->op == pair.late.op && !events->isWorm ? skipChance_ : 1;
    return volume * (1 - skipChance_);
  }

  double kindVolume(const Pair& pair) const {
    if (pair.early.isWorm) return 1 / tuning_.wormChance;
    return state_.hasWorm ? 1 : 1 / (1 - tuning_.wormChance);
  }

  double twoPairVolume(const Pair& one, const Pair& two, const Event* events) const {
    double volume =
        pairVolume(one, events) * distanceVolume(one.early, two.early) * (2 * flavors_) * (1 - passChance);
    while ((++events)->time < two.early.time) volume *= events->time == one.late.time ? 1 : passChance;
    return volume * pairVolume(two, events);
  }

  // The window.

  bool isInWindow(const Event& event) const { return event.time < end_; }
  int firstAfter(Tick time) const {
    int next = first_;
    for (int k = 0; k < count_; ++k) next += trace_[first_ + k].time < time;
    return next;
  }
  void recount() {
    for (count_ = 0; isInWindow(trace_[first_ + count_]);) ++count_;
  }

  void countAccepted(const Pair& pair) {
    const double length = pair.late.time - pair.early.time;
    ++tally_.acceptedPairs;
    tally_.lengthRanks += length / (length + tuning_.pairLength);
  }

  Configuration<Scalar>& state_;
  Trace<Scalar>& trace_;
  const Model<Scalar>& model_;
  const Tuning tuning_;
  Random& random_;
  Tally& tally_;
  const int flavors_;
  const double tick_;
  const double skipChance_;  // to pass over a possible partner

  Tick start_ = 0, end_ = 0;
  int first_ = 1, count_ = 0;  // its events
};

}  // namespace fockspace::cthyb
