#include "linalg/stored_matrix.hpp"

#include "linalg/finite.hpp"

namespace fockspace {
namespace {

constexpr std::size_t entriesPerTask = 1 << 16;
// Relative to the largest entry.
constexpr double toleratedAsymmetry = 1e-12;

template <typename Entry, typename Element>
void multiply(const StoredMatrix& matrix, const double* input, double* output, const Context& context) {
  const auto* a = reinterpret_cast<const Entry*>(matrix.values.data());
  const auto* x = reinterpret_cast<const Element*>(input);
  auto* y = reinterpret_cast<Element*>(output);
  const std::size_t n = matrix.size, rowsPerTask = 1 + entriesPerTask / (1 + matrix.entryCount() / n);
  context.parallelRanges(n, rowsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Element sums[4] = {};
      if (matrix.isSparse) {
        for (std::size_t k = matrix.rowOffsets[i]; k < matrix.rowOffsets[i + 1]; ++k) {
          sums[0] += a[k] * x[matrix.columns[k]];
        }
      } else {
        std::size_t j = 0;
        for (; j + 4 <= n; j += 4) {
          for (int lane = 0; lane < 4; ++lane) sums[lane] += a[i * n + j + lane] * x[j + lane];
        }
        for (; j < n; ++j) sums[0] += a[i * n + j] * x[j];
      }
      y[i] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
  });
}

bool isConsistent(const StoredMatrix& matrix) {
  const std::size_t n = matrix.size, width = matrix.isComplex ? 2 : 1;
  if (!matrix.isSparse) return double(matrix.values.size()) == double(n) * n * width;
  const auto &offsets = matrix.rowOffsets, &columns = matrix.columns;
  if (offsets.size() != n + 1 || offsets[0] != 0 || offsets[n] != columns.size() ||
      matrix.values.size() != columns.size() * width || !std::ranges::is_sorted(offsets)) {
    return false;
  }
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t k = offsets[i]; k < offsets[i + 1]; ++k) {
      if (columns[k] >= n || (k > offsets[i] && columns[k] <= columns[k - 1])) return false;
    }
  }
  return true;
}

double largestPart(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

}  // namespace

void StoredMatrix::validate(const char* name) const {
  if (!isConsistent(*this)) {
    throw Error("INVALID_ARGUMENT",
                std::string(name) + " has arrays that were changed or detached. Build it anew.");
  }
  requireFinite(values.data(), values.size(), name);
}

Complex StoredMatrix::entry(std::size_t row, std::size_t column) const {
  if (!isSparse) return valueAt(row * size + column);
  const std::uint32_t* end = columns.data() + rowOffsets[row + 1];
  const std::uint32_t* found = std::lower_bound(columns.data() + rowOffsets[row], end, column);
  return found != end && *found == column ? valueAt(found - columns.data()) : 0;
}

StoredMatrix::Asymmetry StoredMatrix::asymmetry(const Context& context) const {
  Asymmetry worst;
  double largest = 0;
  forEachEntry(context, [&](std::size_t i, std::size_t j, Complex value) {
    largest = std::max(largest, largestPart(value));
    const double difference = largestPart(value - std::conj(entry(j, i)));
    if (difference > worst.size) worst = {difference, i, j};
  });
  if (largest > 0) worst.size /= largest;
  return worst;
}

void StoredMatrix::requireHermitian(const std::string& name, const std::string& remedy,
                                    const Context& context) const {
  const Asymmetry worst = asymmetry(context);
  if (worst.size <= toleratedAsymmetry) return;
  const auto bracketed = [](std::size_t k) { return std::to_string(k).insert(0, 1, '[') + "]"; };
  const std::string i = bracketed(worst.row), j = bracketed(worst.column);
  std::string fault;
  if (!isComplex) {
    fault = "symmetric: entry " + i + j + " differs from " + j + i;
  } else if (i == j) {
    fault = "Hermitian: entry " + i + j + " is not real";
  } else {
    fault = "Hermitian: entry " + i + j + " is not the conjugate of " + j + i;
  }
  throw Error("NOT_HERMITIAN", name + " is not " + fault + ". " + remedy);
}

void StoredMatrix::apply(const double* x, double* y, bool complexVectors, const Context& context) const {
  if (isComplex) return multiply<Complex, Complex>(*this, x, y, context);
  if (complexVectors) return multiply<double, Complex>(*this, x, y, context);
  multiply<double, double>(*this, x, y, context);
}

void StoredMatrix::addTo(double* dense, bool isDenseComplex, Complex factor, const Context& context) const {
  forEachEntry(context, [&](std::size_t i, std::size_t j, Complex value) {
    if (isDenseComplex) {
      reinterpret_cast<Complex*>(dense)[j * size + i] += factor * value;
    } else {
      dense[j * size + i] += factor.real() * value.real();
    }
  });
}

}  // namespace fockspace
