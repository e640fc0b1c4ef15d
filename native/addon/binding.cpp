#include "addon/binding.hpp"

#include <iterator>
#include <sstream>

#include "addon/failure.hpp"

namespace fockspace::addon {
namespace {

// By name. Never destroyed, like the functions' other data: a worker thread may call them to the last.
std::map<std::string, const Export*>& allExports() {
  static auto& exports = *new std::map<std::string, const Export*>;
  return exports;
}

std::vector<std::string> namesIn(std::string list) {
  std::ranges::replace(list, ',', ' ');
  std::istringstream words(list);
  return {std::istream_iterator<std::string>(words), {}};
}

}  // namespace

void Export::enlist() const { allExports().emplace(name_, new Export(*this)); }

std::string Export::parameterName(const char* parameterNames, std::size_t position) {
  const auto names = namesIn(parameterNames);
  return position < names.size() ? names[position] : "control";
}

void Export::addAllTo(Napi::Object exports) {
  for (const auto& [name, binding] : allExports()) {
    const auto guarded = [&call = binding->call_](const Napi::CallbackInfo& info) -> Napi::Value {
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

std::string Export::declareAll() {
  Declarations known;
  Js<Failure>::type(known);
  Js<ProgressReport>::type(known);
  std::string functions;
  for (const auto& [name, binding] : allExports()) {
    auto [parameters, result] = binding->signature_(known);
    const bool isJob = !parameters.empty() && parameters.back().starts_with("JobControl");
    if (namesIn(binding->parameterNames_).size() + isJob != parameters.size())
      throw Error("INTERNAL", "The export of " + name + " does not name each parameter.");
    for (std::size_t k = 0; k < parameters.size(); ++k)
      parameters[k].insert(0, parameterName(binding->parameterNames_, k) + ": ");
    functions += "readonly " + name + ": (" + joined(parameters, ", ") + ") => " + result + ";\n";
  }
  return known.all() + "export interface Addon {\n" + functions + "}\n";
}

}  // namespace fockspace::addon
