#include "kernels/row_channel_planner.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace fockspace {
namespace {

using simd::ColumnEntry, simd::ColumnRun;

// A column of a tile is a cache line, and the second-level cache holds about this many.
constexpr std::size_t widestCachedTile = 16384;

// Further apart, the prefetchers do not follow.
constexpr std::int64_t longestStep = 32;
constexpr double leastShareOfJumps = 0.25;

// Each value has runs of its own, which must not be short.
constexpr std::size_t mostValues = 8;

}  // namespace

bool suitsSingleRows(const std::vector<ColumnEntry>& entries, std::size_t sourceWidth) {
  if (sourceWidth <= widestCachedTile || sourceWidth > UINT32_MAX / ColumnRun::targets) return false;
  std::set<double> values;
  std::size_t jumps = 0;
  for (std::size_t e = 1; e < entries.size() && values.size() <= mostValues; ++e) {
    values.insert(entries[e].value);
    jumps += std::abs(std::int64_t(entries[e].source) - entries[e - 1].source) > longestStep;
  }
  return values.size() <= mostValues && jumps > leastShareOfJumps * entries.size();
}

// Within a run, the first entries of all targets precede the second ones, so that no sum waits for the one
// before.
simd::RowChannel planRowChannel(simd::RowSums rows, const std::vector<ColumnEntry>& entries,
                                std::size_t sourceWidth, TableStore& tables) {
  std::vector<ColumnRun> runs;
  std::vector<std::uint32_t> pairs;
  pairs.reserve(entries.size());
  for (std::size_t e = 0; e < entries.size();) {
    const std::uint32_t first = entries[e].target / ColumnRun::targets * ColumnRun::targets;
    std::map<double, std::vector<std::vector<std::uint32_t>>> byValueAndRank;
    for (std::size_t rank = 0; e < entries.size() && entries[e].target < first + ColumnRun::targets; ++e) {
      rank = e > 0 && entries[e].target == entries[e - 1].target ? rank + 1 : 0;
      auto& byRank = byValueAndRank[entries[e].value];
      if (byRank.size() <= rank) byRank.resize(rank + 1);
      byRank[rank].push_back(entries[e].source * ColumnRun::targets + (entries[e].target - first));
    }
    for (const auto& [value, byRank] : byValueAndRank) {
      for (const auto& some : byRank) pairs.insert(pairs.end(), some.begin(), some.end());
      runs.push_back({first, pairs.size(), value});
    }
  }
  return {rows, sourceWidth, tables.keep(std::move(runs)), tables.keep(std::move(pairs)).data};
}

}  // namespace fockspace
