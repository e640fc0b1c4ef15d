// Maximum entropy: the arguments, and the division into sets of coupled rows.
import { largestOf } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { type Plan, runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { checkCallbacks, RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { invalidArgument, requireFinite, requireFunction, requirePositive } from '../../runtime/validate';
import type { BlockGreensFunction } from '../block-greens-function';
import { GreensFunction } from '../greens-function';
import { type MatsubaraMesh, type RealMesh, requireKind } from '../meshes';
import { allocateSamples, type MatrixValue } from '../samples';
import {
  agree,
  connectedRows,
  distance,
  hermitianPart,
  joined,
  lengthOf,
  setSubmatrices,
  submatrices,
} from '../stacks';
import { readMoments } from '../tail';
import { type FitOptions, fitRows, type FittedRows, roundingOf } from './entropy-fit';
import { type AnyFunction, assembled, type Block, placeOf, readBlocks, rowsOf } from './measured';

const FEWEST_FREQUENCIES = 8;

/** The options of `maxEnt`. */
export interface MaxEntOptions extends RunOptions {
  /** The constant m₀ and the total weight m₁, as far as they are known exactly. An electron's G has `[0, 1]`. */
  readonly moments?: readonly MatrixValue[];
  /** The weight of the entropy. Default: the largest whose χ² is within 10% of the least, or at most 1/2. */
  readonly alpha?: number;
  /** The width of the Gaussian with which A(ω) is smoothed. Default: 2/3 of what the data allow, at most 2π/β. */
  readonly blur?: number;
  /** The shape of A(ω) where the data say nothing. Default: a bell around 0, as wide as the data suggest. */
  readonly defaultModel?: (omega: number) => number;
}

/** How one set of coupled rows was fitted. */
export interface EntropyFit {
  /** The name of the block, in a `BlockGreensFunction`. */
  readonly block?: string;
  readonly rows: readonly number[];
  /** Infinite for a constant, which needs no fit. */
  readonly alpha: number;
  readonly blur: number;
  /** The mean of (misfit / error)². */
  readonly chiSquared: number;
}

/** The result of `maxEnt`. */
export interface Continuation<G> {
  /** The function on the real mesh. */
  readonly continued: G;
  readonly fits: readonly EntropyFit[];
}

/**
 * G or Σ on the real axis, from noisy values at Matsubara frequencies: the most featureless positive spectrum that
 * fits them. `errors` is the standard error of each real and imaginary part, as one number or as a function.
 *
 * @example
 * const g = GreensFunction.fromPoles(new MatsubaraMesh(10, 100), new Poles([-1, 1], [0.5, 0.5]));
 * const { continued } = await maxEnt(g, 1e-3, new RealMesh(-3, 3, 601, 0), { moments: [0, 1] });
 * continued.spectralFunction(); // two peaks
 */
export function maxEnt(
  g: GreensFunction<MatsubaraMesh>,
  errors: number | GreensFunction<MatsubaraMesh>,
  mesh: RealMesh,
  options?: MaxEntOptions,
): Promise<Continuation<GreensFunction<RealMesh>>>;
export function maxEnt(
  g: BlockGreensFunction<MatsubaraMesh>,
  errors: number | BlockGreensFunction<MatsubaraMesh>,
  mesh: RealMesh,
  options?: MaxEntOptions,
): Promise<Continuation<BlockGreensFunction<RealMesh>>>;
export async function maxEnt(
  g: AnyFunction,
  errors: number | AnyFunction,
  mesh: RealMesh,
  options?: MaxEntOptions,
): Promise<Continuation<AnyFunction>> {
  const given = readOptions(options, ['moments', 'alpha', 'blur', 'defaultModel', ...RUN_OPTIONS], 'maxEnt');
  if (given.alpha !== undefined) requirePositive(given.alpha, 'alpha');
  if (given.blur !== undefined && requireFinite(given.blur, 'blur') < 0)
    throw invalidArgument('a number that is not negative', 'blur', given.blur);
  if (given.defaultModel !== undefined) requireFunction(given.defaultModel, 'defaultModel');
  return runAsync(continuation(readBlocks(g, errors, 'maxEnt'), mesh, given));
}

export function* continuation(
  blocks: readonly Block[],
  mesh: RealMesh,
  options: MaxEntOptions & FitOptions,
): Plan<Continuation<AnyFunction>> {
  requireKind(mesh, ['real'], 'The result of maxEnt');
  requireFermions(blocks[0].mesh);
  checkCallbacks(options);
  const fits: EntropyFit[] = [];
  const solved: { inputs: Matrices[]; result: FittedRows }[] = [];
  const results: GreensFunction[] = [];
  for (const block of blocks) {
    const { values } = block.measured;
    const moments = readKnownMoments(options.moments, values.dim);
    const whole = allocateSamples(mesh, values.dim);
    for (const rows of connectedRows(joined(values, moments), roundingOf(block.measured, options))) {
      const [part, known] = [rowsOf(block.measured, rows), submatrices(moments, rows)];
      const inputs = [part.values, part.errors, known];
      // Degenerate orbitals and spins are solved once.
      let result = solved.find((other) => areSame(other.inputs, inputs))?.result;
      if (!result) {
        result = yield* fitRows(part, known, mesh, options, placeOf(block, rows));
        solved.push({ inputs, result });
      }
      setSubmatrices(whole, rows, { dim: rows.length, data: result.values });
      const fit = { rows, alpha: result.alpha, blur: result.blur, chiSquared: result.chiSquared };
      fits.push(block.name === undefined ? fit : { block: block.name, ...fit });
    }
    results.push(GreensFunction.wrap(whole));
  }
  return { continued: assembled(blocks, results), fits };
}

function areSame(first: readonly Matrices[], second: readonly Matrices[]): boolean {
  return first.every((x, k) => x.dim === second[k].dim && (x.data.length === 0 || agree(x, second[k])));
}

function requireFermions(mesh: MatsubaraMesh): void {
  if (mesh.statistics === 'fermion' && mesh.count >= FEWEST_FREQUENCIES) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Maximum entropy needs at least ${FEWEST_FREQUENCIES} fermionic frequencies, not ${mesh.toString()}. ` +
      (mesh.statistics === 'boson' ? 'For bosons, use pade.' : 'Use a longer mesh.'),
  );
}

function readKnownMoments(moments: readonly MatrixValue[] = [], dim: number): Matrices {
  const known = readMoments(moments, dim);
  if (lengthOf(known) > 2) throw invalidArgument('[m₀] or [m₀, m₁]', 'moments', moments);
  if (lengthOf(known) === 0) return known;
  if (distance(known, hermitianPart(known)) <= 1e-10 * largestOf(known.data)) return known;
  throw new FockspaceError('NOT_HERMITIAN', 'The moments of a causal function are Hermitian. Correct them.');
}
