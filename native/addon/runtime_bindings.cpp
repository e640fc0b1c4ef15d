#include "addon/binding.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"

namespace fockspace::addon {
namespace {

const Export releaseHandleExport("releaseHandle", [](const Napi::CallbackInfo& info) {
  releaseHandle(info[0]);
  return info.Env().Undefined();
});

const Export reportSizeExport("reportSize", [](const Napi::CallbackInfo& info) {
  reportSize(info[0]);
  return info.Env().Undefined();
});

const Export requireMemoryExport("requireMemory", [](const Napi::CallbackInfo& info) {
  foregroundContext(info.Env()).requireMemory(info[0].As<Napi::Number>(), info[1].As<Napi::String>());
  return info.Env().Undefined();
});

}  // namespace
}  // namespace fockspace::addon
