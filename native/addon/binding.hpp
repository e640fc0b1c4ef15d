// The one way to give JavaScript a C++ function:
//   double basisDim(const Context& context, std::shared_ptr<const Basis> basis) { ... }
//   FOCKSPACE_EXPORT(basisDim, basis);
// Arguments and result are converted as convert.hpp describes, and no exception escapes. A first parameter
// `const Context&` or `Napi::Env` is supplied here. A function that returns Work runs as a job.
//
// `npm run addon-types` writes the TypeScript declarations of all these functions to lib/runtime/addon.ts,
// and a test fails while that file is out of date.
#pragma once

#include <functional>

#include "addon/arrays.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "addon/records.hpp"

// The names of the parameters are for the declaration and for messages.
#define FOCKSPACE_EXPORT(function, ...) const Export function##Export(#function, #__VA_ARGS__, function)

namespace fockspace::addon {

struct Signature {
  std::vector<std::string> parameters;
  std::string result;
};

class Export {
 public:
  template <typename Result, typename... Parameters>
  Export(const char* name, const char* parameterNames, Result (*function)(Parameters...))
      : Export(
            name, parameterNames,
            [function](Napi::Env, auto... given) { return function(std::move(given)...); },
            Tag<Result(Parameters...)>{}) {}

  template <typename Result, typename... Parameters>
  Export(const char* name, const char* parameterNames, Result (*function)(Napi::Env, Parameters...))
      : Export(name, parameterNames, function, Tag<Result(Parameters...)>{}) {}

  template <typename Result, typename... Parameters>
  Export(const char* name, const char* parameterNames, Result (*function)(const Context&, Parameters...))
      : Export(
            name, parameterNames,
            [function](Napi::Env env, auto... given) {
              return function(foregroundContext(env), std::move(given)...);
            },
            Tag<Result(Parameters...)>{}) {}

  // Makes every function a member of the addon.
  static void addAllTo(Napi::Object exports);
  // The text of lib/runtime/addon.ts.
  static std::string declareAll();

 private:
  template <typename Call, typename Result, typename... Parameters>
  Export(const char* name, const char* parameterNames, Call call, Tag<Result(Parameters...)>)
      : name_(name), parameterNames_(parameterNames) {
    call_ = [parameterNames, call](const Napi::CallbackInfo& info) -> Napi::Value {
      auto arguments = readArguments<std::decay_t<Parameters>...>(info, parameterNames,
                                                                  std::index_sequence_for<Parameters...>());
      if constexpr (std::is_void_v<Result>) {
        std::apply(call, std::move(arguments));
        return info.Env().Undefined();
      } else if constexpr (isWork<Result>) {
        return std::apply(call, std::move(arguments))
            .start(readArgument<JobControl>(info, sizeof...(Parameters), parameterNames));
      } else {
        return toJs({info.Env()}, std::apply(call, std::move(arguments)));
      }
    };
    signature_ = [](Declarations& known) {
      Signature signature{{Js<std::decay_t<Parameters>>::type(known)...}, Js<Result>::type(known)};
      if constexpr (isWork<Result>) signature.parameters.push_back(Result::controlType(known));
      return signature;
    };
    enlist();
  }

  template <typename T>
  static T readArgument(const Napi::CallbackInfo& info, std::size_t position, const char* parameterNames) {
    return readPart<T>(info[position], [&] { return parameterName(parameterNames, position); });
  }

  template <typename... Types, std::size_t... positions>
  static std::tuple<Napi::Env, Types...> readArguments(const Napi::CallbackInfo& info,
                                                       [[maybe_unused]] const char* parameterNames,
                                                       std::index_sequence<positions...>) {
    return {info.Env(), readArgument<Types>(info, positions, parameterNames)...};
  }

  void enlist() const;
  static std::string parameterName(const char* parameterNames, std::size_t position);

  const char *name_, *parameterNames_;
  std::function<Napi::Value(const Napi::CallbackInfo&)> call_;
  Signature (*signature_)(Declarations&);
};

}  // namespace fockspace::addon
