#include "basis/conversion.hpp"

namespace fockspace {
namespace {

// In one task.
constexpr std::size_t vectorsPerTask = 2048, statesPerTask = 8192;

// visit(i, product states of vector i), in parallel.
template <typename Visit>
void forEachVector(const StateTable& table, const Context& context, Visit visit) {
  context.parallelRanges(table.size(), vectorsPerTask, [&](std::size_t begin, std::size_t end) {
    std::vector<Component> components;
    table.forEach(begin, end, [&](std::size_t i, Representative representative) {
      table.components(representative, components);
      visit(i, components);
    });
  });
}

}  // namespace

void expand(const StateTable& table, Elements<const double> vector, Elements<double> plain,
            const Context& context) {
  forEachVector(table, context, [&](std::size_t i, const std::vector<Component>& components) {
    for (const auto& [state, amplitude] : components)
      plain.set(state, amplitude * vector.get(i) + Complex(0, 0));
  });
}

void project(const StateTable& table, Elements<const double> plain, Elements<double> vector,
             const Context& context) {
  forEachVector(table, context, [&](std::size_t i, const std::vector<Component>& components) {
    Complex sum = 0;
    for (const auto& [state, amplitude] : components) sum += std::conj(amplitude) * plain.get(state);
    vector.set(i, sum);
  });
}

void reorder(const StateTable& from, Elements<const double> x, const StateTable& to, Elements<double> y,
             const Context& context) {
  context.parallelRanges(to.size(), statesPerTask, [&](std::size_t begin, std::size_t end) {
    to.forEach(begin, end, [&](std::size_t i, Representative representative) {
      const Location source = from.locate(representative.state);
      y.set(i, x.get(source.index) * (source.amplitude / representative.amplitude));
    });
  });
}

}  // namespace fockspace
