// The forbids of a sector on a wide space, as a walk through its modes meets them.
#pragma once

#include "wide/excitation_graph.hpp"

namespace fockspace {

class ForbidTests {
 public:
  // The forbids must outlive it.
  ForbidTests(const std::vector<Forbid>& forbids, const StateCode& code);

  std::uint32_t size() const { return forbids_.size(); }
  // Ascending.
  const std::vector<std::uint32_t>& touching(std::uint32_t mode) const { return touching_[mode]; }
  // The first depth beyond the modes of a forbid.
  std::uint32_t end(std::uint32_t forbid) const { return ends_[forbid]; }
  bool isViolated(std::uint32_t forbid, const std::vector<std::uint32_t>& occupations) const;

 private:
  const std::vector<Forbid>& forbids_;
  std::vector<std::vector<std::uint32_t>> touching_;
  std::vector<std::uint32_t> ends_;
};

// A lower bound on the paths that the forbids allow, found in a fraction of a second however many they are.
// It is their number if the forbids are local enough.
double leastAllowedPaths(const ExcitationGraph& graph, const ForbidTests& tests, const Context& context);

}  // namespace fockspace
