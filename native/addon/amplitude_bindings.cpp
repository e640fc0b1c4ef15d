// The product states of a basis, and the amplitudes of a vector on them. A state takes as many words as its
// bits need.
#include "addon/operator_records.hpp"
#include "basis/amplitudes.hpp"

namespace fockspace::addon {
namespace {

PatternTable patternsOf(const Growing<Basis>& basis, const Context& context) {
  PatternTable table(*basis.object, context);
  basis.handle.reportSize();
  return table;
}

NewArray<State> basisStates(Napi::Env env, Growing<Basis> basis, std::size_t begin, double count) {
  const Context context = foregroundContext(env);
  const PatternTable table = patternsOf(basis, context);
  if (begin + count > table.size()) throw Error("INVALID_ARGUMENT", "The position is outside the basis.");
  context.requireMemory(sizeof(State) * count * table.width(), "The list of states");
  const NewArray<State> states(env, count * table.width());
  table.writeRepresentatives(begin, states);
  return states;
}
FOCKSPACE_EXPORT(basisStates, basis, begin, count);

// -1 if no vector has the state.
double basisIndexOf(const Context& context, Growing<Basis> basis, Words state) {
  const PatternTable table = patternsOf(basis, context);
  if (state.size() != table.width())
    throw Error("INVALID_ARGUMENT", "The state has the wrong number of words.");
  const Location location = table.locate(state);
  return location.amplitude == 0.0 ? -1 : double(location.index);
}
FOCKSPACE_EXPORT(basisIndexOf, basis, state);

double productStateCount(const Context& context, Growing<Basis> basis) {
  return patternsOf(basis, context).productStateCount();
}
FOCKSPACE_EXPORT(productStateCount, basis);

// Fills `amplitudes`, and gives their states.
NewArray<State> basisAmplitudes(Napi::Env env, Growing<Basis> basis, VectorView vector,
                                VectorView amplitudes) {
  const Context context = foregroundContext(env);
  const PatternTable table = patternsOf(basis, context);
  const std::size_t count = table.productStateCount();
  context.requireMemory(double(sizeof(State)) * count * table.width(), "The list of states");
  const NewArray<State> states(env, count * table.width());
  table.writeAmplitudes(vector.toRead(table.size()), states.data(), amplitudes.ofSize(count));
  return states;
}
FOCKSPACE_EXPORT(basisAmplitudes, basis, vector, amplitudes);

// Fills `amplitudes` with those of basisStates, and gives the sizes of their orbits.
NewArray<double> orbitAmplitudes(Napi::Env env, Growing<Basis> basis, VectorView vector,
                                 VectorView amplitudes) {
  const Context context = foregroundContext(env);
  const PatternTable table = patternsOf(basis, context);
  const NewArray<double> sizes(env, table.size());
  table.writeOnePerOrbit(vector.toRead(table.size()), amplitudes.ofSize(table.size()), sizes.data());
  return sizes;
}
FOCKSPACE_EXPORT(orbitAmplitudes, basis, vector, amplitudes);

void projectAmplitudes(const Context& context, Growing<Basis> basis, Words states, VectorView amplitudes,
                       VectorView zeros) {
  const PatternTable table = patternsOf(basis, context);
  table.project(states, amplitudes.toRead(states.size() / table.width()), zeros.ofSize(table.size()));
}
FOCKSPACE_EXPORT(projectAmplitudes, basis, states, amplitudes, zeros);

}  // namespace
}  // namespace fockspace::addon
