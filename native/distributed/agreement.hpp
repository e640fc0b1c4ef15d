// Checks that the ranks make together before they start: all have the same problem, and room for it.
#pragma once

#include "basis/basis.hpp"
#include "runtime/communicator.hpp"

namespace fockspace {

class Fingerprint {
 public:
  Fingerprint& add(std::uint64_t word);
  Fingerprint& add(const Terms& terms);
  Fingerprint& add(const Layout& layout);
  Fingerprint& add(const Basis& basis, const Context& context);

  // Throws RANK_MISMATCH on all ranks unless theirs are equal.
  void requireSame(const Communicator& comm, const Context& context) const;

 private:
  std::uint64_t digest_ = 0;
};

// Like Context::requireMemory, but ranks on one machine also count each other's bytes.
void requireMemoryOnRanks(double bytes, const std::string& purpose, const Communicator& comm,
                          const Context& context);

}  // namespace fockspace
