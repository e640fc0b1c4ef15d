#include "cthyb/components.hpp"

#include <algorithm>

namespace fockspace::cthyb {

Components::Components(const MatrixPattern& pattern) : flavors(pattern.flavors), blockOf(flavors) {
  std::vector<int> sharers(2 * flavors * flavors + 1);
  for (const auto* codes : {&pattern.realParts, &pattern.imaginaryParts}) {
    for (const int code : *codes) {
      ++sharers.at(std::abs(code));
      count = std::max(count, std::abs(code));
    }
  }
  const auto partOf = [&](int code) -> Part {
    if (code == 0) return {0, 0, 0};
    const double sign = code > 0 ? 1 : -1;
    return {std::abs(code) - 1, sign, sign / sharers[std::abs(code)]};
  };
  for (int k = 0; k < flavors * flavors; ++k)
    elements_.push_back({partOf(pattern.realParts.at(k)), partOf(pattern.imaginaryParts.at(k))});

  const auto labels = connectedFlavors(flavors, [&](int a, int b) { return !at(a, b).vanishes(); });
  for (int a = 0; a < flavors; ++a) {
    if (labels[a] == a) blocks.emplace_back();
    blockOf[a] = labels[a] == a ? int(blocks.size()) - 1 : blockOf[labels[a]];
    blocks[blockOf[a]].push_back(a);
  }
  // A symmetry maps whole blocks onto each other, so a block is new if one of its diagonal elements is.
  std::vector<bool> isHeld(count);
  for (const auto& block : blocks) {
    if (isHeld[at(block[0], block[0]).real.component]) continue;
    for (const int a : block) {
      representatives.push_back(a);
      isHeld[at(a, a).real.component] = true;
    }
  }
}

std::vector<int> Components::firstOfEqualElements() const {
  const auto same = [](Part x, Part y) { return x.component == y.component && x.sign == y.sign; };
  std::vector<int> firsts;
  for (const Element& element : elements_) {
    const auto first = std::ranges::find_if(elements_, [&](const Element& other) {
      return same(element.real, other.real) && same(element.imaginary, other.imaginary);
    });
    firsts.push_back(int(first - elements_.begin()));
  }
  return firsts;
}

}  // namespace fockspace::cthyb
