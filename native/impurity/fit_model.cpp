#include "impurity/fit_model.hpp"

#include <map>
#include <numeric>

#include "greens/pointwise.hpp"

namespace fockspace::impurity {
namespace {

// The sets of levels that h connects.
std::vector<std::vector<std::size_t>> blocksOf(const std::vector<BathTerm>& terms) {
  std::map<std::size_t, std::size_t> parent;
  const auto root = [&](std::size_t k) {
    while (parent.try_emplace(k, k).first->second != k) k = parent[k];
    return k;
  };
  for (const BathTerm& term : terms) {
    const std::size_t a = root(term.col), b = term.isHopping ? a : root(term.row);
    parent[std::max(a, b)] = std::min(a, b);
  }
  std::map<std::size_t, std::vector<std::size_t>> members;
  for (const auto& entry : parent) members[root(entry.first)].push_back(entry.first);
  std::vector<std::vector<std::size_t>> blocks;
  for (auto& entry : members) blocks.push_back(std::move(entry.second));
  return blocks;
}

}  // namespace

BathModel::BathModel(std::vector<BathTerm> terms, std::size_t dim)
    : terms_(std::move(terms)), dim_(dim), starts_{0} {
  std::map<std::size_t, std::size_t> position;
  std::size_t entries = 0, largest = 0;
  for (const auto& block : blocksOf(terms_)) {
    for (const std::size_t level : block) {
      position[level] = rowOffsets_.size();
      rowOffsets_.push_back(entries - starts_.back());
      entries += block.size();
    }
    starts_.push_back(rowOffsets_.size());
    largest = std::max(largest, block.size());
  }
  for (BathTerm& term : terms_) {
    term.col = position[term.col];
    if (!term.isHopping) term.row = position[term.row];
  }
  h_.resize(entries);
  shifted_.resize(largest * largest);
  g_.resize(largest * largest);
  pivots_.resize(largest);
  v_.resize(levels() * dim);
  left.resize(v_.size());
  right.resize(v_.size());
  delta.resize(dim * dim);
}

void BathModel::setParameters(std::span<const double> x) {
  std::ranges::fill(h_, 0);
  std::ranges::fill(v_, 0);
  for (const auto& [parameter, isHopping, row, col, weight] : terms_) {
    if (isHopping) {
      v_[col * dim_ + row] += weight * x[parameter];
    } else {
      h_[rowOffsets_[row] + col] += weight * x[parameter];
    }
  }
}

bool BathModel::evaluate(Complex z) {
  std::ranges::fill(delta, 0);
  for (std::size_t block = 0; block + 1 < starts_.size(); ++block) {
    const std::size_t first = starts_[block], size = starts_[block + 1] - first;
    const Complex* h = &h_[rowOffsets_[first] + first];
    const Complex* v = &v_[first * dim_];
    bool isRegular = z != h[0];
    if (size == 1) {
      g_[0] = 1.0 / (z - h[0]);
    } else {
      for (std::size_t e = 0; e < size * size; ++e) shifted_[e] = -h[e];
      for (std::size_t k = 0; k < size; ++k) shifted_[k * (size + 1)] += z;
      isRegular = greens::invertMatrix(shifted_.data(), size, g_.data(), pivots_.data());
    }
    if (!isRegular) {
      if (std::any_of(v, v + size * dim_, [](Complex hopping) { return hopping != 0.0; })) return false;
      std::ranges::fill(g_, 0);  // a level without hopping is no pole
    }
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t i = 0; i < dim_; ++i) {
        Complex vg = 0, gv = 0;
        for (std::size_t l = 0; l < size; ++l) {
          vg += v[l * dim_ + i] * g_[l * size + k];
          gv += g_[k * size + l] * std::conj(v[l * dim_ + i]);
        }
        left[(first + k) * dim_ + i] = vg;
        right[(first + k) * dim_ + i] = gv;
        if (vg == 0.0) continue;
        for (std::size_t j = 0; j < dim_; ++j) delta[i * dim_ + j] += vg * std::conj(v[k * dim_ + j]);
      }
    }
  }
  return true;
}

}  // namespace fockspace::impurity
