#include <dlfcn.h>

#include "addon/binding.hpp"

namespace {

// Node unloads an addon with the last worker thread that loaded it, but our threads outlive that worker.
// Other linkers than Apple's see to this with -z nodelete.
void stayLoaded() {
#ifdef __APPLE__
  Dl_info self;
  if (dladdr(reinterpret_cast<void*>(stayLoaded), &self))
    dlopen(self.dli_fname, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
#endif
}

Napi::Object initialize(Napi::Env, Napi::Object exports) {
  stayLoaded();
  fockspace::addon::Export::addAllTo(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(fockspace, initialize)
