import { narrowed } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { toNative } from '../loperator/vectors';
import { job, type Plan, runAsync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import type { State } from './arguments';
import { checkLengths, readState } from './given-vectors';

function* plan(bodies: 1 | 2, state: State, options: RunOptions | undefined, owner: string): Plan<Matrix> {
  const given = readState(state, 'the state');
  const run = readOptions(options, RUN_OPTIONS, owner);
  const [{ vector, basis }] = yield* checkLengths([given], run);
  const found = yield* job(
    (control) => native.densityMatrix(bodies, toNative(vector), basis.handleOn(basis.space), control),
    run,
  );
  const { doubles, isComplex } = found.isComplex
    ? narrowed(found.data)
    : { doubles: found.data, isComplex: false };
  const size = Math.sqrt(doubles.length / (isComplex ? 2 : 1));
  return Matrix.wrap(size, size, doubles, isComplex);
}

/**
 * ρ[i][j] = ⟨c†_j c_i⟩, over the fermionic modes of the state's space in their order. Its eigenvalues are the natural
 * occupations. The vector is taken as it is, not normalized.
 *
 * @example
 * const bonding = await groundState(cDag(0).mul(c(1)).add(hc).neg());
 * await oneBodyDensityMatrix(bonding); // [[0.5, 0.5], [0.5, 0.5]]
 */
export function oneBodyDensityMatrix(state: State, options?: RunOptions): Promise<Matrix> {
  return runAsync(plan(1, state, options, 'oneBodyDensityMatrix'));
}

/**
 * Γ[i M + j][k M + l] = ⟨c†_k c†_l c_j c_i⟩, over the M fermionic modes of the state's space in their order. With N
 * fermions its trace is N (N − 1). The vector is taken as it is, not normalized.
 *
 * @example
 * const pair = await groundState(n(0).add(n(1)).neg());
 * (await twoBodyDensityMatrix(pair)).toArray()[1]; // [0, 1, -1, 0]
 */
export function twoBodyDensityMatrix(state: State, options?: RunOptions): Promise<Matrix> {
  return runAsync(plan(2, state, options, 'twoBodyDensityMatrix'));
}
