#include "mpi/world.hpp"

#include <cstring>

#include "mpi/combine.hpp"
#include "runtime/random.hpp"

namespace fockspace::mpi {
namespace {

using Step = Intent::Step;

// Up to this many bytes from all ranks together, each rank reduces all elements itself.
constexpr std::size_t mostGathered = 256 << 10;
// Longer arrays are reduced in rounds of this size.
constexpr std::size_t roundBytes = 8 << 20;

std::unique_ptr<Transport> openTransport(const World::Addon& addon, bool isLaunched) {
  if (!isLaunched) return nullptr;
  return std::make_unique<Transport>(
      *static_cast<const FockspaceMpi*>(loadTable(addon.mpi, "fockspaceMpi", addon.remedy)));
}

// A sum of hashes, in which each send is cancelled by the receive that it fills.
template <typename Transfer>
std::uint64_t checksum(std::span<const Transfer> transfers, int rank, int size) {
  std::vector<std::uint64_t> counts(size);
  std::uint64_t sum = 0;
  for (const auto& [peer, data, bytes] : transfers) {
    if (peer < 0 || peer >= size) throw Error("INTERNAL", "A transfer names a rank that does not exist.");
    if (bytes == 0) continue;
    const std::uint64_t route = std::is_same_v<Transfer, Communicator::Send>
                                    ? std::uint64_t(rank) * size + peer
                                    : std::uint64_t(peer) * size + rank;
    sum += scramble(scramble(scramble(route + 1) + counts[peer]++) + bytes);
  }
  return sum;
}

void copyLocally(std::span<const Communicator::Send> sends, std::span<const Communicator::Receive> receives) {
  auto receive = receives.begin();
  for (const auto& send : sends) {
    if (send.bytes == 0) continue;
    while (receive->bytes == 0) ++receive;
    std::memmove(receive->data, send.data, send.bytes);
    ++receive;
  }
}

}  // namespace

World::World(Addon addon, bool isLaunched)
    : addon_(std::move(addon)), transport_(openTransport(addon_, isLaunched)), rollCall_(transport_.get()) {}

void World::barrier(const Context& context) const {
  rollCall_.whenAllAgree(context, {.step = Step::barrier}, [](auto) {});
}

void World::broadcast(const Context& context, void* data, std::size_t bytes, int root) const {
  Intent intent{.step = Step::broadcast, .detail = std::uint32_t(root), .bytes = bytes};
  const bool isSmall = bytes <= intent.payload.size();
  if (isSmall) std::copy_n(static_cast<const char*>(data), bytes, intent.payload.data());
  rollCall_.whenAllAgree(context, intent, [&](std::span<const Intent> all) {
    if (root == rank() && (isSmall || size() == 1)) return;
    if (!isSmall) return transport_->broadcast(data, bytes, root);
    std::copy_n(all[root].payload.data(), bytes, static_cast<char*>(data));
  });
}

void World::allGather(const Context& context, const void* mine, std::size_t bytes, void* all) const {
  Intent intent{.step = Step::gather, .bytes = bytes};
  const bool isSmall = bytes <= intent.payload.size();
  if (isSmall) std::copy_n(static_cast<const char*>(mine), bytes, intent.payload.data());
  rollCall_.whenAllAgree(context, intent, [&](std::span<const Intent> intents) {
    auto target = static_cast<char*>(all);
    if (isSmall) {
      for (const Intent& other : intents) target = std::copy_n(other.payload.data(), bytes, target);
    } else if (transport_) {
      transport_->allGather(mine, bytes, all);
    } else {
      std::memmove(all, mine, bytes);
    }
  });
}

void World::exchange(const Context& context, std::span<const Send> sends,
                     std::span<const Receive> receives) const {
  const std::uint64_t balance = checksum(sends, rank(), size()) - checksum(receives, rank(), size());
  rollCall_.whenAllAgree(context, {.step = Step::exchange, .balance = balance}, [&](auto) {
    if (transport_) {
      transport_->exchange(sends, receives);
    } else {
      copyLocally(sends, receives);
    }
  });
  for (const Receive& receive : receives) bytesReceived_ += receive.peer == rank() ? 0 : receive.bytes;
}

void World::allReduce(const Context& context, std::span<double> values, Reduction reduction) const {
  combineAll(context, values.data(), values.size(), sizeof(double), reduction,
             combination<double>(reduction));
}

void World::combineAll(const Context& context, void* values, std::size_t count, std::size_t elementBytes,
                       Reduction reduction, const Combine& combine) const {
  if (size() == 1) return barrier(context);
  const std::size_t bytes = count * elementBytes;
  const auto own = static_cast<char*>(values);
  if (bytes * size() > mostGathered)
    return combineInSlices(context, own, count, elementBytes, reduction, combine);
  Intent intent{.step = Step::reduce, .detail = std::uint32_t(reduction), .bytes = bytes};
  const bool isSmall = bytes <= intent.payload.size();
  if (isSmall) std::copy_n(own, bytes, intent.payload.data());
  std::vector<char> terms(isSmall ? 0 : bytes * size());
  rollCall_.whenAllAgree(context, intent, [&](std::span<const Intent> all) {
    if (!isSmall) transport_->allGather(own, bytes, terms.data());
    const auto termOf = [&](int rank) { return isSmall ? all[rank].payload.data() : &terms[bytes * rank]; };
    std::copy_n(termOf(0), bytes, own);
    for (int other = 1; other < size(); ++other) combine(own, termOf(other), count);
  });
}

// Each rank reduces one slice of a round, and sends the result to all.
void World::combineInSlices(const Context& context, char* values, std::size_t count, std::size_t elementBytes,
                            Reduction reduction, const Combine& combine) const {
  const std::size_t bytes = count * elementBytes;
  const std::size_t slice = (std::min(bytes, roundBytes) / elementBytes + size() - 1) / size() * elementBytes;
  std::vector<char> terms(slice * size());
  std::vector<Send> sends(size());
  std::vector<Receive> receives(size());
  const Intent intent{.step = Step::reduce, .detail = std::uint32_t(reduction), .bytes = bytes};
  rollCall_.whenAllAgree(context, intent, [&](auto) {
    for (std::size_t round = 0; round < bytes; round += terms.size()) {
      const auto start = [&](int rank) { return std::min(bytes, round + slice * rank); };
      const auto length = [&](int rank) { return start(rank + 1) - start(rank); };
      const std::size_t mine = length(rank());
      for (int peer = 0; peer < size(); ++peer) {
        sends[peer] = {peer, values + start(peer), length(peer)};
        receives[peer] = {peer, &terms[slice * peer], mine};
      }
      transport_->exchange(sends, receives);
      for (int peer = 1; peer < size(); ++peer)
        combine(terms.data(), &terms[slice * peer], mine / elementBytes);
      for (int peer = 0; peer < size(); ++peer) {
        sends[peer] = {peer, terms.data(), mine};
        receives[peer] = {peer, values + start(peer), length(peer)};
      }
      transport_->exchange(sends, receives);
    }
  });
}

void World::withParpack(const Context& context,
                        const std::function<void(const FockspaceParpack&, int)>& use) const {
  if (addon_.parpack.empty()) {
    throw Error(
        "LOAD_FAILED",
        "fockspace/mpi was built without PARPACK, which this solver needs with comm. Name an ARPACK-NG "
        "built with your MPI in CMAKE_PREFIX_PATH. " +
            addon_.remedy);
  }
  if (!parpack_)
    parpack_ =
        static_cast<const FockspaceParpack*>(loadTable(addon_.parpack, "fockspaceParpack", addon_.remedy));
  parpack_->useOneThread();
  rollCall_.whenAllAgree(context, {.step = Step::parpack}, [&](auto) {
    transport_->lend([&] { use(*parpack_, transport_->place().fortranHandle); });
  });
}

}  // namespace fockspace::mpi
