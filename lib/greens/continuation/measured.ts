// The values that a continuation works on, with their errors.
import { largestOf } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { invalidArgument, requireFinite } from '../../runtime/validate';
import { BlockGreensFunction } from '../block-greens-function';
import { GreensFunction } from '../greens-function';
import { type MatsubaraMesh, requireKind, requireSameMesh } from '../meshes';
import { allocateMatrices, requireSameDim } from '../samples';
import { lengthOf, partOf, plus, submatrices } from '../stacks';

/** All are taken up to twice this n. From there on, a function changes too little between neighbours. */
const THINNING = 10;

export interface Measured {
  /** Some of the ω_n ≥ 0, ascending. */
  readonly frequencies: Float64Array;
  readonly values: Matrices;
  /** Those of the real and of the imaginary parts. */
  readonly errors: Matrices;
}

export type AnyFunction = GreensFunction | BlockGreensFunction;

/** A function, or one of its blocks, with the errors that belong to it. */
export interface Block {
  readonly name?: string;
  readonly mesh: MatsubaraMesh;
  readonly measured: Measured;
}

/** `errors` is one number for all values, or a function like `g`. */
export function readBlocks(g: AnyFunction, errors: number | AnyFunction, owner: string): Block[] {
  if (g instanceof GreensFunction) return [readBlock(g, errors, owner)];
  if (!(g instanceof BlockGreensFunction)) throw invalidArgument("a Green's function", 'g', g);
  const errorsOf = (name: string) => {
    if (typeof errors === 'number') return errors;
    if (errors instanceof BlockGreensFunction && errors.names.includes(name)) return errors.block(name);
    throw invalidArgument(`a number, or a function with the blocks ${g.names.join(', ')},`, 'errors', errors);
  };
  return [...g].map(([name, block]) => ({ name, ...readBlock(block, errorsOf(name), owner) }));
}

/** The blocks of a result, in the form of the function that they were read from. */
export function assembled(blocks: readonly Block[], results: readonly GreensFunction[]): AnyFunction {
  if (blocks[0].name === undefined) return results[0];
  return new BlockGreensFunction(new Map(blocks.map(({ name = '' }, k) => [name, results[k]])));
}

function readBlock(g: GreensFunction, errors: number | AnyFunction, owner: string): Block {
  const mesh = requireKind(g.mesh, ['matsubara'], owner);
  const indices: number[] = [];
  for (let n = 0; n < mesh.count; n += Math.max(1, Math.floor(n / THINNING))) indices.push(n);
  const picked = (x: Matrices) => {
    const part = allocateMatrices(indices.length, x.dim);
    indices.forEach((n, k) => part.data.set(partOf(x, mesh.positionOf(n)).data, 2 * k * x.dim ** 2));
    return part;
  };
  let sizes = allocateMatrices(indices.length, g.dim);
  if (errors instanceof GreensFunction) {
    requireSameMesh(mesh, errors.mesh);
    requireSameDim(g.dim, errors.dim, 'errors');
    sizes = picked(errors);
  } else if (typeof errors === 'number') {
    sizes.data.fill(requireFinite(errors, 'errors'));
  } else {
    throw invalidArgument('a number or a GreensFunction', 'errors', errors);
  }
  const negative = sizes.data.find((error) => error < 0);
  if (negative !== undefined) throw invalidArgument('standard errors of at least 0', 'errors', negative);
  const frequencies = Float64Array.from(indices, (n) => mesh.point(n));
  return { mesh, measured: { frequencies, values: picked(g), errors: sizes } };
}

export function rowsOf({ frequencies, values, errors }: Measured, rows: readonly number[]): Measured {
  return { frequencies, values: submatrices(values, rows), errors: submatrices(errors, rows) };
}

/** The values less the last of them, which stands for the constant. */
export function varyingPart({ values }: Measured): Matrices {
  return plus(values, -1, partOf(values, lengthOf(values) - 1));
}

/** With no error below `leastAt(n)` at the n-th frequency, nor below the rounding of the values. */
export function withLeastErrors(measured: Measured, leastAt: (n: number) => number = () => 0): Measured {
  const { dim, data } = measured.errors;
  const rounding = Math.max(1e-14 * largestOf(measured.values.data), 1e-100);
  const floors = measured.frequencies.map((_, n) => Math.max(rounding, leastAt(n)));
  const raised = data.map((error, k) => Math.max(error, floors[Math.floor(k / (2 * dim * dim))]));
  return { ...measured, errors: { dim, data: raised } };
}

/** For messages: " in rows 0, 2 of block 'up'", or nothing for a whole function. */
export function placeOf({ name, measured }: Block, rows?: readonly number[]): string {
  const isPart = rows !== undefined && rows.length < measured.values.dim;
  const words = [
    isPart && `${rows.length > 1 ? 'rows' : 'row'} ${rows.join(', ')}`,
    name !== undefined && `block '${name}'`,
  ].filter(Boolean);
  return words.length > 0 ? ` in ${words.join(' of ')}` : '';
}
