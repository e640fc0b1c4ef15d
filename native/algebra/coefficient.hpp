// A complex number that knows how much rounding went into each part, so that cancellation needs no absolute
// threshold: a part is zero when it is smaller than its own noise.
#pragma once

#include <algorithm>
#include <cmath>

namespace fockspace::algebra {

struct Coefficient {
  double re = 0, im = 0;
  double reNoise = 0, imNoise = 0;

  static constexpr double roundoff = 0x1p-53;
  static constexpr double inputNoise = 0x1p-49;  // relative; the caller computed the number somehow
  // Worst-case bounds outgrow true errors in a recurrence, so a product inherits no more than this.
  static constexpr double largestInheritedNoise = 0x1p-44;

  static Coefficient of(double re, double im = 0) {
    return {re, im, inputNoise * std::abs(re), inputNoise * std::abs(im)};
  }

  bool isZero() const { return re == 0 && im == 0; }
  bool isFinite() const { return std::isfinite(re) && std::isfinite(im); }
  Coefficient conj() const { return {re, -im, reNoise, imNoise}; }

  Coefficient times(double factor) const {
    return {re * factor, im * factor, reNoise * std::abs(factor), imNoise * std::abs(factor)};
  }

  double relativeNoise() const {
    if (isZero()) return inputNoise;
    return std::clamp((reNoise + imNoise) / (std::abs(re) + std::abs(im)), inputNoise, largestInheritedNoise);
  }

  // `noise` is the larger relativeNoise of the two, which a loop works out beforehand.
  static Coefficient product(const Coefficient& a, const Coefficient& b, double noise) {
    const double rr = a.re * b.re;
    if (a.im == 0 && b.im == 0) return {rr, 0, noise * std::abs(rr), 0};
    const double ii = a.im * b.im, ri = a.re * b.im, ir = a.im * b.re;
    Coefficient result{rr - ii, ri + ir, noise * std::max(std::abs(rr), std::abs(ii)),
                       noise * std::max(std::abs(ri), std::abs(ir))};
    result.dropNoise();
    return result;
  }

  friend Coefficient operator*(const Coefficient& a, const Coefficient& b) {
    return product(a, b, std::max(a.relativeNoise(), b.relativeNoise()));
  }

  // What has cancelled leaves no noise behind, so 1 - 1 + 1e-20 is 1e-20.
  void operator+=(const Coefficient& other) {
    if (isZero()) {
      *this = other;
      return;
    }
    re += other.re;
    im += other.im;
    reNoise = std::max(reNoise, other.reNoise) + roundoff * std::abs(re);
    imNoise = std::max(imNoise, other.imNoise) + roundoff * std::abs(im);
    dropNoise();
  }

 private:
  // The comparisons are strict, so that an infinity survives to be reported.
  void dropNoise() {
    const bool isAllNoise = std::abs(re) + std::abs(im) < reNoise + imNoise;
    // Each part goes if it is below its own noise, and both go if together they are.
    if (isAllNoise || std::abs(re) < reNoise) re = reNoise = 0;
    if (isAllNoise || std::abs(im) < imNoise) im = imNoise = 0;
  }
};

}  // namespace fockspace::algebra
