// The bath's share of the weight for one block of flavors: det D, where D_ij = Δ(τ†_i − τ_j) links the
// creator i to the annihilator j. It keeps M = D⁻¹, which gives the ratio of determinants for a move and is
// updated in O(k²).
#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "cthyb/hybridization_table.hpp"
#include "cthyb/small_algebra.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class alignas(64) Determinant {
 public:
  explicit Determinant(const HybridizationTable<Scalar>& delta) : delta_(&delta) { makeRoom(); }

  int size() const { return int(creators_.size()); }
  int stride() const { return stride_; }
  Scalar phase() const { return phase_; }
  // Column i belongs to the creator i.
  const Scalar* inverse() const { return inverse_.data(); }
  Scalar element(int annihilator, int creator) const { return inverse_[creator * stride_ + annihilator]; }

  int slotOf(bool isCreator, Tick time) const {
    const Array<Vertex>& list = isCreator ? creators_ : annihilators_;
    int slot = 0;
    while (list[slot].time != time) ++slot;
    return slot;
  }

  // The ratio of determinants if this pair is added. `insert` may follow.
  Scalar tryInsert(Vertex creator, Vertex annihilator) {
    fillColumn(annihilator, y_.data());
    fillRow(creator, row_.data());
    multiply(y_.data(), x_.data());
    return ratio_ = delta_->line(creator, annihilator) - rowTimes(x_.data());
  }

  void insert(Vertex creator, Vertex annihilator) {
    const int k = size();
    completeBorder();
    const Scalar scale = 1.0 / ratio_;
    for (int i = 0; i <= k; ++i) y_[i] *= scale;
    addProduct(inverse_.data(), k + 1);
    phase_ = phaseOf(phase_ * ratio_);
    creators_.push_back(creator);
    annihilators_.push_back(annihilator);
    makeRoom();
  }

  // The ratio of determinants if two pairs are added.
  Scalar tryInsertTwo(const Vertex (&creators)[2], const Vertex (&annihilators)[2]) {
    Scalar schur[2][2];
    for (int j = 0; j < 2; ++j) {
      schur[0][j] = tryInsert(creators[0], annihilators[j]);
      fillRow(creators[1], row_.data());
      schur[1][j] = delta_->line(creators[1], annihilators[j]) - rowTimes(x_.data());
    }
    return schur[0][0] * schur[1][1] - schur[0][1] * schur[1][0];
  }

  // With this pair added: the cofactors over the present determinant, laid out like `inverse`. They stay
  // finite where the larger determinant vanishes. Returns the ratio of the determinants.
  Scalar cofactorsWith(Vertex creator, Vertex annihilator, Array<Scalar>& cofactors) {
    const Scalar ratio = tryInsert(creator, annihilator);
    completeBorder();
    cofactors.resize((size() + 1) * stride_);
    for (std::size_t k = 0; k < cofactors.size(); ++k) cofactors[k] = ratio * inverse_[k];
    addProduct(cofactors.data(), size() + 1);
    return ratio;
  }

  // The ratio of determinants is ±element(annihilator, creator). The last slots fill the gaps.
  void remove(int annihilator, int creator) {
    const int last = size() - 1;
    const Scalar pivot = element(annihilator, creator), scale = -1.0 / pivot;
    copyColumn(creator, x_.data());
    for (int i = 0; i <= last; ++i) y_[i] = scale * element(annihilator, i);
    addProduct(inverse_.data(), size());
    if (creator != last) copyColumn(last, column(creator));
    std::fill_n(column(last), padded(size()), 0);
    for (int i = 0; i < last; ++i) {
      column(i)[annihilator] = column(i)[last];
      column(i)[last] = 0;
    }
    phase_ = phaseOf(phase_ * ((annihilator == last) == (creator == last) ? pivot : -pivot));
    creators_[creator] = creators_[last];
    annihilators_[annihilator] = annihilators_[last];
    creators_.pop_back();
    annihilators_.pop_back();
  }

  // The ratio of determinants if one operator is replaced. `replace` may follow.
  Scalar tryReplace(bool isCreator, int slot, Vertex vertex) {
    if (isCreator) {
      fillRow(vertex, row_.data());
      return ratio_ = rowTimes(column(slot));
    }
    fillColumn(vertex, row_.data());
    Scalar sum = 0;
    for (int i = 0; i < size(); ++i) sum += element(slot, i) * row_[i];
    return ratio_ = sum;
  }

  void replace(bool isCreator, int slot, Vertex vertex) {
    const int k = size();
    const Scalar scale = -1.0 / ratio_;
    if (isCreator) {
      algebra_.multiplyTransposed(inverse_.data(), stride_, k, k, row_.data(), y_.data());
      y_[slot] -= 1;
      copyColumn(slot, x_.data());
      for (int i = 0; i < k; ++i) y_[i] *= scale;
    } else {
      multiply(row_.data(), x_.data());
      x_[slot] -= 1;
      for (int i = 0; i < k; ++i) y_[i] = scale * element(slot, i);
    }
    addProduct(inverse_.data(), k);
    phase_ = phaseOf(phase_ * ratio_);
    (isCreator ? creators_ : annihilators_)[slot] = vertex;
  }

  // To start afresh: `clear`, `append` all operators, and `invert`.
  void clear() {
    std::fill_n(inverse_.begin(), std::min(size(), stride_) * stride_, 0);
    creators_.clear();
    annihilators_.clear();
  }
  void append(bool isCreator, Vertex vertex) { (isCreator ? creators_ : annihilators_).push_back(vertex); }

  // By Gauss-Jordan elimination. Returns ln |det D|, which is −∞ if D is singular or not square.
  double invert() {
    constexpr double vanishes = -std::numeric_limits<double>::infinity();
    const int k = size();
    if (int(annihilators_.size()) != k) return vanishes;
    makeRoom();
    for (int j = 0; j < k; ++j) fillColumn(annihilators_[j], column(j));
    double logarithm = 0, product = 1;
    phase_ = 1;
    pivots_.resize(k);
    for (int p = 0; p < k; ++p) {
      const auto bySize = [](Scalar a, Scalar b) { return squared(a) < squared(b); };
      const int best = pivots_[p] = int(std::max_element(column(p) + p, column(p) + k, bySize) - column(p));
      const Scalar pivot = column(p)[best], scale = 1.0 / pivot;
      if (squared(pivot) == 0) return vanishes;
      phase_ = phaseOf(phase_ * (best == p ? pivot : -pivot));
      product *= magnitude(pivot);
      if (product < 1e-100 || product > 1e100) logarithm += std::log(std::exchange(product, 1));

      copyColumn(p, x_.data());
      x_[best] = x_[p];
      x_[p] = 0;
      std::fill_n(column(p), k, 0);
      column(p)[best] = 1;
      for (int j = 0; j < k; ++j) {
        const Scalar entry = scale * column(j)[best];
        column(j)[best] = column(j)[p];
        column(j)[p] = entry;
        y_[j] = -entry;
      }
      addProduct(inverse_.data(), k);
    }
    for (int p = k - 1; p >= 0; --p) {
      if (pivots_[p] != p) std::swap_ranges(column(p), column(p) + k, column(pivots_[p]));
    }
    return logarithm + std::log(product);
  }

 private:
  Scalar* column(int i) { return &inverse_[i * stride_]; }
  void copyColumn(int i, Scalar* to) { std::copy_n(column(i), padded(size()), to); }

  void fillColumn(Vertex annihilator, Scalar* __restrict to) const {
    for (const Vertex creator : creators_) *to++ = delta_->line(creator, annihilator);
  }
  void fillRow(Vertex creator, Scalar* __restrict to) const {
    for (const Vertex annihilator : annihilators_) *to++ = delta_->line(creator, annihilator);
  }
  Scalar rowTimes(const Scalar* x) const {
    Scalar sum = 0;
    for (int j = 0; j < size(); ++j) sum += row_[j] * x[j];
    return sum;
  }
  void multiply(const Scalar* x, Scalar* y) const {
    algebra_.multiply(inverse_.data(), stride_, size(), size(), x, y);
  }
  void addProduct(Scalar* matrix, int dim) {
    algebra_.addProduct(matrix, stride_, dim, dim, x_.data(), y_.data());
  }

  // For a new column u and row v: x = (M u, −1) and y = (v M, −1).
  void completeBorder() {
    const int k = size();
    algebra_.multiplyTransposed(inverse_.data(), stride_, k, k, row_.data(), y_.data());
    std::fill(&x_[k], x_.data() + padded(k + 1), 0);
    x_[k] = y_[k] = -1;
  }

  // For one more pair. All of the storage outside M is zero.
  void makeRoom() {
    if (size() < stride_) return;
    const int stride = padded(size() + 1);
    Array<Scalar> larger(stride * stride);
    for (int i = 0; i < stride_; ++i) std::copy_n(column(i), stride_, &larger[i * stride]);
    inverse_ = std::move(larger);
    stride_ = stride;
    for (auto* vector : {&x_, &y_, &row_}) vector->resize(stride);
  }

  const HybridizationTable<Scalar>* delta_;
  SmallAlgebra<Scalar> algebra_;
  Array<Vertex> creators_, annihilators_;
  int stride_ = 0;
  Array<Scalar> inverse_, x_, y_, row_;
  Array<int> pivots_;
  Scalar phase_ = 1, ratio_ = 1;
};

}  // namespace fockspace::cthyb
