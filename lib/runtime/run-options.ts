import { invalidArgument, requireFunction, requireInteger } from './validate';

/** One step of a long computation. */
export interface Progress {
  /** What is running, such as `'lanczos'` or `'arpack'`. */
  readonly stage: string;
  /** Steps done in this stage. */
  readonly iteration: number;
  /** The present estimate of the lowest eigenvalue, where the stage has one. */
  readonly energy?: number;
  /** The present estimate of ‖Hv − Ev‖, where the stage has one. */
  readonly residual?: number;
  /** How many of the wanted eigenvalues have converged, where the stage counts them. */
  readonly converged?: number;
  /** An estimate of how much of the whole work is done, from 0 to 1, where the stage has one. */
  readonly share?: number;
  /** An estimate of the time that the rest will take. */
  readonly secondsLeft?: number;
}

/** The options of all work that can take long. */
export interface RunOptions {
  /** Stops the work, which then fails with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called after each step. If it throws, the work stops and fails with that error. */
  readonly onProgress?: (progress: Progress) => void;
  /** The most threads to use. Default: the cores that the process may use. Results do not depend on it. */
  readonly threads?: number;
  /** The most bytes to allocate. Default: what the process may use, container limits included. */
  readonly memoryLimit?: number;
}

export const RUN_OPTIONS = ['signal', 'onProgress', 'threads', 'memoryLimit'] as const;

/** The count that the core takes, where 0 stands for every core. */
export function readThreads(threads: unknown): number {
  return threads === undefined ? 0 : Math.min(requireInteger(threads, 'threads', 1), 1 << 20);
}

export function readMemoryLimit(memoryLimit: unknown): number {
  if (memoryLimit === undefined) return Infinity;
  if (typeof memoryLimit === 'number' && memoryLimit > 0) return memoryLimit;
  throw invalidArgument('a positive number of bytes', 'memoryLimit', memoryLimit);
}

export function checkCallbacks({ signal, onProgress }: RunOptions): void {
  if (onProgress !== undefined) requireFunction(onProgress, 'onProgress');
  const candidate = signal as Partial<AbortSignal> | null | undefined;
  if (candidate === undefined) return;
  if (typeof candidate?.throwIfAborted !== 'function' || typeof candidate.addEventListener !== 'function') {
    throw invalidArgument('an AbortSignal', 'signal', signal);
  }
}
