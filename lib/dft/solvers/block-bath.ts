// The bath of one block of d rows: L levels with Δ_ij(z) = Σ_p V_ip V*_jp / (z − e_p).
// Its parameters are e, Re V and Im V, the last two row after row.
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import type { BathTerm } from '../../impurity/baths/bath';
import { sampledProblem } from '../../impurity/fit/fit-bath';
import type { FitSettings } from '../../impurity/fit/options';
import type { Complex } from '../../linalg/complex';
import type { NativeMinimum } from '../../runtime/addon';
import { job, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import { range } from '../../runtime/range';

/** An antisymmetric part below this share of Δ is put down to the rounding of the input files. */
const NEARLY_REAL = 1e-6;
/** A fresh start replaces the last bath only if it lowers χ² by this factor, so that the loop does not dither. */
const CLEARLY_BETTER = 0.5;

export class BlockBath {
  readonly levels: number;

  constructor(
    readonly dim: number,
    readonly parameters: readonly number[],
  ) {
    this.levels = parameters.length / (1 + 2 * dim);
  }

  energy(p: number): number {
    return this.parameters[p];
  }

  hopping(i: number, p: number): Complex {
    const k = (1 + i) * this.levels + p;
    return { re: this.parameters[k], im: this.parameters[k + this.dim * this.levels] };
  }
}

export function parameterCount(dim: number, perRow: number): number {
  return perRow * dim * (1 + 2 * dim);
}

/** The best of several local fits, with `perRow` levels for each row of Δ. */
export function* fitBlockBath(
  delta: GreensFunction<MatsubaraMesh>,
  perRow: number,
  last: readonly number[] | undefined,
  settings: FitSettings,
): Plan<BlockBath> {
  const { dim } = delta;
  const [rows, levels] = [range(dim), perRow * dim];
  const isReal = delta.distance(delta.transpose()) <= NEARLY_REAL * delta.distance(0);
  const free = levels * (1 + (isReal ? dim : 2 * dim));
  const terms = range(free).map((parameter): BathTerm => {
    const [group, col] = [Math.floor(parameter / levels) - 1, parameter % levels];
    const weight = group < dim ? { re: 1, im: 0 } : { re: 0, im: 1 };
    return { parameter, isHopping: group >= 0, row: group < 0 ? col : group % dim, col, weight };
  });
  const elements = rows.flatMap((i) => rows.map((j) => [i, j] as const));
  const problem = {
    terms,
    ...sampledProblem({ rows, terms, elements, divisor: 1 }, delta, settings),
  };
  function* descend(start: readonly number[]): Plan<NativeMinimum> {
    const point = Float64Array.from(start.slice(0, free));
    return yield* job((control) => native.bathFit(problem, point, settings.descent, control), settings.run);
  }

  let best = last && (yield* descend(last));
  let bar = best ? CLEARLY_BETTER * best.chi2 : Infinity;
  for (const start of freshStarts(delta, perRow)) {
    const minimum = yield* descend(start);
    if (!best || minimum.chi2 < bar) [best, bar] = [minimum, minimum.chi2];
  }
  const values = best?.values ?? [];
  return new BlockBath(
    dim,
    range(parameterCount(dim, perRow)).map((k) => values[k] ?? 0),
  );
}

/** Levels spread over three widths, on the scale that the tail Δ ≈ V V†/z sets. */
function freshStarts(delta: GreensFunction<MatsubaraMesh>, perRow: number): number[][] {
  const { dim, mesh } = delta;
  const trace = delta.trace().element(0, 0);
  // −ω Im Δ rises to V V†, but projectors that are normalized to a few digits can bend it down again.
  const weight = mesh.points().reduce((most, omega, n) => Math.max(most, -omega * trace.get(n).im), 0) / dim;
  const [scale, levels] = [Math.sqrt(weight), perRow * dim];
  // sin k² follows no pattern that a symmetry could share, so no start is a saddle.
  const irregular = (k: number) => 0.1 * Math.sin((k + 1) ** 2);
  return [0.3, 1, 3].map((width) =>
    range(parameterCount(dim, perRow)).map((k) => {
      const [group, p] = [Math.floor(k / levels) - 1, k % levels];
      if (group < 0) return width * scale * ((2 * (p % perRow) + 1) / perRow - 1 + irregular(k));
      return (scale / Math.sqrt(perRow)) * (Number(group === Math.floor(p / perRow)) + irregular(k));
    }),
  );
}
