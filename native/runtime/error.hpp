// The failures that the core reports. The addon turns each into a FockspaceError with the same code.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace fockspace {

class Error : public std::runtime_error {
 public:
  // `code` is an ErrorCode of lib/runtime/errors.ts. `culprit` is the position of the term (or other listed
  // input) at fault, so that the caller, who knows the names, can add it to the message.
  Error(const char* code, const std::string& message, std::int64_t culprit = -1)
      : std::runtime_error(message), code(code), culprit(culprit) {}

  const char* code;
  std::int64_t culprit;
  double neededBytes = 0;  // of a refusal for lack of memory
};

// Unwinds work that its caller no longer wants.
class Aborted : public Error {
 public:
  Aborted() : Error("ABORTED", "The work was aborted.") {}
};

}  // namespace fockspace
