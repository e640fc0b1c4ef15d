// A native object that JavaScript holds through a handle.
#pragma once

#include <cstddef>

namespace fockspace {

class Resource {
 public:
  virtual ~Resource() = default;
  // Memory held at present. Any thread may ask at any time.
  virtual std::size_t bytes() const = 0;
};

}  // namespace fockspace
