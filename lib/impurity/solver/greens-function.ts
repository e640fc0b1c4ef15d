import { planCorrelator } from '../../solvers/correlators';
import { Poles } from '../../solvers/poles';
import { largestError, type PoleRecipe } from './lanczos-poles';
import type { Model } from './model';
import { spinorOf } from './one-body';
import type { States } from './states';

/** G_ij = ⟨⟨ψ_i; ψ†_j⟩⟩. If the two spins are alike, one block serves both. */
export function greensRecipe(model: Model, states: States): PoleRecipe {
  const hasEqualBlocks = model.isSpinSymmetric && model.mode === 'normal';
  const left = spinorOf(model).slice(0, hasEqualBlocks ? model.electrons.norb : undefined);
  const right = left.map((operator) => operator.conj());
  return {
    statistics: 'fermion',
    *approximate(frequencies, options, comm) {
      const block = yield* planCorrelator(
        'greensFunction',
        model.hamiltonian,
        left,
        right,
        states,
        {
          ...options,
          frequencies,
        },
        comm,
      );
      const zeros = left.map(() => new Poles([], []));
      return {
        poles: hasEqualBlocks
          ? [...block.map((row) => [...row, ...zeros]), ...block.map((row) => [...zeros, ...row])]
          : block,
        errorAt: (z) => largestError(block.flat(), z),
      };
    },
  };
}
