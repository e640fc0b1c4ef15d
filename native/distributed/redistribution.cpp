#include "distributed/redistribution.hpp"

#include "distributed/all_to_all.hpp"

namespace fockspace {
namespace {

// A batch takes every n-th piece of the share: consecutive ones of all ranks could meet at one receiver.
constexpr std::size_t piece = 512, mostBatches = 127, piecesPerSmallBatch = 8;

struct Parcel {
  std::size_t position;
  Complex value;
};

}  // namespace

void redistribute(const Layout& from, Elements<const double> x, const Layout& to, Elements<double> y,
                  const Communicator& comm, const Context& context) {
  const Share source = shareOf(from, comm);
  const Shares targets(to, comm.size());
  const std::size_t batches =
      std::min(mostBatches, 1 + from.size() / comm.size() / (piecesPerSmallBatch * piece));
  const std::size_t pieces = (source.size + piece - 1) / piece, ownBegin = targets.of(comm.rank()).begin;
  std::vector<Parcel> parcels;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    const std::size_t count = (pieces + batches - 1 - batch) / batches;
    const auto startOf = [&](std::size_t k) { return (batch + k * batches) * piece; };
    parcels.resize(count == 0 ? 0 : (count - 1) * piece + std::min(piece, source.size - startOf(count - 1)));
    context.parallelFor(count, [&](std::size_t k, int) {
      Parcel* next = &parcels[k * piece];
      const std::size_t begin = startOf(k), end = std::min(source.size, begin + piece);
      from.forEach(
          source.begin + begin, source.begin + end, [&](std::size_t i, Representative representative) {
            const Location target = to.locate(representative.state);
            *next++ = {target.index,
                       x.get(i - source.begin) * (target.amplitude.real() * representative.amplitude)};
          });
    });
    std::vector<std::vector<Parcel>> outgoing(comm.size());
    for (const Parcel& parcel : parcels) outgoing[targets.ownerOf(parcel.position)].push_back(parcel);
    for (const auto& arrived : allToAll(outgoing, comm, context)) {
      for (const auto& [position, value] : arrived) y.set(position - ownBegin, value);
    }
  }
}

}  // namespace fockspace
