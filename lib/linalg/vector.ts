import { types } from 'node:util';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';
import { ComplexArray } from './complex-array';

/** A real or a complex vector. */
export type Vector = Float64Array | ComplexArray;

export function isComplexVector(vector: Vector): vector is ComplexArray {
  return !types.isFloat64Array(vector);
}

/** The storage itself, interleaved if the vector is complex. */
export function doublesOf(vector: Vector): Float64Array {
  return isComplexVector(vector) ? vector.data : vector;
}

/** No copy. */
export function vectorFrom(doubles: Float64Array, isComplex: boolean): Vector {
  return isComplex ? ComplexArray.wrap(doubles) : doubles;
}

/** By their storage. Its length alone would not tell a share from a whole vector in a world of one. */
const shares = new WeakSet<Float64Array>();

/** Marks a result as one rank's share of a distributed vector. */
export function asShare(vector: Vector): Vector {
  shares.add(doublesOf(vector));
  return vector;
}

/** A caller's whole vector, never a copy. It may come from another realm or through `postMessage`. */
export function requireVector(value: unknown, name: string, length?: number): Vector {
  const vector = requireArrayOfScalars(value, name);
  if (shares.has(doublesOf(vector))) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `Expected a whole vector for ${name} but received one rank's share. Pass comm where it is an option, ` +
        'or use basis.gather(share, comm).',
    );
  }
  if (length === undefined || vector.length === length) return vector;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Expected ${length} elements in ${name} but received ${vector.length}.`,
  );
}

/** A caller's share of a distributed vector, never a copy. */
export function requireShare(value: unknown, name: string, length?: number): Vector {
  const vector = requireArrayOfScalars(value, name);
  if (length === undefined || vector.length === length) return vector;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Expected this rank's share of ${length} elements in ${name} but received ${vector.length}. With comm, ` +
      'a vector holds the positions of basis.shareOf(comm); basis.scatter(vector, comm) deals out a whole one.',
  );
}

function requireArrayOfScalars(value: unknown, name: string): Vector {
  if (types.isFloat64Array(value)) return value;
  const { data, length } = (value ?? {}) as Partial<ComplexArray>;
  if (!types.isFloat64Array(data) || typeof length !== 'number') {
    throw invalidArgument('a Float64Array or a ComplexArray', name, value);
  }
  if (!Number.isInteger(length) || data.length !== 2 * length) {
    throw new FockspaceError('INVALID_ARGUMENT', `The data of ${name} has been detached or resized.`);
  }
  return value instanceof ComplexArray ? value : ComplexArray.wrap(data);
}
