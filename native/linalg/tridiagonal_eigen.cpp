#include "linalg/tridiagonal_eigen.hpp"

#include <cmath>

#include "linalg/blas_ranges.hpp"
#include "linalg/typed_blas.hpp"

namespace fockspace {
namespace {

using namespace lapack;

extern "C" {
void dsterf_(const int& n, double* d, double* e, int& info);
void dstedc_(const char* job, const int& n, double* d, double* e, double* z, const int& ldz, double* work,
             const int& lwork, int* iwork, const int& liwork, int& info, Length);
void dlaed2_(int& k, const int& n, const int& n1, double* d, double* q, const int& ldq, int* indxq,
             double& rho, double* z, double* poles, double* w, double* q2, int* indx, int* indxc, int* indxp,
             int* coltyp, int& info);
void dlaed4_(const int& n, const int& i, const double* d, const double* z, double* delta, const double& rho,
             double& root, int& info);
}

constexpr std::size_t largestPiece = 128, rootsPerTask = 32, columnsPerTask = 128;

// Joins the eigensystems of two halves, which lie on the diagonal of q, into that of
// diag(values) + coupling z zᵀ, where z is the last row of the first half beside the first row of the second.
class Merge {
 public:
  Merge(double* values, double* q, std::size_t stride, std::size_t size, std::size_t upper,
        const Context& context)
      : values_(values),
        q_(q),
        stride_(stride),
        size_(size),
        upper_(upper),
        context_(context),
        poles_(size),
        weights_(size),
        grouping_(size),
        kinds_(size) {}

  // The values come and go in any order. `halves` is scratch of size².
  void run(double coupling, double* halves) {
    deflate(coupling, halves);
    findRoots(coupling);
    // For one or two roots, LAPACK gives the eigenvectors themselves.
    if (roots_ > 2) refitWeights();
    multiply(halves);
  }

 private:
  double* column(std::size_t j) const { return q_ + j * stride_; }

  // Pairs that the coupling leaves alone go to the end. The other columns go to `halves`, without their
  // zeros.
  void deflate(double& coupling, double* halves) {
    std::vector<double> z(size_);
    for (std::size_t j = 0; j < size_; ++j) z[j] = column(j)[j < upper_ ? upper_ - 1 : upper_];
    std::vector<int> ascending(size_), scratch(2 * size_);
    for (const auto& [begin, end] : {std::pair<std::size_t, std::size_t>{0, upper_}, {upper_, size_}}) {
      const std::span half(&ascending[begin], end - begin);
      const double* values = values_ + begin;
      std::iota(half.begin(), half.end(), 1);
      std::ranges::stable_sort(half, {}, [&](int k) { return values[k - 1]; });
    }
    int roots = 0, info = 0;
    const BlasScope scope(context_);
    dlaed2_(roots, size_, upper_, values_, q_, stride_, ascending.data(), coupling, z.data(), poles_.data(),
            weights_.data(), halves, scratch.data(), grouping_.data(), &scratch[size_], kinds_.data(), info);
    checkInfo(info, "dlaed2");
    roots_ = roots;
  }

  // Column j becomes poles - root j.
  void findRoots(double coupling) {
    context_.parallelRanges(roots_, rootsPerTask, [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) {
        int info = 0;
        dlaed4_(roots_, j + 1, poles_.data(), weights_.data(), column(j), coupling, values_[j], info);
        checkInfo(info, "dlaed4");
      }
    });
  }

  // Löwner's weights, for which the computed roots are exact. They make the eigenvectors orthogonal.
  void refitWeights() {
    context_.parallelRanges(roots_, columnsPerTask, [&](std::size_t begin, std::size_t end) {
      double products[columnsPerTask];
      std::fill_n(products, end - begin, 1);
      for (std::size_t j = 0; j < roots_; ++j) {
        const double* distances = column(j);
        for (std::size_t i = begin; i < end; ++i)
          products[i - begin] *= distances[i] / (poles_[i] - poles_[j] + (i == j));
      }
      for (std::size_t i = begin; i < end; ++i)
        weights_[i] = std::copysign(std::sqrt(-products[i - begin]), weights_[i]);
    });
  }

  // The eigenvector of root j, in the order of the columns of `halves`.
  void secularVector(std::size_t j, double* vector) const {
    double squares = 0;
    for (std::size_t k = 0; k < roots_; ++k) {
      const std::size_t i = grouping_[k] - 1;
      vector[k] = roots_ > 2 ? weights_[i] / column(j)[i] : column(j)[i];
      squares += vector[k] * vector[k];
    }
    const double factor = 1 / std::sqrt(squares);
    for (std::size_t k = 0; k < roots_; ++k) vector[k] *= factor;
  }

  void multiply(double* halves) {
    const std::size_t onlyUpper = kinds_[0], inUpper = onlyUpper + kinds_[1], inLower = roots_ - onlyUpper;
    const std::size_t lower = size_ - upper_;
    if (roots_ == 0) return;
    // The columns fill about half of the scratch at most. The secular vectors take turns in the rest.
    const std::size_t filled = upper_ * inUpper + lower * inLower;
    const std::size_t columnsAtOnce = (size_ * size_ - filled) / roots_;
    double* copies = halves + filled;
    for (std::size_t done = 0; done < roots_; done += columnsAtOnce) {
      const std::size_t total = std::min(columnsAtOnce, roots_ - done);
      parallelBlasRanges(context_, total, columnsPerTask, [&](std::size_t offset, std::size_t columns) {
        double *vectors = &copies[offset * roots_], *target = column(done + offset);
        for (std::size_t k = 0; k < columns; ++k) secularVector(done + offset + k, vectors + k * roots_);
        gemm("N", "N", upper_, columns, inUpper, 1, halves, upper_, vectors, roots_, 0, target, stride_);
        gemm("N", "N", lower, columns, inLower, 1, halves + upper_ * inUpper, lower, vectors + onlyUpper,
             roots_, 0, target + upper_, stride_);
      });
    }
  }

  double *values_, *q_;
  std::size_t stride_, size_, upper_, roots_ = 0;
  const Context& context_;
  std::vector<double> poles_, weights_;
  // `kinds_` begins with the numbers of columns that fill the upper half only, both, and the lower only.
  std::vector<int> grouping_, kinds_;
};

}  // namespace

double tridiagonalEigenvectorBytes(double n) { return 8 * (2 * n + 12) * n; }

void tridiagonalEigenvalues(std::vector<double>& diagonal, std::vector<double>& offDiagonal,
                            const Context& context) {
  int info = 0;
  const BlasScope scope(context);
  dsterf_(diagonal.size(), diagonal.data(), offDiagonal.data(), info);
  checkInfo(info, "dsterf");
}

Buffer<double> tridiagonalEigenvectors(std::vector<double>& diagonal, std::vector<double>& offDiagonal,
                                       const Context& context) {
  const std::size_t n = diagonal.size();
  std::size_t pieces = 1;
  while (n > pieces * largestPiece) pieces *= 2;
  const auto start = [&](std::size_t piece) { return n * piece / pieces; };
  for (std::size_t piece = 1; piece < pieces; ++piece) {
    const std::size_t cut = start(piece);
    diagonal[cut - 1] -= std::abs(offDiagonal[cut - 1]);
    diagonal[cut] -= std::abs(offDiagonal[cut - 1]);
  }

  Buffer<double> q(n * n), scratch(n * n);
  parallelBlas(context, pieces, [&](std::size_t piece) {
    const std::size_t first = start(piece), size = start(piece + 1) - first;
    std::vector<double> work(size * size + 4 * size + 1);
    std::vector<int> integers(5 * size + 3);
    int info = 0;
    dstedc_("I", size, &diagonal[first], &offDiagonal[first], &q[first * (n + 1)], n, work.data(),
            work.size(), integers.data(), integers.size(), info, 1);
    checkInfo(info, "dstedc");
  });
  for (std::size_t half = 1; half < pieces; half *= 2) {
    for (std::size_t piece = 0; piece < pieces; piece += 2 * half) {
      const std::size_t first = start(piece), cut = start(piece + half), end = start(piece + 2 * half);
      Merge(&diagonal[first], &q[first * (n + 1)], n, end - first, cut - first, context)
          .run(offDiagonal[cut - 1], scratch.data());
    }
  }

  std::vector<std::size_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return diagonal[k]; });
  std::ranges::stable_sort(diagonal);
  context.parallelRanges(n, columnsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) std::copy_n(&q[order[k] * n], n, &scratch[k * n]);
  });
  return scratch;
}

}  // namespace fockspace
