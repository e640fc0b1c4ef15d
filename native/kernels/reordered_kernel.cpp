#include "kernels/reordered_kernel.hpp"

#include <mutex>

#include "runtime/buffer.hpp"

namespace fockspace {
namespace {

constexpr std::size_t grain = 16384;

// For each outer position, twice the inner one, plus 1 if the signs differ.
using Places = Buffer<std::uint32_t>;

std::shared_ptr<const Places> placesOf(Orders orders, const Context& context) {
  auto places = std::make_shared<Places>(orders.outer.size());
  context.parallelRanges(places->size(), grain, [&](std::size_t begin, std::size_t end) {
    orders.outer.forEach(begin, end, [&](std::size_t i, Leader leader) {
      const Location inner = orders.inner.locate(leader.state);
      (*places)[i] = 2 * inner.index + (inner.amplitude.real() != leader.amplitude);
    });
  });
  return places;
}

double withSign(double value, std::uint32_t place) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) ^ std::uint64_t(place) << 63);
}

class ReorderedKernel final : public Kernel {
 public:
  ReorderedKernel(std::shared_ptr<const Kernel> inner, Orders from, Orders to, const Context& context)
      : Kernel(inner->rows(), inner->cols(), inner->isComplex()),
        inner_(std::move(inner)),
        isSquare_(&from.outer == &to.outer) {
    context.requireMemory(bytes(), "Reordering the vectors");
    sources_ = placesOf(from, context);
    targets_ = isSquare_ ? sources_ : placesOf(to, context);
  }

  std::size_t bytes() const override {
    return inner_->bytes() + (rows() + cols()) * (4 + 8 * doublesPerElement());
  }
  double cycles() const override { return inner_->cycles() + 4.0 * (rows() + cols()); }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    // Fresh pages would cost as much as the reordering, so the vectors are kept for the next application.
    Workspace workspace = exchangeWorkspace({});
    if (!workspace.x.data()) {
      workspace = {Buffer<double>(cols() * doublesPerElement()),
                   Buffer<double>(rows() * doublesPerElement())};
    }
    const double dot = isComplex() ? applyIn<2>(workspace, x, y, update, context)
                                   : applyIn<1>(workspace, x, y, update, context);
    exchangeWorkspace(std::move(workspace));
    return dot;
  }

 private:
  struct Workspace {
    Buffer<double> x, y;
  };

  Workspace exchangeWorkspace(Workspace workspace) const {
    std::lock_guard lock(mutex_);
    return std::exchange(spare_, std::move(workspace));
  }

  template <std::size_t parts>
  double applyIn(Workspace& workspace, const double* x, double* y, Update update,
                 const Context& context) const {
    double *innerX = workspace.x.data(), *innerY = workspace.y.data();
    const std::uint32_t *sources = sources_->data(), *targets = targets_->data();
    context.parallelRanges(cols(), grain, [=](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        for (std::size_t p = 0; p < parts; ++p) {
          innerX[sources[i] / 2 * parts + p] = withSign(x[i * parts + p], sources[i]);
        }
      }
    });
    double dot = inner_->apply(innerX, innerY, {update.scale, update.shift, 0}, context);
    const bool keepsDot = update.keep != 0 && isSquare_;
    dot += context.parallelSum((rows() + grain - 1) / grain, [=, size = rows()](std::size_t task, int) {
      double kept = 0;
      for (std::size_t i = task * grain, end = std::min(size, i + grain); i < end; ++i) {
        for (std::size_t p = 0, k = i * parts; p < parts; ++p, ++k) {
          const double old = update.keep != 0 ? update.keep * y[k] : 0;
          if (keepsDot) kept += x[k] * old;
          y[k] = old + withSign(innerY[targets[i] / 2 * parts + p], targets[i]);
        }
      }
      return kept;
    });
    return dot;
  }

  std::shared_ptr<const Kernel> inner_;
  bool isSquare_;
  std::shared_ptr<const Places> sources_, targets_;
  mutable std::mutex mutex_;
  mutable Workspace spare_;
};

}  // namespace

std::shared_ptr<const Kernel> reorderedKernel(std::shared_ptr<const Kernel> inner, Orders from, Orders to,
                                              const Context& context) {
  return std::make_shared<ReorderedKernel>(std::move(inner), from, to, context);
}

}  // namespace fockspace
