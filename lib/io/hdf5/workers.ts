// The pool of threads for the HDF5 library. worker.ts is the other half.
// The library runs in worker threads: it blocks, it is an ES module that jest cannot import, and a damaged file
// can leave it broken or looping. A worker serves one caller at a time, and never another one after a failure.
import * as path from 'node:path';
import { Worker } from 'node:worker_threads';
import { type ErrorCode, FockspaceError } from '../../runtime/errors';
import type { Operations, Reply } from './worker';

const MOST_WORKERS = 4;
/** An idle worker ends after this time, and gives back its memory. */
const IDLE_MS = 5000;
/** One call of the library that takes this long is taken for a loop in a damaged file. */
const STALLED_SECONDS = 30;

export type Call = <Name extends keyof Operations>(
  operation: Name,
  argument: Parameters<Operations[Name]>[0],
  transfer?: ArrayBuffer[],
) => Promise<ReturnType<Operations[Name]>>;

interface Thread {
  readonly worker: Worker;
  /** Counts the calls of the library. */
  readonly steps: Int32Array;
  idleTimer?: NodeJS.Timeout;
}

const idle = new Set<Thread>();
const waiting: (() => void)[] = [];
let busy = 0;

/** Lends a worker to `work`. `action`, such as "Cannot read a.h5", opens the message of each failure. */
export async function withWorker<T>(
  action: string,
  signal: AbortSignal | undefined,
  work: (call: Call) => Promise<T>,
): Promise<T> {
  if (busy < MOST_WORKERS) busy++;
  else await new Promise<void>((resume) => waiting.push(resume));
  let thread: Thread | undefined;
  try {
    signal?.throwIfAborted();
    const taken = takeThread();
    thread = taken;
    const result = await work((operation, argument, transfer) => {
      signal?.throwIfAborted();
      taken.worker.postMessage([operation, argument], transfer);
      return replyOf(taken, action, signal) as Promise<never>;
    });
    releaseThread(thread);
    return result;
  } catch (error) {
    await thread?.worker.terminate();
    signal?.throwIfAborted();
    throw error;
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}

function takeThread(): Thread {
  for (const thread of idle) {
    idle.delete(thread);
    clearTimeout(thread.idleTimer);
    return thread;
  }
  const steps = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  // Streams that nobody reads keep the library's own complaints off the terminal.
  const options = { workerData: steps, execArgv: [], stdout: true, stderr: true };
  const thread = { worker: new Worker(path.join(__dirname, 'worker.js'), options), steps };
  thread.worker.on('error', () => idle.delete(thread));
  return thread;
}

function releaseThread(thread: Thread): void {
  idle.add(thread);
  thread.worker.unref();
  thread.idleTimer = setTimeout(() => {
    idle.delete(thread);
    void thread.worker.terminate();
  }, IDLE_MS).unref();
}

function replyOf(
  { worker, steps }: Thread,
  action: string,
  signal: AbortSignal | undefined,
): Promise<unknown> {
  const cleanups: (() => void)[] = [];
  return new Promise((resolve, reject) => {
    const fail = (code: ErrorCode, reason: string, cause?: unknown) =>
      reject(new FockspaceError(code, `${action}: ${reason}.`, cause ? { cause } : undefined));
    const onMessage = (reply: Reply) =>
      'result' in reply ? resolve(reply.result) : fail(reply.code, reply.reason);
    const onError = (error: NodeJS.ErrnoException) =>
      error.code === 'ERR_WORKER_OUT_OF_MEMORY'
        ? fail(
            'OUT_OF_MEMORY',
            'its strings and groups do not fit in the JavaScript heap. Read or write a part of it at a time',
            error,
          )
        : fail('LOAD_FAILED', `the package h5wasm failed (${error.message}). Install fockspace again`, error);
    const onAbort = () => reject(new Error('aborted'));
    let lastSteps = 0;
    let stalledSeconds = 0;
    const watchdog = setInterval(() => {
      const stepsNow = Atomics.load(steps, 0);
      stalledSeconds = stepsNow === lastSteps ? stalledSeconds + 1 : 0;
      lastSteps = stepsNow;
      if (stalledSeconds < STALLED_SECONDS) return;
      fail(
        'PARSE_ERROR',
        `HDF5 made no progress in ${STALLED_SECONDS} s. The file is damaged, or its disk hangs`,
      );
    }, 1000);
    worker.on('message', onMessage).on('error', onError);
    signal?.addEventListener('abort', onAbort);
    cleanups.push(() => {
      clearInterval(watchdog);
      worker.off('message', onMessage).off('error', onError);
      signal?.removeEventListener('abort', onAbort);
    });
  }).finally(() => cleanups.forEach((cleanup) => cleanup()));
}
