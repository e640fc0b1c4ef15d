// Compiled by types.docs.js, and never run. A line under @ts-expect-error must not compile.
import {
  type Eigenstates,
  type EigenstatesOptions,
  eigenstates,
  eigenstatesSync,
  estimateSolve,
  type GroundState,
  type GroundStateOptions,
  groundState,
  groundStateSync,
  type Snapshot,
  Sx,
  thermalStates,
  thermalStatesSync,
  type TrajectoryOptions,
  trajectory,
  trajectorySync,
  type Vector,
} from 'fockspace';
import type { ImpuritySolution } from 'fockspace/impurity';

/** Compiles only for a `Vector` that is surely there: not for `Vector | undefined`, nor for `any`. */
declare function isVector<T extends Vector>(value: 0 extends 1 & T ? never : T): void;
declare const wanted: boolean;
declare const solution: ImpuritySolution;
const H = Sx(0);
const start = Float64Array.of(1, 0);

isVector((await groundState(H)).vector);
isVector((await groundState(H, { tolerance: 1e-8 })).vector);
isVector((await groundState(H, { vector: true })).vector);
isVector(groundStateSync(H).vector);
// @ts-expect-error: no vector was asked for
isVector((await groundState(H, { vector: false })).vector);
// @ts-expect-error: no vector was asked for
isVector(groundStateSync(H, { vector: false }).vector);
// @ts-expect-error: only the run will tell
isVector(groundStateSync(H, { vector: wanted }).vector);

isVector((await eigenstates(H, { count: 2 })).states[0].vector);
isVector(eigenstatesSync(H, { count: 2, vectors: true }).states[0].vector);
// @ts-expect-error: no vectors were asked for
isVector((await eigenstates(H, { count: 2, vectors: false })).states[0].vector);
// @ts-expect-error: only the run will tell
isVector(eigenstatesSync(H, { count: 2, vectors: wanted }).states[0].vector);

isVector((await thermalStates(H, 1)).states[0].vector);
isVector(thermalStatesSync(H, 1, { cutoff: 1e-6 }).states[0].vector);
isVector(solution.states[0].vector);
// @ts-expect-error: thermal states always have their vectors
thermalStatesSync(H, 1, { vectors: false });

isVector((await trajectory(H, start, [1]))[0].vector);
isVector(trajectorySync(H, start, [1], { tolerance: 1e-8 })[0].vector);
isVector(trajectorySync(H, start, [1], { observables: [H], vectors: true })[0].vector);
// @ts-expect-error: no vectors were asked for
isVector((await trajectory(H, start, [1], { vectors: false }))[0].vector);
// @ts-expect-error: observables take the place of the vectors
isVector(trajectorySync(H, start, [1], { observables: [H] })[0].vector);

estimateSolve(H, { vector: false });

// The calls of version 0.1.0.
declare const groundOptions: GroundStateOptions | undefined;
declare const eigenOptions: EigenstatesOptions;
declare const pathOptions: TrajectoryOptions;

export const grounds: GroundState[] = [
  await groundState(H, groundOptions),
  await groundState(H, undefined),
  ...(await Promise.all([H].map((h) => groundState(h)))),
];
export const spectra: Eigenstates[] = [await eigenstates(H, eigenOptions), eigenstatesSync(H, { count: 1 })];
export const paths: Snapshot[][] = [
  await trajectory(H, start, [1], pathOptions),
  trajectorySync(H, start, [1]),
];
export const solve: (h: typeof H, options?: GroundStateOptions) => Promise<GroundState> = groundState;
export const result: ReturnType<typeof groundStateSync> = groundStateSync(H, { vector: false });
export const given: Parameters<typeof groundState>[1] = { vector: false };
export const length: number | undefined = groundStateSync(H).vector?.length;
isVector(groundStateSync(H).vector!);
