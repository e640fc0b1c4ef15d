#include "arpack/space.hpp"

#include "arpack/storage.hpp"
#include "runtime/communicator.hpp"
#include "runtime/random.hpp"

namespace fockspace::arpack {
namespace {

// A piece of y stays in cache while every vector passes by.
constexpr std::size_t grain = 8192;

using RealStorage = EigenStorage<double>;

std::vector<const double*> pointersTo(std::span<const Vector> vectors) {
  std::vector<const double*> pointers;
  for (const Vector& vector : vectors) pointers.push_back(vector.data());
  return pointers;
}

std::vector<Complex> dots(const Space& space, std::span<const double* const> xs, const double* y) {
  const std::size_t count = xs.size();
  std::vector<Complex> pieces((space.share.size / grain + 1) * count), sums(count);
  withStorage(space.isComplex, [&](auto storage) {
    space.context.parallelRanges(space.share.size, grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t k = 0; k < count; ++k) {
        pieces[begin / grain * count + k] = storage.view(xs[k], begin, end).dot(storage.view(y, begin, end));
      }
    });
  });
  for (std::size_t k = 0; k < pieces.size(); ++k) sums[k % count] += pieces[k];
  VectorOps(space.share, space.isComplex, space.context).total(sums);
  return sums;
}

void accumulate(const Space& space, std::span<const Complex> factors, std::span<const double* const> xs,
                double* y) {
  withStorage(space.isComplex, [&](auto storage) {
    space.context.parallelRanges(space.share.size, grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t k = 0; k < factors.size(); ++k) {
        storage.view(y, begin, end) += storage.scalar(factors[k]) * storage.view(xs[k], begin, end);
      }
    });
  });
}

}  // namespace

Share shareOfRows(std::size_t rows, const Communicator* comm, const Context& context) {
  if (!comm || comm->size() == 1) return Share::whole(rows);
  const auto all = comm->allGather(context, rows);
  const auto rowsBefore = [&](int rank) { return std::reduce(all.begin(), all.begin() + rank); };
  return {rowsBefore(comm->rank()), rows, rowsBefore(comm->size()), comm};
}

void Space::gather(const double* x, double* whole) const {
  if (!share.comm) {
    std::copy_n(x, doubles(), whole);
    return;
  }
  for (const auto& part : share.comm->allGatherLists<double>(context, {x, doubles()}))
    whole = std::ranges::copy(part, whole).out;
}

Apply Space::divided(const Apply& apply) const {
  if (!share.comm) return apply;
  return [space = *this, apply](const double* x, double* y) {
    Vector whole = space.undivided().zero();
    space.gather(x, whole.data());
    std::ranges::copy(space.shareOf(space.undivided().image(apply, whole.data()).data()), y);
  };
}

Vector Space::copy(const double* x) const {
  Vector y = zero();
  std::copy_n(x, doubles(), y.data());
  return y;
}

Vector Space::random(std::uint64_t seed) const {
  Vector x = zero();
  context.parallelRanges(doubles(), grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) x[k] = randomAt(seed, width() * share.begin + k);
  });
  scale(1 / norm(x.data()), x.data());
  return x;
}

Vector Space::image(const Apply& apply, const double* x) const {
  if (!apply) return copy(x);
  Vector y = zero();
  apply(x, y.data());
  return y;
}

double Space::norm(const double* x) const {
  const double square = dot(x, x).real();
  // Beyond these the squares may have left the range of a double, which the slower blueNorm avoids.
  constexpr double smallestSafe = 1e-250, largestSafe = 1e250;
  if (square > smallestSafe && square < largestSafe) return std::sqrt(square);
  const double own = RealStorage::view(x, 0, doubles()).blueNorm();
  if (!share.comm) return own;
  const std::vector<double> parts = share.comm->allGather(context, own);
  return RealStorage::view(parts.data(), 0, parts.size()).blueNorm();
}

Complex Space::dot(const double* x, const double* y) const { return dots(*this, {&x, 1}, y)[0]; }

void Space::scale(double factor, double* x) const {
  context.parallelRanges(doubles(), 4 * grain, [&](std::size_t begin, std::size_t end) {
    RealStorage::view(x, begin, end) *= factor;
  });
}

void Space::add(Complex factor, const double* x, double* y) const {
  if (factor != 0.0) accumulate(*this, {&factor, 1}, {&x, 1}, y);
}

std::vector<Complex> Space::overlaps(std::span<const Vector> basis, const double* y) const {
  return dots(*this, pointersTo(basis), y);
}

void Space::addCombination(std::span<const Complex> factors, std::span<const Vector> basis, double* y) const {
  accumulate(*this, factors, pointersTo(basis), y);
}

Vector Space::combination(std::span<const Complex> factors, std::span<const Vector> basis) const {
  Vector y = zero();
  addCombination(factors, basis, y.data());
  return y;
}

Vector Space::part(const double* z, int which) const {
  Vector x(share.size);
  for (std::size_t k = 0; k < share.size; ++k) x[k] = z[2 * k + which];
  return x;
}

Vector Space::joined(const double* re, const double* im) const {
  Vector z(2 * share.size);
  for (std::size_t k = 0; k < share.size; ++k) {
    z[2 * k] = re[k];
    z[2 * k + 1] = im ? im[k] : 0;
  }
  return z;
}

Apply Space::complexified(const Apply& apply) const {
  if (isComplex || !apply) return apply;
  return [space = *this, apply](const double* z, double* result) {
    for (int which = 0; which < 2; ++which) {
      const Vector y = space.image(apply, space.part(z, which).data());
      for (std::size_t k = 0; k < space.share.size; ++k) result[2 * k + which] = y[k];
    }
  };
}

}  // namespace fockspace::arpack
