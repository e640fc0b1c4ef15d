// What the schemes that iterate Σ do with their functions. Matrices travel as constant functions, so that they are
// mixed with the same weight as Σ.
import { BlockGreensFunction } from '../../../greens/block-greens-function';
import { GreensFunction } from '../../../greens/greens-function';
import { MatsubaraMesh, type Mesh } from '../../../greens/meshes';
import type { MatrixValue } from '../../../greens/samples';
import { mapValues } from '../../../greens/stacks';
import type { Matrix } from '../../../linalg/matrix';
import { range } from '../../../runtime/range';
import type { Mixer } from '../mixer';
import type { ShellFunction } from './scheme';

export function constantOn(
  mesh: MatsubaraMesh,
  values: Readonly<Record<string, MatrixValue>>,
): ShellFunction {
  return new BlockGreensFunction(mapValues(values, (value) => GreensFunction.constant(mesh, value)));
}

/** For a `Sample`, where one frequency is enough. */
export function packed(values: Readonly<Record<string, MatrixValue>>): ShellFunction {
  return constantOn(new MatsubaraMesh(1, 1), values);
}

export function matricesOf(constant: ShellFunction): Record<string, Matrix> {
  return Object.fromEntries([...constant].map(([name, block]) => [name, block.get(0)]));
}

export function diagonalOf(matrix: Matrix): number[] {
  return range(matrix.rows).map((i) => matrix.get(i, i).re);
}

/** With the two halves of its rows exchanged. */
export function spinFlipped<M extends Mesh>(g: GreensFunction<M>): GreensFunction<M> {
  return g.submatrix(range(g.dim).map((row) => (row + g.dim / 2) % g.dim));
}

/** Z = 1 / (1 − Im Σ_ii(iω₀)/ω₀) */
export function weightsOf(sigma: GreensFunction<MatsubaraMesh>): number[] {
  return range(sigma.dim).map((i) => 1 / (1 - sigma.get(0).get(i, i).im / sigma.mesh.point(0)));
}

/** δZ = Z² δ Im Σ_ii(iω₀) / ω₀ */
export function errorsOfWeights(
  sigma: GreensFunction<MatsubaraMesh>,
  errors: GreensFunction<MatsubaraMesh>,
): number[] {
  return weightsOf(sigma).map((Z, i) => (Z * Z * errors.get(0).get(i, i).im) / sigma.mesh.point(0));
}

/** With the `errors` of the output, the mixer learns nothing from noise, and no step is taken that is not causal. */
export function mixed(
  mixer: Mixer,
  input: readonly ShellFunction[],
  output: readonly ShellFunction[],
  errors: readonly ShellFunction[] = [],
): ShellFunction[] {
  const blocksOf = (list: readonly ShellFunction[]) =>
    list.flatMap((g, k) => input[k].names.map((name) => g.block(name)));
  const noise = Math.sqrt(
    blocksOf(errors).reduce((sum, { data }) => data.reduce((s, x) => s + x * x, sum), 0),
  );
  const [before, after] = [blocksOf(input), blocksOf(output)];
  let blocks = mixer.nextFunctions(before, after, noise);
  if (noise > 0 && blocks.some((g, k) => gainOf(g) > Math.max(gainOf(before[k]), gainOf(after[k])) + 1e-9)) {
    mixer.reset();
    blocks = mixer.nextFunctions(before, after, noise);
  }
  let position = 0;
  return input.map((g) => g.map(() => blocks[position++]));
}

/** The largest Im Σ_ii(iω) at ω > 0, or 0 if there is none above that, as in a causal function. */
function gainOf({ mesh, dim, data }: GreensFunction<MatsubaraMesh>): number {
  let largest = 0;
  for (let point = mesh.size - mesh.count; point < mesh.size; point++)
    for (let i = 0; i < dim; i++) largest = Math.max(largest, data[2 * ((point * dim + i) * dim + i) + 1]);
  return largest;
}
