#include "addon/binding.hpp"

#include <utility>
#include <vector>

#include "runtime/error.hpp"

namespace fockspace::addon {
namespace {

std::vector<std::pair<const char*, Binding>>& registry() {
  static std::vector<std::pair<const char*, Binding>> bindings;
  return bindings;
}

}  // namespace

Napi::Value toJsError(Napi::Env env, std::exception_ptr failure) {
  const auto convert = [&](const Error& error) {
    Napi::Object value = Napi::Error::New(env, error.what()).Value();
    value["fockspaceCode"] = error.code;
    value["culprit"] = double(error.culprit);
    return value;
  };
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return error.Value();
  } catch (const Error& error) {
    return convert(error);
  } catch (const std::bad_alloc&) {
    return convert(
        {"OUT_OF_MEMORY", "The system refused more memory. Free some or make the problem smaller."});
  } catch (const std::exception& error) {
    return convert({"INTERNAL", std::string("The native core failed: ") + error.what()});
  }
}

Export::Export(const char* name, Binding binding) { registry().emplace_back(name, binding); }

void exportAll(Napi::Object exports) {
  for (const auto& [name, binding] : registry()) {
    const auto guarded = [call = binding](const Napi::CallbackInfo& info) -> Napi::Value {
      try {
        return call(info);
      } catch (const std::exception&) {
        napi_throw(info.Env(), toJsError(info.Env(), std::current_exception()));
        return {};
      }
    };
    exports[name] = Napi::Function::New(exports.Env(), guarded, name);
  }
}

}  // namespace fockspace::addon
