// Maximum entropy. native/continuation has the mathematics.
import { largestOf } from '../../linalg/doubles';
import type { Matrices, NativeEntropyResult } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { job, type Plan, runAsync } from '../../runtime/job';
import { native } from '../../runtime/native';
import { readOptions } from '../../runtime/options';
import { checkCallbacks, RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { invalidArgument, requireFunction, requirePositive } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { BlockGreensFunction } from '../block-greens-function';
import { GreensFunction } from '../greens-function';
import { frequenciesOf, type MatsubaraMesh, type RealMesh, requireKind } from '../meshes';
import { allocateSamples, type MatrixValue } from '../samples';
import {
  agree,
  connectedRows,
  distance,
  hermitianPart,
  joined,
  lengthOf,
  partOf,
  setSubmatrices,
  submatrices,
} from '../stacks';
import { readMoments } from '../tail';
import { defaultModelOf, signalOf } from './default-model';
import {
  type AnyFunction,
  assembled,
  type Block,
  type Measured,
  placeOf,
  readBlocks,
  rowsOf,
  varyingPart,
  withLeastErrors,
} from './measured';

/** Relative to the function less its constant. Sharp peaks between the nodes cannot follow data that are more exact. */
const LEAST_ERROR = 1e-4;
/** For each equation. Noise of the stated size gives about 1. */
const HIGHEST_CHI_SQUARED = 3;
/** In standard errors. Less shows a total weight at best. */
const LEAST_SIGNAL = 10;
const FEWEST_FREQUENCIES = 8;

/** The options of `maxEnt`. */
export interface MaxEntOptions extends RunOptions {
  /** The constant m₀ and the total weight m₁, as far as they are known exactly. An electron's G has `[0, 1]`. */
  readonly moments?: readonly MatrixValue[];
  /** The weight of the entropy. Default: the largest whose χ² is within 10% of the least, or at most 1/2. */
  readonly alpha?: number;
  /** The shape of A(ω) where the data say nothing. Default: a bell around 0, as wide as the data suggest. */
  readonly defaultModel?: (omega: number) => number;
}

/** How one set of coupled rows was fitted. */
export interface EntropyFit {
  /** The name of the block, in a `BlockGreensFunction`. */
  readonly block?: string;
  readonly rows: readonly number[];
  readonly alpha: number;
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
  const given = readOptions(options, ['moments', 'alpha', 'defaultModel', ...RUN_OPTIONS], 'maxEnt');
  if (given.alpha !== undefined) requirePositive(given.alpha, 'alpha');
  if (given.defaultModel !== undefined) requireFunction(given.defaultModel, 'defaultModel');
  return runAsync(continuation(readBlocks(g, errors, 'maxEnt'), mesh, given));
}

export function* continuation(
  blocks: readonly Block[],
  mesh: RealMesh,
  options: MaxEntOptions,
): Plan<Continuation<AnyFunction>> {
  requireKind(mesh, ['real'], 'The result of maxEnt');
  requireFermions(blocks[0].mesh);
  checkCallbacks(options);
  const fits: EntropyFit[] = [];
  const solved: { inputs: Matrices[]; result: NativeEntropyResult }[] = [];
  const results: GreensFunction[] = [];
  for (const block of blocks) {
    const { values } = block.measured;
    const moments = readKnownMoments(options.moments, values.dim);
    const whole = allocateSamples(mesh, values.dim);
    for (const rows of connectedRows(joined(values, moments), 0)) {
      const [part, known] = [rowsOf(block.measured, rows), submatrices(moments, rows)];
      const inputs = [part.values, part.errors, known];
      // Degenerate orbitals and spins are solved once.
      let result = solved.find((other) => areSame(other.inputs, inputs))?.result;
      if (!result) {
        result = yield* fitted(part, known, mesh, options, placeOf(block, rows));
        solved.push({ inputs, result });
      }
      setSubmatrices(whole, rows, { dim: rows.length, data: result.values });
      const fit = { rows, alpha: result.alpha, chiSquared: result.chiSquared / result.equations };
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

function* fitted(
  given: Measured,
  moments: Matrices,
  mesh: RealMesh,
  options: MaxEntOptions,
  place: string,
): Plan<NativeEntropyResult> {
  const varying = varyingPart(given);
  const smallest = largestOf(varying.data) / 100;
  const sizeAt = (n: number) => Math.max(smallest, largestOf(partOf(varying, n).data));
  const measured = withLeastErrors(given, (n) => LEAST_ERROR * sizeAt(n));
  const { frequencies, values, errors } = measured;
  const { nodes, model } = defaultModelOf(measured, options.defaultModel);
  const [constant, weight] = [0, 1].map((p) => (p < lengthOf(moments) ? partOf(moments, p).data : undefined));
  const data = { dim: values.dim, frequencies, values: values.data, errors: errors.data, constant, weight };
  const problem = { data, nodes, model, alpha: options.alpha, points: frequenciesOf(mesh) };
  const result = yield* job((control) => native.maximumEntropy(problem, control), options);

  const chiSquared = result.chiSquared / result.equations;
  const signal = signalOf(measured);
  const misfit = `χ² is ${chiSquared.toPrecision(3)} for each value, where noise would give 1`;
  if (!(chiSquared <= HIGHEST_CHI_SQUARED)) {
    if (signal < LEAST_SIGNAL) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `The function has no positive spectrum${place}, and ${misfit}. Im G(iω) must be negative at ω > 0: check its sign.`,
      );
    }
    const remedy =
      options.alpha === undefined
        ? 'The errors are too small, the moments are wrong, or the function is not causal.'
        : 'Lower alpha, or leave it out.';
    warn('UNRESOLVED', `Maximum entropy cannot fit the function${place}: ${misfit}. ${remedy}`);
  } else if (signal < LEAST_SIGNAL && smallest > 1e-14 * largestOf(values.data)) {
    warn(
      'UNRESOLVED',
      `The function${place} hardly stands out from its errors, so maximum entropy returns little more than its ` +
        'default model. Use better data.',
    );
  }
  return result;
}
