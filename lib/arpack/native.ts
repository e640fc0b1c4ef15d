import type { NativeMatrix } from '../linalg/native';
import type { JobControl } from '../runtime/job';
import { type Handle, nativeFunctions } from '../runtime/native';
import type { SolverStats } from './results';

// The core takes each of these by its position.
export const KINDS = ['SymmetricSolver', 'AsymmetricSolver', 'ComplexSolver'] as const;
export const MODES = [
  'standard',
  'inverse',
  'shiftInvert',
  'buckling',
  'cayley',
  'shiftInvertReal',
  'shiftInvertImag',
] as const;
export const RULES = [
  'largestReal',
  'smallestReal',
  'largestMagnitude',
  'smallestMagnitude',
  'largestImag',
  'smallestImag',
  'bothEnds',
] as const;

export type Kind = (typeof KINDS)[number];
export type Mode = (typeof MODES)[number];
export type Rule = (typeof RULES)[number];

export type NativeOperand =
  | { readonly matrix: NativeMatrix }
  | { readonly handle: Handle<'operator'>; readonly isHermitian: boolean }
  | { readonly isCallback: true };

export interface SolveRequest {
  readonly kind: number;
  readonly size: number;
  readonly comm?: Handle<'communicator'>;
  /** Of this rank. */
  readonly rows: number;
  readonly isComplex: boolean;
  readonly mode: number;
  readonly sigmaRe: number;
  readonly sigmaIm: number;
  readonly operator: NativeOperand;
  readonly mass?: NativeOperand;
  readonly inverse?: NativeOperand;
  readonly count: number;
  readonly rule: number;
  /** 0 for the default. */
  readonly ncv: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly seed: number;
  readonly start?: Float64Array;
  readonly choosesShifts: boolean;
  readonly wantsVectors: boolean;
  readonly wantsSchurVectors: boolean;
}

export interface ShiftsQuestion {
  readonly callback: 'shifts';
  /** Complex, as is the answer. */
  readonly ritzValues: Float64Array;
  readonly bounds: Float64Array;
  readonly count: number;
}

/** What a running solve asks of JavaScript. Each answer is a Float64Array. */
export type Question =
  ShiftsQuestion | { readonly callback: 'operator' | 'mass' | 'inverse'; readonly input: Float64Array };

export interface NativeSolution {
  /** Complex. */
  readonly values: Float64Array;
  readonly vectors: Float64Array[];
  readonly schurVectors: Float64Array[];
  readonly residuals: Float64Array;
  /** How far each value moved in the test of its sensitivity, if too far, and else 0. Empty if A is Hermitian. */
  readonly drifts: Float64Array;
  /** Whether Arnoldi's method aimed inside the spectrum, or left blind spots at its edge. */
  readonly mayHaveSkipped: boolean;
  readonly stats: SolverStats;
  readonly isComplete: boolean;
}

export const native = nativeFunctions<{
  solveByArpack(request: SolveRequest, control: JobControl): NativeSolution;
}>();
