// Fits a bath to Δ or to the Weiss field: splits it into independent parts, samples the target for each, and descends.
import { GreensFunction } from '../../greens/greens-function';
import { type MatsubaraMesh, requireKind } from '../../greens/meshes';
import { allocateDoubles, widened } from '../../linalg/doubles';
import type { NativeFitProblem } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { type Plan, runAsync, runSync } from '../../runtime/job';
import { range } from '../../runtime/range';
import { invalidArgument } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { type Bath, requireBath } from '../baths/bath';
import { squareMatrix } from '../baths/one-body';
import { describeDropped, droppedAsymmetry, droppedBlock } from './dropped';
import { type BathFitOptions, type FitSettings, readFitOptions, reasonsForNoEffect } from './options';
import { type FitPart, fitParts, sharesSpins } from './parts';
import { bestMinimum, freshStarts, givenStarts } from './starts';
import { freeParameters } from './variables';

/** The result of `fitBath`. */
export interface BathFit<B extends Bath = Bath> {
  readonly bath: B;
  /** χ² of `bath`, summed over the spins and orbitals that were fitted separately. */
  readonly chi2: number;
  /** False if a fit ran out of iterations. `bath` is then the best so far. */
  readonly converged: boolean;
  /** The most steps that one of the separate fits took. */
  readonly iterations: number;
}

/**
 * Descends from `bath` to a minimum of χ² = Σ_n w_n Σ_ij |target_ij(iω_n) − Δ_ij(iω_n)|² / (count · M).
 * The target has 2·norb rows like `bath.hybridization`; norb will do if the bath is the same for both spins.
 *
 * @example
 * const target = GreensFunction.fromFunction(new MatsubaraMesh(50, 256), ({ im }) => ({ re: 0, im: (im - Math.sign(im) * Math.hypot(im, 1)) / 2 }));
 * const { bath, chi2 } = await fitBath(defaultBath(5), target);
 */
export function fitBath<B extends Bath>(
  bath: B,
  target: GreensFunction,
  options?: BathFitOptions,
): Promise<BathFit<B>> {
  return runAsync(checkedFitPlan(bath, target, options));
}

/**
 * `fitBath` on the calling thread.
 *
 * @example
 * const known = new NormalBath({ energies: [-1, 0.5], hoppings: [0.3, 0.4] });
 * fitBathSync(defaultBath(2), known.hybridizationOn(new MatsubaraMesh(50, 256))).bath.energies; // [[[-1, 0.5]]]
 */
export function fitBathSync<B extends Bath>(
  bath: B,
  target: GreensFunction,
  options?: BathFitOptions,
): BathFit<B> {
  return runSync(checkedFitPlan(bath, target, options));
}

/** The fit, and then a warning for each part of the arguments that it has not used. */
function* checkedFitPlan<B extends Bath>(
  bath: B,
  target: GreensFunction,
  options?: BathFitOptions,
): Plan<BathFit<B>> {
  const fit = yield* fitBathPlan(bath, target, options);
  for (const reason of reasonsForNoEffect(options ?? {}, bath)) warn('NO_EFFECT', reason);
  // The local part of a Weiss field may have any asymmetry.
  const dropped =
    droppedBlock(target, bath) ?? (options?.scheme === 'weiss' ? undefined : droppedAsymmetry(target, bath));
  if (dropped)
    warn(
      'DROPPED_ELEMENTS',
      `${describeDropped('The target', bath, dropped)} chi2 does not count that part.`,
    );
  return fit;
}

/** @internal Without warnings, for a loop that gives its own. */
export function* fitBathPlan<B extends Bath>(
  bath: B,
  target: GreensFunction,
  options?: BathFitOptions,
): Plan<BathFit<B>> {
  const settings = readFitOptions(options, requireBath(bath, 'bath'));
  const wanted = readTarget(target, bath);
  const variables = freeParameters(bath, settings.particleHole);
  const values = bath.values();
  let [chi2, converged, iterations] = [0, true, 0];
  for (const part of fitParts(bath, settings)) {
    const { terms, start, store } = variables(part.terms);
    const problem = { terms, ...sampledProblem(part, wanted, settings) };
    const moves = settings.descent.maxIterations > 0;
    const given = moves ? givenStarts(terms, start, part.rows.length) : [start];
    const fresh =
      moves && settings.freshStarts ? freshStarts(terms, start.length, wanted.submatrix(part.rows)) : [];
    const best = yield* bestMinimum(problem, given, fresh, settings);
    store(best.values, values);
    chi2 += best.chi2;
    converged &&= best.converged;
    iterations = Math.max(iterations, best.iterations);
  }
  return { bath: bath.withValues(values), chi2, converged, iterations };
}

/** For a bath that both spins share, the mean of the two spin blocks. */
function readTarget(target: GreensFunction, bath: Bath): GreensFunction<MatsubaraMesh> {
  if (!(target instanceof GreensFunction)) throw invalidArgument('a GreensFunction', 'target', target);
  if (requireKind(target.mesh, ['matsubara'], 'fitBath').statistics !== 'fermion') {
    throw new FockspaceError('INVALID_ARGUMENT', 'fitBath needs a fermionic mesh, not a bosonic one.');
  }
  const { norb } = bath;
  const sizes = sharesSpins(bath) ? [norb, 2 * norb] : [2 * norb];
  if (!sizes.includes(target.dim)) {
    throw invalidArgument(
      `a function of ${sizes.join(' or ')} rows`,
      `the target of a ${bath.toString()}`,
      target,
    );
  }
  const g = target as GreensFunction<MatsubaraMesh>;
  if (!sharesSpins(bath) || g.dim === norb) return g;
  const block = (s: number) => g.submatrix(range(norb).map((a) => s * norb + a));
  return block(0).add(block(1)).mul(0.5);
}

/** @internal */
export function sampledProblem(
  { rows, elements, divisor }: FitPart,
  { mesh, dim, data }: GreensFunction<MatsubaraMesh>,
  { levels, weight, power, isFrobenius, count: most }: FitSettings,
): Omit<NativeFitProblem, 'terms'> {
  const count = Math.min(most, mesh.count);
  const frequencies = mesh.points().slice(mesh.count, mesh.count + count);
  const inverseWeight = (omega: number, n: number) =>
    weight === 'uniform' ? 1 : weight === 'inverseIndex' ? n + 1 : omega;
  const target = allocateDoubles(2 * count * elements.length, 'The target of the fit');
  elements.forEach(([i, j], e) => {
    for (let n = 0; n < count; n++) {
      const [from, to] = [
        2 * (((mesh.count + n) * dim + rows[i]) * dim + rows[j]),
        2 * (n * elements.length + e),
      ];
      target[to] = data[from];
      target[to + 1] = data[from + 1];
    }
  });
  const own = levels && squareMatrix(rows.length, (i, j) => levels.get(rows[i], rows[j]));
  return {
    dim: rows.length,
    levels: own ? widened(own.data, own.isComplex) : new Float64Array(),
    elements: Uint32Array.from(elements, ([i, j]) => i * rows.length + j),
    frequencies,
    weights: frequencies.map((omega, n) => 1 / (count * divisor * inverseWeight(omega, n))),
    target,
    power,
    isFrobenius,
  };
}
