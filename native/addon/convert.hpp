// How a C++ type crosses the boundary. Js<T> has up to three functions:
//   T read(Napi::Value), which throws a Mismatch rather than coerce anything,
//   Napi::Value write(Destination, T),
//   std::string type(Declarations&), its name in TypeScript.
// This file has them for numbers, text, options, lists and callbacks; arrays.hpp, records.hpp and handle.hpp
// have the others.
#pragma once

#include <napi.h>

#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <variant>

#include "addon/declarations.hpp"

namespace fockspace::addon {

template <typename T>
struct Js;

struct Mismatch : std::exception {
  explicit Mismatch(std::string expected) : expected(std::move(expected)) {}

  std::string expected;
  std::string place;  // such as ".states[2].energy"
};

struct Destination {
  Napi::Env env;
  bool isFromBackground = false;
  std::size_t siblings = 1;  // how many values like this one the result holds
};

template <typename T>
Napi::Value toJs(Destination to, T value) {
  return Js<T>::write(to, std::move(value));
}

// Reads a part of a value. `place` names it, and is called only for a message.
template <typename T>
T readPart(Napi::Value value, auto place) {
  try {
    return Js<T>::read(value);
  } catch (Mismatch& mismatch) {
    mismatch.place = joined({place(), mismatch.place});
    throw;
  }
}

template <>
struct Js<void> {
  static void read(Napi::Value) {}
  static std::string type(Declarations&) { return "void"; }
};

template <>
struct Js<bool> {
  static bool read(Napi::Value value) {
    bool flag = false;
    if (napi_get_value_bool(value.Env(), value, &flag) != napi_ok) throw Mismatch("a boolean");
    return flag;
  }
  static Napi::Value write(Destination to, bool flag) { return Napi::Boolean::New(to.env, flag); }
  static std::string type(Declarations&) { return "boolean"; }
};

template <typename T>
  requires std::is_arithmetic_v<T>
struct Js<T> {
  static T read(Napi::Value value) {
    double number = 0;
    if (napi_get_value_double(value.Env(), value, &number) != napi_ok) throw Mismatch("a number");
    if constexpr (std::integral<T>) {
      using Limits = std::numeric_limits<T>;
      const bool isInRange = number >= double(Limits::min()) && number < double(Limits::max()) + 1;
      if (!isInRange || number != std::trunc(number)) throw Mismatch("an integer within its range");
    }
    return T(number);
  }
  static Napi::Value write(Destination to, T number) { return Napi::Number::New(to.env, double(number)); }
  static std::string type(Declarations&) { return "number"; }
};

template <>
struct Js<std::string> {
  static std::string read(Napi::Value value) {
    if (!value.IsString()) throw Mismatch("a string");
    return value.As<Napi::String>();
  }
  static Napi::Value write(Destination to, const std::string& text) {
    return Napi::String::New(to.env, text);
  }
  static std::string type(Declarations&) { return "string"; }
};

// Whatever JavaScript makes of it.
template <>
struct Js<Napi::Value> {
  static Napi::Value read(Napi::Value value) { return value; }
  static Napi::Value write(Destination, Napi::Value value) { return value; }
  static std::string type(Declarations&) { return "unknown"; }
};

template <typename T>
struct Js<std::optional<T>> {
  using Present = T;

  static std::optional<T> read(Napi::Value value) {
    if (value.IsUndefined()) return std::nullopt;
    return Js<T>::read(value);
  }
  static Napi::Value write(Destination to, std::optional<T> value) {
    return value ? toJs(to, std::move(*value)) : to.env.Undefined();
  }
  static std::string type(Declarations& known) { return joined({"(", Js<T>::type(known), ") | undefined"}); }
};

template <typename... Kinds>
struct Js<std::variant<Kinds...>> {
  static Napi::Value write(Destination to, std::variant<Kinds...> value) {
    return std::visit([&](auto& kind) { return toJs(to, std::move(kind)); }, value);
  }
  static std::string type(Declarations& known) { return joined({Js<Kinds>::type(known)...}, " | "); }
};

// A plain array. A std::vector of numbers is a typed array instead, so plain numbers need this name.
template <typename T>
struct List : std::vector<T> {};

template <typename Vector>
struct JsList {
  using Item = typename Vector::value_type;

  static Vector read(Napi::Value value) {
    if (!value.IsArray()) throw Mismatch("an array");
    const auto array = value.As<Napi::Array>();
    const std::uint32_t length = array.Length();
    Vector items;
    items.reserve(length);
    for (std::uint32_t k = 0; k < length; ++k)
      items.push_back(readPart<Item>(array.Get(k), [k] { return joined({"[", std::to_string(k), "]"}); }));
    return items;
  }
  static Napi::Value write(Destination to, Vector items) {
    auto array = Napi::Array::New(to.env);
    to.siblings *= items.size();
    for (std::uint32_t k = 0; k < items.size(); ++k) array.Set(k, toJs(to, std::move(items[k])));
    return array;
  }
  static std::string type(Declarations& known) {
    return joined({"readonly (", Js<Item>::type(known), ")[]"});
  }
};

template <typename T>
struct Js<List<T>> : JsList<List<T>> {};
template <typename T>
struct Js<std::vector<T>> : JsList<std::vector<T>> {};

// A function of JavaScript, for use while the call that received it lasts.
template <typename Signature>
struct Callback;

template <typename Result, typename... Arguments>
struct Callback<Result(Arguments...)> {
  Result operator()(Arguments... arguments) const {
    const Destination to{function.Env()};
    const Napi::Value answer = function.Call({toJs(to, std::move(arguments))...});
    return readPart<Result>(answer, [] { return " (the answer of a callback)"; });
  }

  Napi::Function function;
};

template <typename Result, typename... Arguments>
struct Js<Callback<Result(Arguments...)>> {
  static Callback<Result(Arguments...)> read(Napi::Value value) {
    if (!value.IsFunction()) throw Mismatch("a function");
    return {value.As<Napi::Function>()};
  }
  static std::string type(Declarations& known) {
    const std::string arguments = joined({Js<Arguments>::type(known)...}, ", ");
    return "(...values: [" + arguments + "]) => " + Js<Result>::type(known);
  }
};

// For a type that is built from a description: `template <> struct Js<Space> : ReadVia<makeSpace> {};`
template <auto make>
struct ReadVia;

template <typename T, typename Description, T (*make)(Description)>
struct ReadVia<make> {
  static T read(Napi::Value value) { return make(Js<Description>::read(value)); }
  static std::string type(Declarations& known) { return Js<Description>::type(known); }
};

}  // namespace fockspace::addon
