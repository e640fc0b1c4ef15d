// One k-point at a time, for those who build sums of their own.
import type { BlockGreensFunction } from '../../greens/block-greens-function';
import type { Mesh } from '../../greens/meshes';
import { GreensFunction } from '../../greens/greens-function';
import { type Blocks, hermitianPart, mapValues, plus, stackOf, transformed } from '../../greens/stacks';
import type { NdArray } from '../../io/nd-array';
import { Matrix } from '../../linalg/matrix';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { requireInteger } from '../../runtime/validate';
import type { DftInput } from '../data/types';
import { type BlockMatrix, readBlockFunction, toBlockFunction } from './blocks';
import { requireSizes } from './shell-structure';
import { latticeOf, wholeMesh } from './k-sums';
import { type Conditions, fieldOn, spinsOf, storedSpin } from './state';

/** The top left corner of the matrix at a position of the leading axes. */
export function corner({ data, shape }: NdArray, position: number, rows: number, cols: number): Matrix {
  const [height, width] = shape.slice(-2);
  const values = new Float64Array(2 * rows * cols);
  for (let i = 0; i < rows; i++) {
    const start = 2 * (position * height + i) * width;
    values.set(data.subarray(start, start + 2 * cols), 2 * i * cols);
  }
  return Matrix.wrap(rows, cols, values, true);
}

function bandsAt(input: DftInput, k: number, spin: string): { position: number; count: number } {
  const position =
    requireInteger(k, 'k', 0, input.nK - 1) * input.nOrbitals.shape[1] + storedSpin(input, spin);
  const count = input.nOrbitals.data[position];
  if (count > 0) return { position, count };
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `There are no bands at k-point ${k}. Widen the energy window.`,
  );
}

/** P of one correlated shell, by spin. */
export function projectorsAt(input: DftInput, k: number, shell: number): Record<string, Matrix> {
  const shells = input.corrShells.length;
  const { dim } = input.corrShells[requireInteger(shell, 'shell', 0, shells - 1)];
  return Object.fromEntries(
    spinsOf(input).map((spin) => {
      const { position, count } = bandsAt(input, k, spin);
      return [spin, corner(input.projMat, position * shells + shell, dim, count)];
    }),
  );
}

export function latticeGreens(conditions: Conditions, k: number): Blocks {
  const {
    data: { input },
    mesh,
    mu,
  } = conditions;
  return mapValues(projectorsAt(input, k, 0), (_, spin) => {
    const { position, count } = bandsAt(input, k, spin);
    const free = GreensFunction.frequency(mesh, count).add(mu + fieldOn(conditions, spin));
    const inverse = latticeOf(conditions, wholeMesh(conditions), input, spin).selfEnergies.reduce<Matrices>(
      (sum, sigma, shell) => plus(sum, -1, transformed(projectorsAt(input, k, shell)[spin].adjoint(), sigma)),
      plus(free, -1, hermitianPart(stackOf(corner(input.hopping, position, count, count)))),
    );
    return GreensFunction.wrap({ mesh, ...inverse }).inverse();
  });
}

/** P G P† for each spin. */
export function folded<M extends Mesh>(
  projectors: BlockMatrix,
  g: BlockGreensFunction<M>,
): BlockGreensFunction<M> {
  const blocks = requireSizes(
    readBlockFunction(g, 'the function'),
    mapValues(projectors, ({ cols }) => cols),
    'the function',
  );
  return toBlockFunction(
    g.mesh,
    mapValues(projectors, (p, spin) => transformed(p, blocks[spin])),
  );
}
