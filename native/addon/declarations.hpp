// Collects the TypeScript declarations of the types that cross the boundary.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace fockspace::addon {

class Declarations {
 public:
  // Returns the name. Several C++ types may share one, if their declarations agree.
  std::string declare(const std::string& name, const std::string& text);
  std::string all() const;

 private:
  std::map<std::string, std::string> texts_;
};

std::string joined(const std::vector<std::string>& parts, const char* separator = "");

}  // namespace fockspace::addon
