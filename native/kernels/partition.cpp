#include "kernels/partition.hpp"

#include <algorithm>
#include <unordered_set>

namespace fockspace {
namespace {

constexpr std::uint32_t none = -1;
constexpr std::size_t rowsPerCheckpoint = 4096;

// Union-find, with the smallest member as the root.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  std::uint32_t root(std::uint32_t i) {
    while (parents_[i] != i) {
      parents_[i] = parents_[parents_[i]];  // halves the path
      i = parents_[i];
    }
    return i;
  }

  bool join(std::uint32_t a, std::uint32_t b) {
    a = root(a);
    b = root(b);
    parents_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  // A parent comes before its child, so it has its label already.
  Labels labels() && {
    std::uint32_t count = 0;
    for (std::size_t i = 0; i < parents_.size(); ++i)
      parents_[i] = parents_[i] == i ? count++ : parents_[parents_[i]];
    return std::move(parents_);
  }

 private:
  std::vector<std::uint32_t> parents_;
};

// visit(source, target) for each non-zero element.
template <typename Visit>
void forEachLink(const RowBuilder& rows, const Context& context, Visit visit) {
  RowBuilder::Scratch scratch;
  rows.to().forEach(0, rows.to().size(), [&](std::size_t target, Representative representative) {
    if (target % rowsPerCheckpoint == 0) context.checkpoint();
    for (const Location& source : rows.row(representative, scratch)) visit(source.index, target);
  });
}

// Joins the sets that one set is linked to.
bool joinPartners(DisjointSets& sets, std::size_t size, const Connections& links, bool isReversed) {
  std::vector<std::uint32_t> partners(size, none);
  bool joined = false;
  for (auto [from, to] : links) {
    if (isReversed) std::swap(from, to);
    std::uint32_t& partner = partners[sets.root(from)];
    if (partner == none) partner = to;
    joined |= sets.join(partner, to);
  }
  return joined;
}

}  // namespace

Labels connectedComponents(const RowBuilder& rows, const Context& context) {
  DisjointSets sets(rows.to().size());
  forEachLink(rows, context, [&](std::size_t source, std::size_t target) { sets.join(source, target); });
  return std::move(sets).labels();
}

Connections findConnections(const RowBuilder& rows, std::span<const std::uint32_t> labels,
                            const Context& context) {
  std::unordered_set<std::uint64_t> seen;
  Connections connections;
  forEachLink(rows, context, [&](std::size_t source, std::size_t target) {
    if (seen.insert(std::uint64_t(labels[source]) << 32 | labels[target]).second) {
      connections.emplace_back(labels[source], labels[target]);
    }
  });
  std::ranges::sort(connections);
  return connections;
}

Labels mergeUntilOneToOne(std::span<const std::uint32_t> labels, const std::vector<Connections>& lists) {
  const std::size_t count = *std::ranges::max_element(labels) + 1;
  DisjointSets sets(count);
  // A merge can spoil connections that were one to one before.
  for (bool joined = true; joined;) {
    joined = false;
    for (const Connections& links : lists) {
      for (const bool isReversed : {false, true}) joined |= joinPartners(sets, count, links, isReversed);
    }
  }
  const Labels merged = std::move(sets).labels();
  Labels result;
  for (const std::uint32_t label : labels) result.push_back(merged[label]);
  return result;
}

}  // namespace fockspace
