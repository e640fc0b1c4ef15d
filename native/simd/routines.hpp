// The inner loops, compiled once for each instruction set and chosen at run time.
// Their files use no inline function of any library: the linker could pick the AVX copy for everyone.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fockspace::simd {

constexpr std::size_t maxLanes = 8;

struct AdditionPlan;
struct BlockPlan;
template <typename Real>
struct TileJob;
template <typename Real>
struct Transposition;

struct Routines {
  const char* name;
  std::size_t lanes;

  // Some rows of one block of the factored kernel. Returns their part of <x|y>.
  double (*applyRows)(const BlockPlan& plan, std::size_t begin, std::size_t end, const TileJob<double>& job);
  // y += scale × the terms, for some rows of the plan. The job's shift must be 0, and its keep 1.
  void (*addToRows)(const AdditionPlan& plan, std::size_t begin, std::size_t end, const TileJob<double>& job);

  // Arrays of n doubles. The imaginary parts apply to interleaved complex numbers.
  double (*dot)(const double* x, const double* y, std::size_t n);
  double (*imaginaryDot)(const double* x, const double* y, std::size_t n);
  // y = (re + i im) x + keep y; returns |y|².
  double (*combine)(double re, double im, const double* x, double keep, double* y, std::size_t n);

  // The same three for floats.
  double (*applyFloatRows)(const BlockPlan& plan, std::size_t begin, std::size_t end,
                           const TileJob<float>& job);
  double (*floatDot)(const float* x, const float* y, std::size_t n);
  double (*floatCombine)(float re, float im, const float* x, float keep, float* y, std::size_t n);

  // Lists of `width` keys, a multiple of maxLanes.
  void (*sumKeys)(const std::int64_t* const* addends, int count, std::size_t width, std::int64_t* sum);
  // Like sumKeys, but stops with 0 at a key below the first. Otherwise counts the keys equal to the first.
  int (*countIfFirstIsSmallest)(const std::int64_t* const* addends, int count, std::size_t width,
                                std::int64_t* sum);
  // For each listed row of `table`: the minimum of keys + row, and if asked the first place that has it.
  void (*smallestKeys)(const std::int64_t* keys, const std::int64_t* table, std::size_t width,
                       const std::uint32_t* rows, std::size_t count, std::int64_t* minima,
                       std::int64_t* places);

  void (*transposeInto)(const Transposition<double>& task);
  void (*transposeFloatsInto)(const Transposition<float>& task);
};

// Those that this processor can run, the fastest first; null past the last.
const Routines* supported(std::size_t rank);
const Routines& fastest();

extern const Routines baselineRoutines, avx2Routines, avx512Routines;

}  // namespace fockspace::simd
