import { requireMemory } from '../runtime/native';
import { Pace } from './pace';
import { FockspaceError } from '../runtime/errors';
import { readMemoryLimit, readThreads, type RunOptions } from '../runtime/run-options';

/** One run: it counts the steps of each stage, shares the thread with the event loop, and minds the memory. */
export class Work {
  readonly #memoryLimit: number;
  readonly pace: Pace;
  #stage = 'reading';
  #iteration = 0;

  constructor(readonly options: RunOptions = {}) {
    readThreads(options.threads);
    this.#memoryLimit = readMemoryLimit(options.memoryLimit);
    this.pace = new Pace(options);
  }

  /** Counts one step, and rests. The first of a stage is always reported. */
  step(stage: string): Promise<void> {
    if (stage !== this.#stage) [this.#stage, this.#iteration] = [stage, 0];
    return ++this.#iteration === 1 ? this.pace.rest(stage, 1) : this.rest();
  }

  /** Lets the event loop turn if it has waited for long. Throws after an abort. */
  async rest(): Promise<void> {
    if (this.pace.isDue) await this.pace.rest(this.#stage, this.#iteration);
    else this.options.signal?.throwIfAborted();
  }

  /** Throws unless `bytes` would fit. */
  requireRoom(bytes: number, purpose: string): void {
    this.requireWithinLimit(bytes, purpose);
    requireMemory(bytes, purpose);
  }

  protected requireWithinLimit(bytes: number, purpose: string): void {
    if (bytes <= this.#memoryLimit) return;
    const sizes = `needs ${Math.ceil(bytes)} bytes, but memoryLimit is ${this.#memoryLimit}`;
    throw new FockspaceError(
      'OUT_OF_MEMORY',
      `${purpose} ${sizes}. Raise it, or use fewer bands or k-points.`,
    );
  }
}
