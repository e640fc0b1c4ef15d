#include "basis/listed_basis.hpp"

#include <array>

#include "wide/wide_lists.hpp"

namespace fockspace {
namespace {

class ListedBasis final : public Basis {
 public:
  ListedBasis(std::shared_ptr<const Sector> sector, std::shared_ptr<const StateTable> table, bool spansSector)
      : sector_(std::move(sector)), table_(std::move(table)), spansSector_(spansSector) {}

  const Sector& sector() const override { return *sector_; }
  std::shared_ptr<const StateTable> table(const Context&) const override { return table_; }
  bool spansSector() const override { return spansSector_; }
  std::size_t bytes() const override { return table_->bytes() + sector_->bytes(); }

 private:
  std::shared_ptr<const Sector> sector_;
  std::shared_ptr<const StateTable> table_;
  bool spansSector_;
};

class StateList final : public StateTable {
 public:
  StateList(const Space& space, std::vector<State> states)
      : states_(std::move(states)), index_(states_.size()) {
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const auto refuse = [&](const char* fault) {
        throw Error("INVALID_ARGUMENT", "The basis state " + std::to_string(states_[i]) + fault);
      };
      if (!space.isPhysical(states_[i])) refuse(" is not a state of the space.");
      if (!index_.insert(states_[i], i)) refuse(" is listed twice.");
    }
  }

  std::size_t size() const override { return states_.size(); }
  std::size_t bytes() const override { return size() * sizeof(State) + index_.bytes(); }

  void representatives(std::size_t begin, std::span<Representative> out) const override {
    for (Representative& representative : out) representative = {states_[begin++], 1};
  }

  Location locate(State state) const override {
    const auto* entry = index_.find(state);
    return entry ? Location{entry->position, 1} : Location{};
  }

 private:
  std::vector<State> states_;
  StateIndex index_;
};

constexpr auto binomial = [] {
  std::array<std::array<std::uint64_t, 65>, 64> table{};
  for (int n = 0; n < 64; ++n) {
    table[n][0] = 1;
    for (int k = 1; k <= n; ++k) table[n][k] = table[n - 1][k - 1] + table[n - 1][k];
  }
  return table;
}();

// The patterns with `particles` of the given bits set. Ascending, {p1 < p2 < ...} has rank Σ_k C(p_k, k).
class Combinations {
 public:
  Combinations(State mask, int particles) : particles_(particles) {
    for (; mask; mask &= mask - 1) bits_.push_back(mask & -mask);
  }

  std::size_t size() const { return binomial[bits_.size()][particles_]; }

  State pattern(std::size_t position) const {
    std::size_t rank = mirrored(position);
    State state = 0;
    for (int p = bits_.size(), k = particles_; k > 0;) {
      --p;
      if (binomial[p][k] > rank) continue;
      rank -= binomial[p][k];
      --k;
      state |= bits_[p];
    }
    return state;
  }

  // size() for a state with another number of particles.
  std::size_t position(State state) const {
    std::size_t rank = 0;
    int k = 0;
    for (std::size_t p = 0; p < bits_.size(); ++p) {
      // Without a branch, since the bits are unpredictable.
      const int isSet = state & bits_[p] ? 1 : 0;
      k += isSet;
      rank += isSet * binomial[p][k];
    }
    return k == particles_ ? mirrored(rank) : size();
  }

 private:
  std::size_t mirrored(std::size_t rank) const {
    return 2 * std::size_t(particles_) > bits_.size() ? size() - 1 - rank : rank;
  }

  std::vector<State> bits_;
  int particles_;
};

class MultisectorTable final : public StateTable {
 public:
  MultisectorTable(const Space& space, const std::vector<Charge>& charges)
      : otherBits_((State(1) << space.totalBits) - 1) {
    for (const Charge& charge : charges) {
      State mask = 0;
      for (int mode = 0; mode < space.size(); ++mode)
        mask |= charge.weights[mode] ? space.modes[mode].bits() : 0;
      size_ *= groups_.emplace_back(mask, charge.value).size();
      otherBits_ &= ~mask;
    }
    size_ <<= std::popcount(otherBits_);
  }

  std::size_t size() const override { return size_; }
  std::size_t bytes() const override { return 0; }

  void representatives(std::size_t begin, std::span<Representative> out) const override {
    for (Representative& representative : out) {
      std::size_t rest = begin++;
      State state = 0;
      // The lowest digits of the position go to the other bits, and the next to the groups, the last first.
      for (State bits = otherBits_; bits; bits &= bits - 1) {
        const State lowest = bits & -bits;
        state |= rest % 2 ? lowest : 0;
        rest /= 2;
      }
      for (auto group = groups_.rbegin(); group != groups_.rend(); ++group) {
        state |= group->pattern(rest % group->size());
        rest /= group->size();
      }
      representative = {state, 1};
    }
  }

  Location locate(State state) const override {
    std::size_t index = 0;
    for (const Combinations& group : groups_) {
      const std::size_t position = group.position(state);
      if (position == group.size()) return {};
      index = index * group.size() + position;
    }
    for (State bits = otherBits_; bits; bits ^= std::bit_floor(bits)) {
      index = 2 * index + (state & std::bit_floor(bits) ? 1 : 0);
    }
    return {index, 1};
  }

 private:
  std::vector<Combinations> groups_;
  State otherBits_;
  std::size_t size_ = 1;
};

}  // namespace

std::shared_ptr<const Basis> listedBasis(std::shared_ptr<const Sector> whole, std::vector<State> states,
                                         const Context& context) {
  const Space& space = whole->space();
  if (space.isWide()) return listedBasis(whole, wideList(space, allModesOf(space), states, context));
  context.requireMemory(states.size() * StateIndex::bytesPerState, "The list of states");
  return listedBasis(whole, std::make_shared<StateList>(space, std::move(states)));
}

std::shared_ptr<const Basis> listedBasis(std::shared_ptr<const Sector> whole,
                                         std::shared_ptr<const StateTable> table) {
  return std::make_shared<ListedBasis>(std::move(whole), std::move(table), false);
}

std::shared_ptr<const Basis> multisectorBasis(std::shared_ptr<const Sector> sector) {
  sector->space().requireNarrow("An N-fermion view");
  auto table = std::make_shared<MultisectorTable>(sector->space(), sector->constraints().charges);
  return std::make_shared<ListedBasis>(std::move(sector), std::move(table), true);
}

}  // namespace fockspace
