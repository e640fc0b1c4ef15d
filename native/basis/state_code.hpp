// What a State stands for, on a space of any width. A product state is written as its excitations: the modes
// whose occupations differ from those of a reference state. A sector that fits into memory on very many modes
// has few of them, and the work for a state goes with their number.
#pragma once

#include <numeric>
#include <span>

#include "basis/constraints.hpp"

namespace fockspace {

struct Excitation {
  std::uint32_t mode, occupation;

  bool operator==(const Excitation&) const = default;
};

using Excitations = std::vector<Excitation>;

class StateCode {
 public:
  static constexpr State absent = -1;

  virtual ~StateCode() = default;

  // Of the states that it has a State for. On a wide space these are those of a sector, numbered from 0.
  virtual double count() const = 0;
  virtual std::size_t bytes() const = 0;

  // Replaces `out`, which is then in order.
  virtual void decode(State state, Excitations& out) const = 0;
  // Puts the excitations in order. The result is `absent` if the code has no such state.
  State encode(std::span<Excitation> excitations) const {
    putInOrder(excitations);
    return encodeOrdered(excitations);
  }

  // By ascending depth. They are few and nearly in order, which suits a sort by insertion.
  void putInOrder(std::span<Excitation> excitations) const {
    for (std::size_t i = 1; i < excitations.size(); ++i) {
      const Excitation next = excitations[i];
      std::size_t j = i;
      for (; j > 0 && depths[excitations[j - 1].mode] > depths[next.mode]; --j)
        excitations[j] = excitations[j - 1];
      excitations[j] = next;
    }
  }

  // Σ weight n in a state, less that in the reference.
  std::int64_t excess(const std::vector<std::int64_t>& weights, std::span<const Excitation> state) const {
    std::int64_t sum = 0;
    for (const auto [mode, occupation] : state)
      sum += weights[mode] * (std::int64_t(occupation) - reference[mode]);
    return sum;
  }
  std::int64_t onReference(const std::vector<std::int64_t>& weights) const {
    return std::inner_product(weights.begin(), weights.end(), reference.begin(), std::int64_t(0));
  }

  // By mode: its occupation in the reference state, and its place in the order.
  std::vector<std::uint32_t> reference, depths;
  std::size_t mostExcitations = 0;
  // All its states meet these.
  std::vector<Limit> limits;

 private:
  virtual State encodeOrdered(std::span<const Excitation> excitations) const = 0;
};

// A State is the bit pattern, and the reference is empty.
std::shared_ptr<const StateCode> bitCode(const Space& space);

// The states of one code in the terms of another, on the same modes. Both must outlive it.
class Recoder {
 public:
  Recoder(const StateCode& from, const StateCode& to);

  // The excitations above the reference of `to`, in its order.
  void decode(State state, Excitations& out) const {
    from_.decode(state, out);
    rebase(out);
  }
  // The same from the excitations above the reference of `from`.
  void rebase(Excitations& state) const;
  // Possibly `absent`.
  State operator()(State state, Excitations& scratch) const {
    decode(state, scratch);
    return to_.encode(scratch);
  }

 private:
  const StateCode &from_, &to_;
  std::vector<std::uint32_t> differing_;  // the modes on which the references differ
};

}  // namespace fockspace
