// The functions of lib/mpi/native.ts.
#include <cstdlib>

#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "mpi/combine.hpp"

namespace fockspace::addon {
namespace {

using mpi::World;

// Never destroyed, since MPI cannot be started again and a job may use it to the last.
std::shared_ptr<const World>& launchedWorld() {
  static auto& world = *new std::shared_ptr<const World>;
  return world;
}

std::span<char> bytesOf(Napi::Value value) {
  void* data = nullptr;
  if (napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr) != napi_ok) {
    throw Error("INVALID_ARGUMENT", "Expected a typed array.");
  }
  return {static_cast<char*>(data), value.As<Napi::TypedArray>().ByteLength()};
}

std::string textIn(Napi::Value object, const char* key) {
  return object.As<Napi::Object>().Get(key).As<Napi::String>();
}

template <typename Transfer>
std::vector<Transfer> readTransfers(Napi::Value list) {
  return readList(list, [](Napi::Object item) {
    const auto bytes = bytesOf(item.Get("array"));
    return Transfer{int(numberIn(item, "peer")), bytes.data(), bytes.size()};
  });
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

const Export checkMpiAddon("checkMpiAddon", [](const Napi::CallbackInfo& info) {
  mpi::loadTable(textIn(info[0], "mpi"), "fockspaceMpi", textIn(info[0], "remedy"));
  return info.Env().Undefined();
});

const Export openWorld("openWorld", [](const Napi::CallbackInfo& info) -> Napi::Value {
  const World::Addon addon{textIn(info[0], "mpi"), textIn(info[0], "parpack"), textIn(info[0], "remedy")};
  const bool isLaunched = info[1].As<Napi::Boolean>();
  if (isLaunched && !launchedWorld()) launchedWorld() = std::make_shared<World>(addon, true);
  const auto world = isLaunched ? launchedWorld() : std::make_shared<World>(addon, false);
  auto result = Napi::Object::New(info.Env());
  result["handle"] = makeHandle(info.Env(), world);
  result["rank"] = world->rank();
  result["size"] = world->size();
  return result;
});

const Export endWorld("endWorld", [](const Napi::CallbackInfo& info) {
  fromHandle<World>(info[0])->rollCall().end();
  return info.Env().Undefined();
});

// Not at once: Node prints an uncaught error after its 'exit' event.
const Export abortWorldAtExit("abortWorldAtExit", [](const Napi::CallbackInfo& info) {
  static int status;
  static auto& message = *new std::string;
  status = info[0].As<Napi::Number>();
  message = info[1].As<Napi::String>();
  std::atexit([] { launchedWorld()->transport()->endAll(message, status); });
  return info.Env().Undefined();
});

const Export setTopic("setTopic", [](const Napi::CallbackInfo& info) {
  fromHandle<World>(info[0])->rollCall().setTopic(info[1].As<Napi::String>(), info[2].As<Napi::String>());
  return info.Env().Undefined();
});

const Export shareFailure("shareFailure", [](const Napi::CallbackInfo& info) {
  const auto world = fromHandle<World>(info[0]);
  world->rollCall().fail(info[1].As<Napi::String>(), info[2].As<Napi::String>());
  world->rollCall().recover();
  return info.Env().Undefined();
});

const Export bytesReceived("bytesReceived", [](const Napi::CallbackInfo& info) -> Napi::Value {
  return Napi::Number::New(info.Env(), double(fromHandle<World>(info[0])->bytesReceived()));
});

const Export barrier("barrier", [](const Napi::CallbackInfo& info) {
  return runJob(info[1], [world = fromHandle<World>(info[0])](Job& job) -> Delivery {
    world->barrier(job.context());
    return [](Napi::Env env) { return env.Undefined(); };
  });
});

const Export gatherMessages("gatherMessages", [](const Napi::CallbackInfo& info) {
  return runJob(
      info[2],
      [world = fromHandle<World>(info[0]), mine = copyOf<std::uint8_t>(info[1])](Job& job) -> Delivery {
        auto messages = world->allGatherLists<std::uint8_t>(job.context(), mine);
        return [messages = std::move(messages)](Napi::Env env) {
          auto list = Napi::Array::New(env);
          for (const auto& message : messages) list[list.Length()] = toTypedArray(env, message);
          return list;
        };
      });
});

const Export broadcastArray("broadcastArray", [](const Napi::CallbackInfo& info) {
  const auto bytes = bytesOf(info[1]);
  fromHandle<World>(info[0])->broadcast(foregroundContext(info.Env()), bytes.data(), bytes.size(),
                                        info[2].As<Napi::Number>());
  return info.Env().Undefined();
});

const Export exchangeArrays("exchangeArrays", [](const Napi::CallbackInfo& info) {
  fromHandle<World>(info[0])->exchange(foregroundContext(info.Env()), readTransfers<World::Send>(info[1]),
                                       readTransfers<World::Receive>(info[2]));
  return info.Env().Undefined();
});

const Export reduceArray("reduceArray", [](const Napi::CallbackInfo& info) -> Napi::Value {
  const auto world = fromHandle<World>(info[0]);
  const auto bytes = bytesOf(info[1]);
  const auto array = info[1].As<Napi::TypedArray>();
  const auto reduction = World::Reduction(info[2].As<Napi::Number>().Int32Value());
  const Context context = foregroundContext(info.Env());
  bool overflowed = false;
  world->combineAll(context, bytes.data(), array.ElementLength(), array.ElementSize(), reduction,
                    combinationFor(array.TypedArrayType(), reduction, &overflowed));
  const bool holdsIntegers =
      array.TypedArrayType() != napi_float32_array && array.TypedArrayType() != napi_float64_array;
  return Napi::Boolean::New(info.Env(), !holdsIntegers || world->sum(context, overflowed) == 0);
});

}  // namespace
}  // namespace fockspace::addon
