#include "solvers/observables/density_by_sorting.hpp"

#include "basis/amplitudes.hpp"
#include "runtime/random.hpp"
#include "solvers/observables/density_matrices.hpp"

namespace fockspace {
namespace {

// A product state is known by the sum of a random number for each mode and occupation. With 128 bits, even
// 1e12 states have different sums but for a chance of 1e-15.
using Key = __uint128_t;

Key keyOf(std::uint32_t mode, std::uint32_t occupation) {
  const std::uint64_t position = (std::uint64_t(mode) + 1) << 32 | occupation;
  return Key(scramble(scramble(position))) << 64 | scramble(scramble(~position));
}

// The amplitudes go into buckets by their keys, and a pass takes as many buckets as fit.
constexpr int bucketBits = 12;
constexpr std::size_t buckets = 1 << bucketBits;
constexpr double mostBytesOfPass = 1e9;

constexpr std::size_t amplitudesPerTask = 32768, tasksPerRound = 64;

struct ImageAmplitude {
  Key state;
  Complex value;
  std::size_t tuple;

  std::size_t bucket() const { return state >> (128 - bucketBits); }
};

class Images {
 public:
  Images(int bodies, const Basis& basis, const StateVector& vector, const Context& context)
      : bodies_(bodies), vector_(vector), table_(basis.table(context)), code_(codeOf(basis, context)) {
    for (int mode = 0; mode < basis.space().size(); ++mode) {
      const bool isFermion = basis.space().modes[mode].kind == ModeKind::fermion;
      ranks_.push_back(isFermion ? int(particleKeys_.size()) : -1);
      if (!isFermion) continue;
      particleKeys_.push_back(keyOf(mode, 1) - keyOf(mode, 0));
      if (code_->reference[mode]) filled_.push_back(ranks_.back());
    }
  }

  std::size_t fermions() const { return particleKeys_.size(); }
  std::size_t vectors() const { return table_->size(); }

  // visit(amplitude) for those that stem from these vectors of the basis.
  template <typename Visit>
  void forEach(std::size_t begin, std::size_t end, Visit visit) const {
    std::vector<Component> components;
    Excitations excitations;
    std::vector<int> occupied;
    table_->forEach(begin, end, [&](std::size_t index, Representative representative) {
      table_->components(representative, components);
      for (const auto& [state, weight] : components) {
        code_->decode(state, excitations);
        const Key key = read(excitations, occupied);
        const Complex value = weight * vector_.elements().get(index);
        for (std::size_t b = 0; b < occupied.size(); ++b) {
          const std::size_t j = occupied[b];
          if (bodies_ == 1) visit(ImageAmplitude{key - particleKeys_[j], b % 2 ? -value : value, j});
          for (std::size_t a = 0; bodies_ == 2 && a < b; ++a) {
            visit(ImageAmplitude{key - particleKeys_[j] - particleKeys_[occupied[a]],
                                 (a + b) % 2 ? value : -value, numberOfPair(occupied[a], j)});
          }
        }
      }
    });
  }

 private:
  // The key, and the ranks of the fermions in ascending order.
  Key read(const Excitations& excitations, std::vector<int>& occupied) const {
    occupied = filled_;
    Key key = keyOf(-1, 0);
    for (const auto [mode, occupation] : excitations) {
      key += keyOf(mode, occupation) - keyOf(mode, code_->reference[mode]);
      if (ranks_[mode] < 0) continue;
      const auto place = std::ranges::lower_bound(occupied, ranks_[mode]);
      occupation ? occupied.insert(place, ranks_[mode]) : occupied.erase(place);
    }
    return key;
  }

  int bodies_;
  const StateVector& vector_;
  std::shared_ptr<const StateTable> table_;
  std::shared_ptr<const StateCode> code_;
  std::vector<int> ranks_;  // by mode: its place among the fermions, or -1
  std::vector<int> filled_;
  std::vector<Key> particleKeys_;
};

double amplitudesPerVector(const Images& images) {
  constexpr std::size_t samples = 16;
  double count = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    const std::size_t index = scramble(k + 1) % images.vectors();
    images.forEach(index, index + 1, [&](const ImageAmplitude&) { ++count; });
  }
  return 1 + count / samples;
}

using Bucket = std::vector<ImageAmplitude>;

std::vector<Bucket> sortedBuckets(const Images& images, std::size_t first, std::size_t count,
                                  std::size_t grain, const Context& context) {
  std::vector<Bucket> all(count), found(tasksPerRound);
  for (std::size_t start = 0; start < images.vectors(); start += grain * tasksPerRound) {
    const std::size_t size = std::min(grain * tasksPerRound, images.vectors() - start);
    context.parallelRanges(size, grain, [&](std::size_t begin, std::size_t end) {
      images.forEach(start + begin, start + end, [&](const ImageAmplitude& amplitude) {
        if (amplitude.bucket() - first < count) found[begin / grain].push_back(amplitude);
      });
    });
    for (Bucket& list : found) {
      context.checkpoint();
      for (const ImageAmplitude& amplitude : list) all[amplitude.bucket() - first].push_back(amplitude);
      list = {};
    }
  }
  context.parallelFor(count, [&](std::size_t b, int) {
    std::ranges::sort(all[b], {}, [](const ImageAmplitude& one) { return std::pair(one.state, one.tuple); });
  });
  return all;
}

}  // namespace

StateVector densityBySorting(int bodies, const Basis& basis, const StateVector& vector,
                             const Context& context) {
  const Images images(bodies, basis, vector, context);
  const std::size_t size = bodies == 1 ? images.fermions() : numberOfPair(0, images.fermions());
  StateVector matrix = StateVector::zeros(size * size, vector.isComplex || basis.isComplex());
  const Elements<double> elements{matrix.data.data(), matrix.isComplex};

  const double perVector = amplitudesPerVector(images);
  const double bytes = perVector * images.vectors() * sizeof(ImageAmplitude);
  // Growing lists take up to twice their size, and those of a round come on top.
  const double room = std::min(mostBytesOfPass, context.memory().spare(8 * bytes) / 8);
  const std::size_t step = std::clamp<double>(buckets * room / bytes, 1, buckets);
  for (std::size_t first = 0; first < buckets; first += step) {
    const std::size_t count = std::min(step, buckets - first), grain = 1 + amplitudesPerTask / perVector;
    for (const Bucket& bucket : sortedBuckets(images, first, count, grain, context)) {
      for (auto group = bucket.begin(), a = group; a != bucket.end(); ++a) {
        if (a->state != group->state) group = a;
        if ((a - bucket.begin()) % 256 == 0) context.checkpoint();
        for (auto b = group; b <= a; ++b) {
          const std::size_t at = a->tuple * size + b->tuple;
          elements.set(at, elements.get(at) + a->value * std::conj(b->value));
        }
      }
    }
    context.report({"observables", first / step + 1});
  }
  return matrix;
}

}  // namespace fockspace
