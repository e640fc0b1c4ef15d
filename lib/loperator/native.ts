import type { Complex } from '../linalg/complex';
import { type Handle, nativeFunctions } from '../runtime/native';

export type BasisHandle = Handle<'basis'>;
export type OperatorHandle = Handle<'operator'>;
export type CommunicatorHandle = Handle<'communicator'>;

export const enum ModeKind {
  Fermion,
  Boson,
  Spin,
  Custom,
}

export interface NativeMode {
  readonly kind: ModeKind;
  readonly dim: number;
  /** A boson whose `dim` is no truncation, because its sector allows no more. */
  readonly isOpen: boolean;
}

/** 0 raises, 1 lowers, 2 is Sz, and 3 acts by `matrix`. */
interface NativeGenerator {
  readonly mode: number;
  readonly kind: number;
  readonly matrix?: Float64Array;
}

export interface NativeMonomials {
  readonly generators: readonly NativeGenerator[];
  readonly offsets: Uint32Array;
  readonly factors: Uint32Array;
  readonly coefficients: Float64Array;
}

/** Σ weights[mode] · occupation = value, modulo `modulus` unless that is 0. All are integers. */
export interface Charge {
  readonly weights: Float64Array;
  readonly value: number;
  readonly modulus: number;
}

export interface NativeSymmetry extends Complex {
  readonly image: Int32Array;
  readonly flip: boolean;
}

export interface NativeVector {
  readonly data: Float64Array;
  readonly isComplex: boolean;
}

export const KERNELS = ['cheapest', 'factored', 'lookup'] as const;

export interface KernelPreference {
  /** A position in KERNELS. */
  readonly kind: number;
  /** A position in `instructionSets()`. */
  readonly instructionSet: number;
}

export const native = nativeFunctions<{
  makeSector(
    modes: readonly NativeMode[],
    charges: readonly Charge[],
    forbids: readonly NativeMonomials[],
  ): BasisHandle;
  makeSymmetricBasis(sector: BasisHandle, generators: readonly NativeSymmetry[]): BasisHandle;
  makeListedBasis(whole: BasisHandle, states: BigUint64Array): BasisHandle;
  makeMultisectorBasis(sector: BasisHandle): BasisHandle;
  basisIsComplex(basis: BasisHandle): boolean;
  basisDim(basis: BasisHandle): number;
  basisStates(basis: BasisHandle, begin: number, count: number): BigUint64Array;
  basisIndexOf(basis: BasisHandle, state: bigint): number;
  basisExpand(basis: BasisHandle, vector: NativeVector, plain: NativeVector): void;
  basisProject(basis: BasisHandle, vector: NativeVector, plain: NativeVector): void;

  basisShare(basis: BasisHandle, comm: CommunicatorHandle): { start: number; end: number };
  gatherShares(basis: BasisHandle, share: NativeVector, whole: NativeVector, comm: CommunicatorHandle): void;
  /** Only rank 0 needs `whole`. */
  scatterShares(
    basis: BasisHandle,
    whole: NativeVector | undefined,
    share: NativeVector,
    comm: CommunicatorHandle,
  ): void;
  /** The result serves `applyOperator` and the solvers that take a `NativeOperator`. */
  distributeOperator(operator: OperatorHandle, comm: CommunicatorHandle): OperatorHandle;
  sumOverRanks(re: number, im: number, comm: CommunicatorHandle): Complex;

  instructionSets(): string[];
  bindOperator(
    monomials: NativeMonomials,
    from: BasisHandle,
    to: BasisHandle,
    preference?: KernelPreference,
  ): OperatorHandle;
  checkOperator(operator: OperatorHandle): void;
  operatorIsComplex(operator: OperatorHandle): boolean;
  operatorIsHermitian(operator: OperatorHandle): boolean;
  applyOperator(operator: OperatorHandle, x: NativeVector, y: NativeVector, threads: number): void;
  innerProduct(x: NativeVector, y: NativeVector, length: number, threads: number): Complex;
  denseMatrixOf(operator: OperatorHandle, threads: number): Float64Array;
  sparseMatrixOf(
    operator: OperatorHandle,
    threads: number,
  ): { rowOffsets: Uint32Array; columns: Uint32Array; values: Float64Array };
  partitionLabels(operator: OperatorHandle): Uint32Array;
  partitionConnections(labels: Uint32Array, operator: OperatorHandle): Uint32Array;
  mergePartition(labels: Uint32Array, operators: readonly OperatorHandle[]): Uint32Array;
  statesReached(operators: readonly OperatorHandle[], totalPower: number): BigUint64Array;
}>();
