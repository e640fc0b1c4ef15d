// The fit of one block of Δ, whose rows may be any spin-orbitals. They become the orbitals of a hybrid bath, and all
// elements of the block enter χ².
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import type { Plan } from '../../runtime/job';
import { range } from '../../runtime/range';
import { HybridBath } from '../baths/level-baths';
import { sampledProblem } from './fit-bath';
import type { FitSettings } from './options';
import { bestMinimum, freshStarts } from './starts';

/** An antisymmetric part below this share of Δ is put down to the rounding of the input files. */
const NEARLY_REAL = 1e-6;

/** Of zeros, with `perRow` levels for each row. Its flat array is e, Re V and Im V. */
export function emptyBlockBath(dim: number, perRow: number): HybridBath {
  const energies = new Float64Array(perRow * dim);
  const hoppings = range(dim).map(() => energies);
  return new HybridBath({ energies, hoppings, imaginaryHoppings: hoppings });
}

/** A bath of the shape of `empty`, from fresh starts and the flat array of the `last` one. Im V is 0 if Δ allows. */
export function* fitBlock(
  empty: HybridBath,
  delta: GreensFunction<MatsubaraMesh>,
  last: readonly number[] | undefined,
  settings: FitSettings,
): Plan<{ bath: HybridBath; chi2: number }> {
  const isReal = delta.distance(delta.transpose()) <= NEARLY_REAL * delta.distance(0);
  const terms = empty
    .terms()
    .filter(({ col, weight }) => col < empty.levels && !(isReal && weight.im !== 0))
    .sort((a, b) => a.parameter - b.parameter);
  const rows = range(delta.dim);
  const elements = rows.flatMap((i) => rows.map((j) => [i, j] as const));
  const problem = { terms, ...sampledProblem({ rows, terms, elements, divisor: 1 }, delta, settings) };
  const given = last ? [Float64Array.from(last.slice(0, terms.length))] : [];
  const { values, chi2 } = yield* bestMinimum(
    problem,
    given,
    freshStarts(terms, terms.length, delta),
    settings,
  );
  return { bath: empty.withValues(empty.values().map((_, k) => values[k] ?? 0)), chi2 };
}
