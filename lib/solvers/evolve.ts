import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import { type Complex, requireScalar, type Scalar } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { requireScalars } from '../linalg/numbers';
import type { Vector } from '../linalg/vector';
import { encodeExpression } from '../loperator/encoding';
import { toNative } from '../loperator/vectors';
import { FockspaceError } from '../runtime/errors';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import { requireBoolean, requireFinite, requireInteger, requirePositive } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { type BasisOptions, readBasis, requireOperators, requireTolerance } from './arguments';
import { withHamiltonian } from './bound-hamiltonian';
import { couplingsAt, type Drive, readDrives, withDrives } from './drives';
import { checkLengths, readVector } from './given-vectors';
import type { WithVector } from './solve-in-basis';

export interface EvolveOptions extends BasisOptions, RunOptions {
  /** The error of the vector, relative to its norm, over the whole way. Default: 1e-10. */
  readonly tolerance?: number;
  /** Whether to scale the result to norm 1, as a long imaginary time requires. Default: false. */
  readonly normalize?: boolean;
  /** H(t) = H + Σ coupling(t) · operator. In real time only. */
  readonly drives?: readonly Drive[];
  /** The time of the given vector. Default: 0. */
  readonly startTime?: number;
  /**
   * With drives, the longest step. Pulses are found down to a tenth of it, and in any case down to 1e-4 of the way.
   * Default: 1/16 of the way.
   */
  readonly maxStep?: number;
  /** The most applications of the Hamiltonian. Default: 1000000. */
  readonly maxIterations?: number;
}

export interface TrajectoryOptions extends EvolveOptions {
  /** Any operators; they need not keep the charges or the symmetries of the basis. */
  readonly observables?: readonly Expression[];
  /** Whether to keep the vector at each time. Default: only if there are no observables. */
  readonly vectors?: boolean;
}

/** The state ψ at one time. */
export interface Snapshot {
  /** A number if it is real. */
  readonly time: Scalar;
  /** ⟨ψ|O|ψ⟩ / ⟨ψ|ψ⟩ for each observable. */
  readonly averages: Complex[];
  /** ln ‖ψ‖, before any normalization. */
  readonly logNorm: number;
  readonly vector?: ComplexArray;
}

const DEFAULT_TOLERANCE = 1e-10;

const EVOLVE_OPTIONS = [
  'basis',
  'bosonDim',
  'tolerance',
  'normalize',
  'drives',
  'startTime',
  'maxStep',
  'maxIterations',
  ...RUN_OPTIONS,
] as const;

/** The length of the way through the times. */
function checkWay(times: readonly Complex[], startTime: number, isDriven: boolean): number {
  let length = 0;
  times.forEach(({ re, im }, k) => {
    const before = times[k - 1] ?? { re: startTime, im: 0 };
    if (isDriven && im !== 0)
      throw new FockspaceError('INVALID_ARGUMENT', 'With drives, the time must be real.');
    if (Math.sign(before.im) * (im - before.im) < 0) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `times[${k}] goes back in imaginary time, which magnifies every error. Sort the times, starting near 0.`,
      );
    }
    length += Math.hypot(re - before.re, im - before.im);
  });
  return length;
}

/** Imaginary time magnifies whatever lies lower in energy than the state, its rounding included. */
function warnOfMagnifiedRounding(logMagnifications: readonly number[], tolerance: number): void {
  const error = (Number.EPSILON / 2) * Math.exp(logMagnifications.reduce((a, b) => Math.max(a, b), 0));
  if (error <= Math.max(tolerance, DEFAULT_TOLERANCE)) return;
  warn(
    'ILL_CONDITIONED',
    'Imaginary time has magnified a level that the vector hardly contains, and with it the rounding of the ' +
      `vector: the relative error may be ${Math.min(error, 1).toPrecision(1)}. To stay away from the states of ` +
      'another symmetry, put that symmetry into the basis. To reach that level, start from a vector nearer to it.',
  );
}

function* follow(
  hamiltonian: Expression,
  vector: Vector,
  times: ComplexArray,
  options: TrajectoryOptions,
): Plan<Snapshot[]> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const {
    tolerance = DEFAULT_TOLERANCE,
    normalize = false,
    startTime = 0,
    maxStep,
    maxIterations = 1e6,
  } = options;
  const drives = readDrives(options.drives);
  const observables = requireOperators(options.observables ?? [], 'observables');
  const basis = readBasis(options, [hamiltonian, ...drives.map(({ operator }) => operator)]);
  const length = checkWay([...times], requireFinite(startTime, 'startTime'), drives.length > 0);
  const given = readVector(basis, vector, 'the vector');
  const settings = {
    startTime: { re: startTime, im: 0 },
    times: times.data,
    observables: observables.map((operator) => encodeExpression(operator, basis.space)),
    wantsVectors: requireBoolean(options.vectors ?? observables.length === 0, 'vectors'),
    normalizes: requireBoolean(normalize, 'normalize'),
    tolerance: requireTolerance(tolerance),
    maxIterations: requireInteger(maxIterations, 'maxIterations', 1),
  };
  const longestStep =
    maxStep === undefined ? length / 16 : Math.min(length, requirePositive(maxStep, 'maxStep'));
  if (maxStep !== undefined && drives.length === 0)
    warn('NO_EFFECT', 'maxStep has no effect without drives: tolerance alone sets the steps.');
  if (normalize && !settings.wantsVectors)
    warn('NO_EFFECT', 'normalize has no effect, as no vectors are kept. Averages are always normalized.');
  const [start] = yield* checkLengths([given], options);
  const request = { ...settings, vector: toNative(start.vector) };
  const snapshots = yield* withHamiltonian(hamiltonian, basis, (handle) =>
    withDrives(drives, basis, options, (driveHandles) =>
      job(
        (control) => native.followTrajectory(handle, driveHandles, longestStep, request, control),
        options,
        (at: Float64Array) => couplingsAt(drives, at),
      ),
    ),
  );
  warnOfMagnifiedRounding(
    snapshots.map(({ logMagnification }) => logMagnification),
    tolerance,
  );
  return snapshots.map(({ logNorm, averages, vector: parts }, k) => ({
    time: times.get(k).im === 0 ? times.get(k).re : times.get(k),
    averages: [...ComplexArray.wrap(averages)],
    logNorm,
    ...(request.wantsVectors && { vector: ComplexArray.wrap(parts) }),
  }));
}

/** The options with which every snapshot has its vector. */
type KeepingVectors =
  { readonly vectors: true } | { readonly vectors?: true; readonly observables?: undefined };

function* planEvolve(
  hamiltonian: Expression,
  vector: Vector,
  time: Scalar,
  options?: EvolveOptions,
): Plan<ComplexArray> {
  const times = ComplexArray.from([requireScalar(time, 'time')]);
  const [end] = yield* follow(hamiltonian, vector, times, readOptions(options, EVOLVE_OPTIONS, 'evolve'));
  return end.vector as ComplexArray;
}

type Times = readonly Scalar[] | Vector;

function* planTrajectory(
  hamiltonian: Expression,
  vector: Vector,
  times: Times,
  options?: TrajectoryOptions,
): Plan<Snapshot[]> {
  const given = readOptions(options, ['observables', 'vectors', ...EVOLVE_OPTIONS], 'trajectory');
  return yield* follow(hamiltonian, vector, requireScalars(times, 'times'), given);
}

/**
 * exp(−iH·time) vector, or with `drives` the solution of i dψ/dt = H(t) ψ. The time `{ re: 0, im: -tau }` gives
 * exp(−τH) vector.
 *
 * @example
 * await evolve(Sx(0), Float64Array.of(1, 0), Math.PI); // [0, { re: 0, im: -1 }]
 */
export function evolve(
  hamiltonian: Expression,
  vector: Vector,
  time: Scalar,
  options?: EvolveOptions,
): Promise<ComplexArray> {
  return runAsync(planEvolve(hamiltonian, vector, time, options));
}

/**
 * `evolve` on the calling thread.
 *
 * @example
 * evolveSync(n(0), Float64Array.of(1, 1), { re: 0, im: -Math.LN2 }); // [1, 0.5]
 */
export function evolveSync(
  hamiltonian: Expression,
  vector: Vector,
  time: Scalar,
  options?: EvolveOptions,
): ComplexArray {
  return runSync(planEvolve(hamiltonian, vector, time, options));
}

/**
 * `evolve` through a list of times, with ⟨ψ(t)|O|ψ(t)⟩ / ⟨ψ(t)|ψ(t)⟩ for each observable at each of them.
 *
 * @example
 * const path = await trajectory(Sx(0), Float64Array.of(0, 1), [0, Math.PI], { observables: [Sz(0)] });
 * path.map(({ averages }) => averages[0].re); // [0.5, -0.5]
 */
export function trajectory(
  hamiltonian: Expression,
  vector: Vector,
  times: Times,
  options?: TrajectoryOptions & KeepingVectors,
): Promise<WithVector<Snapshot>[]>;
/** With `observables`, or with `vectors: false`, the snapshots need not have vectors. */
export function trajectory(
  hamiltonian: Expression,
  vector: Vector,
  times: Times,
  options?: TrajectoryOptions,
): Promise<Snapshot[]>;
export function trajectory(
  hamiltonian: Expression,
  vector: Vector,
  times: Times,
  options?: TrajectoryOptions,
): Promise<Snapshot[]> {
  return runAsync(planTrajectory(hamiltonian, vector, times, options));
}

/**
 * `trajectory` on the calling thread.
 *
 * @example
 * trajectorySync(n(0), Float64Array.of(0, 1), [{ re: 0, im: -3 }])[0].logNorm; // -3
 */
export function trajectorySync(
  hamiltonian: Expression,
  vector: Vector,
  times: Times,
  options?: TrajectoryOptions & KeepingVectors,
): WithVector<Snapshot>[];
/** With `observables`, or with `vectors: false`, the snapshots need not have vectors. */
export function trajectorySync(
  hamiltonian: Expression,
  vector: Vector,
  times: Times,
  options?: TrajectoryOptions,
): Snapshot[];
export function trajectorySync(
  hamiltonian: Expression,
  vector: Vector,
  times: Times,
  options?: TrajectoryOptions,
): Snapshot[] {
  return runSync(planTrajectory(hamiltonian, vector, times, options));
}
