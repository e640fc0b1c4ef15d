// Matrix algebra at each point of a mesh. An operand with one point stands for a constant.
#pragma once

#include <span>

#include "greens/samples.hpp"
#include "runtime/context.hpp"

namespace fockspace::greens {

// out = a + factor·b
void addMultiple(Samples a, Complex factor, Samples b, Complex* out);

// out = a·b
void multiply(Samples a, Samples b, Complex* out, const Context& context);

// out = p·a·p†, where p has `rows` rows.
void transform(Samples a, const Complex* p, std::size_t rows, Complex* out, const Context& context);

// out = aᵀ, or a†
void transpose(Samples a, bool conjugate, Complex* out);

// out = a⁻¹. Throws SINGULAR_MATRIX, with the first point at fault as the culprit.
void invert(Samples a, Complex* out, const Context& context);

// One matrix. Returns false if it is singular to within rounding. `pivots` is scratch of length dim.
bool invertMatrix(const Complex* a, std::size_t dim, Complex* inverse, std::size_t* pivots);

// Copies the elements (rows[i], cols[j]) of a to (top + i, left + j) of out, which is outDim wide.
struct Placement {
  std::span<const unsigned> rows, cols;
  std::size_t top, left, outDim;
};
void place(Samples a, const Placement& placement, Complex* out);

// max |a − b|
double distance(Samples a, Samples b);

}  // namespace fockspace::greens
