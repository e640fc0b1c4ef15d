// Between what callers hold, block functions and matrices by name, and stacks.
import { BlockGreensFunction } from '../../greens/block-greens-function';
import { GreensFunction } from '../../greens/greens-function';
import type { Mesh } from '../../greens/meshes';
import { matrixAt, type MatrixValue, readValue } from '../../greens/samples';
import type { Matrix } from '../../linalg/matrix';
import { invalidArgument } from '../../runtime/validate';
import { requireRecord } from './shell-structure';
import { type Blocks, mapValues } from './stacks';

/** A matrix for each block, by name. */
export type BlockMatrix = Record<string, Matrix>;

/** The same as an argument, which may also hold lists of rows, or numbers for multiples of the unit matrix. */
export type GivenBlockMatrix = Readonly<Record<string, MatrixValue>>;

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
    readValue(value, `block '${block}' of ${name}`, Object.hasOwn(sizes, block) ? sizes[block] : undefined),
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
