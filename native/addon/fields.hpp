// Numbers and flags, as arguments or as members of a plain object.
#pragma once

#include <napi.h>

namespace fockspace::addon {

inline Napi::Value field(Napi::Value object, const char* key) { return object.As<Napi::Object>().Get(key); }

inline double numberOf(Napi::Value value) { return value.As<Napi::Number>(); }
inline std::size_t sizeOf(Napi::Value value) { return value.As<Napi::Number>().Int64Value(); }

inline double numberIn(Napi::Value object, const char* key) { return numberOf(field(object, key)); }
inline std::size_t sizeIn(Napi::Value object, const char* key) { return sizeOf(field(object, key)); }
inline bool flagIn(Napi::Value object, const char* key) { return field(object, key).As<Napi::Boolean>(); }

}  // namespace fockspace::addon
