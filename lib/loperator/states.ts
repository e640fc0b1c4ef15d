import { types } from 'node:util';
import { invalidArgument, requireIterable } from '../runtime/validate';

/** A basis state: the bit pattern of the occupations. */
export type BasisState = number | bigint;

/** Some basis states, in order. */
export type StateList = readonly BasisState[] | BigUint64Array | Uint32Array | Int32Array | Float64Array;

export function requireState(value: unknown, name: string): bigint {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) {
    const state = BigInt(value as BasisState);
    if (state >= 0n && state < 1n << 64n) return state;
  }
  throw invalidArgument('a non-negative integer, from 2^53 on as a bigint,', name, value);
}

/** A copy. */
export function requireStateList(value: unknown, name: string): BigUint64Array {
  if (!Array.isArray(value) && !types.isTypedArray(value))
    throw invalidArgument('a list of basis states', name, value);
  const states = requireIterable(value as Iterable<unknown>, name);
  if (types.isBigUint64Array(states)) return states.slice();
  return BigUint64Array.from(states, (state) => requireState(state, `a state in ${name}`));
}
