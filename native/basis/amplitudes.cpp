#include "basis/amplitudes.hpp"

#include "basis/state_index.hpp"
#include "wide/wide_table.hpp"

namespace fockspace {
namespace {

constexpr std::size_t statesPerTask = 16384;

std::size_t orbitSize(Representative representative) {
  return std::lround(1 / (representative.amplitude * representative.amplitude));
}

Complex withoutNegativeZero(Complex z) { return z + Complex(0, 0); }

}  // namespace

std::shared_ptr<const StateCode> codeOf(const Basis& basis, const Context& context) {
  if (!basis.space().isWide()) return basis.sector().code(context);
  return dynamic_cast<const WideTable&>(*basis.table(context)).sharedCode();
}

PatternTable::PatternTable(const Basis& basis, const Context& context)
    : space_(basis.space()),
      context_(context),
      table_(basis.table(context)),
      code_(codeOf(basis, context)),
      patterns_(space_, allModesOf(space_), code_->reference) {}

void PatternTable::write(State state, std::uint64_t* pattern, Excitations& scratch) const {
  if (space_.isWide()) {
    code_->decode(state, scratch);
    patterns_.write(scratch, pattern);
  } else {
    *pattern = state;
  }
}

State PatternTable::stateOf(Words pattern, Excitations& scratch) const {
  if (!space_.isWide()) return space_.isPhysical(pattern[0]) ? pattern[0] : StateCode::absent;
  return patterns_.read(pattern, scratch) ? code_->encode(scratch) : StateCode::absent;
}

std::size_t PatternTable::productStateCount() const {
  std::size_t count = 0;
  table_->forEach(0, size(),
                  [&](std::size_t, Representative representative) { count += orbitSize(representative); });
  return count;
}

void PatternTable::writeRepresentatives(std::size_t begin, std::span<std::uint64_t> patterns) const {
  context_.parallelRanges(patterns.size() / width(), statesPerTask, [&](std::size_t first, std::size_t end) {
    Excitations scratch;
    table_->forEach(begin + first, begin + end, [&](std::size_t i, Representative representative) {
      write(representative.state, &patterns[(i - begin) * width()], scratch);
    });
  });
}

Location PatternTable::locate(Words pattern) const {
  Excitations scratch;
  const State state = stateOf(pattern, scratch);
  return state == StateCode::absent ? Location{} : table_->locate(state);
}

void PatternTable::writeAmplitudes(Elements<const double> vector, std::uint64_t* patterns,
                                   Elements<double> amplitudes) const {
  std::vector<Component> components;
  Excitations scratch;
  std::size_t next = 0;
  table_->forEach(0, size(), [&](std::size_t i, Representative representative) {
    table_->components(representative, components);
    if (components.size() != orbitSize(representative))
      throw Error("INTERNAL", "An orbit has the wrong size.");
    for (const auto& [state, amplitude] : components) {
      write(state, patterns + next * width(), scratch);
      amplitudes.set(next++, withoutNegativeZero(amplitude * vector.get(i)));
    }
  });
}

void PatternTable::writeOnePerOrbit(Elements<const double> vector, Elements<double> amplitudes,
                                    double* orbitSizes) const {
  table_->forEach(0, size(), [&](std::size_t i, Representative representative) {
    amplitudes.set(i, withoutNegativeZero(representative.amplitude * vector.get(i)));
    orbitSizes[i] = orbitSize(representative);
  });
}

void PatternTable::project(Words patterns, Elements<const double> amplitudes, Elements<double> vector) const {
  const std::size_t count = patterns.size() / width();
  context_.requireMemory(count * StateIndex::bytesPerState, "The list of states");
  StateIndex seen(count);
  Excitations scratch;
  for (std::size_t k = 0; k < count; ++k) {
    const State state = stateOf(patterns_.at(patterns, k), scratch);
    if (state == StateCode::absent) continue;
    if (!seen.insert(state, 0))
      throw Error("INVALID_ARGUMENT",
                  "The state " + patternText(patterns_.at(patterns, k)) + " is listed twice.");
    const auto [i, amplitude] = table_->locate(state);
    if (amplitude != 0.0) vector.set(i, vector.get(i) + std::conj(amplitude) * amplitudes.get(k));
  }
}

}  // namespace fockspace
