// Lists the Fock states of some modes, and sorts them into the sectors of their symmetries.
import { allocateDoubles } from '../linalg/doubles';
import { requireStateList, statesOfWords, wordsPerState } from '../loperator/states';
import type { Charge, NativeStateGroups } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { type BasisHandle, native, releaseHandle, requireMemory } from '../runtime/native';
import { type Count, type FockSymmetry, type QuantumNumberFunction, readTuple } from './fock-symmetry';
import type { ModeList } from './mode-list';

/** The list, its labels, and the copies that sorting makes. */
const BYTES_PER_STATE = 56;

/** Counting this many sectors takes some seconds. Further symmetries drop their states after the listing. */
const MOST_CHOICES = 2 ** 13;

export interface StateGroup {
  /** The tuple of each symmetry. */
  readonly values: readonly (readonly number[])[];
  /** As words, like every list of states here. */
  readonly states: BigUint64Array;
}

export function requireRoomForStates(count: number): void {
  requireMemory(count * BYTES_PER_STATE, `Listing ${count} Fock states`);
  if (count >= 2 ** 31) {
    throw new FockspaceError(
      'LIMIT_EXCEEDED',
      `A FockSpace must have fewer than 2^31 states, not ${count}. Use sector().`,
    );
  }
}

export function concatenated(lists: readonly BigUint64Array[]): BigUint64Array {
  const all = new BigUint64Array(lists.reduce((total, list) => total + list.length, 0));
  let offset = 0;
  for (const list of lists) {
    all.set(list, offset);
    offset += list.length;
  }
  return all;
}

/** The condition that a count has some value, with weights in the order of the list. */
export function chargeOf({ isParity, positionsIn }: Count, value: number, list: ModeList): Charge {
  const weights = new Float64Array(list.modes.length);
  for (const position of positionsIn(list)) weights[position] = 1;
  return isParity ? { weights, value: value < 0 ? 1 : 0, modulus: 2 } : { weights, value, modulus: 0 };
}

/** Ascending. Up to MOST_CHOICES, states outside the listed sectors of built-in symmetries are never visited. */
export function listStates(list: ModeList, symmetries: readonly FockSymmetry[]): BigUint64Array {
  let choices: Charge[][] = [[]];
  const countOf = (charges: Charge[]) => withSector(list, charges, (sector) => native.basisDim(sector));
  const totalOf = (lists: Charge[][]) => lists.reduce((total, charges) => total + countOf(charges), 0);
  const restrictions = symmetries.flatMap(({ rule, sectors }) =>
    typeof rule === 'function' || !sectors ? [] : [sectors.map(([value]) => chargeOf(rule, value, list))],
  );
  const keepsAll = (allowed: Charge[]) => {
    const { weights, modulus } = allowed[0];
    const values = modulus || 1 + list.modes.reduce((most, { dim }, k) => most + weights[k] * (dim - 1), 0);
    return allowed.filter(({ value }) => value < values).length === values;
  };
  // The choices multiply, so the narrowest restrictions come first, and those that keep every state not at all.
  for (const allowed of restrictions.sort((a, b) => a.length - b.length)) {
    if (keepsAll(allowed)) continue;
    if (choices.length > 1 && choices.length * allowed.length > MOST_CHOICES) break;
    const extended = choices.flatMap((known) => allowed.map((charge) => [...known, charge]));
    choices = extended.filter((charges) => countOf(charges) > 0);
  }
  requireRoomForStates(totalOf(choices));
  const lists = choices.map((charges) =>
    withSector(list, charges, (sector) => native.basisStates(sector, 0, native.basisDim(sector))),
  );
  return ascending(concatenated(lists), list);
}

/** It may sort in place. */
export function ascending(states: BigUint64Array, { space }: ModeList): BigUint64Array {
  if (wordsPerState(space) === 1) return states.sort();
  const sorted = statesOfWords(states, space).sort((a, b) => (a < b ? -1 : 1));
  return requireStateList(sorted, 'states', space);
}

function withSector<Result>(list: ModeList, charges: Charge[], use: (sector: BasisHandle) => Result): Result {
  const sector = native.makeSector(list.encoded, charges, [], []);
  try {
    return use(sector);
  } finally {
    releaseHandle(sector);
  }
}

/** By ascending quantum numbers, and within a group in the order of `states`. */
export function groupStates(
  list: ModeList,
  states: BigUint64Array,
  symmetries: readonly FockSymmetry[],
): StateGroup[] {
  const width = wordsPerState(list.space);
  const columns = symmetries.map(({ rule }) =>
    typeof rule === 'function'
      ? evaluate(rule, width === 1 ? states : statesOfWords(states, list.space))
      : [native.countOccupations(list.encoded, rule.positionsIn(list), rule.isParity, states)],
  );
  const sorted = sortedByLabels(states, width, columns.flat());
  requireGroupCount(sorted.offsets.length - 1);
  let next = 0;
  const groups = Array.from({ length: sorted.offsets.length - 1 }, (_, g) => ({
    values: columns.map((tuple) => tuple.map(() => sorted.labels[next++])),
    states: sorted.states.subarray(width * sorted.offsets[g], width * sorted.offsets[g + 1]),
  }));
  return keepListedSectors(groups, symmetries);
}

/** The core sorts single words, so longer states are sorted by way of their positions. */
function sortedByLabels(states: BigUint64Array, width: number, labels: Float64Array[]): NativeStateGroups {
  if (width === 1) return native.groupFockNumbers(states, labels);
  const positions = new BigUint64Array(states.length / width).map((_, k) => BigInt(k));
  const sorted = native.groupFockNumbers(positions, labels);
  const wordAt = (k: number) => states[width * Number(sorted.states[Math.floor(k / width)]) + (k % width)];
  return { ...sorted, states: states.map((_, k) => wordAt(k)) };
}

/** Groups live on the JavaScript heap, whose end is fatal. */
function requireGroupCount(count: number): void {
  if (count <= 2 ** 18) return;
  const message = `The symmetry has ${count} distinct values, but a space has at most 2^18 sectors. Use a coarser one.`;
  throw new FockspaceError('LIMIT_EXCEEDED', message);
}

/** A column for each part of the tuple. */
function evaluate(quantumNumber: QuantumNumberFunction, states: BigUint64Array | bigint[]): Float64Array[] {
  let columns: Float64Array[] = [];
  states.forEach((state, i) => {
    const tuple = readTuple(quantumNumber(state), 'what the symmetry returns');
    if (i === 0) columns = tuple.map(() => allocateDoubles(states.length, 'The quantum numbers'));
    if (tuple.length !== columns.length) {
      throw new FockspaceError(
        'INVALID_SYMMETRY',
        `The symmetry gives ${columns.length} numbers for the state ${states[0]} but ${tuple.length} for ${state}.`,
      );
    }
    for (let k = 0; k < tuple.length; k++) columns[k][i] = tuple[k];
  });
  return columns;
}

function keepListedSectors(groups: StateGroup[], symmetries: readonly FockSymmetry[]): StateGroup[] {
  const listed = symmetries.map(({ sectors }) => sectors && new Set(sectors.map(String)));
  const kept = groups.filter(({ values }) =>
    values.every((value, k) => listed[k]?.has(String(value)) ?? true),
  );
  symmetries.forEach(({ sectors = [], name }, k) => {
    const found = new Set(kept.map(({ values }) => String(values[k])));
    const missing = sectors.map(String).find((value) => !found.has(value));
    if (missing === undefined) return;
    const others = listed.filter(Boolean).length > 1 ? ' along with the sectors of the other symmetries' : '';
    throw new FockspaceError(
      'EMPTY_SECTOR',
      `No state has the ${name} ${missing}${others}. Correct the sectors.`,
    );
  });
  return kept;
}
