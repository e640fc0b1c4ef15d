// Lets JavaScript hold a native object.
// Finalizers wait for the event loop, so a synchronous loop would pile objects up. Each handle is therefore
// also watched through a weak reference, and new handles free the objects of collected ones.
#pragma once

#include <memory>

#include "addon/convert.hpp"
#include "runtime/error.hpp"
#include "runtime/resource.hpp"

namespace fockspace {
class Basis;
class Communicator;
class LinearMapSource;
}  // namespace fockspace

namespace fockspace::addon {

// What keeps handles apart for the type checker.
inline const char* handleKind(const Basis*) { return "basis"; }
inline const char* handleKind(const Communicator*) { return "communicator"; }
inline const char* handleKind(const LinearMapSource*) { return "operator"; }

class AnyHandle {
 public:
  explicit AnyHandle(Napi::Value value) : value_(value) {}
  static Napi::Value make(Napi::Env env, std::shared_ptr<const Resource> resource);

  std::shared_ptr<const Resource> resource() const;
  void release() const;
  // Tells the garbage collector how much the object holds by now.
  void reportSize() const;

 private:
  Napi::Value value_;
};

template <>
struct Js<AnyHandle> {
  static AnyHandle read(Napi::Value value) { return AnyHandle(value); }
  static std::string type(Declarations& known) {
    return known.declare("Handle",
                         "export interface Handle<Kind extends string = string> {\nreadonly kind: Kind;\n}");
  }
};

template <std::derived_from<Resource> T>
struct Js<std::shared_ptr<const T>> {
  static std::shared_ptr<const T> read(Napi::Value value) {
    auto object = std::dynamic_pointer_cast<const T>(AnyHandle(value).resource());
    if (!object) throw Error("INVALID_ARGUMENT", "Expected a native object of another kind.");
    return object;
  }
  static Napi::Value write(Destination to, std::shared_ptr<const T> object) {
    return AnyHandle::make(to.env, std::move(object));
  }
  static std::string type(Declarations& known) {
    return Js<AnyHandle>::type(known) + "<'" + handleKind(static_cast<const T*>(nullptr)) + "'>";
  }
};

// An argument that may build tables during the call. Report its size afterwards.
template <typename T>
struct Growing {
  const T* operator->() const { return object.get(); }

  std::shared_ptr<const T> object;
  AnyHandle handle;
};

template <typename T>
struct Js<Growing<T>> : Js<std::shared_ptr<const T>> {
  static Growing<T> read(Napi::Value value) {
    return {Js<std::shared_ptr<const T>>::read(value), AnyHandle(value)};
  }
};

}  // namespace fockspace::addon
