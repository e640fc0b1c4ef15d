#include "addon/binding.hpp"

namespace fockspace::addon {
namespace {

std::string declarations() { return Export::declareAll(); }
FOCKSPACE_EXPORT(declarations);

// Lets go of the object now. Jobs that use it keep it until they end.
void releaseHandle(AnyHandle handle) { handle.release(); }
FOCKSPACE_EXPORT(releaseHandle, handle);

void reportSize(AnyHandle handle) { handle.reportSize(); }
FOCKSPACE_EXPORT(reportSize, handle);

void requireMemory(const Context& context, double bytes, std::string purpose) {
  context.requireMemory(bytes, purpose);
}
FOCKSPACE_EXPORT(requireMemory, bytes, purpose);

}  // namespace
}  // namespace fockspace::addon
