// From a caller's values to the nodes of a file.
import { types } from 'node:util';
import { Expression } from '../expression';
import { BlockGreensFunction, GreensFunction, type Mesh } from '../greens';
import { BaseMesh } from '../greens/meshes';
import { Bath } from '../impurity/baths/bath';
import type { Dataset, Group, Hdf5Node, NumberType } from '../io/hdf5/nodes';
import { MOST_AXES, NdArray, requireNdArray } from '../io/nd-array';
import { isScalar } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { Matrix, requireMatrix } from '../linalg/matrix';
import { doublesOf, requireVector } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';
import { describeValue, invalidArgument } from '../runtime/validate';
import { Poles } from '../solvers/poles';
import { blockGreensNode, greensNode, meshNode } from './greens';
import { arrayNode, datasetOf, groupNode, numberNode, textNode } from './nodes';
import { operatorNode } from './operator';
import { type Origin, origins, withAttributesOf } from './origins';
import { bathData, expressionData, polesData } from './own-formats';
import { isState, stateData } from './state';

const DEEPEST = 100;
const MOST_NODES = 1_000_000;
const LONGEST_NAME = 4096;

/** What HDF5's strings cannot hold. */
const NOT_TEXT = /[\0\p{Surrogate}]/u;

export function requireName(name: unknown, where: string): string {
  const isText = typeof name === 'string' && name.length <= LONGEST_NAME && !NOT_TEXT.test(name);
  if (isText && name !== '' && name !== '.' && !name.includes('/')) return name;
  throw invalidArgument("a short text without '/' that is neither empty nor '.'", `a name in ${where}`, name);
}

export class Encoder {
  private count = 0;

  /** `path` names the value in messages. */
  encode(value: unknown, path: string, depth = 0): Hdf5Node {
    if (depth > DEEPEST)
      throw cannotStore(path.slice(0, 60), `it holds itself, or is more than ${DEEPEST} levels deep`);
    this.reserve(1);
    if (typeof value !== 'object' || value === null) return primitiveNode(value, path);
    if (value instanceof GreensFunction) return greensNode(value as GreensFunction);
    if (value instanceof BaseMesh) return meshNode(value as Mesh);
    if (value instanceof BlockGreensFunction) {
      value.names.forEach((name) => requireName(name, path));
      return blockGreensNode(value as BlockGreensFunction);
    }
    if (value instanceof Expression) {
      const json = value.toJSON();
      return operatorNode(json) ?? this.container(expressionData(json), path, depth);
    }
    if (value instanceof Poles) return this.container(polesData(value), path, depth);
    if (value instanceof Bath) return this.container(bathData(value), path, depth);
    if (isState(value)) return this.container(stateData(value, path), path, depth);
    return withAttributesOf(
      value,
      numbersNode(value, path) ?? stringsNode(value) ?? this.container(value, path, depth),
    );
  }

  private reserve(count: number, isTaken = true): void {
    if (this.count + count > MOST_NODES) {
      const message = `An update must have at most ${MOST_NODES} values. Store numbers as an NdArray or a Float64Array.`;
      throw new FockspaceError('LIMIT_EXCEEDED', message);
    }
    if (isTaken) this.count += count;
  }

  private container(value: object, path: string, depth: number): Group {
    const isList = Array.isArray(value);
    if (isList) this.reserve(value.length, false);
    const members = new Map(
      isList ? Array.from(value, (item: unknown, k) => [String(k), item]) : entriesOf(value, path),
    );
    // An array of strings that no longer is one becomes a list like any other.
    const origin = origins.get(value)?.scalars && origins.get(value);
    let format = origin ? origin.format : isList ? 'List' : 'Dict';
    if (members.has('$format')) {
      const given = members.get('$format');
      format = given === null ? undefined : requireName(given, `the $format of ${path}`);
      members.delete('$format');
    }
    const hasFractions =
      isList && value.some((item) => typeof item === 'number' && !Number.isSafeInteger(item));
    const children = [...members].map(([key, member]): [string, Hdf5Node] => {
      const name = requireName(key, path);
      const type = origin ? origin.scalars?.get(name) : hasFractions ? 'float64' : undefined;
      const keepsType = typeof member === 'number' && type !== 'boolean' && holds(type, member);
      return [name, keepsType ? numberNode(member, type) : this.encode(member, `${path}/${name}`, depth + 1)];
    });
    return { ...groupNode(format, children), isOrdered: origin?.isOrdered };
  }
}

/** Without those that are undefined. */
export function entriesOf(value: object, path: string): [unknown, unknown][] {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (!types.isMap(value) && prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    throw cannotStore(path, `an archive has no type for ${describeValue(value)}. Store its parts`);
  }
  const entries: [unknown, unknown][] = types.isMap(value) ? [...value] : Object.entries(value);
  return entries.filter(([, member]) => member !== undefined);
}

function primitiveNode(value: unknown, path: string): Hdf5Node {
  const whole = { kind: 'numbers', shape: [], type: 'int64' } as const;
  switch (typeof value) {
    case 'boolean':
      return numberNode(Number(value), 'boolean');
    case 'number':
      if (!Number.isSafeInteger(value)) return numberNode(value, 'float64');
      return datasetOf({ ...whole, values: Float64Array.of(value), mayBeFloat: true });
    case 'bigint':
      if (BigInt.asIntN(64, value) !== value) throw cannotStore(path, `${value} does not fit in 64 bits`);
      return datasetOf({ ...whole, values: new Float64Array(1), large: value });
    case 'string':
      if (NOT_TEXT.test(value))
        throw cannotStore(path, 'the string has a zero character or half of a surrogate pair');
      return textNode(value);
    default:
      throw cannotStore(path, `an archive has no type for ${describeValue(value)}. Leave it out`);
  }
}

/** Whether a number can keep the type that it had in its file. An int64 needs no reminder. */
function holds(type: Origin['type'], x: number): type is NumberType {
  if (type === 'boolean') return x === 0 || x === 1;
  if (type === 'int32') return x === (x | 0);
  if (type === 'uint64') return Number.isSafeInteger(x) && x >= 0;
  return type === 'float64';
}

/** Nothing unless the value was read from an array of strings, and still is one. */
function stringsNode(value: object): Dataset | undefined {
  if (origins.get(value)?.type !== 'string') return undefined;
  const shape: number[] = [];
  let items: unknown[] = [value];
  while (items.length > 0 && shape.length < MOST_AXES && items.every(Array.isArray)) {
    const { length } = items[0];
    if (items.some((item) => (item as unknown[]).length !== length)) return undefined;
    shape.push(length);
    items = items.flat();
  }
  const areTexts = items.every((item) => typeof item === 'string' && !NOT_TEXT.test(item));
  return areTexts ? datasetOf({ kind: 'strings', shape, values: items as string[] }) : undefined;
}

function numbersNode(value: object, path: string): Dataset | undefined {
  if (isScalar(value) && Object.keys(value).length === 2)
    return arrayNode([], 'complex', [value.re, value.im]);
  if (value instanceof ComplexArray)
    return arrayNode([value.length], 'complex', doublesOf(requireVector(value, path)));
  if (value instanceof Matrix) {
    const { rows, cols, isComplex, data } = requireMatrix(value, path);
    return arrayNode([rows, cols], isComplex ? 'complex' : 'float64', data);
  }
  if (value instanceof NdArray) {
    const { shape, type, data } = requireNdArray(value, path);
    if (type === 'integer') return integersNode(shape, data, path, origins.get(value)?.type);
    return arrayNode(shape, type === 'real' ? 'float64' : type, data);
  }
  if (!types.isTypedArray(value)) return undefined;
  try {
    value.at(0);
  } catch {
    throw cannotStore(path, 'its buffer has been detached');
  }
  if (types.isFloat64Array(value) || types.isFloat32Array(value))
    return arrayNode([value.length], 'float64', value);
  return integersNode([value.length], Float64Array.from(value as ArrayLike<number | bigint>, Number), path);
}

function integersNode(
  shape: readonly number[],
  values: Float64Array,
  path: string,
  stored?: Origin['type'],
): Dataset {
  if (stored && stored !== 'string' && values.every((x) => holds(stored, x)))
    return arrayNode(shape, stored, values);
  const wrong = values.find((x) => !Number.isSafeInteger(x));
  if (wrong === undefined) return arrayNode(shape, 'int64', values);
  throw cannotStore(path, `its elements must be integers below 2^53, but one is ${wrong}`);
}

function cannotStore(path: string, reason: string): FockspaceError {
  return new FockspaceError('INVALID_ARGUMENT', `Cannot store ${path}: ${reason}.`);
}
