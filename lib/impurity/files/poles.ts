// gfmatrix.restart. An off-diagonal record holds the function S of a sum of two operators:
// G_ij = (S − κ(G_ii + G_jj)) / 2, with κ = 1 if it has two channels and 1 − i if it has four.
import { type PoleMatrix, readPoleMatrix } from '../../greens/poles';
import { requireSameDim } from '../../greens/samples';
import { TextReader } from '../../io/text-reader';
import { writeWhole } from '../../io/write-whole';
import { conjugate } from '../../linalg/complex';
import { ComplexArray } from '../../linalg/complex-array';
import { isComplexVector } from '../../linalg/vector';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { Poles } from '../../solvers/poles';
import { type EdipackFileOptions, FILE_OPTIONS, locateIn } from './location';
import { formatRecord, type PoleRecord, readRecord, reflected } from './pole-records';
import { type EdipackShape, indexPairs, readShape } from './shape';

/**
 * The poles of each element of G, from gfmatrix.restart.
 *
 * @example
 * const shape = { topology: 'normal', mode: 'normal', norb: 1, nspin: 1 };
 * const [level, none] = [new Poles([0.3], [1]), new Poles([], [])];
 * await writeEdipackPoles('.', [[level, none], [none, level]], shape);
 * const poles = await readEdipackPoles('.', shape);
 * GreensFunction.fromPoles(new RealMesh(-4, 4, 801, 0.05), poles);
 */
export async function readEdipackPoles(
  folder: string | URL,
  shape: EdipackShape,
  options?: EdipackFileOptions,
): Promise<Poles[][]> {
  const { mode, norb, nspin } = readShape(shape);
  const locate = locateIn(folder, readOptions(options, FILE_OPTIONS, 'readEdipackPoles'));
  const reader = await TextReader.open(locate('gfmatrix', 'restart'));
  const records = Array.from({ length: 2 * norb }, (): (PoleRecord | undefined)[] => []);
  const order = recordOrder(shape);
  for (const [i, j] of order) {
    records[i][j] = readRecord(reader, `the record of G[${i}][${j}]`);
    if (i === j && !records[i][j]) throw reader.error(`G[${i}][${i}] is absent. Check mode, norb and nspin`);
  }
  reader.requireEnd(`the ${order.length} records of mode '${mode}' with norb = ${norb} and nspin = ${nspin}`);

  const element = (i: number, j: number): Poles => {
    const record = records[i][j];
    if (record?.channels) {
      const sum = record.parts[0].add(record.parts[1]);
      if (i === j) return sum;
      const diagonals = element(i, i).add(element(j, j));
      return sum.add(diagonals.mul({ re: -1, im: record.channels > 2 ? 1 : 0 })).mul(0.5);
    }
    if (records[j][i]?.channels) return conjugated(element(j, i));
    if (nspin === 2 || i < norb || j < norb) return new Poles([], []);
    if (mode === 'normal') return element(i - norb, j - norb);
    return reflected(element(j - norb, i - norb)); // G₂₂(z) = −G₁₁(−z)ᵀ
  };
  return records.map((_, i) => records.map((_, j) => element(i, j)));
}

/**
 * Writes gfmatrix.restart from the poles of each element of G, and resolves to its path.
 *
 * @example
 * const [level, none] = [new Poles([0.3], [1]), new Poles([], [])];
 * await writeEdipackPoles('.', [[level, none], [none, level]], { topology: 'normal', mode: 'normal', norb: 1, nspin: 1 });
 */
export async function writeEdipackPoles(
  folder: string | URL,
  poles: PoleMatrix,
  shape: EdipackShape,
  options?: EdipackFileOptions,
): Promise<string> {
  const { mode, norb, nspin } = readShape(shape);
  const file = locateIn(folder, readOptions(options, FILE_OPTIONS, 'writeEdipackPoles'))(
    'gfmatrix',
    'restart',
  );
  const g = readPoleMatrix(poles);
  requireSameDim(2 * norb, g.length, 'poles');
  if (mode === 'normal' && nspin === 1) requireEqualSpins(g, norb);
  const partsOf = ([i, j]: [number, number]): Poles[] => {
    if (i === j) return [g[i][i]];
    const isImplied = mode === 'normal' ? i > j : mode === 'superc' && i >= norb;
    if (isImplied || (g[i][j].size === 0 && mode === 'normal')) return [];
    const diagonals = g[i][i].add(g[j][j]);
    const first = g[i][j].mul(2).add(diagonals);
    const isReal = mode === 'normal' && !isComplexVector(g[i][j].weights);
    return isReal ? [first] : [first, diagonals.mul({ re: 0, im: -1 })];
  };
  await writeWhole(file, recordOrder(shape).map(partsOf).map(formatRecord).join(''));
  return file;
}

/** The row and column of each record. */
function recordOrder({ mode, norb, nspin }: EdipackShape): [number, number][] {
  return indexPairs(mode === 'superc' ? 2 : nspin).flatMap(([s, t]) =>
    indexPairs(norb).map(([a, b]): [number, number] => [s * norb + a, t * norb + b]),
  );
}

function conjugated({ energies, weights }: Poles): Poles {
  return new Poles(energies, [...ComplexArray.from(weights)].map(conjugate));
}

/** By the moments, which need no frequency at which the poles have converged. */
function requireEqualSpins(g: Poles[][], norb: number): void {
  const agree = (a: Poles, b: Poles) =>
    [0, 1, 2, 3].every((order) => {
      const [x, y] = [a.moment(order), b.moment(order)];
      return Math.hypot(x.re - y.re, x.im - y.im) <= 1e-6 * (1 + Math.hypot(x.re, x.im));
    });
  const none = new Poles([], []);
  if (
    indexPairs(norb).every(([a, b]) => agree(g[a][b], g[norb + a][norb + b]) && agree(g[a][norb + b], none))
  )
    return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    "The spins differ or mix. Write them with nspin = 2, or in the mode 'nonsu2'.",
  );
}
