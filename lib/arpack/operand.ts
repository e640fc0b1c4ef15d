import { types } from 'node:util';
import { ComplexArray } from '../linalg/complex-array';
import { allocateDoubles } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { toNativeMatrix } from '../linalg/native-matrix';
import { asNativeOperator, type NativeOperator } from '../linalg/operator';
import { SparseMatrix } from '../linalg/sparse-matrix';
import { type Vector, vectorFrom } from '../linalg/vector';
import type { NativeOperand } from '../runtime/addon';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';

/** A caller's operator, checked. */
export interface Operand {
  readonly name: string;
  readonly native: NativeOperand;
  /** False for a callback, which takes the vectors of the problem. */
  readonly isComplex: boolean;
  /** On this rank, if the operator has divided them itself. */
  readonly rows?: number;
  readonly callback?: (input: Vector, output: Vector) => unknown;
}

export function readOperand(
  value: unknown,
  name: string,
  size: number,
  comm: Communicator | undefined,
): Operand {
  if (typeof value === 'function') {
    return { name, native: {}, isComplex: false, callback: value as Operand['callback'] };
  }
  if (value instanceof Matrix || value instanceof SparseMatrix) {
    requireSize(value, name, size);
    return { name, native: { matrix: toNativeMatrix(value, name) }, isComplex: value.isComplex };
  }
  const offer = value as { [asNativeOperator]?: (comm?: Communicator) => NativeOperator } | null | undefined;
  const operator = offer?.[asNativeOperator]?.(comm);
  if (operator === undefined) {
    throw invalidArgument(
      'an LOperator, a Matrix, a SparseMatrix or (input, output) => void',
      name,
      value,
      'Of an expression H, make new LOperator(H, basis).',
    );
  }
  // The core checks shares, whose sum only all ranks together know.
  if (!comm) requireSize(operator, name, size);
  const { handle, isComplex, rows } = operator;
  return { name, native: { handle, isHermitian: operator.isHermitian() }, isComplex, rows };
}

export function isMatrix(operand: Operand): boolean {
  return 'matrix' in operand.native;
}

/** Runs the callback of an operand, and returns what it wrote. */
export function applyCallback(
  { name, callback }: Operand,
  input: Float64Array,
  isComplex: boolean,
): Float64Array {
  const output = allocateDoubles(input.length, `The output of ${name}`);
  const vector = vectorFrom(output, isComplex);
  const returned = callback?.(vectorFrom(input, isComplex), vector);
  if (types.isPromise(returned)) {
    returned.catch(() => undefined);
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The callback for ${name} returned a Promise. It must be synchronous.`,
    );
  }
  // Each of these would otherwise pass for the zero operator.
  if (returned !== vector && hasContent(returned) && !hasContent(output)) {
    const message = `The callback for ${name} returned its result. It must write it into its second argument.`;
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  if (isComplex && Object.keys(vector).length > 2) {
    const message = `The callback for ${name} indexed a ComplexArray with []. Use get(i), set(i, z) or data.`;
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  return output;
}

function hasContent(value: unknown): boolean {
  const list = value instanceof ComplexArray ? value.data : value;
  if (types.isFloat64Array(list)) return list.some((x) => x !== 0);
  return Array.isArray(list) && list.some(Boolean);
}

function requireSize({ rows, cols }: { rows: number; cols: number }, name: string, size: number): void {
  if (rows === size && cols === size) return;
  const message = `The solver has dimension ${size}, but ${name} is ${rows} × ${cols}.`;
  throw new FockspaceError('INVALID_ARGUMENT', message);
}
