#include "addon/failure.hpp"

#include "runtime/error.hpp"

namespace fockspace::addon {

Napi::Value toJsError(Napi::Env env, std::exception_ptr thrown) {
  Failure failure{"INTERNAL", "", {}, {}};
  try {
    std::rethrow_exception(thrown);
  } catch (const Napi::Error& error) {
    return error.Value();
  } catch (const Error& error) {
    failure = {error.code, error.what(), {}, {}};
    if (error.culprit >= 0) failure.culprit = error.culprit;
    if (error.neededBytes > 0) failure.neededBytes = error.neededBytes;
  } catch (const Mismatch& mismatch) {
    failure.message = "The native core expected " + mismatch.expected + " for " + mismatch.place + ".";
  } catch (const std::bad_alloc&) {
    failure = {
        "OUT_OF_MEMORY", "The system refused more memory. Free some or make the problem smaller.", {}, {}};
  } catch (const std::exception& error) {
    failure.message = std::string("The native core failed: ") + error.what();
  }
  return toJs({env}, std::move(failure));
}

}  // namespace fockspace::addon
