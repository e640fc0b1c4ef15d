// native/dft/ has the formulas and the layouts. Complex numbers are interleaved.
import type { Matrices } from '../../greens/native';
import type { JobControl } from '../../runtime/job';
import { nativeFunctions } from '../../runtime/native';

/** One spin of a complex array [k][spin][row][band]. */
export interface BandMatrices {
  readonly data: Float64Array;
  readonly spins: number;
  readonly spin: number;
  readonly rows: number;
  readonly cols: number;
}

/** All that G(k, z) of one spin depends on. */
export interface NativeLattice {
  readonly bandCounts: Uint32Array;
  readonly hamiltonians: BandMatrices;
  readonly projectors: BandMatrices;
  /** z + μ ± h. */
  readonly frequencies: Float64Array;
  /** Σ − dc in the global frame, with the first of its rows in `projectors`. */
  readonly selfEnergies: readonly (Matrices & { readonly firstRow: number })[];
}

/** The shells on which G is projected. Each has a first row for each of its radial functions. */
export interface NativeProjection {
  readonly projectors: BandMatrices;
  readonly targets: readonly { readonly dim: number; readonly firstRows: Uint32Array }[];
}

/** The k-points from `begin` up to, but without, `end`. */
export interface KRange {
  readonly begin: number;
  readonly end: number;
}

export interface KSum {
  readonly lattice: NativeLattice;
  readonly projection?: NativeProjection;
  /** Without them, the results of the k-points follow each other. */
  readonly weights?: Float64Array;
}

export interface KSumResult {
  readonly greens: Float64Array[];
  readonly moments: Float64Array[];
}

export const native = nativeFunctions<{
  /** The trace and then each target: of G at each frequency, and of the two matrices 1 and H(k). */
  sumOverK(problem: KSum, range: KRange, control: JobControl): KSumResult;
}>();
