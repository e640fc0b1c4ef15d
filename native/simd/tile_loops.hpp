// The inner loops of the factored kernel. block_plan.hpp describes the tables.
#pragma once

#include "simd/block_plan.hpp"
#include "simd/pack.hpp"

namespace fockspace::simd {
namespace {

// Where the rows of a tile start. Lanes without a row use a spare one that stays zero.
struct TileRows {
  const double* x[lanes];
  double* y[lanes];
};

// sums += the stretch of one row of A x.
template <typename Stretch>
FOCKSPACE_INLINE void addRowSum(Pack* sums, Stretch stretch, const double* x, const RowEntry* entries,
                                const std::size_t* starts) {
  for (std::size_t e = starts[0]; e < starts[1]; ++e) {
    const double* source = x + entries[e].offset;
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
      sums[k] += entries[e].value * stretch.read(source, k);
    }
  }
  for (std::size_t e = starts[1]; e < starts[2]; ++e) {
    const double* source = x + entries[e].offset;
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
      sums[k] += entries[e].value * timesI(stretch.read(source, k));
    }
  }
}

[[gnu::flatten, gnu::noinline]] void transposeRows(const double* const (&rowsGiven)[lanes], std::size_t width,
                                                   Pack scale, double* tile) {
  const double* rows[lanes];
  FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < lanes; ++lane) rows[lane] = rowsGiven[lane];
  forStretches<1>(width, [&](auto stretch) {
    Pack square[lanes];
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < lanes; ++lane) square[lane] = stretch.read(rows[lane]);
    transpose(square);
    FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
      store(tile + (stretch.at + j) * lanes, scale * square[j]);
    }
  });
}

// Adds the tile's part of A ⊗ B to job.sums. False if A has nothing for these rows.
[[gnu::flatten, gnu::noinline]] bool addChannel(const Channel& channel, std::size_t firstRow,
                                                std::size_t rows, const TileJob& job) {
  const std::size_t* starts = channel.rows.starts + 2 * firstRow;
  if (starts[0] == starts[2 * rows]) return false;
  alignas(64) static const double zeros[Panel::maxWidth] = {};
  alignas(64) double summedRows[lanes][Panel::maxWidth], tile[Panel::maxWidth * lanes];
  double* const sums = job.sums;
  const ColumnEntry* entry = channel.entries;
  for (std::size_t p = 0; p < channel.panels.size; ++p) {
    const Panel panel = channel.panels.data[p];
    const double* x = job.x + panel.firstColumn;
    const double* sources[lanes];
    double scales[lanes];
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t* own = starts + 2 * lane;
      scales[lane] = 1;
      if (lane >= rows || own[0] == own[2]) {
        sources[lane] = zeros;
      } else if (own[0] + 1 == own[1] && own[1] == own[2]) {
        sources[lane] = x + channel.rows.entries[own[0]].offset;
        scales[lane] = channel.rows.entries[own[0]].value;
      } else {
        sources[lane] = summedRows[lane];
        forStretches<8>(panel.width, [&](auto stretch) {
          Pack row[stretch.count] = {};
          addRowSum(row, stretch, x, channel.rows.entries, own);
          FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
            store(summedRows[lane] + stretch.at + k * lanes, row[k]);
          }
        });
      }
    }
    transposeRows(sources, panel.width, load(scales), tile);
    for (const ColumnEntry* end = channel.entries + panel.endOfEntries; entry < end; ++entry) {
      store(sums + entry->target, load(sums + entry->target) + entry->value * load(tile + entry->source));
    }
  }
  return true;
}

FOCKSPACE_INLINE void tabulateDiagonal(const OwnColumns& own, std::size_t tileNumber, double* table) {
  for (std::size_t g = 0; g < own.groups.size; ++g) {
    const DiagonalGroup group = own.groups.data[g];
    const double* rowFactors = group.rowFactors + tileNumber * group.products * lanes;
    const double* columnFactor = group.columnFactors;
    for (std::size_t c = 0; c < group.combinations; ++c, table += lanes) {
      Pack sum{};
      for (std::size_t k = 0; k < group.products; ++k) sum += *columnFactor++ * load(rowFactors + k * lanes);
      store(table, sum);
    }
  }
}

// y += scale (own columns + diagonal + job.sums), which leaves job.sums zero. Returns the tile's part of
// <x|y>.
[[gnu::flatten, gnu::noinline]] Pack finishTile(const BlockPlan& plan, const TileRows& rowsGiven,
                                                bool hasSums, const TileJob& jobGiven) {
  const TileJob job = jobGiven;
  const TileRows rows = rowsGiven;
  const bool isSquare = plan.isSquare;
  OwnColumns own = plan.own;
  Pack dots[2] = {};
  forStretches<1>(plan.width, [&](auto stretch) {
    Pack square[lanes] = {};
    if (isSquare) {
      FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) square[j] =
          own.diagonal[stretch.at + j] - Pack{};
      for (std::size_t g = 0; g < own.groups.size; ++g, own.combinations += lanes) {
        FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
          square[j] += load(job.diagonalTable + own.combinations[j]);
        }
      }
      FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) square[j] *=
          load(job.tile + (stretch.at + j) * lanes);
      for (std::uint32_t left = *own.lengths++; left > 0; --left, own.sources += lanes, own.values += lanes) {
        FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
          square[j] += own.values[j] * load(job.tile + own.sources[j]);
        }
      }
    }
    if (hasSums) {
      FOCKSPACE_UNROLL for (std::size_t j = 0; j < lanes; ++j) {
        square[j] += load(job.sums + (stretch.at + j) * lanes);
        store(job.sums + (stretch.at + j) * lanes, Pack{});
      }
    }
    transpose(square);
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < lanes; ++lane) {
      square[lane] = stretch.read(rows.y[lane]) + job.scale * square[lane];
      dots[lane % 2] += square[lane] * stretch.read(rows.x[lane]);
    }
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < lanes; ++lane)
        stretch.write(rows.y[lane], square[lane]);
  });
  return dots[0] + dots[1];
}

// y = keep y + shift x + scale (A ⊗ 1) x on one row. It goes first, since its long streams are the fastest
// way to bring the rows into the cache.
[[gnu::flatten, gnu::noinline]] void startRow(const BlockPlan& plan, std::size_t row, const double* x,
                                              double* y, const TileJob& jobGiven) {
  const TileJob job = jobGiven;
  const RowSums direct = plan.direct;
  forStretches<8>(plan.width, [&](auto stretch) {
    Pack sums[stretch.count] = {};
    if (direct.starts) addRowSum(sums, stretch, job.x, direct.entries, direct.starts + 2 * row);
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
      Pack result = job.scale * sums[k] + job.shift * stretch.read(x, k);
      if (job.keep != 0) result += job.keep * stretch.read(y, k);
      stretch.write(y, result, k);
    }
  });
}

double applyRows(const BlockPlan& plan, std::size_t begin, std::size_t end, const TileJob& job) {
  Pack dot{};
  for (std::size_t first = begin; first < end; first += lanes) {
    const std::size_t count = end - first < lanes ? end - first : lanes;
    TileRows rows;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t start = plan.offset + (first + lane) * plan.width;
      rows.y[lane] = lane < count ? job.y + start : job.spareRow;
      rows.x[lane] = lane < count && plan.isSquare ? job.x + start : job.spareRow;
    }
    for (std::size_t lane = 0; lane < count; ++lane) {
      startRow(plan, first + lane, rows.x[lane], rows.y[lane], job);
    }
    bool hasSums = false;
    for (std::size_t c = 0; c < plan.channels.size; ++c)
      hasSums |= addChannel(plan.channels.data[c], first, count, job);
    if (plan.isSquare) {
      transposeRows(rows.x, plan.width, Pack{} + 1, job.tile);
      tabulateDiagonal(plan.own, first / lanes, job.diagonalTable);
    }
    dot += finishTile(plan, rows, hasSums, job);
  }
  return sumOf(dot);
}

void addToRows(const AdditionPlan& addition, std::size_t begin, std::size_t end, const TileJob& job) {
  const BlockPlan plan{0, 0, addition.width, false, {}, addition.direct, {}};
  for (std::size_t first = begin; first < end; first += lanes) {
    const std::size_t count = end - first < lanes ? end - first : lanes;
    TileRows rows;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t row = first + lane;
      rows.y[lane] = lane < count ? job.y + addition.targets[row] : job.spareRow;
      rows.x[lane] = job.spareRow;
      if (lane < count && plan.direct.starts && plan.direct.starts[2 * row] < plan.direct.starts[2 * row + 2])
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
