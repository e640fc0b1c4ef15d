#include "wide/wide_elements.hpp"

#include "wide/term_index.hpp"
#include "wide/wide_table.hpp"

namespace fockspace {
namespace {

// Each task has its own sums, which are added in the order of the tasks, so that they do not depend on the
// threads.
constexpr std::size_t statesPerTask = 4096, tasksPerRound = 32;

Terms numberedByOperator(const std::vector<const Terms*>& operators) {
  Terms all;
  for (std::size_t k = 0; k < operators.size(); ++k) {
    for (const Term& term : *operators[k]) all.emplace_back(term).origin = k;
  }
  return all;
}

}  // namespace

std::vector<Complex> wideElements(const std::vector<const Terms*>& operators, const Basis& from,
                                  const Basis& to, Elements<const double> bra, Elements<const double> ket,
                                  const Context& context) {
  const auto fromTable = from.table(context), toTable = to.table(context);
  const auto &source = dynamic_cast<const WideTable&>(*fromTable),
             &target = dynamic_cast<const WideTable&>(*toTable);
  const Recoder recoder(target.code(), source.code());
  const TermIndex index(transposed(numberedByOperator(operators), to.space()), to.space(), source.code(),
                        source.code().limits, context, TermIndex::Origins::apart);

  // The last of the sums is <bra|ket>.
  const auto addRows = [&](std::size_t begin, std::size_t end, std::vector<Complex>& sums) {
    TermIndex::Scratch scratch;
    Excitations state, reached, spare;
    const auto ketAt = [&](Location place) {
      return place.amplitude == 0.0 ? 0 : place.amplitude * ket.get(place.index);
    };
    target.forEach(begin, end, [&](std::size_t i, Representative representative) {
      const Complex weight = std::conj(bra.get(i)) / representative.amplitude;
      if (weight == 0.0) return;
      recoder.decode(representative.state, state);
      const Complex unmoved = weight * ketAt(&source == &target ? Location{i, representative.amplitude}
                                                                : source.find(state, spare));
      sums.back() += unmoved;
      for (const TermIndex::Step& step : index.steps(state, scratch)) {
        const TermIndex::Move& move = index.move(step);
        if (!move.shifts.empty()) index.destination(step, scratch, reached);
        sums[move.origin] +=
            step.amplitude * (move.shifts.empty() ? unmoved : weight * ketAt(source.find(reached, spare)));
      }
    });
  };

  std::vector<Complex> totals(operators.size() + 1);
  const std::size_t tasks = (target.size() + statesPerTask - 1) / statesPerTask;
  for (std::size_t first = 0; first < tasks; first += tasksPerRound) {
    std::vector parts(std::min(tasksPerRound, tasks - first), std::vector<Complex>(totals.size()));
    context.parallelFor(parts.size(), [&](std::size_t task, int) {
      const std::size_t begin = (first + task) * statesPerTask;
      addRows(begin, std::min(target.size(), begin + statesPerTask), parts[task]);
    });
    for (const auto& part : parts) std::ranges::transform(totals, part, totals.begin(), std::plus());
  }
  for (const auto& [origin, value] : index.constants()) totals[origin] += value * totals.back();
  totals.pop_back();
  return totals;
}

}  // namespace fockspace
