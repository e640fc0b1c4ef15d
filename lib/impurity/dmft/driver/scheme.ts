// What the driver needs of a loop. A scheme has the physics: it takes a `Start` through one iteration. The driver
// decides when to stop, how much to sample, and what to store.
import type { BlockGreensFunction } from '../../../greens/block-greens-function';
import type { MatsubaraMesh } from '../../../greens/meshes';
import type { RunOptions } from '../../../runtime/run-options';
import type { Mixer } from '../mixer';
import type { Format } from './checkpoint';
import type { Average, Sample } from './statistics';

export type ShellFunction = BlockGreensFunction<MatsubaraMesh>;

/** What a DMFT loop remembers of one iteration. A list of them is what `plotDmftHistory` draws. */
export interface DmftIteration {
  /** Its number, from 1. */
  readonly iterations: number;
  readonly residual: number;
  readonly chemicalPotential: number;
  /** The share of its budget that a Monte Carlo solver was asked to sample. With other solvers it is 1. */
  readonly effort: number;
  /** For each inequivalent shell or site. The lists have an entry for each orbital of a block. */
  readonly shells: readonly {
    readonly density: number;
    readonly occupations: Readonly<Record<string, readonly number[]>>;
    readonly quasiparticleWeight: Readonly<Record<string, readonly number[]>>;
  }[];
}

/** What the states of all loops have. */
export interface DmftSummary {
  readonly converged: boolean;
  /** How many times the impurities have been solved, those before a restart with the same settings included. */
  readonly iterations: number;
  /** How far the last iteration was from reproducing itself. */
  readonly residual: number;
  /** That of each iteration so far. */
  readonly residuals: readonly number[];
  /** Each iteration so far, but for those of a checkpoint of version 1 or 2. */
  readonly history: readonly DmftIteration[];
  /** Of how many iterations the results are the mean. It is above 1 only at the end, and with a noisy solver. */
  readonly averaged: number;
}

export interface Context {
  /** For the problems of the solvers. */
  readonly effort: number;
  /** Whether the start is a guess, of which nothing is to be mixed in. */
  readonly isGuess: boolean;
  /** Whether the last iteration had error bars. */
  readonly isNoisy: boolean;
  readonly mixer: Mixer;
  /** Runs the solve of each impurity, with its share of the threads and of the memory. */
  readonly solveAll: <T>(solves: readonly ((share: Resources) => Promise<T>)[]) => Promise<T[]>;
}

export type Resources = Pick<RunOptions, 'threads' | 'memoryLimit'>;

export interface Verdict {
  readonly summary: DmftSummary;
  /** Whether the loop ends here, with a result. */
  readonly isFinal: boolean;
  /** With a noisy solver, at the end. */
  readonly average?: Average;
}

export interface Pass<Start, State> extends Pick<DmftIteration, 'residual' | 'chemicalPotential' | 'shells'> {
  /** Σ of each impurity, for the archive. */
  readonly sigma: () => readonly ShellFunction[];
  /** With a noisy solver. */
  readonly sample?: Sample;
  /** Is told once whether the residual has settled, and says whether that is convergence. Default: it is. */
  readonly confirm?: (isSettled: boolean) => boolean;
  /** Mixes. */
  readonly next: () => Start;
  readonly state: (verdict: Verdict) => State | Promise<State>;
}

export interface Scheme<Start, State> {
  /** For messages. */
  readonly title: string;
  /** Whether the solves may overlap. */
  readonly solvesSideBySide: boolean;
  readonly first: () => Start | Promise<Start>;
  readonly iterate: (start: Start, context: Context) => Promise<Pass<Start, State>>;
  /** Is asked only if there is an archive. */
  readonly format: () => Format<Start, State>;
  /** How the message of NOT_CONVERGED goes on, after the residual and the tolerance. */
  readonly advice: (state: State) => string;
}
