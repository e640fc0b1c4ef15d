// Between what callers hold, block functions and matrices by name, and stacks.
import { BlockGreensFunction } from '../../greens/block-greens-function';
import { GreensFunction } from '../../greens/greens-function';
import type { Mesh } from '../../greens/meshes';
import { matrixAt, type MatrixValue, readValue } from '../../greens/samples';
import { type Blocks, mapValues } from '../../greens/stacks';
import { NdArray, requireNdArray } from '../../io/nd-array';
import { Matrix } from '../../linalg/matrix';
import { invalidArgument } from '../../runtime/validate';
import { requireRecord } from './shell-structure';

/** A matrix for each block, by name. */
export type BlockMatrix = Record<string, Matrix>;

/** The same as an argument, which may also hold lists of rows, arrays of an archive, or numbers for multiples of the unit matrix. */
export type GivenBlockMatrix = Readonly<Record<string, MatrixValue | NdArray>>;

export function readBlockFunction(g: BlockGreensFunction, name: string): Blocks {
  if (g instanceof BlockGreensFunction) return Object.fromEntries(g);
  throw invalidArgument('a BlockGreensFunction', name, g);
}

export function readBlockMatrix(
  matrices: GivenBlockMatrix,
  sizes: Readonly<Record<string, number>>,
  name: string,
): Blocks {
  return mapValues(requireRecord(matrices, name), (value, block) =>
    readValue(
      storedMatrix(value),
      `block '${block}' of ${name}`,
      Object.hasOwn(sizes, block) ? sizes[block] : undefined,
    ),
  );
}

export function toBlockFunction<M extends Mesh>(mesh: M, blocks: Blocks): BlockGreensFunction<M> {
  return new BlockGreensFunction(
    mapValues(blocks, ({ dim, data }) => GreensFunction.wrap({ mesh, dim, data })),
  );
}

export function toBlockMatrix(blocks: Blocks): BlockMatrix {
  return mapValues(blocks, (stack) => matrixAt(stack, 0));
}

/** A Matrix from what `readArchive` gives. Anything else is left for the caller to refuse. */
export function storedMatrix(value: unknown): Matrix {
  if (!(value instanceof NdArray) || value.shape.length !== 2) return value as Matrix;
  const { shape, data, type } = requireNdArray(value, 'the matrix');
  return Matrix.wrap(shape[0], shape[1], data, type === 'complex').mul(1);
}
