// The inner loops of the factored kernel. block_plan.hpp describes the tables, which serve doubles and floats
// alike: a tile of floats has twice the rows, so a column of it is one pack all the same.
#pragma once

#include "simd/block_plan.hpp"
#include "simd/rearranged_rows.hpp"
#include "simd/stretch.hpp"

namespace fockspace::simd {
namespace {

// Where the rows of a tile start. Lanes without a row use a spare one that stays zero.
template <typename Real>
struct TileRows {
  const Real* x[packSize<Real>];
  Real* y[packSize<Real>];
};

// The column of a tile that lies `offset` doubles into it.
template <typename Real>
FOCKSPACE_INLINE Real* columnAt(Real* tile, std::size_t offset) {
  return tile + offset * (sizeof(double) / sizeof(Real));
}

// A chunk is `lanes` columns of a tile, before it is transposed. Pack `lane` of it holds a piece of that row,
// and with floats also a piece of the row `lanes` further on.
FOCKSPACE_INLINE Pack readChunk(auto chunk, const double* const* rows, std::size_t lane) {
  return chunk.read(rows[lane]);
}
FOCKSPACE_INLINE void writeChunk(auto chunk, double* const* rows, std::size_t lane, Pack pack) {
  chunk.write(rows[lane], pack);
}

FOCKSPACE_INLINE FloatPack readChunk(auto chunk, const float* const* rows, std::size_t lane) {
  const float *low = rows[lane] + chunk.at, *high = rows[lane + lanes] + chunk.at;
  if (chunk.isWhole) return joined(loadHalf(low), loadHalf(high));
  return joined(lowHalf(loadFirst(low, chunk.rest)), lowHalf(loadFirst(high, chunk.rest)));
}

FOCKSPACE_INLINE void writeChunk(auto chunk, float* const* rows, std::size_t lane, FloatPack pack) {
  float *low = rows[lane] + chunk.at, *high = rows[lane + lanes] + chunk.at;
  if (chunk.isWhole) {
    storeHalf(low, lowHalf(pack));
    storeHalf(high, highHalf(pack));
  } else {
    storeFirst(low, pack, chunk.rest);
    storeFirst(high, joined(highHalf(pack), highHalf(pack)), chunk.rest);
  }
}

// sums += the stretch of one row of A x.
template <typename Real, typename Stretch>
FOCKSPACE_INLINE void addRowSum(PackOf<Real>* sums, Stretch stretch, const Real* x, const RowEntry* entries,
                                const std::size_t* starts) {
  for (std::size_t e = starts[0]; e < starts[1]; ++e) {
    const Real *source = x + entries[e].offset, value = entries[e].value;
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
      sums[k] += value * stretch.read(source, k);
    }
  }
  for (std::size_t e = starts[1]; e < starts[2]; ++e) {
    const Real *source = x + entries[e].offset, value = entries[e].value;
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
      sums[k] += value * timesI(stretch.read(source, k));
    }
  }
}

template <typename Real>
[[gnu::flatten, gnu::noinline]] void transposeRows(const Real* const* rowsGiven, std::size_t width,
                                                   PackOf<Real> scale, Real* tile) {
  const Real* rows[packSize<Real>];
  FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < packSize<Real>; ++lane) rows[lane] = rowsGiven[lane];
  forStretches<1>(width, [&](auto chunk) {
    PackOf<Real> square[lanes];
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < lanes; ++lane) {
      square[lane] = readChunk(chunk, rows, lane);
    }
    transpose(square);
    FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
      store(columnAt(tile, (chunk.at + j) * lanes), scale * square[j]);
    }
  });
}

FOCKSPACE_INLINE bool hasRearranged(const RowSums& sums, std::size_t firstRow, std::size_t rows) {
  return sums.rearrangedStarts && sums.rearrangedStarts[firstRow] < sums.rearrangedStarts[firstRow + rows];
}

FOCKSPACE_INLINE bool hasEntries(const RowSums& sums, std::size_t firstRow, std::size_t rows) {
  return sums.starts[2 * firstRow] < sums.starts[2 * (firstRow + rows)] ||
         hasRearranged(sums, firstRow, rows);
}

// Adds the tile's part of A ⊗ B to job.sums. False if A has nothing for these rows.
template <typename Real>
[[gnu::flatten, gnu::noinline]] bool addChannel(const Channel& channel, std::size_t firstRow,
                                                std::size_t rows, const TileJob<Real>& job) {
  constexpr std::size_t height = packSize<Real>;
  const std::size_t* starts = channel.rows.starts + 2 * firstRow;
  if (!hasEntries(channel.rows, firstRow, rows)) return false;
  alignas(64) static const Real zeros[Panel::maxWidth] = {};
  alignas(64) Real summedRows[height][Panel::maxWidth], tile[Panel::maxWidth * height];
  Real* const sums = job.sums;
  const ColumnEntry* entry = channel.entries;
  for (std::size_t p = 0; p < channel.panels.size; ++p) {
    const Panel panel = channel.panels.data[p];
    const Real* x = job.x + panel.firstColumn;
    const Real* sources[height];
    Real scales[height];
    for (std::size_t lane = 0; lane < height; ++lane) {
      const std::size_t* own = starts + 2 * lane;
      scales[lane] = 1;
      const bool isRearranged = lane < rows && hasRearranged(channel.rows, firstRow + lane, 1);
      if (lane >= rows || (own[0] == own[2] && !isRearranged)) {
        sources[lane] = zeros;
      } else if (own[0] + 1 == own[1] && own[1] == own[2] && !isRearranged) {
        sources[lane] = x + channel.rows.entries[own[0]].offset;
        scales[lane] = channel.rows.entries[own[0]].value;
      } else {
        sources[lane] = summedRows[lane];
        forStretches<8, Real>(panel.width, [&](auto stretch) {
          PackOf<Real> row[stretch.count] = {};
          addRowSum(row, stretch, x, channel.rows.entries, own);
          if (isRearranged)
            addRearranged(row, stretch, panel.firstColumn, channel.rows, firstRow + lane, job);
          FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
            store(summedRows[lane] + stretch.at + k * height, row[k]);
          }
        });
      }
    }
    transposeRows(sources, panel.width, load(scales), tile);
    for (const ColumnEntry* end = channel.entries + panel.endOfEntries; entry < end; ++entry) {
      Real* target = columnAt(sums, entry->target);
      store(target, load(target) + Real(entry->value) * load(columnAt(tile, entry->source)));
    }
  }
  return true;
}

// For the tile that starts at this row.
template <typename Real>
FOCKSPACE_INLINE void tabulateDiagonal(const OwnColumns& own, std::size_t firstRow, Real* table) {
  for (std::size_t g = 0; g < own.groups.size; ++g) {
    const DiagonalGroup group = own.groups.data[g];
    const auto sumFor = [&](std::size_t row, std::size_t combination) {
      const double *rowFactors = group.rowFactors + row * group.products,
                   *columnFactors = group.columnFactors + combination * group.products;
      Pack sum{};
      for (std::size_t k = 0; k < group.products; ++k) sum += columnFactors[k] * load(rowFactors + k * lanes);
      return sum;
    };
    for (std::size_t c = 0; c < group.combinations; ++c, table += packSize<Real>) {
      if constexpr (sizeof(Real) == sizeof(double)) {
        store(table, sumFor(firstRow, c));
      } else {
        store(table, joined(narrowed(sumFor(firstRow, c)), narrowed(sumFor(firstRow + lanes, c))));
      }
    }
  }
}

FOCKSPACE_INLINE const double* inPrecisionOf(double, const Numbers& numbers) { return numbers.doubles; }
FOCKSPACE_INLINE const float* inPrecisionOf(float, const Numbers& numbers) { return numbers.floats; }

template <typename Real>
FOCKSPACE_INLINE std::size_t wantedWidth(const BlockPlan& plan, const TileJob<Real>& job) {
  return job.wantedWidth < plan.width ? job.wantedWidth : plan.width;
}

// y += scale (own columns + diagonal + job.sums), which leaves job.sums zero. Returns the tile's part of
// <x|y>.
template <typename Real>
[[gnu::flatten, gnu::noinline]] double finishTile(const BlockPlan& plan, const TileRows<Real>& rowsGiven,
                                                  bool hasSums, const TileJob<Real>& jobGiven) {
  using Column = PackOf<Real>;
  const TileJob<Real> job = jobGiven;
  const TileRows<Real> rows = rowsGiven;
  const bool isSquare = plan.isSquare;
  OwnColumns own = plan.own;
  const Real *values = inPrecisionOf(Real(), own.values), *diagonal = inPrecisionOf(Real(), own.diagonal);
  Column dots[2] = {};
  const std::size_t width = wantedWidth(plan, job);
  forStretches<1>(width, [&](auto chunk) {
    Column square[lanes] = {};
    if (isSquare) {
      FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
        square[j] = diagonal[chunk.at + j] - Column{};
      }
      for (std::size_t g = 0; g < own.groups.size; ++g, own.combinations += lanes) {
        FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
          square[j] += load(columnAt(job.diagonalTable, own.combinations[j]));
        }
      }
      FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
        square[j] *= load(columnAt(job.tile, (chunk.at + j) * lanes));
      }
      for (std::uint32_t left = *own.lengths++; left > 0; --left, own.sources += lanes, values += lanes) {
        FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
          square[j] += values[j] * load(columnAt(job.tile, own.sources[j]));
        }
      }
    }
    if (hasSums) {
      FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
        Real* sum = columnAt(job.sums, (chunk.at + j) * lanes);
        square[j] += load(sum);
        store(sum, Column{});
      }
    }
    transpose(square);
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < lanes; ++lane) {
      square[lane] = readChunk(chunk, rows.y, lane) + job.scale * square[lane];
      dots[lane % 2] += square[lane] * readChunk(chunk, rows.x, lane);
    }
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < lanes; ++lane) {
      writeChunk(chunk, rows.y, lane, square[lane]);
    }
  });
  for (std::size_t column = width; hasSums && column < plan.width; ++column)
    store(columnAt(job.sums, column * lanes), Column{});
  return sumOf(dots[0] + dots[1]);
}

// y = keep y + shift x + scale (A ⊗ 1) x on one row. It goes first, since its long streams are the fastest
// way to bring the rows into the cache.
template <bool isRearranged, typename Real>
[[gnu::flatten, gnu::noinline]] void startRowAs(const BlockPlan& plan, std::size_t row, const Real* x,
                                                Real* y, const TileJob<Real>& jobGiven) {
  const TileJob<Real> job = jobGiven;
  const RowSums direct = plan.direct;
  forStretches<8, Real>(wantedWidth(plan, job), [&](auto stretch) {
    PackOf<Real> sums[stretch.count] = {};
    if (direct.starts) addRowSum(sums, stretch, job.x, direct.entries, direct.starts + 2 * row);
    if constexpr (isRearranged) addRearranged(sums, stretch, 0, direct, row, job);
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
      PackOf<Real> result = job.scale * sums[k] + job.shift * stretch.read(x, k);
      if (job.keep != 0) result += job.keep * stretch.read(y, k);
      stretch.write(y, result, k);
    }
  });
}

template <typename Real>
void startRow(const BlockPlan& plan, std::size_t row, const Real* x, Real* y, const TileJob<Real>& job) {
  if (hasRearranged(plan.direct, row, 1)) return startRowAs<true>(plan, row, x, y, job);
  startRowAs<false>(plan, row, x, y, job);
}

// y += scale A x Bᵀ on one row.
template <typename Real>
[[gnu::flatten, gnu::noinline]] void addRowChannel(const RowChannel& channel, std::size_t row, Real* y,
                                                   const TileJob<Real>& job) {
  if (!hasEntries(channel.rows, row, 1)) return;
  Real* const summed = job.sourceRow;
  const bool isRearranged = hasRearranged(channel.rows, row, 1);
  forStretches<8, Real>(channel.sourceWidth, [&](auto stretch) {
    PackOf<Real> sums[stretch.count] = {};
    addRowSum(sums, stretch, job.x, channel.rows.entries, channel.rows.starts + 2 * row);
    if (isRearranged) addRearranged(sums, stretch, 0, channel.rows, row, job);
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) stretch.write(summed, sums[k], k);
  });
  const std::uint32_t* pair = channel.pairs;
  for (std::size_t r = 0; r < channel.runs.size && channel.runs.data[r].first < job.wantedWidths[row]; ++r) {
    const ColumnRun& run = channel.runs.data[r];
    Real* const target = y + run.first;
    const Real value = job.scale * Real(run.value);
    FOCKSPACE_UNROLL for (const std::uint32_t* end = channel.pairs + run.endOfPairs; pair < end; ++pair) {
      target[*pair % ColumnRun::targets] += value * summed[*pair / ColumnRun::targets];
    }
  }
}

template <typename Real>
void transposeInto(const Transposition<Real>& task) {
  alignas(64) Real tile[Panel::maxWidth * packSize<Real>];
  transposeRows(task.sources, task.rows, load(task.columnFactors), tile);
  for (std::size_t r = 0; r < task.rows; ++r)
    store(task.targets[r], task.rowFactors[r] * load(tile + r * packSize<Real>));
}

template <typename Real>
double applyRows(const BlockPlan& plan, std::size_t begin, std::size_t end, const TileJob<Real>& job) {
  constexpr std::size_t height = packSize<Real>;
  double dot = 0;
  for (std::size_t first = begin; first < end; first += height) {
    const std::size_t count = end - first < height ? end - first : height;
    TileRows<Real> rows;
    for (std::size_t lane = 0; lane < height; ++lane) {
      const std::size_t start = plan.offset + (first + lane) * plan.width;
      rows.y[lane] = lane < count ? job.y + (start - job.firstOfY) : job.spareRow;
      rows.x[lane] = lane < count && plan.isSquare ? job.x + start : job.spareRow;
    }
    for (std::size_t lane = 0; lane < count; ++lane) {
      startRow(plan, first + lane, rows.x[lane], rows.y[lane], job);
      for (std::size_t c = 0; c < plan.rowChannels.size; ++c)
        addRowChannel(plan.rowChannels.data[c], first + lane, rows.y[lane], job);
    }
    bool hasSums = false;
    for (std::size_t c = 0; c < plan.channels.size; ++c)
      hasSums |= addChannel(plan.channels.data[c], first, count, job);
    if (plan.isSquare) {
      transposeRows(rows.x, plan.width, PackOf<Real>{} + 1, job.tile);
      tabulateDiagonal(plan.own, first, job.diagonalTable);
    }
    dot += finishTile(plan, rows, hasSums, job);
  }
  return dot;
}

void addToRows(const AdditionPlan& addition, std::size_t begin, std::size_t end, const TileJob<double>& job) {
  const BlockPlan plan{0, 0, addition.width, false, {}, addition.direct, {}};
  for (std::size_t first = begin; first < end; first += lanes) {
    const std::size_t count = end - first < lanes ? end - first : lanes;
    TileRows<double> rows;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t row = first + lane;
      rows.y[lane] = lane < count ? job.y + addition.targets[row] : job.spareRow;
      rows.x[lane] = job.spareRow;
      if (lane < count && plan.direct.starts && hasEntries(plan.direct, row, 1))
        startRow(plan, row, rows.x[lane], rows.y[lane], job);
    }
    bool hasSums = false;
    for (std::size_t c = 0; c < addition.channels.size; ++c)
      hasSums |= addChannel(addition.channels.data[c], first, count, job);
    if (hasSums) finishTile(plan, rows, true, job);
  }
}

}  // namespace
}  // namespace fockspace::simd
