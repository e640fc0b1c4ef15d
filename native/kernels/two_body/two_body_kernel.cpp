#include "kernels/two_body/two_body_kernel.hpp"

namespace fockspace {
namespace {

constexpr std::size_t statesPerTask = 32768;

// The diagonal is Σ e(a) n(a) + Σ u(a, b) n(a) n(b), over a < b.
class DensityTerms {
 public:
  using Field = std::array<double, 64>;

  explicit DensityTerms(const TwoBodyTerms& operation) : couplings_(64) {
    for (const TwoBodyTerm& term : operation.terms) {
      if (term.created != term.annihilated) continue;
      const int a = std::countr_zero(term.created), b = std::bit_width(term.created) - 1;
      couplings_[a][b] += term.value.real();
      if (a != b) couplings_[b][a] += term.value.real();
    }
  }

  double energyOf(State state) const {
    double energy = 0;
    for (; state; state &= state - 1) energy += sumOver(state, couplings_[std::countr_zero(state)]);
    return energy;
  }

  // What the particles of a state add to the energy of each other mode.
  Field fieldOf(State state) const {
    Field field{};
    for (; state; state &= state - 1)
      std::ranges::transform(field, couplings_[std::countr_zero(state)], field.begin(), std::plus());
    return field;
  }

  static double sumOver(State state, const Field& field) {
    double sum = 0;
    for (; state; state &= state - 1) sum += field[std::countr_zero(state)];
    return sum;
  }

 private:
  std::vector<Field> couplings_;
};

}  // namespace

void TwoBodyKernel::writeDiagonal(float* diagonal, const Context& context) const {
  const DensityTerms density(*problem_.operation);
  const std::size_t parts = problem_.parts();
  for (const Layout::Block& block : problem_.layout->blocks()) {
    const std::size_t width = block.columns.size();
    std::vector<double> ofColumns;
    for (const State column : block.columns) ofColumns.push_back(density.energyOf(column));
    context.parallelRanges(
        block.rows.size(), 1 + statesPerTask / width, [&](std::size_t row, std::size_t end) {
          for (; row < end; ++row) {
            const double ofRow = density.energyOf(block.rows[row]);
            const DensityTerms::Field field = density.fieldOf(block.rows[row]);
            float* next = diagonal + (block.offset + row * width) * parts;
            for (std::size_t j = 0; j < width; ++j) {
              const float energy = ofRow + ofColumns[j] + DensityTerms::sumOver(block.columns[j], field);
              next[j * parts] = next[j * parts + parts - 1] = energy;
            }
          }
        });
  }
}

}  // namespace fockspace
