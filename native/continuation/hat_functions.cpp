#include "continuation/hat_functions.hpp"

namespace fockspace::continuation {
namespace {

// ∫ φ(ω) / (z − ω) dω over one interval, where φ falls from 1 to 0, or rises from 0 to 1.
struct Slopes {
  Complex falling, rising;
};

Slopes transformSlopes(double left, double right, Complex z) {
  const Complex t = (right - left) / (z - left);
  if (greens::magnitude(t) < 0.02) {  // the logarithms would cancel
    Complex rising = 0;
    for (int power = 8; power >= 1; --power) rising = t * (rising + 1.0 / (power + 1));
    return {t * (1.0 + rising) - rising, rising};
  }
  const Complex whole = std::log(z - left) - std::log(z - right), rising = whole / t - 1.0;
  return {whole - rising, rising};
}

}  // namespace

void transformHats(std::span<const double> nodes, Complex z, Complex* out) {
  // At a node, the logarithms of two intervals diverge and cancel.
  z.imag(std::max(z.imag(), 1e-30 * (nodes.back() - nodes.front())));
  Slopes before = transformSlopes(nodes[0], nodes[1], z);
  for (std::size_t j = 1; j + 1 < nodes.size(); ++j) {
    const Slopes after = transformSlopes(nodes[j], nodes[j + 1], z);
    out[j - 1] = (before.rising + after.falling) * (2 / (nodes[j + 1] - nodes[j - 1]));
    before = after;
  }
}

}  // namespace fockspace::continuation
