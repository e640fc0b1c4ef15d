import type {
  BasisHandle,
  CommunicatorHandle,
  NativeMonomials,
  NativeVector,
  OperatorHandle,
} from '../loperator/native';
import type { JobControl } from '../runtime/job';
import { nativeFunctions } from '../runtime/native';

/** Complex numbers, with real and imaginary parts interleaved. */
type Interleaved = Float64Array;

interface NativeState {
  readonly vector: NativeVector;
  readonly basis: BasisHandle;
}

export interface NativeAccuracy {
  /** A position in METHODS. */
  readonly method: number;
  readonly tolerance: number;
  /** 0 if none is given. */
  readonly broadening: number;
  readonly frequencies: Interleaved;
  readonly maxIterations: number;
}

/** States that share a basis, and the operators on its space. */
export interface NativeSource {
  readonly basis: BasisHandle;
  readonly states: readonly { vector: NativeVector; energy: number; weight: number }[];
  readonly hamiltonian: NativeMonomials;
  readonly left: readonly NativeMonomials[];
  readonly right: readonly NativeMonomials[];
}

export interface NativePoleTable {
  /** Row after row. `shares` holds triples of a position in `runs`, a scale and a power. */
  readonly functions: {
    energies: Float64Array;
    weights: Interleaved;
    shares: Float64Array;
    scale: number;
    staticWeight: Interleaved;
  }[];
  readonly runs: { alpha: Float64Array; beta: Float64Array }[];
}

interface NativeTrajectoryRequest {
  readonly vector: NativeVector;
  readonly startTime: number;
  readonly times: Interleaved;
  readonly observables: readonly NativeMonomials[];
  readonly wantsVectors: boolean;
  readonly normalizes: boolean;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly maxStep: number;
}

interface NativeTraceRequest {
  readonly temperatures: Float64Array;
  readonly observables: readonly NativeMonomials[];
  /** A position in METHODS. */
  readonly method: number;
  readonly samples: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly seed: number;
  /** Gives each basis random vectors of its own. */
  readonly stream: number;
}

export const native = nativeFunctions<{
  /** Without a bra, the ket serves as one. */
  matrixElements(
    operators: readonly NativeMonomials[],
    bra: NativeState | undefined,
    ket: NativeState,
    comm: CommunicatorHandle | undefined,
    control: JobControl,
  ): Interleaved;
  /** ⟨v|left[i] · right[j]|v⟩, row after row, with one factor applied at a time. */
  correlationsOfFactors(
    left: readonly NativeMonomials[],
    right: readonly NativeMonomials[],
    state: NativeState,
    comm: CommunicatorHandle | undefined,
    control: JobControl,
  ): Interleaved;
  forbidsStates(basis: BasisHandle): boolean;
  diagonalResolvent(
    hamiltonian: OperatorHandle,
    vector: NativeVector,
    accuracy: NativeAccuracy,
    comm: CommunicatorHandle | undefined,
    control: JobControl,
  ): NativePoleTable;
  /** `sign` is the factor of the part with the operators exchanged. */
  correlate(
    sources: readonly NativeSource[],
    sign: number,
    accuracy: NativeAccuracy,
    comm: CommunicatorHandle | undefined,
    control: JobControl,
  ): NativePoleTable;
  /** Its requests are lists of times, and the answers the couplings at them, drive after drive. */
  followTrajectory(
    hamiltonian: OperatorHandle,
    drives: readonly OperatorHandle[],
    request: NativeTrajectoryRequest,
    control: JobControl,
  ): { logNorm: number; logMagnification: number; averages: Interleaved; vector?: Interleaved }[];
  /** By sample, then by temperature: lowest, partition, mean, variance, and the averages, interleaved. */
  thermalTraces(hamiltonian: OperatorHandle, request: NativeTraceRequest, control: JobControl): Float64Array;
}>();
