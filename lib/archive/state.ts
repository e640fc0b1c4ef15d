// A state as amplitudes of product states, which do not depend on the order or the signs of any basis.
import type { Reviver } from '../expression/json';
import { NdArray, requireNdArray } from '../io/nd-array';
import { allocateDoubles, widthOf } from '../linalg/doubles';
import { doublesOf, isComplexVector, requireVector, type Vector, vectorFrom } from '../linalg/vector';
import { normOf, projected } from '../loperator/amplitudes';
import { Basis } from '../loperator/basis';
import type { HilbertSpace } from '../loperator/hilbert-space';
import { listedBasis } from '../loperator/listed-basis';
import { sectorWith } from '../loperator/sector';
import { wordsPerState } from '../loperator/states';
import { toNative, zeroVector } from '../loperator/vectors';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { invalidArgument } from '../runtime/validate';
import { conditionsText, modesText, readConditions, readModes } from './sector-text';
import type { ArchiveGroup, ArchiveState } from './values';

const VERSION = 1;

/** The members that hold the vector and its basis. Any other, such as `energy`, is stored beside them. */
const OWN_MEMBERS = ['$format', 'version', 'modes', 'sector', 'states', 'amplitudes', 'orbitSizes'];

/** Of the norm, when a state is read back. */
const ROUNDING = 1e-10;

export function isState(value: object): value is ArchiveState {
  return (value as Partial<ArchiveState>).basis instanceof Basis;
}

/** The file has 32 bits of a state in each column, the lowest first. */
const columnsFor = ({ totalNBits }: HilbertSpace) => Math.max(1, Math.ceil(totalNBits / 32));

/** Our processors all keep the low half of a word first. */
const halvesOf = (words: BigUint64Array) => new Uint32Array(words.buffer, words.byteOffset, 2 * words.length);

export function stateData(state: ArchiveState, path: string): object {
  const { vector, basis, quantumNumbers, ...others } = state;
  const taken = OWN_MEMBERS.find((name) => name in others);
  if (taken || (vector as unknown) === undefined) {
    const reason = taken
      ? `a state uses the name ${taken} itself. Rename that member`
      : 'the state has no vector. Ask the solver for it';
    throw new FockspaceError('INVALID_ARGUMENT', `Cannot store ${path}: ${reason}.`);
  }
  const { dim, space, conditions } = basis;
  const source = requireVector(vector, `the vector of ${path}`, dim);
  normOf(source); // which refuses elements that are not finite
  const amplitudes = zeroVector(dim, basis.isComplex || isComplexVector(source));
  const sizes = native.orbitAmplitudes(basis.handle, toNative(source), toNative(amplitudes));

  const halves = halvesOf(native.basisStates(basis.handle, 0, dim));
  const [columns, stride] = [columnsFor(space), 2 * wordsPerState(space)];
  const data = allocateDoubles(dim * columns, 'The list of states');
  for (let k = 0; k < data.length; k++) data[k] = halves[Math.floor(k / columns) * stride + (k % columns)];
  return {
    ...others,
    $format: 'FockspaceState',
    version: VERSION,
    modes: modesText(space),
    sector: conditions && conditionsText(conditions),
    states: new NdArray([dim, columns], { type: 'integer', data }),
    amplitudes,
    orbitSizes: conditions?.symmetries.length
      ? new NdArray([dim], { type: 'integer', data: sizes })
      : undefined,
    // Those of a solver's result follow from the basis.
    quantumNumbers: quantumNumbers === basis.quantumNumbers ? undefined : quantumNumbers,
  };
}

export function decodeState(members: ArchiveGroup, generator: Reviver | undefined): ArchiveState {
  const space = readModes(members.modes);
  const { data, type, shape } = requireNdArray(members.amplitudes, 'amplitudes');
  if (shape.length !== 1) throw invalidArgument('one axis', 'amplitudes', members.amplitudes);
  const words = readStates(members.states, shape[0], space);
  const basis =
    members.sector === undefined
      ? listedBasis(space, words)
      : sectorWith(space, readConditions(members.sector, space, generator));

  const amplitudes = vectorFrom(data, type === 'complex');
  const sizes =
    members.orbitSizes === undefined ? undefined : requireNdArray(members.orbitSizes, 'orbitSizes').data;
  if (sizes && (sizes.length !== shape[0] || !sizes.every((size) => size >= 1)))
    throw invalidArgument('a positive number for each state', 'orbitSizes', members.orbitSizes);
  // All states of an orbit add alike to the overlap with its vector.
  const vector = projected(basis, words, weighted(amplitudes, sizes, 1));
  const whole = normOf(weighted(amplitudes, sizes, 1 / 2));
  if (Math.abs(normOf(vector) - whole) > ROUNDING * whole)
    throw new FockspaceError('PARSE_ERROR', 'Its amplitudes do not lie in its sector.');
  const others = Object.entries(members).filter(([name]) => !OWN_MEMBERS.includes(name));
  return { quantumNumbers: basis.quantumNumbers, ...Object.fromEntries(others), vector, basis };
}

function weighted(amplitudes: Vector, sizes: Float64Array | undefined, power: number): Vector {
  if (!sizes) return amplitudes;
  const isComplex = isComplexVector(amplitudes);
  const doubles = doublesOf(amplitudes).map((x, k) => x * sizes[Math.floor(k / widthOf(isComplex))] ** power);
  return vectorFrom(doubles, isComplex);
}

function readStates(states: unknown, count: number, space: HilbertSpace): BigUint64Array {
  const { data, shape, type } = requireNdArray(states, 'states');
  const [columns, stride] = [columnsFor(space), 2 * wordsPerState(space)];
  if (type !== 'integer' || shape.join() !== `${count},${columns}` || !data.every((x) => x === x >>> 0))
    throw invalidArgument(`${count} × ${columns} integers of 32 bits`, 'states', states);
  const words = new BigUint64Array(count * wordsPerState(space));
  const halves = halvesOf(words);
  for (let k = 0; k < data.length; k++) halves[Math.floor(k / columns) * stride + (k % columns)] = data[k];
  return words;
}
