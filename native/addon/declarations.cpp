#include "addon/declarations.hpp"

#include "runtime/error.hpp"

namespace fockspace::addon {

std::string Declarations::declare(const std::string& name, const std::string& text) {
  if (texts_.try_emplace(name, text).first->second == text) return name;
  throw Error("INTERNAL", "Two types of the addon are called " + name + ".");
}

std::string Declarations::all() const {
  std::string all;
  for (const auto& [name, text] : texts_) all += text + "\n\n";
  return all;
}

std::string joined(const std::vector<std::string>& parts, const char* separator) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : separator) + part;
  return text;
}

}  // namespace fockspace::addon
