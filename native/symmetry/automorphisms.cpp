#include "symmetry/automorphisms.hpp"

#include <cmath>
#include <mutex>
#include <thread>

// Debian's headers spell it as in C.
#define _Thread_local thread_local
#include <nauty/nausparse.h>

// cmake/Nauty.cmake puts this in the place of exit(), which nauty calls if an allocation fails.
extern "C" [[noreturn]] void fockspaceNautyExit(int) {
  throw fockspace::Error("OUT_OF_MEMORY", "The search for symmetries ran out of memory.");
}

namespace fockspace {
namespace {

// Nodes of the search tree times the size of the graph. This many take a few seconds.
constexpr double mostWork = 1e9;
// nauty recurses once for each level of the tree.
constexpr int deepestLevel = 1000;
// Its lists of vertices, and a set of them for each level and each of the 1000 that it keeps for pruning.
constexpr double bytesPerVertex = 120 + (deepestLevel + 1000) / 8;

// nauty's callbacks take no argument of ours, and its request to stop is global. So one search runs at a
// time.
class Search {
 public:
  Search(const ColouredGraph& graph, const Context& context)
      : graph_(graph), context_(context), lock_(mutex_, std::try_to_lock) {
    if (!lock_) {
      context.waitUntil([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return lock_.try_lock();
      });
    }
    current_ = this;
  }

  ~Search() {
    nauty_kill_request = 0;
    nauty_freedyn();
    nautil_freedyn();
    nausparse_freedyn();
  }

  Automorphisms run(sparsegraph& sparse, std::vector<int> vertices, std::vector<int> sharesCellWithNext) {
    DEFAULTOPTIONS_SPARSEGRAPH(options);
    options.defaultptn = FALSE;
    options.tc_level = 0;  // branch on the first cell, without comparing all
    options.userautomproc = onAutomorphism;
    options.usernodeproc = onNode;
    statsblk statistics;
    std::vector<int> orbits(vertices.size());
    sparsenauty(&sparse, vertices.data(), sharesCellWithNext.data(), orbits.data(), &options, &statistics,
                nullptr);
    if (failure_) std::rethrow_exception(failure_);
    const double order = std::round(statistics.grpsize1 * std::pow(10.0, statistics.grpsize2));
    return {std::move(generators_), order, statistics.errstatus == 0};
  }

 private:
  // A system's nauty may not be built for exceptions to pass through it.
  template <typename Step>
  static void guarded(Step step) {
    try {
      step(*current_);
    } catch (...) {
      current_->failure_ = std::current_exception();
      nauty_kill_request = 1;
    }
  }

  static void onAutomorphism(int, int* image, int*, int, int, int) {
    guarded([&](Search& search) { search.generators_.emplace_back(image, image + search.graph_.deciding); });
  }

  static void onNode(graph*, int*, int*, int level, int, int, int, int, int) {
    guarded([&](Search& search) {
      search.work_ += search.graph_.colours.size() + search.graph_.edges.size();
      if (search.work_ > mostWork || level > deepestLevel) nauty_kill_request = 1;
      search.context_.checkpoint();
    });
  }

  static inline std::mutex mutex_;
  static inline Search* current_ = nullptr;

  const ColouredGraph& graph_;
  const Context& context_;
  std::unique_lock<std::mutex> lock_;
  std::vector<std::vector<int>> generators_;
  std::exception_ptr failure_;
  double work_ = 0;
};

}  // namespace

Automorphisms findAutomorphisms(const ColouredGraph& graph, const Context& context) {
  const auto& [colours, edges, deciding] = graph;
  const int size = colours.size();
  if (size == 0) return {{}, 1, true};
  const auto isVertex = [&](int end) { return end >= 0 && end < size; };
  if (deciding > colours.size() || edges.size() % 2 != 0 || !std::ranges::all_of(edges, isVertex))
    throw Error("INTERNAL", "An edge leaves the graph.");
  const Reservation room =
      context.reserve(bytesPerVertex * size + sizeof(int) * edges.size(), "The search for symmetries");

  std::vector<int> degrees(size), neighbours(edges.size());
  for (const int end : edges) ++degrees[end];
  std::vector<std::size_t> starts(size);
  std::exclusive_scan(degrees.begin(), degrees.end(), starts.begin(), std::size_t(0));
  std::vector<std::size_t> next = starts;
  for (std::size_t e = 0; e < edges.size(); ++e) neighbours[next[edges[e]]++] = edges[e ^ 1];
  SG_DECL(sparse);
  sparse.nv = size;
  sparse.nde = sparse.elen = edges.size();
  sparse.vlen = sparse.dlen = size;
  sparse.v = starts.data();
  sparse.d = degrees.data();
  sparse.e = neighbours.data();

  std::vector<int> vertices(size), sharesCellWithNext(size);
  std::iota(vertices.begin(), vertices.end(), 0);
  std::ranges::stable_sort(vertices, {}, [&](int vertex) { return graph.colours[vertex]; });
  for (int k = 0; k + 1 < size; ++k) sharesCellWithNext[k] = colours[vertices[k]] == colours[vertices[k + 1]];
  return Search(graph, context).run(sparse, std::move(vertices), std::move(sharesCellWithNext));
}

}  // namespace fockspace
