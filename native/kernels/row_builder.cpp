#include "kernels/row_builder.hpp"

#include "runtime/random.hpp"
#include "wide/wide_rows.hpp"

namespace fockspace {

RowBuilder::RowBuilder(const Terms& transposedTerms, const Space& space,
                       std::shared_ptr<const StateTable> from, std::shared_ptr<const StateTable> to,
                       const Context& context)
    : moves_(space.isWide() ? Moves() : toMoves(transposedTerms, space)),
      from_(std::move(from)),
      to_(std::move(to)),
      finder_(from_->neighbourFinder(moves_, context)) {
  for (const Move& move : moves_) needs_.push_back({move.amplitude.neededMask, move.amplitude.neededBits});
  if (space.isWide()) wide_ = std::make_shared<WideRows>(transposedTerms, space, *from_, *to_, context);
}

std::size_t RowBuilder::moveCount() const { return wide_ ? wide_->longestRow() : moves_.size(); }

// Which moves apply is unpredictable, so the three lists are filtered without branches: each entry is
// written, and the count advances by 1 only if it is to stay.
std::span<Location> RowBuilder::row(Representative target, Scratch& scratch) const {
  if (wide_) {
    if (!scratch.wide) scratch.wide = std::make_shared<WideScratch>();
    return wide_->row(target, *scratch.wide);
  }
  scratch.moves.resize(moves_.size());
  scratch.amplitudes.resize(moves_.size());
  scratch.elements.resize(moves_.size());
  std::uint32_t* moves = scratch.moves.data();

  std::size_t possible = 0;
  for (std::uint32_t m = 0; m < needs_.size(); ++m) {
    moves[possible] = m;
    possible += (target.state & needs_[m].mask) == needs_[m].bits;
  }

  const double normalization = 1 / target.amplitude;
  std::size_t acting = 0;
  for (std::size_t k = 0; k < possible; ++k) {
    const Move& move = moves_[moves[k]];
    const Complex amplitude = move.amplitude(target.state);
    scratch.amplitudes[acting] = amplitude * (normalization * paritySign(target.state & move.signMask));
    moves[acting] = moves[k];
    acting += roughMagnitude(amplitude) > 0;
  }

  Location* elements = scratch.elements.data();
  finder_->locate(target.state, {moves, acting}, elements, scratch.keys);
  std::size_t found = 0;
  for (std::size_t k = 0; k < acting; ++k) {
    const Location source = elements[k];
    elements[found] = {source.index, source.amplitude * scratch.amplitudes[k]};
    found += roughMagnitude(source.amplitude) > 0;
  }
  return {elements, found};
}

double RowBuilder::meanRowLength() const {
  constexpr std::size_t mostSamples = 64;
  const std::size_t samples = std::min(mostSamples, to_->size());
  Scratch scratch;
  double mean = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    mean += double(row(to_->representative(scramble(k) % to_->size()), scratch).size()) / samples;
  }
  return mean;
}

}  // namespace fockspace
