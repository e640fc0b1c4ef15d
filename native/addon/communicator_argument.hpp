// Reads the `comm?.handle` of lib/runtime/communicator.ts.
#pragma once

#include "addon/handle.hpp"
#include "runtime/communicator.hpp"

namespace fockspace::addon {

// Null for `undefined`. A background job may keep it.
inline std::shared_ptr<const Communicator> readCommunicator(Napi::Value handle) {
  return handle.IsUndefined() ? nullptr : fromHandle<Communicator>(handle);
}

}  // namespace fockspace::addon
