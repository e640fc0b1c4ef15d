// A computation is written once, as a generator that yields native tasks. `runSync` and `runAsync` drive it,
// which gives each solver its Sync twin. native/addon/job.cpp is the other half.
import type { JobControl, JobMessage, NativeProgress } from './addon';
import { translateError } from './native';
import { checkCallbacks, readMemoryLimit, readThreads, type RunOptions } from './run-options';

export interface JobOptions extends RunOptions {
  /** What earlier jobs of the same plan have left in memory. It counts against `memoryLimit`. */
  readonly heldBytes?: number;
}

/** The last argument of a native function that runs as a job, and may ask JavaScript a Question meanwhile. */
type Control<Question> = JobControl & { readonly onRequest: (question: Question) => Float64Array };

interface Task {
  readonly start: (control: JobControl) => unknown;
  readonly onRequest: (question: never) => Float64Array;
  readonly options: JobOptions;
}

export type Plan<Result> = Generator<Task, Result, unknown>;

/**
 * One native job within a plan: `const result = yield* job((control) => native.solve(..., control), options)`.
 * `onRequest` answers its questions, if it has any.
 */
export function* job<Result, Question = never>(
  start: (control: Control<Question>) => Result,
  options: JobOptions,
  onRequest: (question: Question) => Float64Array = () => new Float64Array(),
): Plan<Result> {
  checkCallbacks(options);
  options.signal?.throwIfAborted();
  return (yield { start: (control) => start({ ...control, onRequest }), options, onRequest }) as Result;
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
      if (message === 'request') return this.task.onRequest(payload as never);
      onProgress?.(payload as NativeProgress);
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

function controlOf({ options }: Task, isBackground: boolean, listener: JobControl['listener']): JobControl {
  return {
    isBackground,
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
        message === 'result' || message === 'failure'
          ? settle({ failed: message === 'failure', payload })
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
