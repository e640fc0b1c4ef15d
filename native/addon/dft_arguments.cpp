#include "addon/dft_arguments.hpp"

#include "addon/arrays.hpp"
#include "addon/fields.hpp"
#include "linalg/finite.hpp"

namespace fockspace::addon {
namespace {

using dft::Complex;

dft::SelfEnergy readSelfEnergy(Napi::Value source, const dft::Lattice& lattice) {
  const dft::ShellRows rows{sizeIn(source, "firstRow"), sizeIn(source, "dim")};
  const auto values = complexViewOf(field(source, "data"));
  requireConsistentBands(rows.dim > 0 && rows.first + rows.dim <= lattice.projectors.rows &&
                         values.size() == double(lattice.points) * rows.dim * rows.dim);
  return {rows, greens::toTiles({values.data(), lattice.points, rows.dim})};
}

}  // namespace

void requireConsistentBands(bool isConsistent) {
  if (!isConsistent) throw Error("INVALID_ARGUMENT", "The data of the bands has been detached or changed.");
}

KRange readKRange(Napi::Value source) {
  const KRange range{sizeIn(source, "begin"), sizeIn(source, "end")};
  requireConsistentBands(range.begin <= range.end);
  return range;
}

dft::BandMatrices readBandMatrices(Napi::Value source, KRange range) {
  dft::BandMatrices matrices{sizeIn(source, "rows"), sizeIn(source, "cols"), {}};
  const std::size_t spins = sizeIn(source, "spins"), spin = sizeIn(source, "spin");
  const std::size_t size = matrices.rows * matrices.cols;
  const auto values = complexViewOf(field(source, "data"));
  requireConsistentBands(spin < spins && double(range.end) * spins * size <= values.size());
  matrices.values.reserve((range.end - range.begin) * size);
  for (std::size_t k = range.begin; k < range.end; ++k) {
    const auto matrix = values.subspan((k * spins + spin) * size, size);
    matrices.values.insert(matrices.values.end(), matrix.begin(), matrix.end());
  }
  requireFinite(reinterpret_cast<const double*>(matrices.values.data()), 2 * matrices.values.size(),
                "H(k) or a projector");
  return matrices;
}

dft::Lattice readLattice(Napi::Value value, KRange range) {
  const auto source = value.As<Napi::Object>();
  dft::Lattice lattice{};
  lattice.firstK = range.begin;
  lattice.hamiltonians = readBandMatrices(source.Get("hamiltonians"), range);
  lattice.projectors = readBandMatrices(source.Get("projectors"), range);
  const auto counts = viewOf<unsigned>(source.Get("bandCounts"));
  const std::size_t most = lattice.mostBands();
  requireConsistentBands(range.end <= counts.size() && lattice.hamiltonians.rows == most &&
                         lattice.projectors.cols == most &&
                         std::ranges::all_of(counts, [&](unsigned count) { return count <= most; }));
  lattice.bandCounts.assign(counts.begin() + range.begin, counts.begin() + range.end);
  const auto frequencies = complexViewOf(field(source, "frequencies"));
  lattice.points = frequencies.size();
  lattice.frequencies = greens::toTiles({frequencies.data(), lattice.points, 1});
  const auto selfEnergies = source.Get("selfEnergies").As<Napi::Array>();
  for (unsigned c = 0; c < selfEnergies.Length(); ++c)
    lattice.selfEnergies.push_back(readSelfEnergy(selfEnergies.Get(c), lattice));
  return lattice;
}

}  // namespace fockspace::addon
