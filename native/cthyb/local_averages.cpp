#include "cthyb/local_averages.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
LocalAverages<Scalar>::LocalAverages(const Problem& problem, const Components& components,
                                     const Atom<Scalar>& atom, const Context& context)
    : problem_(problem), components_(components), atom_(atom) {
  // Any grouping that splits no degeneracy is exact. Nearly equal energies would only add noise apart.
  const double gap = 0.05 / problem.beta;
  for (int b = 0; b < int(atom.blocks.size()); ++b) {
    const double* energies = &atom.energies[atom.blocks[b].first];
    for (int k = 0; k < atom.blocks[b].dim; ++k) {
      if (k == 0 || energies[k] - energies[k - 1] > gap) levels_.push_back({b, k, 0});
      ++levels_.back().count;
    }
  }
  const std::size_t size = sizeFor(problem, components);
  context.reserve(8.0 * size * levels_.size(), "The table of local averages").keepUntilJobEnds();
  levelAverages_.resize(size * levels_.size());
  context.parallelRanges(
      levels_.size(), atom.largestDim < 50 ? 64 : 1, [&](std::size_t begin, std::size_t end) {
        Array<Scalar> ket(atom.room()), scratch;
        for (std::size_t l = begin; l < end; ++l) {
          const auto [block, first, count] = levels_[l];
          for (int state = first; state < first + count; ++state) {
            ket[state] = 1.0 / count;
            addElements(block, state, block, ket.data(), &levelAverages_[l * size], nullptr, scratch);
            ket[state] = 0;
          }
        }
      });
}

template <typename Scalar>
void LocalAverages<Scalar>::applyAll(int block, const Scalar* x, Scalar* images, Scalar* scratch) const {
  const auto& from = atom_.blocks[block];
  for (int i = 0; i < from.dim; ++i) scratch[i] = atom_.energies[from.first + i] * x[i];
  for (int op = 0; op < 2 * atom_.flavors; ++op) {
    if (atom_.target(block, op) < 0) continue;
    const auto& to = atom_.blocks[atom_.target(block, op)];
    Scalar *image = images + 2 * op * atom_.room(), *commutator = image + atom_.room();
    atom_.apply(block, op, x, image);
    atom_.apply(block, op, scratch, commutator);
    for (int i = 0; i < to.dim; ++i) commutator[i] -= atom_.energies[to.first + i] * image[i];
  }
}

template <typename Scalar>
void LocalAverages<Scalar>::addElements(int stateBlock, int state, int ketBlock, const Scalar* ket,
                                        double* averages, double* orbits, Array<Scalar>& scratch) const {
  const int room = atom_.room(), side = 4 * atom_.flavors * room, count = components_.count;
  scratch.resize(2 * side + 2 * room);
  Scalar *left = scratch.data(), *right = left + side, *unit = right + side, *spare = unit + room;
  const auto &own = atom_.blocks[stateBlock], &other = atom_.blocks[ketBlock];
  for (int i = 0; i < own.dim; ++i) unit[i] = i == state;
  applyAll(stateBlock, unit, left, spare);
  applyAll(ketBlock, ket, right, spare);

  // ⟨A state|B ket⟩, where A and B are operators, or with a 1 their commutators. q† = −[c†, H].
  const auto product = [&](int a, int commuteA, int b, int commuteB) -> Scalar {
    const int block = atom_.target(stateBlock, a);
    if (block < 0 || block != atom_.target(ketBlock, b)) return 0;
    return overlap(left + (2 * a + commuteA) * room, right + (2 * b + commuteB) * room,
                   atom_.blocks[block].dim);
  };
  for (const auto& flavors : components_.blocks) {
    for (const int a : flavors) {
      for (const int b : flavors) {
        const int ca = operatorOf(a, false), cb = operatorOf(b, false), da = adjointOf(ca),
                  db = adjointOf(cb);
        components_.add(a, b, product(cb, 0, ca, 0), averages);
        components_.add(a, b, product(cb, 0, ca, 1) - product(da, 1, db, 0), averages + count);
        components_.add(a, b, product(cb, 1, ca, 1) + product(da, 1, db, 1), averages + 2 * count);
      }
    }
  }

  atom_.toFock(ketBlock, ket, spare);
  const Scalar* bra = atom_.eigenvector(stateBlock, state);
  for (int i = 0; i < own.dim; ++i) {
    const std::uint32_t row = atom_.fockStates[own.first + i];
    if (orbits && &own == &other) orbits[problem_.orbits[row]] += std::real(conjugate(bra[i]) * spare[i]);
    double* average = averages + 3 * count;
    for (const FockOperator& observable : problem_.observables) {
      Complex sum = 0;
      for (std::size_t k = observable.rowOffsets[row]; k < observable.rowOffsets[row + 1]; ++k) {
        const std::uint32_t column = observable.columns[k];
        if (atom_.blockOfFock[column] == ketBlock)
          sum += observable.values[k] * spare[atom_.placeOfFock[column]];
      }
      *average++ += std::real(conjugate(bra[i]) * sum);
    }
  }
}

template <typename Scalar>
void LocalAverages<Scalar>::addLevels(const double* weights, double* averages, double* orbits) const {
  const std::size_t size = sizeFor(problem_, components_);
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    const auto [block, first, count] = levels_[l];
    const auto& own = atom_.blocks[block];
    const double* start = weights + own.first + first;
    const double weight = std::accumulate(start, start + count, 0.0);
    if (weight == 0) continue;
    for (std::size_t k = 0; k < size; ++k) averages[k] += weight * levelAverages_[l * size + k];
    for (int state = first; state < first + count; ++state) {
      const Scalar* vector = atom_.eigenvector(block, state);
      for (int i = 0; i < own.dim; ++i)
        orbits[problem_.orbits[atom_.fockStates[own.first + i]]] += weight / count * squared(vector[i]);
    }
  }
}

template class LocalAverages<double>;
template class LocalAverages<Complex>;

}  // namespace fockspace::cthyb
