#include "addon/handle.hpp"

#include <unordered_set>

namespace fockspace::addon {
namespace {

constexpr napi_type_tag handleTag = {0x666f636b73706163, 0x652068616e646c65};

struct Slot;

struct Watchlist {
  std::unordered_set<Slot*> slots;
  std::size_t sweepAt = 0;  // sweeps cost in proportion to the slots, so they are spaced in proportion
  std::size_t made = 0;
};

struct Slot {
  std::shared_ptr<const Resource> resource;
  std::shared_ptr<Watchlist> watchlist;
  Napi::Reference<Napi::Value> weakHandle;
  std::int64_t reportedBytes = 0;

  void report(Napi::Env env) {
    // Small objects are overstated, so that thousands of them prompt a collection, not millions.
    const std::int64_t bytes = resource ? resource->bytes() + (64 << 10) : 0;
    Napi::MemoryManagement::AdjustExternalMemory(env, bytes - std::exchange(reportedBytes, bytes));
  }

  void release(Napi::Env env) {
    if (!resource) return;
    resource.reset();
    weakHandle.Reset();
    watchlist->slots.erase(this);
    report(env);
  }
};

std::shared_ptr<Watchlist> watchlistOf(Napi::Env env) {
  if (!env.GetInstanceData<std::shared_ptr<Watchlist>>()) {
    env.SetInstanceData(new std::shared_ptr<Watchlist>(std::make_shared<Watchlist>()));
  }
  return *env.GetInstanceData<std::shared_ptr<Watchlist>>();
}

void sweep(Napi::Env env, Watchlist& watchlist) {
  if (++watchlist.made < watchlist.sweepAt) return;
  Napi::HandleScope scope(env);
  for (Slot* slot : std::vector(watchlist.slots.begin(), watchlist.slots.end())) {
    if (slot->weakHandle.Value().IsEmpty()) slot->release(env);
  }
  watchlist.sweepAt = watchlist.made + watchlist.slots.size() / 16;
}

Slot& slotOf(Napi::Value handle) {
  if (!handle.IsExternal() || !handle.As<Napi::External<Slot>>().CheckTypeTag(&handleTag)) {
    throw Error("INVALID_ARGUMENT", "Expected a native object of fockspace.");
  }
  return *handle.As<Napi::External<Slot>>().Data();
}

}  // namespace

Napi::Value AnyHandle::make(Napi::Env env, std::shared_ptr<const Resource> resource) {
  auto owner = std::make_unique<Slot>(Slot{std::move(resource), watchlistOf(env), {}});
  sweep(env, *owner->watchlist);
  const auto handle = Napi::External<Slot>::New(env, owner.get(), [](Napi::Env env, Slot* slot) {
    slot->release(env);
    delete slot;
  });
  Slot* slot = owner.release();
  handle.TypeTag(&handleTag);
  slot->weakHandle = Napi::Weak(handle.As<Napi::Value>());
  slot->watchlist->slots.insert(slot);
  slot->report(env);
  return handle;
}

std::shared_ptr<const Resource> AnyHandle::resource() const {
  auto resource = slotOf(value_).resource;
  if (!resource) throw Error("INVALID_ARGUMENT", "The object has been disposed of.");
  return resource;
}

void AnyHandle::release() const { slotOf(value_).release(value_.Env()); }

void AnyHandle::reportSize() const { slotOf(value_).report(value_.Env()); }

}  // namespace fockspace::addon
