#include "addon/binding.hpp"

namespace {

Napi::Object initialize(Napi::Env, Napi::Object exports) {
  fockspace::addon::exportAll(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(fockspace, initialize)
