import type { JobControl } from '../../runtime/job';
import { nativeFunctions } from '../../runtime/native';

/** native/impurity/lattice_sum.hpp has the layout. */
interface LatticeProblem {
  readonly dim: number;
  readonly points: number;
  readonly kinds: Uint32Array;
  readonly zeta: Float64Array;
  readonly hamiltonians: Float64Array;
  readonly weights: Float64Array;
}

export const native = nativeFunctions<{
  /** G of each inequivalent site, in the layout of `zeta`. */
  latticeSum(problem: LatticeProblem, isBethe: boolean, control: JobControl): Float64Array;
}>();
