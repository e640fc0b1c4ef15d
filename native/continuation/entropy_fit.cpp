#include "continuation/entropy_fit.hpp"

#include "linalg/parallel_blas.hpp"
#include "linalg/typed_blas.hpp"

namespace fockspace::continuation {
namespace {

extern "C" void dposv_(const char* uplo, const int& n, const int& count, double* a, const int& lda, double* b,
                       const int& ldb, int& info, lapack::Length);

constexpr int mostSteps = 300, mostHalvings = 50;

double dot(const double* a, const double* b, std::size_t length) {
  return std::inner_product(a, a + length, b, 0.0);
}
double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return dot(a.data(), b.data(), a.size());
}

std::vector<std::size_t> offsetsOf(const std::vector<Component>& components) {
  std::vector<std::size_t> offsets{0};
  for (const Component& component : components) offsets.push_back(offsets.back() + component.data.size());
  return offsets;
}

// body(begin, end) over the hats, each of which takes `cost` operations. It may call LAPACK.
void forRanges(const Context& context, std::size_t hats, std::size_t cost, const auto& body) {
  const std::size_t grain = greens::pointsPerTask(cost);
  parallelBlas(context, (hats + grain - 1) / grain,
               [&](std::size_t task) { body(task * grain, std::min(hats, (task + 1) * grain)); });
}

// (eᵃ − eᵇ)/(a − b)
double slopeOfExp(double a, double b) {
  const double gap = std::abs(a - b);
  return std::exp(std::max(a, b)) * (gap == 0 ? 1 : -std::expm1(-gap) / gap);
}

}  // namespace

EntropyFit::EntropyFit(const std::vector<Component>& components, std::size_t dim,
                       std::span<const double> model, const Context& context)
    : components_(components),
      dim_(dim),
      model_(model),
      context_(context),
      offsets_(offsetsOf(components)),
      memory_(context.reserve(
          sizeof(double) * (std::pow(offsets_.back(), 2) + std::pow(components.size(), 2) * model.size()),
          "Maximum entropy for a block of " + std::to_string(dim) + " rows")),
      responses_(components.size() * components.size() * model.size()),
      hessian_(offsets_.back() * offsets_.back()) {}

// Turns tr E X_j into tr E M_j, in the place of the weights.
void EntropyFit::exponentiate(std::size_t begin, std::size_t end, Point& point) {
  const std::size_t hats = model_.size(), width = dim_ * dim_;
  const int n = int(dim_), length = 2 * n * n + 6 * n + 3;
  std::vector<Complex> work(length), weight(width);
  std::vector<double> realWork(length);
  std::vector<int> integerWork(length);
  for (std::size_t j = begin; j < end; ++j) {
    Complex* vectors = &point.vectors[j * width];
    double* exponents = &point.exponents[j * dim_];
    // LAPACK reads columns, and the columns of X are the conjugates of its rows.
    for (std::size_t c = 0; c < components_.size(); ++c)
      components_[c].matrix.addTo(vectors, dim_, point.weights[c * hats + j]);
    for (std::size_t e = 0; e < width; ++e) vectors[e] = std::conj(vectors[e]);
    int info = 0;
    if (dim_ == 1) {
      exponents[0] = std::exchange(vectors[0], 1).real();
    } else {
      lapack::zheevd_("V", "L", n, vectors, n, exponents, work.data(), length, realWork.data(), length,
                      integerWork.data(), length, info, 1, 1);
    }
    lapack::checkInfo(info, "zheevd");
    std::ranges::fill(weight, 0);
    for (std::size_t a = 0; a < dim_; ++a) {
      const double eigenvalue = model_[j] * std::exp(exponents[a]);
      const Complex* v = vectors + a * dim_;
      for (std::size_t e = 0; e < width; ++e) weight[e] += eigenvalue * v[e / dim_] * std::conj(v[e % dim_]);
    }
    for (std::size_t c = 0; c < components_.size(); ++c)
      point.weights[c * hats + j] = components_[c].matrix.of(weight.data(), dim_).real();
  }
}

EntropyFit::Point EntropyFit::evaluate(double alpha, std::vector<double> multipliers) {
  const std::size_t hats = model_.size();
  Point point{{std::move(multipliers), std::vector<double>(components_.size() * hats), alpha, 0},
              0,
              std::vector<double>(offsets_.back()),
              std::vector<double>(hats * dim_),
              std::vector<Complex>(hats * dim_ * dim_)};
  for (std::size_t c = 0; c < components_.size(); ++c) {
    for (std::size_t s = 0; s < components_[c].data.size(); ++s) {
      const double multiplier = point.multipliers[offsets_[c] + s], *row = &components_[c].kernel[s * hats];
      for (std::size_t j = 0; j < hats; ++j) point.weights[c * hats + j] += multiplier * row[j];
    }
  }
  forRanges(context_, hats, 100 * dim_ * dim_ * dim_,
            [&](std::size_t begin, std::size_t end) { exponentiate(begin, end, point); });
  for (std::size_t c = 0; c < components_.size(); ++c) {
    const auto& [matrix, kernel, data, unreachable, constant, slopes] = components_[c];
    const double* weights = &point.weights[c * hats];
    if (matrix.row == matrix.column) point.value += std::accumulate(weights, weights + hats, 0.0);
    point.chiSquared += unreachable;
    for (std::size_t s = 0; s < data.size(); ++s) {
      const double multiplier = point.multipliers[offsets_[c] + s];
      const double misfit = dot(&kernel[s * hats], weights, hats) - data[s];
      point.chiSquared += misfit * misfit;
      point.value += multiplier * (alpha * multiplier / 2 - data[s]);
      point.gradient[offsets_[c] + s] = misfit + alpha * multiplier;
    }
  }
  return point;
}

// In the eigenbasis of X, d exp(X)_ab = dX_ab·slopeOfExp(x_a, x_b). So the responses are B Bᵀ, where a row of
// B has the real numbers of one E in that basis, times the roots of the slopes.
void EntropyFit::differentiate(std::size_t begin, std::size_t end, const Point& point) {
  const std::size_t hats = model_.size(), width = dim_ * dim_, count = components_.size();
  std::vector<double> rows(count * width), products(count * count);
  for (std::size_t j = begin; j < end; ++j) {
    for (std::size_t a = 0; a < dim_; ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        const Complex *left = &point.vectors[j * width + a * dim_], *right = left - (a - b) * dim_;
        const double slope = slopeOfExp(point.exponents[j * dim_ + a], point.exponents[j * dim_ + b]);
        const double root = std::sqrt((a == b ? 1 : 2) * model_[j] * slope);
        for (std::size_t c = 0; c < count; ++c) {
          const auto& [row, column, phase] = components_[c].matrix;
          const Complex element =
              phase * std::conj(left[row]) * right[column] + std::conj(phase * left[column]) * right[row];
          rows[c * width + b * dim_ + a] = root * element.imag();
          rows[c * width + a * dim_ + b] = root * element.real();
        }
      }
    }
    lapack::gemm("T", "N", count, count, width, 1, rows.data(), width, rows.data(), width, 0, products.data(),
                 count);
    for (std::size_t e = 0; e < count * count; ++e) responses_[e * hats + j] = products[e];
  }
}

// The lower triangle of R·responses·Rᵀ + α, by columns.
void EntropyFit::fillHessian(const Point& point) {
  const std::size_t hats = model_.size(), count = components_.size(), size = offsets_.back();
  forRanges(context_, hats, count * count * dim_ * dim_,
            [&](std::size_t begin, std::size_t end) { differentiate(begin, end, point); });
  parallelBlas(context_, count, [&](std::size_t c) {
    std::vector<double> weighted;
    for (std::size_t other = c; other < count; ++other) {
      const double* response = &responses_[(c * count + other) * hats];
      weighted = components_[other].kernel;
      for (std::size_t at = 0; at < weighted.size(); at += hats) {
        for (std::size_t j = 0; j < hats; ++j) weighted[at + j] *= response[j];
      }
      if (weighted.empty() || components_[c].data.empty()) continue;
      lapack::gemm("T", "N", components_[other].data.size(), components_[c].data.size(), hats, 1,
                   weighted.data(), hats, components_[c].kernel.data(), hats, 0,
                   &hessian_[offsets_[c] * size + offsets_[other]], size);
    }
  });
  constexpr double beyondRounding = 1 + 1e-13;  // keeps it positive where sharp peaks make it singular
  for (std::size_t i = 0; i < size; ++i)
    hessian_[i * (size + 1)] = beyondRounding * hessian_[i * (size + 1)] + point.alpha;
}

// The step is to be subtracted.
std::optional<std::vector<double>> EntropyFit::newtonStep(const Point& point) {
  fillHessian(point);
  std::vector<double> step = point.gradient;
  const int size = lapack::checkedInt(step.size(), "The block");
  int info = 0;
  const BlasScope scope(context_);
  dposv_("L", size, 1, hessian_.data(), size, step.data(), size, info, 1);
  if (info != 0 || !std::isfinite(dot(step, step))) return std::nullopt;
  return step;
}

std::optional<EntropyFit::Point> EntropyFit::searchLine(const Point& from, const std::vector<double>& step) {
  double length = 1;
  for (int halvings = 0; halvings < mostHalvings; ++halvings, length /= 2) {
    std::vector<double> multipliers = from.multipliers;
    for (std::size_t i = 0; i < step.size(); ++i) multipliers[i] -= length * step[i];
    Point next = evaluate(from.alpha, std::move(multipliers));
    if (!std::isfinite(next.chiSquared)) continue;
    // Near the minimum, rounding hides the fall of F, but not its slopes at both ends of the step.
    const double slope = dot(from.gradient, step);
    const bool isNear = slope < 1e-6 * std::abs(from.value) && dot(next.gradient, step) > -slope / 2;
    if (isNear || next.value <= from.value - 1e-4 * length * slope) return next;
  }
  return std::nullopt;
}

EntropyFit::Solution EntropyFit::start() {
  Point point = evaluate(1, std::vector<double>(offsets_.back()));
  fillHessian(point);
  for (std::size_t i = 0; i < offsets_.back(); ++i)
    point.alpha = std::max(point.alpha, 10 * hessian_[i * (offsets_.back() + 1)]);
  return point;
}

std::optional<EntropyFit::Solution> EntropyFit::solve(double alpha, const Solution& nearby) {
  std::optional<Point> point = evaluate(alpha, nearby.multipliers);
  for (int steps = 0; point && steps < mostSteps; ++steps) {
    // χ²/2 + α·entropy is within |∇F|²/2 of its minimum.
    if (dot(point->gradient, point->gradient) <= 1e-6 * (1 + point->chiSquared)) return point;
    context_.checkpoint();
    const auto step = newtonStep(*point);
    point = step ? searchLine(*point, *step) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace fockspace::continuation
