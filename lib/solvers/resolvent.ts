import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Vector } from '../linalg/vector';
import { toNative } from '../loperator/vectors';
import { collectively } from '../runtime/communicator';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import {
  readAccuracy,
  SPECTRUM_OPTIONS,
  type SpectrumOptions,
  toPoles,
  warnOfUnusedAccuracy,
} from './accuracy';
import { type BasisOptions, type CommOptions, readBasis } from './arguments';
import { withHamiltonian } from './bound-hamiltonian';
import { checkLengths, readVector } from './given-vectors';
import type { Poles } from './poles';

export interface ResolventOptions extends BasisOptions, CommOptions, SpectrumOptions {}

function* plan(hamiltonian: Expression, vector: Vector, options?: ResolventOptions): Plan<Poles> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const given = readOptions(options, ['basis', 'bosonDim', 'comm', ...SPECTRUM_OPTIONS], 'resolvent');
  const { comm } = given;
  const basis = readBasis(given, [hamiltonian]);
  const unchecked = readVector(basis, vector, 'the vector', comm);
  const accuracy = readAccuracy(given);
  warnOfUnusedAccuracy(given);
  const [checked] = yield* checkLengths([unchecked], given, comm);
  const start = toNative(checked.vector);
  comm?.requireSame(accuracy);
  const table = yield* withHamiltonian(hamiltonian, basis, (handle) =>
    job((control) => native.diagonalResolvent(handle, start, accuracy, comm?.handle, control), given),
  );
  return toPoles(table, accuracy)[0];
}

/**
 * ⟨v|(z − H)⁻¹|v⟩ = Σ_k |⟨k|v⟩|² / (z − E_k), as poles and weights.
 *
 * @example
 * const g = await resolvent(Sx(0), Float64Array.of(1, 0));
 * [g.energies, g.weights, g.at(1).re]; // [[-0.5, 0.5], [0.5, 0.5], 1.333333]
 */
export function resolvent(
  hamiltonian: Expression,
  vector: Vector,
  options?: ResolventOptions,
): Promise<Poles> {
  return runAsync(collectively('resolvent', options, plan(hamiltonian, vector, options)));
}

/**
 * `resolvent` on the calling thread.
 *
 * @example
 * resolventSync(Sz(0), Float64Array.of(0, 2)).at(1).re; // 8
 */
export function resolventSync(hamiltonian: Expression, vector: Vector, options?: ResolventOptions): Poles {
  return runSync(collectively('resolvent', options, plan(hamiltonian, vector, options)));
}
