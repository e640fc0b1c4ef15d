// Exports a C++ function to JavaScript so that no exception escapes it.
#pragma once

#include <napi.h>

#include <exception>

namespace fockspace::addon {

using Binding = Napi::Value (*)(const Napi::CallbackInfo&);

// `const Export add("add", binding);` at file scope makes the binding a function of the addon.
struct Export {
  Export(const char* name, Binding binding);
};

void exportAll(Napi::Object exports);

// An Error with `fockspaceCode` and `culprit`, from which lib/runtime/native.ts makes a FockspaceError.
Napi::Value toJsError(Napi::Env env, std::exception_ptr failure);

}  // namespace fockspace::addon
