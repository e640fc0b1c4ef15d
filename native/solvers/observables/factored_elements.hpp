// Matrix elements of many short operators, without applying any of them. In a layout a vector is a matrix
// X[row][column], and each term is a product A ⊗ B of its factors on the two halves, so
//   <Y|A ⊗ B|X> = Σ_r A(r) t_B(r),   t_B(r) = Σ_c B(c) conj(Y[r'][c']) X[r][c],
// where A takes the row r to r' and B the column c to c'. Terms whose A lead to the same r' read each pair of
// rows once, and those that also have the same B share t_B. All <Sz(i) Sz(j)> thus take two passes or so.
#pragma once

#include "basis/basis.hpp"
#include "basis/conversion.hpp"

namespace fockspace {

// Whether both bases are plain sectors with the same cut, and large enough for it to pay.
bool canFactorElements(const Basis& from, const Basis& to, const Context& context);
// Whether its factors are real. Its coefficients need not be.
bool canFactorElements(const Terms& terms);

// <bra|O|ket> for each operator. The vectors must be of one type. No digit depends on the threads.
std::vector<Complex> factoredElements(const std::vector<const Terms*>& operators, const Basis& from,
                                      const Basis& to, Elements<const double> bra, Elements<const double> ket,
                                      const std::function<void()>& afterPass, const Context& context);

}  // namespace fockspace
