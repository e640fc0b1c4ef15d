#include "distributed/agreement.hpp"

#include <unistd.h>

#include <fstream>

#include "basis/symmetry_group.hpp"
#include "runtime/machine.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

constexpr std::size_t sampledStates = 4096;

struct Demand {
  std::size_t pool;
  double bytes;
};

// Equal for the processes that draw on the same memory: those of one machine and one control group.
std::size_t memoryPool() {
  static const std::size_t pool = [] {
    char name[256] = {};
    gethostname(name, sizeof name - 1);
    std::string groups;
    std::ifstream file("/proc/self/cgroup");
    std::getline(file, groups, '\0');
    return std::hash<std::string>()(name + groups);
  }();
  return pool;
}

}  // namespace

Fingerprint& Fingerprint::add(std::uint64_t word) {
  digest_ = scramble(digest_ + word + 1);
  return *this;
}

Fingerprint& Fingerprint::add(const Terms& terms) {
  for (const Term& term : terms) {
    for (const double part : {term.coefficient.real(), term.coefficient.imag()})
      add(std::bit_cast<std::uint64_t>(part + 0.0));
    for (const Factor& factor : term.factors) add(factor->digest);
  }
  return add(terms.size());
}

Fingerprint& Fingerprint::add(const Layout& layout) {
  for (const Layout::Block& block : layout.blocks()) {
    for (const State row : block.rows) add(row);
    for (const State column : block.columns) add(column);
  }
  return add(layout.size());
}

Fingerprint& Fingerprint::add(const Basis& basis, const Context& context) {
  const auto table = basis.table(context);
  if (const auto* layout = dynamic_cast<const Layout*>(table.get())) return add(*layout);
  for (std::size_t i = 0; i < table->size(); i += 1 + table->size() / sampledStates)
    add(table->representative(i).state);
  if (!basis.symmetries()) return add(table->size());
  // Rounded, since the last digit of a sine may depend on the machine.
  const auto addPhase = [&](Complex z) {
    add(std::llround(1e6 * z.real())).add(std::llround(1e6 * z.imag()));
  };
  for (const auto& [map, character] : basis.symmetries()->generators()) {
    for (std::size_t m = 0; m < map.image.size(); ++m) add(2 * map.image[m] + map.isReversed[m]);
    for (const Complex phase : map.phases) addPhase(phase);
    addPhase(character);
  }
  return add(table->size());
}

void Fingerprint::requireSame(const Communicator& comm, const Context& context) const {
  const auto digests = comm.allGather(context, digest_);
  const auto other =
      std::ranges::find_if(digests, [&](std::uint64_t digest) { return digest != digests[0]; });
  if (other == digests.end()) return;
  throw Error("RANK_MISMATCH",
              "Ranks 0 and " + std::to_string(other - digests.begin()) +
                  " were given different operators, bases or types of vector. Build the same on all ranks, "
                  "and broadcast random numbers.");
}

void requireMemoryOnRanks(double bytes, const std::string& purpose, const Communicator& comm,
                          const Context& context) {
  context.requireMemory(bytes, purpose + ", on rank " + std::to_string(comm.rank()) + " of " +
                                   std::to_string(comm.size()) + ",");
  double together = 0;
  int ranks = 0;
  for (const Demand& demand : comm.allGather(context, Demand{memoryPool(), bytes})) {
    if (demand.pool == memoryPool()) {
      together += demand.bytes;
      ++ranks;
    }
  }
  if (ranks > 1 && together > negligibleBytes && together > availableMemory()) {
    throw Error("OUT_OF_MEMORY", purpose + " needs " + formatBytes(together) + " of memory for the " +
                                     std::to_string(ranks) + " ranks on one machine, but only " +
                                     formatBytes(availableMemory()) +
                                     " is available there. Use more machines or make the problem smaller.");
  }
  // No rank may start to fill its memory while another still looks at what is free.
  comm.barrier(context);
}

}  // namespace fockspace
