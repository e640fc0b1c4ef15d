import type { Expression } from '../expression/expression';
import { type Vector, vectorFrom } from '../linalg/vector';
import type { Basis, Conditions } from '../loperator/basis';
import { encodeExpression } from '../loperator/encoding';
import { sectorWith } from '../loperator/sector';
import { toNative } from '../loperator/vectors';
import type { NativeSymmetry } from '../runtime/addon';
import { job, type JobOptions, type Plan } from '../runtime/job';
import { native } from '../runtime/native';
import type { Eigenstate } from './solve-in-basis';

/** The part of a sector without symmetries on which these have their eigenvalues. */
export function partOf({ space, conditions }: Basis, symmetries: readonly NativeSymmetry[]): Basis {
  return sectorWith(space, { ...(conditions as Conditions), symmetries });
}

/**
 * Eigenstates of one basis in another, by an operator that keeps them eigenstates. With `splitsParts`, each gives two:
 * its real and its imaginary part.
 */
export function* transferStates<State extends Eigenstate>(
  states: readonly State[],
  operator: Expression,
  basis: Basis,
  run: JobOptions,
  splitsParts = false,
): Plan<State[]> {
  const moved = states.flatMap((state) => {
    const copy = { ...state, basis, quantumNumbers: basis.quantumNumbers };
    // One part may carry all of the error, at half of the weight.
    return splitsParts ? [0, 1].map(() => ({ ...copy, residual: Math.SQRT2 * state.residual })) : [copy];
  });
  if (!states[0]?.vector) return moved;
  const from = states[0].basis;
  const vectors = states.map(({ vector }) => toNative(vector as Vector));
  const encoded = encodeExpression(operator, basis.space);
  const images = yield* job(
    (control) => native.transferStates(vectors, encoded, from.handle, basis.handle, splitsParts, control),
    run,
  );
  return moved.map((state, k) => ({ ...state, vector: vectorFrom(images[k].data, images[k].isComplex) }));
}
