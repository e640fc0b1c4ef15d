// Where symmetries make an exact trace faster, or make one affordable in the place of sampling.
import type { Expression } from '../expression/expression';
import type { Basis } from '../loperator/basis';
import { modesOf } from '../loperator/generator-modes';
import { MAX_ORDER } from '../loperator/symmetry/usable-group';
import type { Plan } from '../runtime/job';
import { native } from '../runtime/native';
import type { RunOptions } from '../runtime/run-options';
import type { SpectralMethod } from './arguments';
import { type BasisSplitter, type Part, SMALLEST_SPLIT } from './basis-splitter';

/** As in native/solvers/thermal/traces.cpp. A difference would only change the speed or the error bars. */
export const LARGEST_EXACT = 2000;

/**
 * Dense work is the sum of dim³ over the parts, a complex one counting four times. This much for each state takes a few
 * times as long as sampling it, and is what a ring of 16 spins needs.
 */
const MOST_WORK_PER_STATE = 1.25e6;

interface Trace {
  readonly operators: readonly Expression[];
  readonly method: SpectralMethod;
  /** Whether the caller has set an option of the sampling. */
  readonly expectsSampling: boolean;
}

/** The parts of the basis, if its trace is to be exact and symmetries split it. */
export function* exactParts(
  basis: Basis,
  splitter: BasisSplitter,
  { operators, method, expectsSampling }: Trace,
  run: RunOptions,
): Plan<Part[] | undefined> {
  if (method === 'lanczos' || !splitter.considers(basis)) return undefined;
  const dim = yield* basis.count(run);
  const isExactAnyway = method === 'dense' || dim <= LARGEST_EXACT;
  // With g parts, the work for each state is at least (dim / g)².
  const mayBecomeExact = !expectsSampling && (dim / MAX_ORDER) ** 2 <= MOST_WORK_PER_STATE;
  if (dim < SMALLEST_SPLIT || !(isExactAnyway || mayBecomeExact)) return undefined;
  const areBuiltIn = modesOf(operators).every(({ algebraId }) => algebraId < 0);
  const parts = yield* splitter.split(basis, run, areBuiltIn);
  if (!parts || isExactAnyway) return parts;
  const weight = parts.reduce((sum, part) => sum + (part.basis.isComplex ? 4 : 1), 0);
  const isAffordable = (largest: number) => weight * largest ** 3 <= MOST_WORK_PER_STATE * dim;
  const [{ basis: first }] = parts;
  return isAffordable(native.estimatedDim(first.handle)) && isAffordable(yield* first.count(run))
    ? parts
    : undefined;
}
