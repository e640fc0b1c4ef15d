#include "subsystem/partial_trace.hpp"

#include "runtime/growth_guard.hpp"

namespace fockspace {
namespace {

// amplitude |a>|e>, one product state of a basis vector.
struct Piece {
  State rest, state;
  std::size_t row;
  Complex amplitude;
};

}  // namespace

void partialTrace(const StoredMatrix& matrix, const StateTable& table, const Region& region,
                  const RegionStates& rows, Elements<double> out, const Context& context) {
  GrowthGuard guard(context, "The partial trace");
  std::vector<Piece> pieces;
  std::vector<std::size_t> offsets{0};
  std::vector<Component> components;
  table.forEach(0, table.size(), [&](std::size_t, Representative representative) {
    table.components(representative, components);
    guard.add(components.size() * sizeof(Piece));
    for (const auto& [state, amplitude] : components)
      pieces.push_back(
          {state & ~region.modes.bits(), state, rows.find(state), amplitude * region.signs.sign(state)});
    std::ranges::sort(pieces.begin() + offsets.back(), pieces.end(), {}, &Piece::rest);
    offsets.push_back(pieces.size());
  });

  matrix.forEachEntry(context, [&](std::size_t i, std::size_t j, Complex value) {
    if (value == 0.0) return;
    const Piece *first = pieces.data() + offsets[j], *end = pieces.data() + offsets[j + 1];
    for (const Piece& ket : std::span(pieces).subspan(offsets[i], offsets[i + 1] - offsets[i])) {
      while (first < end && first->rest < ket.rest) ++first;
      for (const Piece* bra = first; bra < end && bra->rest == ket.rest; ++bra) {
        if (ket.row == rows.missing) throw rows.lacks(ket.state);
        if (bra->row == rows.missing) throw rows.lacks(bra->state);
        const std::size_t place = ket.row * rows.size() + bra->row;
        out.set(place, out.get(place) + ket.amplitude * value * std::conj(bra->amplitude));
      }
    }
  });
}

}  // namespace fockspace
