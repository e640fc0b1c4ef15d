#include "linalg/vector_ops.hpp"

#include <cmath>

#include "runtime/communicator.hpp"
#include "runtime/random.hpp"
#include "simd/routines.hpp"

namespace fockspace {
namespace {

// Doubles in a task: one range of a vector stays in the second-level cache while others stream past.
constexpr std::size_t grain = 16384;

const simd::Routines& routines() { return simd::fastest(); }

}  // namespace

// Σ body(begin, length)
template <typename Body>
double VectorOps::sumOverRanges(Body body) const {
  return total(context_.parallelSum((doubles_ + grain - 1) / grain, [&](std::size_t task, int) {
    return body(task * grain, std::min(grain, doubles_ - task * grain));
  }));
}

double VectorOps::total(double part) const { return share_.comm ? share_.comm->sum(context_, part) : part; }

void VectorOps::total(std::span<Complex> parts) const {
  if (!share_.comm) return;
  share_.comm->allReduce(context_, {reinterpret_cast<double*>(parts.data()), 2 * parts.size()},
                         Communicator::Reduction::sum);
}

double VectorOps::least(double value) const {
  if (share_.comm) share_.comm->allReduce(context_, {&value, 1}, Communicator::Reduction::min);
  return value;
}

void VectorOps::agreeOn(std::span<double> values) const {
  if (share_.comm) share_.comm->broadcast(context_, values.data(), values.size_bytes(), 0);
}

template <typename Real>
void VectorOps::randomize(Real* y, std::uint64_t seed) const {
  const Share::Origin whole{0, share_.begin};
  const auto origins = share_.origins.empty() ? std::span(&whole, 1) : share_.origins;
  const std::size_t parts = isComplex_ ? 2 : 1;
  context_.parallelRanges(doubles_, grain, [&](std::size_t i, std::size_t end) {
    for (auto next = std::ranges::upper_bound(origins, i / parts, {}, &Share::Origin::here); i < end;
         ++next) {
      const std::size_t shift = parts * (next[-1].serial - next[-1].here);
      const std::size_t stop = next == origins.end() ? end : std::min(end, parts * next->here);
      for (; i < stop; ++i) y[i] = randomAt(seed, shift + i);
      if (next == origins.end()) break;
    }
  });
}

template void VectorOps::randomize(double*, std::uint64_t) const;
template void VectorOps::randomize(float*, std::uint64_t) const;

double VectorOps::dot(const double* x, const double* y) const {
  return sumOverRanges([=](std::size_t at, std::size_t n) { return routines().dot(x + at, y + at, n); });
}

double VectorOps::imaginaryDot(const double* x, const double* y) const {
  if (!isComplex_) return 0;
  return sumOverRanges(
      [=](std::size_t at, std::size_t n) { return routines().imaginaryDot(x + at, y + at, n); });
}

double VectorOps::combine(double a, const double* x, double keep, double* y) const {
  return sumOverRanges(
      [=](std::size_t at, std::size_t n) { return routines().combine(a, 0, x + at, keep, y + at, n); });
}

double VectorOps::subtractAndAccumulate(double a, const double* x, double* y, double b, double* sum) const {
  return sumOverRanges([=](std::size_t at, std::size_t n) {
    routines().combine(b, 0, x + at, 1, sum + at, n);
    return routines().combine(-a, 0, x + at, 1, y + at, n);
  });
}

double VectorOps::normalize(double* y) const {
  const double norm = std::sqrt(dot(y, y));
  if (norm > 0) combine(1 / norm, y, 0, y);
  return norm;
}

std::vector<Complex> VectorOps::overlaps(Vectors vectors, const double* y) const {
  const std::size_t count = vectors.size();
  std::vector<Complex> parts((doubles_ + grain - 1) / grain * count), sums(count);
  if (count == 0) return sums;
  context_.parallelRanges(doubles_, grain, [&](std::size_t at, std::size_t end) {
    Complex* part = &parts[at / grain * count];
    for (const double* x : vectors) {
      *part++ = {routines().dot(x + at, y + at, end - at),
                 isComplex_ ? routines().imaginaryDot(x + at, y + at, end - at) : 0};
    }
  });
  for (std::size_t k = 0; k < parts.size(); ++k) sums[k % count] += parts[k];
  total(sums);
  return sums;
}

double VectorOps::projectOut(Vectors basis, double* y) const {
  if (basis.empty()) return dot(y, y);
  const std::vector<Complex> along = overlaps(basis, y);
  return sumOverRanges([&](std::size_t at, std::size_t n) {
    double squaredNorm = 0;
    for (std::size_t j = 0; j < basis.size(); ++j) {
      squaredNorm = routines().combine(-along[j].real(), -along[j].imag(), basis[j] + at, 1, y + at, n);
    }
    return squaredNorm;
  });
}

// A projection that keeps most of the norm leaves y orthogonal to working precision (Daniel, Gragg, Kaufman
// and Stewart).
double VectorOps::orthogonalize(Vectors basis, double* y) const {
  double before = dot(y, y);
  for (int attempt = 0; attempt < 3; ++attempt) {
    const double after = projectOut(basis, y);
    if (after > before / 2) return after;
    before = after;
  }
  return 0;
}

void VectorOps::mix(std::span<double* const> vectors, const double* mixing, std::size_t count) const {
  constexpr std::size_t piece = 512;
  const std::size_t inputs = vectors.size();
  context_.parallelRanges(
      doubles_, inputs * count > 4096 ? piece : grain, [&](std::size_t begin, std::size_t end) {
        Vector results(count * piece);
        for (std::size_t at = begin; at < end; at += piece) {
          const std::size_t n = std::min(piece, end - at);
          for (std::size_t k = 0; k < count; ++k) {
            for (std::size_t j = 0; j < inputs; ++j) {
              routines().combine(mixing[j + k * inputs], 0, vectors[j] + at, j > 0, &results[k * piece], n);
            }
          }
          for (std::size_t k = 0; k < count; ++k) std::copy_n(&results[k * piece], n, vectors[k] + at);
        }
      });
}

double VectorOps::dot(const float* x, const float* y) const {
  return sumOverRanges([=](std::size_t at, std::size_t n) { return routines().floatDot(x + at, y + at, n); });
}

double VectorOps::combine(double a, const float* x, double keep, float* y) const {
  return sumOverRanges(
      [=](std::size_t at, std::size_t n) { return routines().floatCombine(a, 0, x + at, keep, y + at, n); });
}

double VectorOps::subtractAndAccumulate(double a, const float* x, float* y, double b, float* sum) const {
  return sumOverRanges([=](std::size_t at, std::size_t n) {
    routines().floatCombine(b, 0, x + at, 1, sum + at, n);
    return routines().floatCombine(-a, 0, x + at, 1, y + at, n);
  });
}

void VectorOps::removeComponent(const double* x, float* y) const {
  // Range by range in doubles, with the routines for those.
  const auto widened = [=](std::size_t at, std::size_t n) { return std::vector<double>(y + at, y + at + n); };
  const double re = sumOverRanges(
      [&](std::size_t at, std::size_t n) { return routines().dot(x + at, widened(at, n).data(), n); });
  double im = 0;
  if (isComplex_)
    im = sumOverRanges([&](std::size_t at, std::size_t n) {
      return routines().imaginaryDot(x + at, widened(at, n).data(), n);
    });
  context_.parallelRanges(doubles_, grain, [&](std::size_t begin, std::size_t end) {
    std::vector<double> range = widened(begin, end - begin);
    routines().combine(-re, -im, x + begin, 1, range.data(), range.size());
    std::ranges::copy(range, y + begin);
  });
}

void VectorOps::narrow(double a, const double* x, float* y) const {
  context_.parallelRanges(doubles_, grain, [=](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) y[i] = a * x[i];
  });
}

void VectorOps::widen(const float* x, double keep, double* y) const {
  context_.parallelRanges(doubles_, grain, [=](std::size_t begin, std::size_t end) {
    if (keep == 0) {
      std::copy(x + begin, x + end, y + begin);
    } else {
      for (std::size_t i = begin; i < end; ++i) y[i] = x[i] + keep * y[i];
    }
  });
}

}  // namespace fockspace
