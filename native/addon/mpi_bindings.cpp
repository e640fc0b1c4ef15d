// The world of all ranks, and its collective operations.
#include <cstdlib>

#include "addon/binding.hpp"
#include "mpi/combine.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(mpi::World::Addon, "MpiAddon", mpi, parpack, remedy);
FOCKSPACE_CHOICES(Communicator::Reduction, "NativeReductionKind", {"sum", Communicator::Reduction::sum},
                  {"min", Communicator::Reduction::min}, {"max", Communicator::Reduction::max});

namespace {

using mpi::World;
using WorldPointer = std::shared_ptr<const World>;
using Bytes = std::vector<std::uint8_t>;

// Never destroyed, since MPI cannot be started again and a job may use it to the last.
std::shared_ptr<const World>& launchedWorld() {
  static auto& world = *new std::shared_ptr<const World>;
  return world;
}

World::Combine combinationFor(napi_typedarray_type type, World::Reduction reduction, bool* overflowed) {
  switch (type) {
    case napi_int8_array:
      return mpi::combination<std::int8_t>(reduction, overflowed);
    case napi_uint8_array:
    case napi_uint8_clamped_array:
      return mpi::combination<std::uint8_t>(reduction, overflowed);
    case napi_int16_array:
      return mpi::combination<std::int16_t>(reduction, overflowed);
    case napi_uint16_array:
      return mpi::combination<std::uint16_t>(reduction, overflowed);
    case napi_int32_array:
      return mpi::combination<std::int32_t>(reduction, overflowed);
    case napi_uint32_array:
      return mpi::combination<std::uint32_t>(reduction, overflowed);
    case napi_bigint64_array:
      return mpi::combination<std::int64_t>(reduction, overflowed);
    case napi_biguint64_array:
      return mpi::combination<std::uint64_t>(reduction, overflowed);
    case napi_float32_array:
      return mpi::combination<float>(reduction);
    case napi_float64_array:
      return mpi::combination<double>(reduction);
    default:
      throw Error("INVALID_ARGUMENT", "Expected a typed array of another type.");
  }
}

void checkMpiAddon(World::Addon addon) { mpi::loadTable(addon.mpi, "fockspaceMpi", addon.remedy); }
FOCKSPACE_EXPORT(checkMpiAddon, addon);

struct OpenWorld {
  WorldPointer handle;
  int rank, size;
};
FOCKSPACE_RECORD(OpenWorld, "OpenWorld", handle, rank, size);

OpenWorld openWorld(World::Addon addon, bool isLaunched) {
  if (isLaunched && !launchedWorld()) launchedWorld() = std::make_shared<World>(addon, true);
  const auto world = isLaunched ? launchedWorld() : std::make_shared<World>(addon, false);
  return {world, world->rank(), world->size()};
}
FOCKSPACE_EXPORT(openWorld, addon, isLaunched);

// Waits for all ranks to end.
void endWorld(WorldPointer world) { world->rollCall().end(); }
FOCKSPACE_EXPORT(endWorld, world);

// Not at once: Node prints an uncaught error after its 'exit' event.
void abortWorldAtExit(int givenStatus, std::string givenMessage) {
  static int status;
  static auto& message = *new std::string;
  status = givenStatus;
  message = givenMessage;
  std::atexit([] { launchedWorld()->transport()->endAll(message, status); });
}
FOCKSPACE_EXPORT(abortWorldAtExit, status, message);

void setTopic(WorldPointer world, std::string name, std::string digest) {
  world->rollCall().setTopic(name, digest);
}
FOCKSPACE_EXPORT(setTopic, world, name, digest);

// Tells the other ranks, unless they know of a failure already, and makes the world usable again.
void shareFailure(WorldPointer world, std::string code, std::string message) {
  world->rollCall().fail(code, message);
  world->rollCall().recover();
}
FOCKSPACE_EXPORT(shareFailure, world, code, message);

double bytesReceived(WorldPointer world) { return world->bytesReceived(); }
FOCKSPACE_EXPORT(bytesReceived, world);

Work<void> barrier(WorldPointer world) {
  return [=](const Context& context) { world->barrier(context); };
}
FOCKSPACE_EXPORT(barrier, world);

Work<std::vector<Bytes>> gatherMessages(WorldPointer world, Bytes own) {
  return [world, own = std::move(own)](const Context& context) {
    return world->allGatherLists<std::uint8_t>(context, own);
  };
}
FOCKSPACE_EXPORT(gatherMessages, world, own);

void broadcastArray(const Context& context, WorldPointer world, AnyArray array, int root) {
  world->broadcast(context, array.data, array.bytes(), root);
}
FOCKSPACE_EXPORT(broadcastArray, world, array, root);

struct Transfer {
  int peer;
  AnyArray array;
};
FOCKSPACE_RECORD(Transfer, "Transfer", peer, array);

template <typename Direction>
std::vector<Direction> directed(const std::vector<Transfer>& transfers) {
  std::vector<Direction> list;
  for (const auto& [peer, array] : transfers) list.push_back({peer, array.data, array.bytes()});
  return list;
}

void exchangeArrays(const Context& context, WorldPointer world, std::vector<Transfer> sends,
                    std::vector<Transfer> receives) {
  world->exchange(context, directed<World::Send>(sends), directed<World::Receive>(receives));
}
FOCKSPACE_EXPORT(exchangeArrays, world, sends, receives);

// In place. Returns false, on all ranks, if an integer overflowed.
bool reduceArray(const Context& context, WorldPointer world, AnyArray array, World::Reduction reduction) {
  bool overflowed = false;
  world->combineAll(context, array.data, array.length, array.elementSize, reduction,
                    combinationFor(array.type, reduction, &overflowed));
  const bool holdsIntegers = array.type != napi_float32_array && array.type != napi_float64_array;
  return !holdsIntegers || world->sum(context, overflowed) == 0;
}
FOCKSPACE_EXPORT(reduceArray, world, array, reduction);

}  // namespace
}  // namespace fockspace::addon
