// Structs cross the boundary as plain objects with the same field names, and enums as strings:
//   FOCKSPACE_RECORD(Request, "SolveRequest", count, tolerance, seed);
//   FOCKSPACE_CHOICES(Method, "Method", {"auto", Method::automatic}, {"dense", Method::dense});
// The string is the name in TypeScript. A record must list every member; a std::optional is an optional
// field. For a type of the core, write these in fockspace::addon itself, and not in an unnamed namespace.
#pragma once

#include <algorithm>
#include <complex>
#include <cstring>
#include <tuple>

#include "addon/convert.hpp"

namespace fockspace::addon {

template <typename T>
struct Tag {};

template <typename Struct, typename Member>
struct Field {
  using Type = Member;
  const char* name;
  Member Struct::* member;
};

template <typename Struct, typename Member>
constexpr Field<Struct, Member> fieldOf(const char* name, Member Struct::* member) {
  return {name, member};
}

// FOCKSPACE_FIELDS(a, b) is fieldOf("a", &Struct::a), fieldOf("b", &Struct::b). A macro cannot call itself,
// so each rescan unfolds one more field, for up to 40.
#define FOCKSPACE_FIELDS(...) \
  FOCKSPACE_RESCAN_9(FOCKSPACE_RESCAN_9(FOCKSPACE_RESCAN_9(FOCKSPACE_FIELD(__VA_ARGS__))))
#define FOCKSPACE_FIELD(name, ...) \
  fieldOf(#name, &Struct::name) __VA_OPT__(, FOCKSPACE_NEXT_FIELD FOCKSPACE_PARENTHESES(__VA_ARGS__))
#define FOCKSPACE_NEXT_FIELD() FOCKSPACE_FIELD
#define FOCKSPACE_PARENTHESES ()
#define FOCKSPACE_RESCAN_9(...) FOCKSPACE_RESCAN_3(FOCKSPACE_RESCAN_3(FOCKSPACE_RESCAN_3(__VA_ARGS__)))
#define FOCKSPACE_RESCAN_3(...) FOCKSPACE_RESCAN(FOCKSPACE_RESCAN(FOCKSPACE_RESCAN(__VA_ARGS__)))
#define FOCKSPACE_RESCAN(...) __VA_ARGS__

// The structured binding compiles only if no member is left out.
#define FOCKSPACE_RECORD(Type, typeName, ...)                                           \
  [[maybe_unused]] inline auto recordOf(Tag<Type>) {                                    \
    using Struct = Type;                                                                \
    static_cast<void>([](Struct& all) { [[maybe_unused]] auto& [__VA_ARGS__] = all; }); \
    return std::pair(typeName, std::tuple(FOCKSPACE_FIELDS(__VA_ARGS__)));              \
  }                                                                                     \
  static_assert(std::is_class_v<Type>)

template <typename T>
  requires requires { recordOf(Tag<T>{}); }
struct Js<T> {
  static T read(Napi::Value value) {
    if (!value.IsObject()) throw Mismatch("an object");
    const auto object = value.As<Napi::Object>();
    T record{};
    forEachField([&]<typename Member>(Field<T, Member> field) {
      record.*field.member =
          readPart<Member>(object.Get(field.name), [&] { return std::string(".") + field.name; });
    });
    return record;
  }

  static Napi::Value write(Destination to, T record) {
    auto object = Napi::Object::New(to.env);
    forEachField([&](auto field) {
      const Napi::Value value = toJs(to, std::move(record.*field.member));
      if (!value.IsUndefined()) object.Set(field.name, value);
    });
    return object;
  }

  static std::string type(Declarations& known) {
    const std::string name = recordOf(Tag<T>{}).first;
    std::string text = "export interface " + name + " {\n";
    forEachField([&]<typename Member>(Field<T, Member> field) {
      text += std::string("readonly ") + field.name;
      if constexpr (requires { typename Js<Member>::Present; }) {
        text += "?: " + Js<typename Js<Member>::Present>::type(known) + ";\n";
      } else {
        text += ": " + Js<Member>::type(known) + ";\n";
      }
    });
    return known.declare(name, text + "}");
  }

 private:
  static void forEachField(auto visit) {
    std::apply([&](auto... fields) { (visit(fields), ...); }, recordOf(Tag<T>{}).second);
  }
};

template <typename Enum>
struct Choices {
  const char* typeName;
  std::vector<std::pair<const char*, Enum>> values;
};

#define FOCKSPACE_CHOICES(Type, typeName, ...)                                \
  [[maybe_unused]] inline const Choices<Type>& choicesOf(Tag<Type>) {         \
    static const auto& choices = *new Choices<Type>{typeName, {__VA_ARGS__}}; \
    return choices;                                                           \
  }                                                                           \
  static_assert(std::is_enum_v<Type>)

template <typename T>
  requires std::is_enum_v<T>
struct Js<T> {
  static T read(Napi::Value value) {
    char given[32] = "";
    napi_get_value_string_utf8(value.Env(), value, given, sizeof given, nullptr);
    for (const auto& [name, choice] : choicesOf(Tag<T>{}).values) {
      if (std::strcmp(name, given) == 0) return choice;
    }
    throw Mismatch(alternatives());
  }

  static Napi::Value write(Destination to, T given) {
    for (const auto& [name, choice] : choicesOf(Tag<T>{}).values) {
      if (choice == given) return Napi::String::New(to.env, name);
    }
    throw Mismatch(alternatives());
  }

  static std::string type(Declarations& known) {
    const std::string name = choicesOf(Tag<T>{}).typeName;
    return known.declare(name, "export type " + name + " = " + alternatives() + ";");
  }

 private:
  static std::string alternatives() {
    std::vector<std::string> names;
    for (const auto& [name, choice] : choicesOf(Tag<T>{}).values)
      names.push_back(std::string("'") + name + "'");
    return joined(names, " | ");
  }
};

struct ComplexParts {
  double re, im;
};
FOCKSPACE_RECORD(ComplexParts, "NativeComplex", re, im);

inline std::complex<double> complexOf(ComplexParts z) { return {z.re, z.im}; }

template <>
struct Js<std::complex<double>> : ReadVia<complexOf> {
  static Napi::Value write(Destination to, std::complex<double> z) {
    return toJs(to, ComplexParts{z.real(), z.imag()});
  }
};

}  // namespace fockspace::addon
