#include "kernels/diagonal_planner.hpp"

#include <algorithm>
#include <map>

namespace fockspace {
namespace {

// Diagonal products, and for each column the combination of values that their column factors take.
struct Group {
  std::vector<const Amplitude*> rowFactors;
  std::vector<std::vector<double>> combinations{{}};
  std::vector<std::uint32_t> combinationOfColumn;

  explicit Group(std::size_t columns) : combinationOfColumn(columns) {}

  Group with(const Amplitude& rowFactor, const std::vector<double>& columnValues) const {
    Group larger(columnValues.size());
    larger.rowFactors = rowFactors;
    larger.rowFactors.push_back(&rowFactor);
    larger.combinations.clear();
    std::vector<std::map<double, std::uint32_t>> extensions(combinations.size());
    for (std::size_t c = 0; c < columnValues.size(); ++c) {
      const std::uint32_t before = combinationOfColumn[c];
      const auto [entry, isNew] = extensions[before].try_emplace(columnValues[c], larger.combinations.size());
      if (isNew) larger.combinations.emplace_back(combinations[before]).push_back(columnValues[c]);
      larger.combinationOfColumn[c] = entry->second;
    }
    return larger;
  }
};

// A group costs one load for each column, and its table one product for each combination and factor.
std::vector<Group> groupProducts(const Factorization& factors, const std::vector<State>& columns,
                                 GrowthGuard& guard) {
  const std::size_t mostCombinations = std::clamp<std::size_t>(columns.size() / 12, 4, 128);
  std::vector<Group> groups;
  for (const auto& product : factors.diagonal) {
    std::vector<double> values;
    for (const State column : columns) values.push_back(product.column(column).real()), guard.add(0);
    if (!groups.empty()) {
      Group larger = groups.back().with(product.row, values);
      if (larger.combinations.size() <= std::max(mostCombinations, groups.back().combinations.size())) {
        groups.back() = std::move(larger);
        continue;
      }
    }
    groups.push_back(Group(columns.size()).with(product.row, values));
  }
  return groups;
}

simd::DiagonalGroup tabulate(const Group& group, std::span<const State> rows, TileShape shape,
                             TableStore& store, GrowthGuard& guard) {
  const std::size_t products = group.rowFactors.size(), lanes = shape.lanes;
  std::vector<double> rowFactors(shape.paddedForFloats(rows.size()) * products), columnFactors;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    for (std::size_t k = 0; k < products; ++k) {
      rowFactors[(r / lanes * products + k) * lanes + r % lanes] = (*group.rowFactors[k])(rows[r]).real();
    }
    guard.add(products * sizeof(double));
  }
  for (const auto& values : group.combinations) {
    columnFactors.insert(columnFactors.end(), values.begin(), values.end());
  }
  return {products, group.combinations.size(), store.keep(std::move(rowFactors)).data,
          store.keep(std::move(columnFactors)).data};
}

}  // namespace

void planDiagonal(const Factorization& factors, std::span<const State> rows,
                  const std::vector<State>& columns, TileShape shape, simd::OwnColumns& own,
                  TableStore& store, GrowthGuard& guard) {
  const std::size_t width = columns.size() * shape.parts, lanes = shape.lanes;
  std::vector<double> diagonal(shape.padded(width));
  for (std::size_t c = 0; c < width; ++c) {
    diagonal[c] = factors.columnDiagonal(columns[c / shape.parts]).real();
    guard.add(sizeof(double));
  }
  own.diagonal = store.keepNumbers(std::move(diagonal));

  const std::vector<Group> groups = groupProducts(factors, columns, guard);
  std::vector<simd::DiagonalGroup> tables;
  std::vector<std::uint32_t> combinations(shape.padded(width) * groups.size());
  std::size_t tableStart = 0;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    tables.push_back(tabulate(groups[g], rows, shape, store, guard));
    for (std::size_t c = 0; c < width; ++c) {
      combinations[(c / lanes * groups.size() + g) * lanes + c % lanes] =
          (tableStart + groups[g].combinationOfColumn[c / shape.parts]) * lanes;
    }
    tableStart += groups[g].combinations.size();
  }
  own.groups = store.keep(std::move(tables));
  own.combinations = store.keep(std::move(combinations)).data;
}

}  // namespace fockspace
