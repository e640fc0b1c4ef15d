import { GreensFunction } from '../../greens/greens-function';
import { type Mesh, requireMesh } from '../../greens/meshes';
import { allocateMatrices, mirrored, requireSameDim } from '../../greens/samples';
import { exists } from '../../io/paths';
import { writeWhole } from '../../io/write-whole';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument } from '../../runtime/validate';
import { formatColumns, readColumns, rowCount } from './columns';
import { type EdipackFunctionName, type Layout, layoutOf } from './function-layout';
import { type EdipackFileOptions, FILE_OPTIONS, locateIn } from './location';
import { type EdipackShape, indexPairs, readShape } from './shape';

/** The options of `readEdipackFunction`, `writeEdipackFunction` and `readEdipackBosonicPoles`. */
export interface EdipackFunctionOptions extends EdipackFileOptions {
  /** For an exciton susceptibility, which is a 1 × 1 function: its orbitals a < b. Default: `[0, 1]`. */
  readonly orbitals?: readonly number[];
}

/** The columns of each file, by the position of its element. */
type Columns = Map<number, Float64Array>;

/**
 * One function from its .ed files, one for each element. The mesh chooses the axis, and must be that of the files.
 *
 * @example
 * const [shape, mesh] = [defaultBath(3), new MatsubaraMesh(100, 64)];
 * await writeEdipackFunction('.', 'impSigma', GreensFunction.constant(mesh, [[1, 0], [0, 1]]), shape);
 * await readEdipackFunction('.', 'impSigma', mesh, shape);
 */
export async function readEdipackFunction<M extends Mesh>(
  folder: string | URL,
  name: EdipackFunctionName,
  mesh: M,
  shape: EdipackShape,
  options?: EdipackFunctionOptions,
): Promise<GreensFunction<M>> {
  const given = readOptions(options, [...FILE_OPTIONS, 'orbitals'], 'readEdipackFunction');
  const layout = layoutOf(name, requireMesh(mesh), readShape(shape), given.orbitals);
  const locate = locateIn(folder, given);
  if (name === 'impDph' && mesh.kind === 'matsubara') {
    const cause = 'EDIpack fills impDph_iw.ed with values at other frequencies than those that it lists';
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `${cause}. Use readEdipackBosonicPoles, which gives D at any frequency.`,
    );
  }
  if (layout.lowerHalf === 'nambu' && mesh.kind === 'real' && mesh.min !== -mesh.max) {
    throw invalidArgument(
      'a mesh symmetric about 0, since the files hold half of a Nambu matrix,',
      'mesh',
      mesh,
    );
  }
  const columns: Columns = new Map();
  for (const { stem, position, fallback } of layout.elements) {
    const file = locate(stem, 'ed');
    if (fallback === undefined || (await exists(file))) columns.set(position, await readColumns(file, mesh));
  }
  return assemble(mesh, layout, columns);
}

/**
 * Writes the files that EDIpack would, and those of further elements that would otherwise be lost. Resolves to
 * their paths.
 *
 * @example
 * const bath = defaultBath(3);
 * const { sigma } = await ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath }).solve({ beta: 100 });
 * await writeEdipackFunction('.', 'impSigma', sigma.on(new MatsubaraMesh(100, 64)), bath);
 */
export async function writeEdipackFunction(
  folder: string | URL,
  name: EdipackFunctionName,
  g: GreensFunction,
  shape: EdipackShape,
  options?: EdipackFunctionOptions,
): Promise<string[]> {
  const given = readOptions(options, [...FILE_OPTIONS, 'orbitals'], 'writeEdipackFunction');
  if (!(g instanceof GreensFunction)) throw invalidArgument('a GreensFunction', 'the function', g);
  const layout = layoutOf(name, g.mesh, readShape(shape), given.orbitals);
  const locate = locateIn(folder, given);
  requireSameDim(layout.dim, g.dim, name);
  const size = g.distance(0);
  const elementAt = (position: number) => g.submatrix([Math.floor(position / g.dim)], [position % g.dim]);

  const columns: Columns = new Map();
  const files = new Map<string, Float64Array>();
  for (const { stem, position, fallback } of layout.elements) {
    const [file, element] = [locate(stem, 'ed'), elementAt(position)];
    const isImplied =
      fallback !== undefined &&
      element.distance(fallback === 'zero' ? 0 : elementAt(fallback)) <= 1e-10 * size;
    if (isImplied && !(await exists(file))) continue;
    const values = element.data.slice(-2 * rowCount(g.mesh));
    if (g.mesh.kind === 'imaginaryTime') for (let k = 1; k < values.length; k += 2) values[k] = 0;
    columns.set(position, values);
    files.set(file, values);
  }
  const isCheckable = layout.lowerHalf !== 'nambu' || g.mesh.kind !== 'real' || g.mesh.min === -g.mesh.max;
  if (isCheckable && assemble(g.mesh, layout, columns).distance(g) > 1e-6 * size) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The files of mode '${shape.mode}' with nspin = ${shape.nspin} cannot hold this ${name}. Spins that differ need ` +
        "nspin = 2, and mixed spins 'nonsu2'; G(−iω) must be G(iω)†, and a function of time real.",
    );
  }
  for (const [file, values] of files) await writeWhole(file, formatColumns(g.mesh, values));
  return [...files.keys()];
}

function assemble<M extends Mesh>(
  mesh: M,
  { dim, elements, lowerHalf }: Layout,
  columns: Columns,
): GreensFunction<M> {
  const count = rowCount(mesh);
  const { data } = allocateMatrices(count, dim);
  const at = (point: number, position: number) => 2 * (point * dim * dim + position);
  for (const { position, fallback } of elements) {
    const values = columns.get(position) ?? columns.get(fallback as number);
    values?.forEach((value, k) => (data[at(k >> 1, position) + (k & 1)] = value));
  }
  // In a Nambu matrix G₂₂(z) = −G₁₁(−z*)* and G₂₁(z) = G₁₂(−z*)*, element by element.
  const norb = dim / 2;
  const toLowerRow = norb * dim;
  for (const [a, b] of lowerHalf ? indexPairs(norb) : []) {
    for (let point = 0; point < count; point++) {
      const [from, to] = [at(point, a * dim + b), at(point, a * dim + b + toLowerRow)];
      if (lowerHalf === 'sameSpin') data.copyWithin(to + 2 * norb, from, from + 2);
      else {
        const image = mesh.kind === 'real' ? at(count - 1 - point, a * dim + b) : from;
        data.set([0 - data[image], data[image + 1]], to + 2 * norb);
        data.set([data[image + 2 * norb], 0 - data[image + 2 * norb + 1]], to);
      }
    }
  }
  return GreensFunction.wrap({
    mesh,
    ...(mesh.kind === 'matsubara' ? mirrored(mesh, { dim, data }) : { dim, data }),
  });
}
