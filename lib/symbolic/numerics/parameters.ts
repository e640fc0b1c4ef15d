// Looks up the values that a caller gives to parameters.
import { ComplexArray } from '../../linalg/complex-array';
import { Matrix } from '../../linalg/matrix';
import type { Vector } from '../../linalg/vector';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument } from '../../runtime/validate';
import { type Coefficient, isNumeric, type Numeric, toCoefficient } from '../sums/coefficient';
import type { Parameter } from '../terms/term';
import { plainText } from '../text/notation';

type ParameterTable = Numeric | Vector | Matrix | readonly ParameterTable[];

/** One number for all indices; arrays or a Matrix, read at the values of the indices; or a function of them. */
export type ParameterValue = ParameterTable | ((...indices: number[]) => Numeric);

/** The own entries of a plain object, so that a name such as 'constructor' means nothing special. */
export function readRecord<T>(record: Readonly<Record<string, T>>, name: string): Map<string, T> {
  const prototype: unknown = typeof record === 'object' && record !== null && Object.getPrototypeOf(record);
  if (prototype === false || (prototype !== null && Object.getPrototypeOf(prototype) !== null)) {
    throw invalidArgument('a plain object', name, record);
  }
  return new Map(Object.entries(record).filter(([, value]) => value !== undefined));
}

function labelOf(parameter: Parameter): string {
  return `the parameter ${plainText.parameter({ ...parameter, state: 'complex' })}`;
}

export function requireParameterValue(value: unknown, parameter: Parameter): Coefficient {
  if (typeof value === 'number' && Number.isFinite(value)) return toCoefficient(value, parameter.name);
  const coefficient = toCoefficient(value, labelOf(parameter));
  if (parameter.state !== 'real' || coefficient.imaginary === 0) return coefficient;
  throw invalidArgument('a real number, since it is a realParam,', labelOf(parameter), value);
}

function elementOf(table: unknown, parameter: Parameter): unknown {
  const indices = parameter.indices as number[];
  const within = (index: number, length: number) => {
    if (index >= 0 && index < length) return index;
    const problem = `The table has no entry for ${labelOf(parameter)}. It is read at the index itself, from 0.`;
    throw new FockspaceError('INVALID_ARGUMENT', `${problem} Check the ranges, or give a function.`);
  };
  if (table instanceof Matrix && indices.length === 2) {
    return table.get(within(indices[0], table.rows), within(indices[1], table.cols));
  }
  return indices.reduce((row, index) => {
    if (row instanceof ComplexArray) return row.get(within(index, row.length));
    if (!Array.isArray(row) && !ArrayBuffer.isView(row)) {
      throw invalidArgument(
        `a number, a function or arrays ${indices.length} deep`,
        labelOf(parameter),
        table,
      );
    }
    const list = row as ArrayLike<unknown>;
    return list[within(index, list.length)];
  }, table);
}

export class Parameters {
  private readonly values: Map<string, ParameterValue>;

  constructor(values: Readonly<Record<string, ParameterValue>> = {}) {
    this.values = readRecord(values, 'parameters');
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** Whether it has one value for all indices. */
  isUniform(name: string): boolean {
    return isNumeric(this.values.get(name));
  }

  /** Undefined if it has no value, or one that depends on an index which is still a symbol. */
  valueOf(parameter: Parameter): Coefficient | undefined {
    let value: unknown = this.values.get(parameter.name);
    if (value === undefined) return undefined;
    if (!isNumeric(value)) {
      if (parameter.indices.some((index) => typeof index === 'string')) return undefined;
      const indices = parameter.indices as number[];
      value =
        typeof value === 'function'
          ? (value as (...i: number[]) => unknown)(...indices)
          : elementOf(value, parameter);
    }
    const coefficient = requireParameterValue(value, parameter);
    return parameter.state === 'conjugate' ? coefficient.conj() : coefficient;
  }
}
