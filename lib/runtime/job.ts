// A computation is written once, as a generator that yields native tasks. `runSync` and `runAsync` drive it,
// which gives each solver its Sync twin. native/addon/job.cpp is the other half.
import { translateError } from './native';
import { checkCallbacks, type Progress, readMemoryLimit, readThreads, type RunOptions } from './run-options';

const enum JobMessage {
  Progress,
  Request,
  Result,
  Failure,
}

/** The last argument of each native function that runs as a job. */
export interface JobControl {
  readonly background: boolean;
  readonly threads: number;
  readonly memoryLimit: number;
  readonly heldBytes: number;
  readonly wantsProgress: boolean;
  /** Returns `false` to stop the job. */
  readonly listener: (message: JobMessage, payload: unknown) => unknown;
}

export interface JobOptions extends RunOptions {
  /** What earlier jobs of the same plan have left in memory. It counts against `memoryLimit`. */
  readonly heldBytes?: number;
}

interface Task {
  readonly start: (control: JobControl) => unknown;
  readonly onRequest?: (question: never) => unknown;
  readonly options: JobOptions;
}

export type Plan<Result> = Generator<Task, Result, unknown>;

/**
 * One native job within a plan: `const result = yield* job((control) => native.solve(..., control), options)`.
 * `onRequest` answers the questions of `Job::request`, with anything but `false`.
 */
export function* job<Result>(
  start: (control: JobControl) => Result,
  options: JobOptions,
  onRequest?: (question: never) => unknown,
): Plan<Result> {
  checkCallbacks(options);
  options.signal?.throwIfAborted();
  return (yield { start, options, onRequest }) as Result;
}

export function runSync<Result>(plan: Plan<Result>): Result {
  let step = plan.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = runInForeground(step.value);
    } catch (error) {
      step = plan.throw(error);
      continue;
    }
    step = plan.next(result);
  }
  return step.value;
}

export async function runAsync<Result>(plan: Plan<Result>): Promise<Result> {
  let step = plan.next();
  while (!step.done) {
    step = await runInBackground(step.value).then(
      (result) => plan.next(result),
      (error: unknown) => plan.throw(error),
    );
  }
  return step.value;
}

/** Calls the user's callbacks for a job, and keeps what they throw out of the native frames. */
class Callbacks {
  private failure?: { error: unknown };

  constructor(private readonly task: Task) {}

  answer(message: JobMessage, payload: unknown): unknown {
    const { signal, onProgress } = this.task.options;
    if (this.failure || signal?.aborted) return false;
    try {
      if (message === JobMessage.Request) return this.task.onRequest?.(payload as never);
      onProgress?.(payload as Progress);
      return !signal?.aborted;
    } catch (error) {
      this.failure = { error };
      return false;
    }
  }

  /** The caller's own reason for stopping comes before whatever the job ended with. */
  throwIfStopped(): void {
    if (this.failure) throw this.failure.error;
    this.task.options.signal?.throwIfAborted();
  }
}

function controlOf({ options }: Task, background: boolean, listener: JobControl['listener']): JobControl {
  return {
    background,
    threads: readThreads(options.threads),
    memoryLimit: readMemoryLimit(options.memoryLimit),
    heldBytes: options.heldBytes ?? 0,
    wantsProgress: options.onProgress !== undefined,
    listener,
  };
}

function runInForeground(task: Task): unknown {
  const callbacks = new Callbacks(task);
  try {
    return task.start(controlOf(task, false, (message, payload) => callbacks.answer(message, payload)));
  } finally {
    callbacks.throwIfStopped();
  }
}

/** An abort waits this long for the job to free its memory. Only a LAPACK call takes longer to stop. */
const ABORT_PATIENCE_MS = 100;

async function runInBackground(task: Task): Promise<unknown> {
  const callbacks = new Callbacks(task);
  const { signal } = task.options;
  let onAbort = (): void => undefined;
  try {
    const outcome = await new Promise<{ failed?: boolean; payload?: unknown }>((settle) => {
      const listener: JobControl['listener'] = (message, payload) =>
        message === JobMessage.Result || message === JobMessage.Failure
          ? settle({ failed: message === JobMessage.Failure, payload })
          : callbacks.answer(message, payload);
      const abortJob = task.start(controlOf(task, true, listener)) as () => void;
      onAbort = () => {
        abortJob();
        setTimeout(settle, ABORT_PATIENCE_MS, {}).unref();
      };
      signal?.addEventListener('abort', onAbort);
    });
    callbacks.throwIfStopped();
    if (outcome.failed) throw translateError(outcome.payload);
    return outcome.payload;
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}
