import { types } from 'node:util';
import { FockspaceError } from '../runtime/errors';
import { requireHeap } from '../runtime/heap';
import { requireMemory } from '../runtime/native';
import { invalidArgument, requireIterable } from '../runtime/validate';

/** A basis state: the bit pattern of the occupations. */
export type BasisState = number | bigint;

/** Some basis states, in order. */
export type StateList = readonly BasisState[] | BigUint64Array | Uint32Array | Int32Array | Float64Array;

/** What states are taken from. */
interface Bits {
  readonly totalNBits: number;
}

/** V8 ends the process rather than grow an array far beyond this. */
const LONGEST_ARRAY = 1e8;

export function requireState(value: unknown, name: string): bigint {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) {
    const state = BigInt(value as BasisState);
    if (state >= 0n) return state;
  }
  throw invalidArgument('a non-negative integer, from 2^53 on as a bigint,', name, value);
}

/** The core takes and gives a state as this many 64-bit words, the lowest first. */
export function wordsPerState({ totalNBits }: Bits): number {
  return Math.max(1, Math.ceil(totalNBits / 64));
}

/** A copy, as words. */
export function requireStateList(value: unknown, name: string, space: Bits): BigUint64Array {
  if (!Array.isArray(value) && !types.isTypedArray(value))
    throw invalidArgument('a list of basis states', name, value);
  const states = requireIterable(value as StateList, name) as StateList;
  const width = wordsPerState(space);
  if (width === 1 && types.isBigUint64Array(states)) return states.slice();
  requireMemory(8 * width * states.length, 'The list of states');
  const words = new BigUint64Array(width * states.length);
  for (let k = 0; k < states.length; k++) {
    let rest = requireState(states[k], `a state in ${name}`);
    for (let word = 0; word < width && rest > 0n; word++, rest >>= 64n) words[k * width + word] = rest;
    if (rest > 0n) throw invalidArgument(`at most ${space.totalNBits} bits`, `a state in ${name}`, states[k]);
  }
  return words;
}

export function requireRoomForBigints(count: number, space: Bits): void {
  requireHeap(count * (32 + 8 * wordsPerState(space)), `${count} states`, `Listing ${count} states`);
  if (count <= LONGEST_ARRAY) return;
  throw new FockspaceError(
    'LIMIT_EXCEEDED',
    `An array cannot hold ${count} states. Take them one at a time.`,
  );
}

export function statesOfWords(words: BigUint64Array, space: Bits): bigint[] {
  const width = wordsPerState(space);
  requireRoomForBigints(words.length / width, space);
  return Array.from({ length: words.length / width }, (_, k) => {
    let state = words[k * width];
    for (let word = 1; word < width; word++) {
      if (words[k * width + word] > 0n) state |= words[k * width + word] << BigInt(64 * word);
    }
    return state;
  });
}

/** For the functions that give a BigUint64Array. */
export function requireOneWord(space: Bits, what: string, remedy: string): void {
  if (wordsPerState(space) === 1) return;
  throw new FockspaceError(
    'LIMIT_EXCEEDED',
    `${what} gives states of 64 bits, but these have ${space.totalNBits}. ${remedy}`,
  );
}
