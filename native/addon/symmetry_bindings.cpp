// Finding symmetries, and labelling levels by them.
#include "addon/operator_records.hpp"
#include "addon/symmetry_records.hpp"
#include "symmetry/automorphisms.hpp"
#include "symmetry/level_labels.hpp"
#include "symmetry/transfer.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(ColouredGraph, "ColouredGraph", colours, edges, deciding);
FOCKSPACE_RECORD(Automorphisms, "Automorphisms", generators, order, isComplete);
FOCKSPACE_RECORD(Labeller, "Labeller", terms, maps);
FOCKSPACE_RECORD(LabellingProblem, "LabellingProblem", basis, labellers, energies, vectors, window);
FOCKSPACE_RECORD(Replacement, "Replacement", position, energy, vector);
FOCKSPACE_RECORD(LevelLabels, "LevelLabels", eigenvalues, replacements);

namespace {

Work<Automorphisms> findAutomorphisms(ColouredGraph graph) {
  return [graph = std::move(graph)](const Context& context) {
    return fockspace::findAutomorphisms(graph, context);
  };
}
FOCKSPACE_EXPORT(findAutomorphisms, graph);

bool keepsBasis(const Context& context, ModeMap map, BasisPointer basis) {
  return keepsSector(map, basis->space(), basis->sector().constraints(), context);
}
FOCKSPACE_EXPORT(keepsBasis, map, basis);

Work<LevelLabels> labelLevels(LabellingProblem problem) {
  return [problem = std::move(problem)](const Context& context) {
    return fockspace::labelLevels(problem, context);
  };
}
FOCKSPACE_EXPORT(labelLevels, problem);

Work<std::vector<StateVector>> transferStates(std::vector<StateVector> vectors, Monomials monomials,
                                              BasisPointer from, BasisPointer to, bool splitsParts) {
  return [=, vectors = std::move(vectors)](const Context& context) mutable {
    return fockspace::transferStates(std::move(vectors), monomials, *from, *to, splitsParts, context);
  };
}
FOCKSPACE_EXPORT(transferStates, vectors, monomials, from, to, splitsParts);

}  // namespace
}  // namespace fockspace::addon
