import type { Vector } from '../linalg/vector';
import type { Basis } from '../loperator/basis';
import type { Communicator } from '../runtime/communicator';
import type { Plan } from '../runtime/job';
import type { RunOptions } from '../runtime/run-options';
import { spread } from '../runtime/spread';
import type { Eigenstate, WithVector } from './solve-in-basis';

/** The states of each basis, found by one of the ranks and then given to all, with whole vectors. */
export function* spreadStates(
  batches: Iterable<readonly Basis[]>,
  comm: Communicator | undefined,
  run: RunOptions,
  find: (batch: readonly Basis[], position: number) => Plan<Eigenstate[][]>,
): Plan<WithVector<Eigenstate>[][]> {
  const own = new Map<Basis, Eigenstate[]>();
  const done = yield* spread(batches, comm, run, function* (batch, position) {
    const lists = yield* find(batch, position);
    lists.forEach((states, b) => own.set(batch[b], states));
    return lists.map((states) => states.map(({ energy, residual }) => ({ energy, residual })));
  });
  const byBasis = done.flatMap(({ item, result, rank }) =>
    item.map((basis, b) => ({ basis, levels: result[b], rank })),
  );
  return byBasis.map(({ basis, levels, rank }) =>
    levels.map(({ energy, residual }, k) => {
      const found = own.get(basis)?.[k].vector;
      const vector = (comm ? comm.broadcast(found, { root: rank }) : found) as Vector;
      return { energy, vector, basis, quantumNumbers: basis.quantumNumbers, residual };
    }),
  );
}
