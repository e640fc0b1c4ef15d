// One Markov chain, as the simulation sees it. A cycle is a sweep of moves from 0 to β, and one measurement.
#pragma once

#include <array>
#include <memory>

#include "cthyb/atom.hpp"
#include "cthyb/layout.hpp"
#include "cthyb/time_bins.hpp"

namespace fockspace::cthyb {

// What the warm-up adjusts. None of it changes an average.
struct Tuning {
  ByBlock wormWeights;  // in place of a hybridization line
  double openWeight;    // of a string that is not closed
  double wormChance;    // that a new pair is proposed as the worm
  double pairLength;    // the median distance of the operators of a proposed pair, in ticks
  int windows;          // into which a sweep cuts β
  // The proposals in each window.
  int pairMoves, shifts;
  double doubleMoves;
};

// Sums over the cycles since they were last taken.
struct Tally {
  // Slow quantities, by which the warm-up is judged: the order, and the time averages of N, Sz and the
  // lowest energy of the block.
  static constexpr int monitors = 4;

  double cycles, openShare;
  ByBlock wormShares;
  double proposedPairs, acceptedPairs, lengthRanks;
  std::array<double, monitors> sums, squares;
};

class Walker {
 public:
  virtual ~Walker() = default;

  // Until `startMeasuring`, cycles only add to the tally.
  virtual void run(std::size_t cycles, const Tuning& tuning, const Context& context) = 0;
  virtual Tally takeTally() = 0;
  virtual void startMeasuring(const Layout& layout, const TimeBins& timeBins) = 0;
  // Adds the measurements since the last call to `sums`.
  virtual void takeMeasurements(double* sums) = 0;
};

// Real or complex tables, and the walkers on them.
class WalkerSource {
 public:
  virtual ~WalkerSource() = default;

  virtual const AtomicLevels& atom() const = 0;
  virtual const Components& components() const = 0;
  virtual bool hasDiagonalBath() const = 0;
  virtual std::unique_ptr<Walker> newWalker(std::uint64_t seed) const = 0;
};

std::unique_ptr<WalkerSource> realWalkers(const Problem&, const Components&, const Context&);
std::unique_ptr<WalkerSource> complexWalkers(const Problem&, const Components&, const Context&);

}  // namespace fockspace::cthyb
