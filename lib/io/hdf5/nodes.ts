// The content of an HDF5 file as plain data, which can pass between threads.

/** How a number is stored. On reading, every other integer type counts as int32 or int64, and float32 as float64. */
export type NumberType = 'boolean' | 'int32' | 'int64' | 'uint64' | 'float64';

export interface Numbers {
  readonly kind: 'numbers';
  readonly shape: readonly number[];
  readonly type: NumberType;
  values: Float64Array;
  /** The exact value of a lone integer that a double cannot hold. */
  large?: bigint;
  /** A whole number of JavaScript, which stays a float where it replaces one. */
  readonly mayBeFloat?: boolean;
}

export interface Strings {
  readonly kind: 'strings';
  readonly shape: readonly number[];
  values: string[];
}

/** A member of a compound type: a number, or an array of `count` numbers. */
export interface Field {
  readonly name: string;
  readonly type: NumberType;
  readonly count: number;
}

/** `values` holds record after record, and in each the fields in their order. */
export interface Records {
  readonly kind: 'records';
  readonly shape: readonly number[];
  readonly fields: readonly Field[];
  values: Float64Array;
}

export type Data = Numbers | Strings | Records;

/** Attributes of types that we cannot read are left out. */
export type Attributes = ReadonlyMap<string, Data>;

export interface Group {
  readonly kind: 'group';
  readonly attributes: Attributes;
  readonly children: ReadonlyMap<string, Hdf5Node>;
  /** Whether it is to be written so that TRIQS lists its few members in their order, and not by name. */
  readonly isOrdered?: boolean;
}

export interface Dataset {
  readonly kind: 'dataset';
  readonly attributes: Attributes;
  readonly data: Data;
  /** Why the values could not be read after all. */
  failure?: string;
}

export interface Unreadable {
  readonly kind: 'unreadable';
  readonly reason: string;
}

export type Hdf5Node = Group | Dataset | Unreadable;

/** A node, and the names that lead from the root to its place. */
export interface Change {
  readonly path: readonly string[];
  readonly node: Hdf5Node;
}

export function sizeOf(shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((size, length) => size * length, 1);
}

export function pathOf(names: readonly string[]): string {
  return `/${names.join('/')}`;
}

export function childPath(parent: string, name: string): string {
  return parent === '/' ? `/${name}` : `${parent}/${name}`;
}

/** Up to this many numbers are copied to another thread rather than moved. */
const LONGEST_COPIED = 4096;

/** The large buffers of a tree, which are moved to another thread instead of being copied. */
export function buffersOf(root: Hdf5Node): ArrayBuffer[] {
  const nodes = new Set([root]);
  const buffers = new Set<ArrayBuffer>();
  for (const node of nodes) {
    if (node.kind === 'group') node.children.forEach((child) => nodes.add(child));
    if (node.kind !== 'dataset' || node.data.kind === 'strings') continue;
    if (node.data.values.length > LONGEST_COPIED) buffers.add(node.data.values.buffer as ArrayBuffer);
  }
  return [...buffers];
}
