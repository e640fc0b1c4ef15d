// The functions of the native core, and what they take and give. native/addon describes each.
// Written by `npm run addon-types`: change the C++, and run that again.

export interface AlgebraSetting {
  readonly layout: Uint32Array;
  readonly ask?: (...values: [RuleQuestion, number, number]) => Float64Array | undefined;
  readonly maxTerms: number;
}

export interface ApplyQuestion {
  readonly callback: OperandRole;
  readonly input: Float64Array;
}

export interface ArpackRequest {
  readonly kind: SolverKind;
  readonly size: number;
  readonly comm?: Handle<'communicator'>;
  readonly rows: number;
  readonly isComplex: boolean;
  readonly mode: SpectralMode;
  readonly sigma: NativeComplex;
  readonly a: NativeOperand;
  readonly mass?: NativeOperand;
  readonly inverse?: NativeOperand;
  readonly count: number;
  readonly rule: SelectionRule;
  readonly ncv: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly seed: number;
  readonly start?: Float64Array;
  readonly choosesShifts: boolean;
  readonly wantsVectors: boolean;
  readonly wantsSchurVectors: boolean;
}

export interface ArpackSolution {
  readonly values: Float64Array;
  readonly vectors: readonly Float64Array[];
  readonly schurVectors: readonly Float64Array[];
  readonly residuals: Float64Array;
  readonly drifts: Float64Array;
  readonly statistics: ArpackStatistics;
  readonly isComplete: boolean;
}

export interface ArpackStatistics {
  readonly searches: number;
  readonly iterations: number;
  readonly operatorApplications: number;
  readonly metricApplications: number;
  readonly reorthogonalizations: number;
  readonly mayHaveSkipped: boolean;
}

export interface Automorphisms {
  readonly generators: readonly Int32Array[];
  readonly order: number;
  readonly isComplete: boolean;
}

export interface BandMatrices {
  readonly data: Float64Array;
  readonly spins: number;
  readonly spin: number;
  readonly rows: number;
  readonly cols: number;
}

export interface Charge {
  readonly weights: Float64Array;
  readonly value: number;
  readonly modulus: number;
}

export interface ColouredGraph {
  readonly colours: Int32Array;
  readonly edges: Int32Array;
  readonly deciding: number;
}

export interface CompressedRows {
  readonly rowOffsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Float64Array;
}

export interface Diagonalization {
  readonly values: Float64Array;
  readonly vectors: Float64Array;
  readonly perturbedValues: Float64Array;
}

export interface EigenstateCheck {
  readonly residual: number;
  readonly meanEnergy: number;
  readonly normBound: number;
}

export interface EnsemblePart {
  readonly basis: Handle<'basis'>;
  readonly vectors: readonly NativeVector[];
  readonly weights: Float64Array;
}

export type GeneratorKind = 'raise' | 'lower' | 'z' | 'matrix';

export interface Handle<Kind extends string = string> {
  readonly kind: Kind;
}

export interface JobControl {
  readonly isBackground: boolean;
  readonly threads: number;
  readonly memoryLimit: number;
  readonly heldBytes: number;
  readonly wantsProgress: boolean;
  readonly listener: (...values: [JobMessage, unknown]) => unknown;
}

export type JobMessage = 'progress' | 'request' | 'result' | 'failure';

export interface KRange {
  readonly begin: number;
  readonly end: number;
}

export interface KSum {
  readonly lattice: NativeLattice;
  readonly projection?: NativeProjection;
  readonly weights?: Float64Array;
  readonly pointWeights?: Float64Array;
}

export interface KSumResult {
  readonly greens: readonly Float64Array[];
  readonly moments: readonly Float64Array[];
}

export type KernelKind = 'cheapest' | 'factored' | 'lookup' | 'species' | 'pairs';

export interface KernelPreference {
  readonly kind: KernelKind;
  readonly instructionSet: number;
}

export interface Labeller {
  readonly terms: NativeMonomials;
  readonly maps: readonly NativeSymmetry[];
}

export interface LabellingProblem {
  readonly basis: Handle<'basis'>;
  readonly labellers: readonly Labeller[];
  readonly energies: Float64Array;
  readonly vectors: readonly NativeVector[];
  readonly window: number;
}

export interface LatticeProblem {
  readonly dim: number;
  readonly points: number;
  readonly kinds: Uint32Array;
  readonly zeta: Float64Array;
  readonly hamiltonians: Float64Array;
  readonly weights: Float64Array;
}

export interface LevelLabels {
  readonly eigenvalues: Int32Array;
  readonly replacements: readonly Replacement[];
}

export interface Matrices {
  readonly dim: number;
  readonly data: Float64Array;
}

export type ModeKind = 'fermion' | 'boson' | 'spin' | 'custom';

export interface ModeMap {
  readonly image: Int32Array;
  readonly isReversed: Uint8Array;
  readonly phases: Float64Array;
}

export interface MpiAddon {
  readonly mpi: string;
  readonly parpack: string;
  readonly remedy: string;
}

export interface NativeAccuracy {
  readonly method: NativeMethod;
  readonly tolerance: number;
  readonly broadening: number;
  readonly frequencies: Float64Array;
  readonly maxIterations: number;
}

export interface NativeBathTerm {
  readonly parameter: number;
  readonly isHopping: boolean;
  readonly row: number;
  readonly col: number;
  readonly weight: NativeComplex;
}

export interface NativeBudget {
  readonly cycles: number;
  readonly seconds: number;
  readonly error: number;
  readonly seed: number;
  readonly stream: number;
}

export interface NativeComplex {
  readonly re: number;
  readonly im: number;
}

export interface NativeCorrelator {
  readonly table: NativePoleTable;
  readonly checks: readonly EigenstateCheck[];
}

export interface NativeCtHybFunctions {
  readonly sigma: NativeMeasured;
  readonly greens: NativeMeasured;
  readonly greensInTime: NativeMeasured;
  readonly sigmaMoments: NativeMeasured;
}

export interface NativeCtHybProblem {
  readonly beta: number;
  readonly frequencyCount: number;
  readonly isComplex: boolean;
  readonly pattern: NativeMatrixPattern;
  readonly hasParticleHoleSymmetry: boolean;
  readonly hybridization: NativePoleSum;
  readonly hamiltonian: NativeFockOperator;
  readonly subspaces: Uint32Array;
  readonly orbits: Uint32Array;
  readonly observables: readonly NativeFockOperator[];
}

export interface NativeCtHybResponse {
  readonly inFrequency: NativeMeasured;
  readonly inTime: NativeMeasured;
}

export interface NativeCtHybResult {
  readonly diagnosis: NativeDiagnosis;
  readonly sign: NativeMeasured;
  readonly functions: NativeCtHybFunctions;
  readonly densityMatrix: NativeMeasured;
  readonly observables: NativeMeasured;
  readonly stateProbabilities: NativeMeasured;
  readonly multipletProbabilities: NativeMeasured;
  readonly orders: NativeMeasured;
  readonly meanOrder: NativeMeasured;
  readonly multiplets: readonly NativeMultiplet[];
  readonly spin: NativeCtHybResponse;
  readonly charge: NativeCtHybResponse;
}

export interface NativeDescent {
  readonly isQuasiNewton: boolean;
  readonly tolerance: number;
  readonly testsValue: boolean;
  readonly testsStep: boolean;
  readonly maxIterations: number;
}

export interface NativeDiagnosis {
  readonly isSegmentPicture: boolean;
  readonly isWarm: boolean;
  readonly isFrozen: boolean;
  readonly missesStates: boolean;
  readonly hasSign: boolean;
  readonly largestError: number;
  readonly largestRelativeError: number;
  readonly cycles: number;
  readonly warmUpCycles: number;
  readonly walkers: number;
  readonly movesPerCycle: number;
  readonly acceptance: number;
}

export interface NativeDosProblem {
  readonly orbitals: number;
  readonly bands: number;
  readonly firstBand: number;
  readonly lastBand: number;
  readonly levels: Float64Array;
  readonly windows: readonly NativeProjectorWindow[];
  readonly tetrahedra: Float64Array;
  readonly volume: number;
  readonly energies: Float64Array;
}

export interface NativeEnsembles {
  readonly lowest: Float64Array;
  readonly partition: Float64Array;
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  readonly averages: Float64Array;
}

export interface NativeEntropyProblem {
  readonly data: NativeMatsubaraData;
  readonly nodes: Float64Array;
  readonly model: Float64Array;
  readonly alpha?: number;
  readonly blur: number;
  readonly points: Float64Array;
}

export interface NativeEntropyResult {
  readonly values: Float64Array;
  readonly alpha: number;
  readonly chiSquared: number;
  readonly equations: number;
}

export interface NativeFactor {
  readonly positions: Int32Array;
  readonly states: BigUint64Array;
  readonly matrix?: NativeMatrix;
  readonly vector?: NativeVector;
}

export interface NativeFailure {
  readonly fockspaceCode: string;
  readonly message: string;
  readonly culprit?: number;
  readonly neededBytes?: number;
}

export interface NativeFitProblem {
  readonly terms: readonly NativeBathTerm[];
  readonly dim: number;
  readonly levels: Float64Array;
  readonly elements: Uint32Array;
  readonly frequencies: Float64Array;
  readonly weights: Float64Array;
  readonly target: Float64Array;
  readonly power: number;
  readonly isFrobenius: boolean;
}

export interface NativeFockOperator {
  readonly rowOffsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Float64Array;
}

export interface NativeGenerator {
  readonly mode: number;
  readonly kind: GeneratorKind;
  readonly matrix?: Float64Array;
}

export interface NativeHybridizationFit {
  readonly poles: NativePoleSum;
  readonly constant: Float64Array;
  readonly slope: number;
  readonly misfit: number;
  readonly positivePart: number;
}

export interface NativeLattice {
  readonly bandCounts: Uint32Array;
  readonly hamiltonians: BandMatrices;
  readonly projectors: BandMatrices;
  readonly frequencies: Float64Array;
  readonly selfEnergies: readonly NativeSelfEnergy[];
}

export interface NativeLevel {
  readonly energy: number;
  readonly residual: number;
  readonly vector: Float64Array;
}

export interface NativeLimit {
  readonly weights: Float64Array;
  readonly min: number;
  readonly max: number;
}

export interface NativeMatrix {
  readonly size: number;
  readonly isComplex: boolean;
  readonly values: Float64Array;
  readonly rowOffsets?: Uint32Array;
  readonly columns?: Uint32Array;
}

export interface NativeMatrixPattern {
  readonly flavors: number;
  readonly realParts: Int32Array;
  readonly imaginaryParts: Int32Array;
}

export interface NativeMatsubaraData {
  readonly dim: number;
  readonly frequencies: Float64Array;
  readonly values: Float64Array;
  readonly errors: Float64Array;
  readonly constant?: Float64Array;
  readonly weight?: Float64Array;
}

export interface NativeMatsubaraMesh {
  readonly beta: number;
  readonly statistics: NativeStatistics;
  readonly count: number;
}

export interface NativeMeasured {
  readonly values: Float64Array;
  readonly errors: Float64Array;
}

export type NativeMethod = 'auto' | 'lanczos' | 'arpack' | 'dense';

export interface NativeMinimum {
  readonly values: Float64Array;
  readonly chi2: number;
  readonly converged: boolean;
  readonly iterations: number;
}

export interface NativeMode {
  readonly kind: ModeKind;
  readonly dim: number;
  readonly isOpen: boolean;
}

export interface NativeMonomials {
  readonly generators: readonly NativeGenerator[];
  readonly offsets: Uint32Array;
  readonly factors: Uint32Array;
  readonly coefficients: Float64Array;
}

export interface NativeMultiplet {
  readonly electrons: number;
  readonly energy: number;
  readonly degeneracy: number;
}

export interface NativeOperand {
  readonly matrix?: NativeMatrix;
  readonly handle?: Handle<'operator'>;
  readonly isHermitian?: boolean;
}

export interface NativePoleSum {
  readonly poles: Float64Array;
  readonly weights: Float64Array;
}

export interface NativePoleTable {
  readonly functions: readonly NativePoles[];
  readonly runs: readonly NativeRun[];
}

export interface NativePoles {
  readonly energies: Float64Array;
  readonly weights: Float64Array;
  readonly shares: Float64Array;
  readonly scale: number;
  readonly staticWeight: NativeComplex;
}

export interface NativeProduct {
  readonly modes: readonly NativeMode[];
  readonly states: BigUint64Array;
  readonly factors: readonly NativeFactor[];
  readonly kind: ProductKind;
  readonly projects: boolean;
}

export interface NativeProgress {
  readonly stage: string;
  readonly iteration: number;
  readonly energy?: number;
  readonly residual?: number;
  readonly converged?: number;
}

export interface NativeProjectedDos {
  readonly values: Float64Array;
  readonly covered: number;
  readonly flat: number;
}

export interface NativeProjection {
  readonly projectors: BandMatrices;
  readonly targets: readonly NativeTarget[];
}

export interface NativeProjectorWindow {
  readonly firstBand: number;
  readonly bands: number;
  readonly projector: Float64Array;
}

export interface NativeReduction {
  readonly basis: Handle<'basis'>;
  readonly positions: Int32Array;
  readonly signOrder: Int32Array;
}

export type NativeReductionKind = 'sum' | 'min' | 'max';

export interface NativeRun {
  readonly alpha: Float64Array;
  readonly beta: Float64Array;
}

export interface NativeSelfEnergy {
  readonly firstRow: number;
  readonly dim: number;
  readonly data: Float64Array;
}

export interface NativeSlice {
  readonly begin: number;
  readonly end: number;
}

export interface NativeSnapshot {
  readonly logNorm: number;
  readonly logMagnification: number;
  readonly averages: Float64Array;
  readonly vector: Float64Array;
}

export interface NativeSolution {
  readonly levels: readonly NativeLevel[];
  readonly iterations: number;
  readonly accuracy: number;
  readonly rounding: number;
}

export interface NativeSource {
  readonly basis: Handle<'basis'>;
  readonly states: readonly NativeWeightedState[];
  readonly hamiltonian: NativeMonomials;
  readonly left: readonly NativeMonomials[];
  readonly right: readonly NativeMonomials[];
}

export interface NativeState {
  readonly vector: NativeVector;
  readonly basis: Handle<'basis'>;
}

export interface NativeStateGroups {
  readonly states: BigUint64Array;
  readonly offsets: Uint32Array;
  readonly labels: Float64Array;
}

export type NativeStatistics = 'fermion' | 'boson';

export interface NativeSymmetry {
  readonly map: ModeMap;
  readonly character: NativeComplex;
}

export interface NativeTarget {
  readonly dim: number;
  readonly firstRows: Uint32Array;
}

export interface NativeTimeMesh {
  readonly beta: number;
  readonly statistics: NativeStatistics;
}

export interface NativeTransition {
  readonly steps: number;
  readonly begin: number;
  readonly end: number;
}

export interface NativeTransport {
  readonly lattice: NativeLattice;
  readonly velocities: NativeVelocities;
  readonly transitions: readonly NativeTransition[];
  readonly pairs: Uint32Array;
}

export interface NativeVector {
  readonly data: Float64Array;
  readonly isComplex: boolean;
}

export interface NativeVelocities {
  readonly weights: Float64Array;
  readonly windows: Uint32Array;
  readonly values: Float64Array;
}

export interface NativeWeightedState {
  readonly vector: NativeVector;
  readonly energy: number;
  readonly weight: number;
}

export interface NearestPlan {
  readonly dim: number;
  readonly method: NativeMethod;
  readonly bytes: number;
}

export interface NearestRequest {
  readonly near: number;
  readonly count: number;
  readonly needsAll: boolean;
  readonly wantsVectors: boolean;
  readonly method: NativeMethod;
  readonly tolerance: number;
  readonly maxIterations?: number;
  readonly seed: number;
}

export interface NearestStates {
  readonly states: readonly NativeLevel[];
  readonly iterations: number;
}

export interface OnMatsubara {
  readonly mesh: NativeMatsubaraMesh;
  readonly dim: number;
  readonly data: Float64Array;
}

export interface OpenWorld {
  readonly handle: Handle<'communicator'>;
  readonly rank: number;
  readonly size: number;
}

export type OperandRole = 'operator' | 'mass' | 'inverse';

export type ProductKind = 'plain' | 'ordered' | 'kron';

export interface Replacement {
  readonly position: number;
  readonly energy: number;
  readonly vector: NativeVector;
}

export type RuleQuestion = 'pair' | 'power' | 'adjoint' | 'loop';

export type SelectionRule =
  | 'largestReal'
  | 'smallestReal'
  | 'largestMagnitude'
  | 'smallestMagnitude'
  | 'largestImag'
  | 'smallestImag'
  | 'bothEnds';

export interface ShareBounds {
  readonly start: number;
  readonly end: number;
}

export interface ShiftsQuestion {
  readonly ritzValues: Float64Array;
  readonly bounds: Float64Array;
  readonly count: number;
}

export interface SolvePlan {
  readonly dim: number;
  readonly method: NativeMethod;
  readonly bytes: number;
}

export interface SolveProblem {
  readonly hamiltonian: Handle<'operator'>;
  readonly request: SolveRequest;
  readonly starts: readonly NativeVector[];
}

export interface SolveRequest {
  readonly count: number;
  readonly needsAll: boolean;
  readonly wantsVectors: boolean;
  readonly method: NativeMethod;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly seed: number;
  readonly ceiling: number;
  readonly resolution: number;
}

export type SolverKind = 'SymmetricSolver' | 'AsymmetricSolver' | 'ComplexSolver';

export interface SortCallbacks {
  readonly pair: (...values: [number, number]) => Float64Array | undefined;
  readonly add: (...values: [number, number, number, number]) => Float64Array;
  readonly multiply: (...values: [number, number, number, number]) => Float64Array;
  readonly exhausted: (...values: [number, number]) => void;
}

export type SpectralMode =
  'standard' | 'inverse' | 'shiftInvert' | 'buckling' | 'cayley' | 'shiftInvertReal' | 'shiftInvertImag';

export interface TraceRequest {
  readonly temperatures: Float64Array;
  readonly observables: readonly NativeMonomials[];
  readonly method: NativeMethod;
  readonly samples: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly seed: number;
  readonly stream: number;
}

export interface TrajectoryRequest {
  readonly vector: NativeVector;
  readonly startTime: NativeComplex;
  readonly times: Float64Array;
  readonly observables: readonly NativeMonomials[];
  readonly wantsVectors: boolean;
  readonly normalizes: boolean;
  readonly tolerance: number;
  readonly maxIterations: number;
}

export interface Transfer {
  readonly peer: number;
  readonly array: NodeJS.TypedArray;
}

export interface Addon {
  readonly abortWorldAtExit: (status: number, message: string) => void;
  readonly adjointPolynomial: (setting: AlgebraSetting, block: Float64Array) => Float64Array;
  readonly applyOperator: (
    operator: Handle<'operator'>,
    x: NativeVector,
    y: NativeVector,
    threads: number,
  ) => void;
  readonly barrier: (world: Handle<'communicator'>, control: JobControl) => void;
  readonly basisAmplitudes: (
    basis: Handle<'basis'>,
    vector: NativeVector,
    amplitudes: NativeVector,
  ) => BigUint64Array;
  readonly basisDim: (basis: Handle<'basis'>) => number;
  readonly basisExpand: (basis: Handle<'basis'>, vector: NativeVector, plain: NativeVector) => void;
  readonly basisHasTable: (basis: Handle<'basis'>) => boolean;
  readonly basisIndexOf: (basis: Handle<'basis'>, state: BigUint64Array) => number;
  readonly basisIsComplex: (basis: Handle<'basis'>) => boolean;
  readonly basisProject: (basis: Handle<'basis'>, vector: NativeVector, plain: NativeVector) => void;
  readonly basisShare: (basis: Handle<'basis'>, comm: Handle<'communicator'>) => ShareBounds;
  readonly basisStates: (basis: Handle<'basis'>, begin: number, count: number) => BigUint64Array;
  readonly bathFit: (
    problem: NativeFitProblem,
    start: Float64Array,
    descent: NativeDescent,
    control: JobControl,
  ) => NativeMinimum;
  readonly bathHybridization: (
    terms: readonly NativeBathTerm[],
    dim: number,
    values: Float64Array,
    frequencies: Float64Array,
    out: Float64Array,
  ) => void;
  readonly bindOperator: (
    monomials: NativeMonomials,
    from: Handle<'basis'>,
    to: Handle<'basis'>,
    preference: KernelPreference | undefined,
  ) => Handle<'operator'>;
  readonly broadcastArray: (world: Handle<'communicator'>, array: NodeJS.TypedArray, root: number) => void;
  readonly bytesReceived: (world: Handle<'communicator'>) => number;
  readonly checkDrive: (drive: Handle<'operator'>, control: JobControl) => void;
  readonly checkFockNumbers: (modes: readonly NativeMode[], states: BigUint64Array) => void;
  readonly checkMpiAddon: (addon: MpiAddon) => void;
  readonly checkOperator: (operator: Handle<'operator'>) => void;
  readonly correlate: (
    sources: readonly NativeSource[],
    sign: number,
    accuracy: NativeAccuracy,
    checksStates: boolean,
    comm: Handle<'communicator'> | undefined,
    control: JobControl,
  ) => NativeCorrelator;
  readonly correlationsOfFactors: (
    left: readonly NativeMonomials[],
    right: readonly NativeMonomials[],
    state: NativeState,
    comm: Handle<'communicator'> | undefined,
    control: JobControl,
  ) => Float64Array;
  readonly countBasis: (basis: Handle<'basis'>, control: JobControl) => number;
  readonly countOccupations: (
    modes: readonly NativeMode[],
    positions: Int32Array,
    isParity: boolean,
    states: BigUint64Array,
  ) => Float64Array;
  readonly cthybFit: (
    beta: number,
    pattern: NativeMatrixPattern,
    values: Float64Array,
    control: JobControl,
  ) => NativeHybridizationFit;
  readonly cthybSimulate: (
    problem: NativeCtHybProblem,
    budget: NativeBudget,
    comm: Handle<'communicator'> | undefined,
    control: JobControl,
  ) => NativeCtHybResult;
  readonly declarations: () => string;
  readonly denseGradedProduct: (product: NativeProduct, columns: BigUint64Array, zeros: Float64Array) => void;
  readonly denseMatrixOf: (operator: Handle<'operator'>, threads: number) => Float64Array;
  readonly densityMatrix: (
    bodies: number,
    vector: NativeVector,
    basis: Handle<'basis'>,
    control: JobControl,
  ) => NativeVector;
  readonly diagonalResolvent: (
    hamiltonian: Handle<'operator'>,
    vector: NativeVector,
    accuracy: NativeAccuracy,
    comm: Handle<'communicator'> | undefined,
    control: JobControl,
  ) => NativePoleTable;
  readonly diagonalizeMatrix: (
    matrix: NativeMatrix,
    isHermitian: boolean,
    wantVectors: boolean,
    control: JobControl,
  ) => Diagonalization;
  readonly distributeOperator: (
    operator: Handle<'operator'>,
    comm: Handle<'communicator'>,
  ) => Handle<'operator'>;
  readonly endWorld: (world: Handle<'communicator'>) => void;
  readonly ensembleAverages: (
    operators: readonly NativeMonomials[],
    parts: readonly EnsemblePart[],
    control: JobControl,
  ) => Float64Array;
  readonly estimatedDim: (basis: Handle<'basis'>) => number;
  readonly exchangeArrays: (
    world: Handle<'communicator'>,
    sends: readonly Transfer[],
    receives: readonly Transfer[],
  ) => void;
  readonly findAutomorphisms: (graph: ColouredGraph, control: JobControl) => Automorphisms;
  readonly findOverlappingBases: (bases: readonly Handle<'basis'>[], control: JobControl) => Float64Array;
  readonly followTrajectory: (
    hamiltonian: Handle<'operator'>,
    drives: readonly Handle<'operator'>[],
    maxStep: number,
    request: TrajectoryRequest,
    control: JobControl & { readonly onRequest: (question: Float64Array) => Float64Array },
  ) => readonly NativeSnapshot[];
  readonly forbidsStates: (basis: Handle<'basis'>) => boolean;
  readonly gatherMessages: (
    world: Handle<'communicator'>,
    own: Uint8Array,
    control: JobControl,
  ) => readonly Uint8Array[];
  readonly gatherShares: (
    basis: Handle<'basis'>,
    share: NativeVector,
    whole: NativeVector,
    comm: Handle<'communicator'>,
  ) => void;
  readonly greensAdd: (a: Matrices, factor: NativeComplex, b: Matrices, out: Float64Array) => void;
  readonly greensDensity: (g: OnMatsubara, known: Matrices, out: Float64Array) => number;
  readonly greensDistance: (a: Matrices, b: Matrices) => number;
  readonly greensFirstNonFinite: (values: Float64Array) => number;
  readonly greensFitTail: (
    g: OnMatsubara,
    known: Matrices,
    from: number,
    to: number,
    order: number,
    out: Float64Array,
  ) => number;
  readonly greensInvert: (a: Matrices, out: Float64Array) => void;
  readonly greensMultiply: (a: Matrices, b: Matrices, out: Float64Array) => void;
  readonly greensPlace: (
    a: Matrices,
    rows: Uint32Array,
    cols: Uint32Array,
    top: number,
    left: number,
    out: Matrices,
  ) => void;
  readonly greensPolesAtFrequencies: (
    energies: Float64Array,
    weights: Float64Array,
    out: Matrices,
    element: number,
    z: Float64Array,
  ) => void;
  readonly greensPolesAtTimes: (
    energies: Float64Array,
    weights: Float64Array,
    out: Matrices,
    element: number,
    mesh: NativeTimeMesh,
  ) => void;
  readonly greensReplaceByTail: (g: OnMatsubara, moments: Matrices, from: number, out: Float64Array) => void;
  readonly greensToImaginaryTime: (
    g: OnMatsubara,
    known: Matrices,
    size: number,
    out: Float64Array,
  ) => number;
  readonly greensToMatsubara: (g: Matrices, mesh: NativeMatsubaraMesh, out: Float64Array) => number;
  readonly greensTransform: (a: Matrices, p: Float64Array, rows: number, out: Float64Array) => void;
  readonly greensTranspose: (a: Matrices, conjugates: boolean, out: Float64Array) => void;
  readonly groupFockNumbers: (states: BigUint64Array, labels: readonly Float64Array[]) => NativeStateGroups;
  readonly innerProduct: (x: NativeVector, y: NativeVector, length: number, threads: number) => NativeComplex;
  readonly instructionSets: () => readonly string[];
  readonly joinFockNumbers: (lows: BigUint64Array, highs: BigUint64Array, shift: number) => BigUint64Array;
  readonly keepsBasis: (map: ModeMap, basis: Handle<'basis'>) => boolean;
  readonly labelLevels: (problem: LabellingProblem, control: JobControl) => LevelLabels;
  readonly latticeSum: (problem: LatticeProblem, isBethe: boolean, control: JobControl) => Float64Array;
  readonly makeListedBasis: (whole: Handle<'basis'>, states: BigUint64Array) => Handle<'basis'>;
  readonly makeMultisectorBasis: (sector: Handle<'basis'>) => Handle<'basis'>;
  readonly makeOrderedBasis: (
    sector: Handle<'basis'>,
    order: Int32Array,
    states: BigUint64Array,
  ) => Handle<'basis'>;
  readonly makeSector: (
    modes: readonly NativeMode[],
    charges: readonly Charge[],
    forbids: readonly NativeMonomials[],
    limits: readonly NativeLimit[] | undefined,
  ) => Handle<'basis'>;
  readonly makeSymmetricBasis: (
    sector: Handle<'basis'>,
    generators: readonly NativeSymmetry[],
  ) => Handle<'basis'>;
  readonly makeWidenedBasis: (narrow: Handle<'basis'>, wide: Handle<'basis'>) => Handle<'basis'>;
  readonly mapVectors: (
    vectors: readonly NativeVector[],
    maps: readonly ModeMap[],
    from: Handle<'basis'>,
    to: Handle<'basis'>,
    control: JobControl,
  ) => readonly NativeVector[];
  readonly matrixElements: (
    operators: readonly NativeMonomials[],
    bra: NativeState | undefined,
    ket: NativeState,
    comm: Handle<'communicator'> | undefined,
    control: JobControl,
  ) => Float64Array;
  readonly maximumEntropy: (problem: NativeEntropyProblem, control: JobControl) => NativeEntropyResult;
  readonly mergePartition: (labels: Uint32Array, operators: readonly Handle<'operator'>[]) => Uint32Array;
  readonly multiplyFactorSums: (
    left: Float64Array,
    right: Float64Array,
    callbacks: SortCallbacks,
    maxSteps: number,
  ) => Float64Array;
  readonly multiplyMatrices: (
    a: Float64Array,
    b: Float64Array,
    product: Float64Array,
    rows: number,
    inner: number,
    cols: number,
    isComplex: boolean,
  ) => void;
  readonly multiplyPolynomials: (
    setting: AlgebraSetting,
    a: Float64Array,
    b: Float64Array,
    reversedWeight: number,
  ) => Float64Array;
  readonly openWorld: (addon: MpiAddon, isLaunched: boolean) => OpenWorld;
  readonly operatorIsComplex: (operator: Handle<'operator'>) => boolean;
  readonly operatorIsHermitian: (operator: Handle<'operator'>) => boolean;
  readonly orbitAmplitudes: (
    basis: Handle<'basis'>,
    vector: NativeVector,
    amplitudes: NativeVector,
  ) => Float64Array;
  readonly orderProducts: (
    setting: AlgebraSetting,
    products: Float64Array,
    modeCount: number,
  ) => Float64Array;
  readonly padeApproximant: (
    frequencies: Float64Array,
    values: Float64Array,
    errors: Float64Array,
    points: Float64Array,
    out: Float64Array,
  ) => void;
  readonly partitionConnections: (labels: Uint32Array, operator: Handle<'operator'>) => Uint32Array;
  readonly partitionLabels: (operator: Handle<'operator'>) => Uint32Array;
  readonly planNearest: (hamiltonian: Handle<'operator'>, request: NearestRequest) => NearestPlan;
  readonly planSolve: (hamiltonian: Handle<'operator'>, request: SolveRequest) => SolvePlan;
  readonly productStateCount: (basis: Handle<'basis'>) => number;
  readonly projectAmplitudes: (
    basis: Handle<'basis'>,
    states: BigUint64Array,
    amplitudes: NativeVector,
    zeros: NativeVector,
  ) => void;
  readonly reduceArray: (
    world: Handle<'communicator'>,
    array: NodeJS.TypedArray,
    reduction: NativeReductionKind,
  ) => boolean;
  readonly reduceVector: (
    reduction: NativeReduction,
    vector: NativeVector,
    rows: BigUint64Array,
    control: JobControl,
  ) => Float64Array;
  readonly releaseHandle: (handle: Handle) => void;
  readonly reorderingSigns: (
    modes: readonly NativeMode[],
    order: Int32Array,
    states: BigUint64Array,
  ) => Float64Array;
  readonly reportSize: (handle: Handle) => void;
  readonly requireMemory: (bytes: number, purpose: string) => void;
  readonly scalePolynomial: (block: Float64Array, re: number, im: number) => Float64Array | undefined;
  readonly scatterShares: (
    basis: Handle<'basis'>,
    whole: NativeVector | undefined,
    share: NativeVector,
    comm: Handle<'communicator'>,
  ) => void;
  readonly schmidtWeights: (
    reduction: NativeReduction,
    vector: NativeVector,
    control: JobControl,
  ) => Float64Array;
  readonly setTopic: (world: Handle<'communicator'>, name: string, digest: string) => void;
  readonly shareFailure: (world: Handle<'communicator'>, code: string, message: string) => void;
  readonly solveByArpack: (
    request: ArpackRequest,
    control: JobControl & { readonly onRequest: (question: ApplyQuestion | ShiftsQuestion) => Float64Array },
  ) => ArpackSolution;
  readonly solveLeastSquares: (rows: number, a: Float64Array, b: Float64Array) => boolean;
  readonly solveLowest: (
    hamiltonian: Handle<'operator'>,
    request: SolveRequest,
    starts: readonly NativeVector[],
    comm: Handle<'communicator'> | undefined,
    control: JobControl,
  ) => NativeSolution;
  readonly solveNearest: (
    hamiltonian: Handle<'operator'>,
    request: NearestRequest,
    control: JobControl,
  ) => NearestStates;
  readonly solveSideBySide: (
    problems: readonly SolveProblem[],
    control: JobControl,
  ) => readonly NativeSolution[];
  readonly sparseGradedProduct: (product: NativeProduct) => CompressedRows;
  readonly sparseMatrixOf: (operator: Handle<'operator'>, threads: number) => CompressedRows;
  readonly statesReached: (operators: readonly Handle<'operator'>[], totalPower: number) => BigUint64Array;
  readonly subregionFockNumbers: (basis: Handle<'basis'>, positions: Int32Array) => BigUint64Array;
  readonly sumOverK: (problem: KSum, range: KRange, control: JobControl) => KSumResult;
  readonly sumOverRanks: (part: NativeComplex, comm: Handle<'communicator'>) => NativeComplex;
  readonly sumPolynomials: (
    setting: AlgebraSetting,
    blocks: readonly Float64Array[],
    signs: readonly number[],
  ) => Float64Array;
  readonly tallyPolynomial: (
    tally: Float64Array,
    slots: readonly number[],
    block: Float64Array,
    sign: number,
  ) => void;
  readonly tetrahedronDos: (problem: NativeDosProblem, control: JobControl) => NativeProjectedDos;
  readonly thermalTraces: (
    hamiltonian: Handle<'operator'>,
    request: TraceRequest,
    control: JobControl,
  ) => readonly NativeEnsembles[];
  readonly traceOut: (
    reduction: NativeReduction,
    matrix: NativeMatrix,
    rows: BigUint64Array,
    zeros: NativeVector,
  ) => void;
  readonly transferStates: (
    vectors: readonly NativeVector[],
    monomials: NativeMonomials,
    from: Handle<'basis'>,
    to: Handle<'basis'>,
    splitsParts: boolean,
    control: JobControl,
  ) => readonly NativeVector[];
  readonly transportDistribution: (
    problem: NativeTransport,
    range: KRange,
    control: JobControl,
  ) => Float64Array;
  readonly wannierSum: (
    size: number,
    vectors: Float64Array,
    kPoints: Float64Array,
    control: JobControl & { readonly onRequest: (question: NativeSlice) => Float64Array },
  ) => Float64Array;
}
