// The states of an earlier solution, as guesses at those of the same sectors.
import type { Vector } from '../../linalg/vector';
import type { Basis } from '../../loperator/basis';
import { invalidArgument, requireArray } from '../../runtime/validate';
import { readState } from '../../solvers/given-vectors';
import type { ThermalStates } from '../../solvers/thermal-states';

/** A guess from another model can only cost time, so it is enough that the vectors have the right length. */
const keyOf = ({ quantumNumbers, dim }: Basis) => [dim, ...quantumNumbers.map(({ value }) => value)].join();

export function readGuesses(start: Pick<ThermalStates, 'states'> | undefined): (basis: Basis) => Vector[] {
  if (start === undefined) return () => [];
  if (!Array.isArray(start?.states)) throw invalidArgument('an ImpuritySolution', 'start', start);
  const bySector = new Map<string, Vector[]>();
  requireArray(start.states, 'the states of start').forEach((state, k) => {
    const { basis, vector } = readState(state, `start.states[${k}]`);
    bySector.set(keyOf(basis), [...(bySector.get(keyOf(basis)) ?? []), vector]);
  });
  return (basis) => bySector.get(keyOf(basis)) ?? [];
}
