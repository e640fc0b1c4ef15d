// Exceptions on their way to JavaScript.
#pragma once

#include <exception>

#include "addon/records.hpp"

namespace fockspace::addon {

// lib/runtime/native.ts makes a FockspaceError of it.
struct Failure {
  std::string fockspaceCode, message;
  std::optional<double> culprit, neededBytes;
};
FOCKSPACE_RECORD(Failure, "NativeFailure", fockspaceCode, message, culprit, neededBytes);

// A Failure, or what a callback has thrown.
Napi::Value toJsError(Napi::Env env, std::exception_ptr failure);

}  // namespace fockspace::addon
