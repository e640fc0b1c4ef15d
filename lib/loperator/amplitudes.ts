// The vectors of a basis as amplitudes of product states, and the way back.
import { types } from 'node:util';
import type { Index } from '../expression/indices';
import type { Scalar } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { narrowed } from '../linalg/doubles';
import { norm, normalized } from '../linalg/inner-products';
import { isComplexVector, requireVector, type Vector, vectorFrom } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireBoolean, requireInteger } from '../runtime/validate';
import type { Basis } from './basis';
import type { ElementarySpace } from './elementary-space';
import type { HilbertSpace } from './hilbert-space';
import {
  type BasisState,
  requireRoomForBigints,
  requireState,
  requireStateList,
  type StateList,
  statesOfWords,
  wordsPerState,
} from './states';
import { toNative, zeroVector } from './vectors';

/** The state Σ values[k] |states[k]⟩. */
export interface Amplitudes {
  states: bigint[];
  values: Vector;
}

/** `Amplitudes`, which may also be written as lists of numbers. */
export interface GivenAmplitudes {
  readonly states: StateList;
  readonly values: Vector | readonly Scalar[];
}

export interface AmplitudesOptions {
  /** Drops the part outside the basis, which is otherwise an error. Default: false. */
  readonly project?: boolean;
}

/**
 * A product state: its bit pattern, the occupation of each of the space's `elementarySpaces`, or a function that gives
 * it from the indices of a mode. The occupation of a spin is Sz + S.
 */
export type Occupations =
  BasisState | ArrayLike<number | boolean> | ((indices: Index[], mode: ElementarySpace) => number | boolean);

/** Of a squared norm. The amplitudes of a symmetric state agree to about the square root of this. */
const ROUNDING = 1e-12;

export function amplitudesOf(basis: Basis, vector: Vector): Amplitudes {
  const source = requireVector(vector, 'vector', basis.dim);
  const count = native.productStateCount(basis.handle);
  requireRoomForBigints(count, basis.space);
  const values = zeroVector(count, basis.isComplex || isComplexVector(source));
  const words = native.basisAmplitudes(basis.handle, toNative(source), toNative(values));
  return { states: statesOfWords(words, basis.space), values };
}

/** The components ⟨i|ψ⟩, from the words of the states. */
export function projected(basis: Basis, words: BigUint64Array, values: Vector): Vector {
  const vector = zeroVector(basis.dim, basis.isComplex || isComplexVector(values));
  native.projectAmplitudes(basis.handle, words, toNative(values), toNative(vector));
  return vector;
}

export function vectorOf(basis: Basis, amplitudes: GivenAmplitudes, options?: AmplitudesOptions): Vector {
  const { project = false } = readOptions(options, ['project'], 'fromAmplitudes');
  const given = readOptions(amplitudes, ['states', 'values'], 'the amplitudes');
  const words = requireStateList(given.states, 'states', basis.space);
  const values = requireVector(asVector(given.values), 'values', words.length / wordsPerState(basis.space));
  const whole = normOf(values);
  const vector = projected(basis, words, values);
  if (requireBoolean(project, 'project') || whole === 0) return vector;
  const lost = 1 - (normOf(vector) / whole) ** 2;
  if (lost <= ROUNDING) return vector;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `A share of ${lost.toPrecision(2)} of the state's weight lies outside the basis: on states that it lacks, or in ` +
      'other sectors of its symmetries. Check the states, or drop that part with project: true.',
  );
}

/** A basis, or a list of states, may be empty. */
export function normOf(vector: Vector): number {
  return vector.length === 0 ? 0 : norm(vector);
}

function asVector(values: unknown): unknown {
  if (!Array.isArray(values)) return values;
  const { doubles, isComplex } = narrowed(ComplexArray.from(values as Scalar[]).data);
  return vectorFrom(doubles, isComplex);
}

export function productState(basis: Basis, occupations: Occupations): Vector {
  const state = patternOf(occupations, basis.space);
  if (basis.indexOf(state) >= 0)
    return normalized(
      projected(basis, requireStateList([state], 'the state', basis.space), Float64Array.of(1)),
    );
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The basis has no part of the product state ${state}. It breaks a condition of the sector, or its images under ` +
      'the symmetries cancel at these eigenvalues.',
  );
}

function patternOf(occupations: Occupations, space: HilbertSpace): bigint {
  if (typeof occupations === 'number' || typeof occupations === 'bigint')
    return requireState(occupations, 'occupations');
  const isList = Array.isArray(occupations) || types.isTypedArray(occupations);
  if (typeof occupations !== 'function' && !(isList && occupations.length === space.size))
    throw invalidArgument(`a bit pattern, a function or ${space.size} numbers`, 'occupations', occupations);
  const fields = space.elementarySpaces.map((mode, k) => {
    const given: unknown =
      typeof occupations === 'function' ? occupations([...mode.indices], mode) : occupations[k];
    const name = `the occupation of ${mode.toString()}`;
    const occupation = requireInteger(
      typeof given === 'boolean' ? Number(given) : given,
      name,
      0,
      mode.dim - 1,
    );
    return mode.nBits === 0 ? '' : occupation.toString(2).padStart(mode.nBits, '0');
  });
  return BigInt(`0b0${fields.reverse().join('')}`);
}
