// Lets JavaScript hold a native object.
// Finalizers wait for the event loop, so a synchronous loop would pile objects up. Each handle is therefore
// also watched through a weak reference, and new handles free the objects of collected ones.
#pragma once

#include <napi.h>

#include <memory>

#include "runtime/error.hpp"
#include "runtime/resource.hpp"

namespace fockspace::addon {

Napi::Value makeHandle(Napi::Env env, std::shared_ptr<const Resource> resource);
std::shared_ptr<const Resource> resourceOf(Napi::Value handle);

// Lets go of the object now. Jobs that use it keep it until they end.
void releaseHandle(Napi::Value handle);

// Tells the garbage collector how much the object holds by now.
void reportSize(Napi::Value handle);

template <typename T>
std::shared_ptr<const T> fromHandle(Napi::Value handle) {
  auto object = std::dynamic_pointer_cast<const T>(resourceOf(handle));
  if (!object) throw Error("INVALID_ARGUMENT", "Expected a native object of another kind.");
  return object;
}

}  // namespace fockspace::addon
