#include "algebra/spin_product.hpp"

#include "algebra/ladder_product.hpp"

namespace fockspace::algebra {
namespace {

enum Component : Letter { plus, minus, z };

// Removes the letters of one site from the front of a word.
Word takeSite(Word& word, Letter raising) {
  std::size_t length = 0;
  while (length < word.size() && word[length] <= raising + z) ++length;
  const Word site = word.first(length);
  word = word.subspan(length);
  return site;
}

// polynomial *= constant + slope·x
void multiplyLinear(Scratch<double>& polynomial, double constant, double slope) {
  polynomial.push_back(0);
  for (std::size_t power = polynomial.size() - 1; power > 0; --power) {
    polynomial[power] = constant * polynomial[power] + slope * polynomial[power - 1];
  }
  polynomial[0] *= constant;
}

}  // namespace

const Expansion& SpinProduct::operator()(Word left, Word right) {
  const std::size_t maxLength = left.size() + right.size();
  result_.clear();
  local_.clear();
  unshared_.clear();
  shared_.clear();
  while (!left.empty() && !right.empty()) {
    const Letter raising = alphabet_.raising(std::min(left[0], right[0]));
    const Word first = takeSite(left, raising), second = takeSite(right, raising);
    if (first.empty() || second.empty()) {
      for (const Letter letter : first.empty() ? second : first) unshared_.push_back(letter);
      continue;
    }
    const std::size_t begin = local_.size();
    if (alphabet_.multiplicity(raising) == 2) {
      multiplyHalf(raising, first[0] - raising, second[0] - raising);
    } else {
      multiplyLarger(raising, first, second);
    }
    if (local_.size() == begin) return result_;
    shared_.push_back({unshared_.size(), begin, local_.size(), begin});
  }
  for (const Letter letter : left.empty() ? right : left) unshared_.push_back(letter);
  combineSites(maxLength);
  return result_;
}

void SpinProduct::multiplyHalf(Letter raising, Letter left, Letter right) {
  const auto add = [&](Letter component, double weight) {
    const Letter letter = raising + component;
    local_.push({&letter, 1}, weight);
  };
  if (left == right) {
    if (left == z) local_.push({}, 0.25);
  } else if (left == z) {
    add(right, right == plus ? 0.5 : -0.5);
  } else if (right == z) {
    add(left, left == plus ? -0.5 : 0.5);
  } else {
    local_.push({}, 0.5);
    add(z, left == plus ? 1 : -1);
  }
}

void SpinProduct::multiplyLarger(Letter raising, Word left, Word right) {
  const auto count = [&](Word word, Component component) {
    return std::int64_t(std::ranges::count(word, raising + component));
  };
  const auto p = count(left, plus), q = count(left, minus), r = count(left, z);
  const auto P = count(right, plus), Q = count(right, minus), R = count(right, z);
  const std::int64_t multiplicity = alphabet_.multiplicity(raising);
  const std::size_t maxLength = left.size() + right.size();

  // Where P = Q, Sz^r passes through unchanged.
  const std::int64_t shifted = P == Q ? 0 : r, unshifted = R + r - shifted;
  budget_.spend(double(shifted), shifted);
  polynomial_.assign(1, 1.0);
  for (std::int64_t j = 0; j < shifted; ++j) multiplyLinear(polynomial_, double(P - Q), 1);
  for (std::int64_t k = 0; k <= std::min(q, P); ++k) {
    if (k > 0) multiplyLinear(polynomial_, double(q - P + 2 * Q - (k - 1)), -2);
    if (p + P - k >= multiplicity || q + Q - k >= multiplicity) continue;
    budget_.spend(double(polynomial_.size() - 1), maxLength);
    const double ways = pairings(q, P, k);
    for (std::size_t power = 0; power < polynomial_.size(); ++power) {
      if (polynomial_[power] == 0) continue;
      Letter* out = std::fill_n(local_.open(maxLength), p + P - k, raising + plus);
      out = std::fill_n(out, q + Q - k, raising + minus);
      local_.close(std::fill_n(out, power + unshifted, raising + z), ways * polynomial_[power]);
    }
  }
}

void SpinProduct::combineSites(std::size_t maxLength) {
  double count = 1;
  for (const auto& site : shared_) count *= double(site.end - site.begin);
  budget_.spend(count - 1, maxLength);
  const Word unshared = unshared_;
  for (;;) {
    Letter* out = result_.open(maxLength);
    double weight = 1;
    std::size_t copied = 0;
    for (const auto& site : shared_) {
      out = Expansion::append(unshared.subspan(copied, site.at - copied), out);
      out = Expansion::append(local_.word(site.chosen), out);
      weight *= local_.weight(site.chosen);
      copied = site.at;
    }
    result_.close(Expansion::append(unshared.subspan(copied), out), weight);

    // The next choice of one term on each site, like an odometer.
    auto site = shared_.begin();
    for (; site != shared_.end() && ++site->chosen == site->end; ++site) site->chosen = site->begin;
    if (site == shared_.end()) return;
  }
}

}  // namespace fockspace::algebra
