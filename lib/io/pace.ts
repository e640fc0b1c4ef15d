import { setImmediate } from 'node:timers/promises';
import { checkCallbacks, type RunOptions } from '../runtime/run-options';

const SLICE_MS = 10;

/** Cuts long work on the main thread into slices: `if (pace.isDue) await pace.rest('reading', done)`. */
export class Pace {
  #restAt = performance.now() + SLICE_MS;

  constructor(private readonly options: RunOptions = {}) {
    checkCallbacks(options);
    options.signal?.throwIfAborted();
  }

  get isDue(): boolean {
    return performance.now() >= this.#restAt;
  }

  /** Reports progress, lets the event loop turn, and throws if the signal has aborted. */
  async rest(stage: string, iteration: number): Promise<void> {
    this.options.onProgress?.({ stage, iteration });
    await setImmediate();
    this.options.signal?.throwIfAborted();
    this.#restAt = performance.now() + SLICE_MS;
  }
}
