#include "kernels/reordered_kernel.hpp"

#include "kernels/spare_buffer.hpp"

namespace fockspace {
namespace {

constexpr std::size_t grain = 16384;

// Both directions gather: threads that scatter would write to the same cache lines.
class Gather {
 public:
  Gather(const StateTable& from, const StateTable& to, const Context& context)
      : size_(to.size()), places_(size_ + lookahead) {
    context.parallelRanges(size_, grain, [&](std::size_t begin, std::size_t end) {
      to.forEach(begin, end, [&](std::size_t i, Representative representative) {
        const Location source = from.locate(representative.state);
        places_[i] = 2 * source.index + (source.amplitude.real() != representative.amplitude);
      });
    });
  }

  // y = keep y + the reordered x. Returns keep <bra|y> of the old y, if there is a bra.
  template <std::size_t parts>
  double run(const double* x, double keep, double* y, const double* bra, const Context& context) const {
    const std::uint32_t* places = places_.data();
    return context.parallelSum((size_ + grain - 1) / grain, [=, size = size_](std::size_t task, int) {
      double kept = 0;
      for (std::size_t i = task * grain, end = std::min(size, i + grain); i < end; ++i) {
        __builtin_prefetch(x + places[i + lookahead] / 2 * parts);
        for (std::size_t p = 0, k = i * parts; p < parts; ++p, ++k) {
          const double old = keep != 0 ? keep * y[k] : 0;
          if (keep != 0 && bra) kept += bra[k] * old;
          y[k] = old + withSign(x[places[i] / 2 * parts + p], places[i]);
        }
      }
      return kept;
    });
  }

 private:
  static constexpr std::size_t lookahead = 64;

  static double withSign(double value, std::uint32_t place) {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) ^ std::uint64_t(place) << 63);
  }

  std::size_t size_;
  Buffer<std::uint32_t> places_;  // twice the position in x, plus 1 if the signs differ
};

KernelCost costAround(const Kernel& inner) {
  return reorderingCost(inner.rows() + inner.cols(), inner.isComplex());
}

class ReorderedKernel final : public Kernel {
 public:
  ReorderedKernel(std::shared_ptr<const Kernel> inner, Orders from, Orders to, const Context& context)
      : Kernel(inner->rows(), inner->cols(), inner->isComplex()),
        inner_(std::move(inner)),
        isSquare_(&from.outer == &to.outer),
        inwards_(from.outer, from.inner, context),
        outwards_(to.inner, to.outer, context),
        innerX_(cols() * doublesPerElement()),
        innerY_(rows() * doublesPerElement()) {}

  std::size_t bytes() const override { return inner_->bytes() + costAround(*inner_).bytes; }
  double cycles() const override { return inner_->cycles() + costAround(*inner_).cycles; }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    const SpareBuffer::Loan innerX(innerX_), innerY(innerY_);
    const auto gather = isComplex() ? &Gather::run<2> : &Gather::run<1>;
    (inwards_.*gather)(x, 0, innerX.data(), nullptr, context);
    double dot = inner_->apply(innerX.data(), innerY.data(), {update.scale, update.shift, 0}, context);
    dot += (outwards_.*gather)(innerY.data(), update.keep, y, isSquare_ ? x : nullptr, context);
    return dot;
  }

 private:
  std::shared_ptr<const Kernel> inner_;
  bool isSquare_;
  Gather inwards_, outwards_;
  SpareBuffer innerX_, innerY_;
};

}  // namespace

KernelCost reorderingCost(double elements, bool isComplex) {
  return {4 * elements, elements * (sizeof(std::uint32_t) + (isComplex ? 16 : 8))};
}

std::shared_ptr<const Kernel> reorderedKernel(std::shared_ptr<const Kernel> inner, Orders from, Orders to,
                                              const Context& context) {
  return std::make_shared<ReorderedKernel>(std::move(inner), from, to, context);
}

}  // namespace fockspace
