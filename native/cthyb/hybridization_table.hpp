// Δ(τ) for the determinants: a cubic on each of many equal intervals.
#pragma once

#include "cthyb/basics.hpp"
#include "cthyb/components.hpp"

namespace fockspace::cthyb {

// An operator as the bath sees it, at its absolute time.
struct Vertex {
  Tick time;
  int flavor;
};

template <typename Scalar>
class HybridizationTable {
 public:
  HybridizationTable(double beta, const Components& components, const PoleSum& delta);

  // Δ_ab(τ − τ′) for the line from c†_a(τ) to c_b(τ′).
  Scalar line(Vertex creator, Vertex annihilator) const {
    const Tick difference = creator.time - annihilator.time;
    const Scalar* cubic =
        &cubics_[starts_[creator.flavor * flavors_ + annihilator.flavor] + 4 * (difference >> shift_)];
    const double x = std::int32_t(difference & mask_);
    constexpr double signs[] = {1, -1};
    return signs[creator.time < annihilator.time] *
           (cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3])));
  }

  // The largest |Δ_ab(τ)|.
  double largest(int a, int b) const { return largest_[a * flavors_ + b]; }

 private:
  int flavors_, shift_;
  Tick mask_;
  Array<Scalar> cubics_;
  std::vector<std::size_t> starts_;
  std::vector<double> largest_;
};

}  // namespace fockspace::cthyb
