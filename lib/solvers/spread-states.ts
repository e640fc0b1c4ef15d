import type { Vector } from '../linalg/vector';
import type { Basis } from '../loperator/basis';
import type { Communicator } from '../runtime/communicator';
import type { Plan } from '../runtime/job';
import type { RunOptions } from '../runtime/run-options';
import { spread } from '../runtime/spread';
import type { Eigenstate, WithVector } from './solve-in-basis';

/** The states of each basis, found by one of the ranks and then given to all, with whole vectors. */
export function* spreadStates(
  bases: Iterable<Basis>,
  comm: Communicator | undefined,
  run: RunOptions,
  find: (basis: Basis, position: number) => Plan<Eigenstate[]>,
): Plan<WithVector<Eigenstate>[][]> {
  const own = new Map<Basis, Eigenstate[]>();
  const done = yield* spread(bases, comm, run, function* (basis, position) {
    const states = yield* find(basis, position);
    own.set(basis, states);
    return states.map(({ energy, residual }) => ({ energy, residual }));
  });
  return done.map(({ item: basis, result: levels, rank }) =>
    levels.map(({ energy, residual }, k) => {
      const found = own.get(basis)?.[k].vector;
      const vector = (comm ? comm.broadcast(found, { root: rank }) : found) as Vector;
      return { energy, vector, basis, quantumNumbers: basis.quantumNumbers, residual };
    }),
  );
}
