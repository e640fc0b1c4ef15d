import { range } from '../../runtime/range';
import { planCorrelator } from '../../solvers/correlators';
import { Poles } from '../../solvers/poles';
import { largestError, type PoleRecipe } from './lanczos-poles';
import type { Model } from './model';
import { spinorOf } from './one-body';
import type { Settings } from './options';
import { treatsSpinsAlike } from './sectors';
import type { States } from './states';
import { exchangedRow } from './symmetries';

/**
 * G_ij = ⟨⟨ψ_i; ψ†_j⟩⟩. If the two spins are alike, one block serves both. Of equal orbitals only the first has its
 * columns computed, since exchanging two of them in both indices keeps G.
 */
export function greensRecipe(model: Model, states: States, { sectors }: Settings): PoleRecipe {
  const { firstEqual, isSpinSymmetric } = model.symmetries;
  const { norb } = model.electrons;
  const hasEqualBlocks = isSpinSymmetric && model.mode === 'normal' && treatsSpinsAlike(sectors);
  const left = spinorOf(model).slice(0, hasEqualBlocks ? norb : undefined);
  const rows = range(left.length);
  const columns = rows.filter((j) => firstEqual[j % norb] === j % norb);
  const right = columns.map((j) => left[j].conj());
  return {
    statistics: 'fermion',
    *approximate(frequencies, options, comm) {
      const accuracy = { ...options, frequencies };
      const found = yield* planCorrelator(
        'greensFunction',
        model.hamiltonian,
        left,
        right,
        states,
        accuracy,
        comm,
      );
      const block = rows.map((i) =>
        rows.map((j) => {
          const exchanged = (row: number) => exchangedRow(row, j % norb, firstEqual[j % norb], norb);
          return found[exchanged(i)][columns.indexOf(exchanged(j))];
        }),
      );
      const zeros = Array<Poles>(left.length).fill(new Poles([], []));
      return {
        poles: hasEqualBlocks
          ? [...block.map((row) => [...row, ...zeros]), ...block.map((row) => [...zeros, ...row])]
          : block,
        errorAt: (z) => largestError(found.flat(), z),
      };
    },
  };
}
