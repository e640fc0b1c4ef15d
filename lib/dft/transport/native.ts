// native/dft/transport.hpp has the formula and the layouts.
import type { JobControl } from '../../runtime/job';
import { nativeFunctions } from '../../runtime/native';
import type { KRange, NativeLattice } from '../sumk/native';

/** Of the k-points in one range. */
export interface NativeVelocities {
  readonly weights: Float64Array;
  /** [k][2]: the first band that has velocities, from 0, and the number of such bands. */
  readonly windows: Uint32Array;
  /** Complex, [k][row][column][axis], without padding. */
  readonly values: Float64Array;
}

interface Transport {
  readonly lattice: NativeLattice;
  readonly velocities: NativeVelocities;
  /** [transition][steps, begin, end]. */
  readonly transitions: Uint32Array;
  /** 3a + b, for each pair of axes. */
  readonly pairs: Uint32Array;
}

export const native = nativeFunctions<{
  /** [transition][pair][point]. */
  transportDistribution(problem: Transport, range: KRange, control: JobControl): Float64Array;
}>();
