// Keeps track of the one call that is using the world, so that the ranks can compare theirs (native/mpi/roll_call.hpp)
// and a failure reaches them all. Two calls at once would interleave differently on each rank.
import { createHash, type Hash } from 'node:crypto';
import { types } from 'node:util';
import { FockspaceError } from '../runtime/errors';
import type { Plan } from '../runtime/job';
import { type CommunicatorHandle, native } from '../runtime/native';
import { describeValue } from '../runtime/validate';

export class Calls {
  /** The outermost call first. */
  #names: string[] = [];
  #digest = '';
  /** Whether the code that runs now belongs to the present call, whose job is not running meanwhile. */
  #isInside = false;
  /** Whether the ranks have heard of a failure since the last call began. */
  #hasShared = false;

  constructor(private readonly handle: CommunicatorHandle) {}

  get outermost(): string | undefined {
    return this.#names[0];
  }

  /** A call that consists of jobs. Other calls may nest in its steps, and in the callbacks that its jobs wait for. */
  *plan<Result>(name: string, plan: Plan<Result>): Plan<Result> {
    const depth = this.#enter(name);
    try {
      let step = this.#inside(() => plan.next());
      while (!step.done) {
        const { onRequest } = step.value;
        let resume: () => typeof step;
        try {
          const result = yield {
            ...step.value,
            onRequest: onRequest && ((question) => this.#inside(() => onRequest(question))),
          };
          resume = () => plan.next(result);
        } catch (error) {
          resume = () => plan.throw(error);
        }
        step = this.#inside(resume);
      }
      return step.value;
    } catch (error) {
      if (depth === 0) this.#share(error);
      throw error;
    } finally {
      this.#leave(depth);
    }
  }

  sync<Result>(name: string, work: () => Result): Result {
    const depth = this.#enter(name);
    try {
      return work();
    } catch (error) {
      if (depth === 0) this.#share(error);
      throw error;
    } finally {
      this.#leave(depth);
    }
  }

  /** A call in which no other may nest. */
  async exclusive<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    if (this.outermost) throw this.#busy(name);
    this.#enter(name);
    try {
      return await work();
    } catch (error) {
      this.#share(error);
      throw error;
    } finally {
      this.#leave(0);
    }
  }

  /** Work that makes calls of its own, and ends with one. */
  async supervise<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    if (this.outermost) throw this.#busy(name);
    this.#hasShared = false;
    try {
      return await work();
    } catch (error) {
      if (!this.#hasShared) this.#share(error);
      throw error;
    }
  }

  /** Says more of the present call, once its arguments are known to be valid. */
  rename(name: string): void {
    this.#names.splice(-1, 1, name);
    this.requireSame(name);
  }

  requireSame(value: unknown): void {
    this.#digest = absorb(createHash('sha256').update(this.#digest), value).digest('base64');
    this.#publish();
  }

  #share(error: unknown): void {
    this.#hasShared = true;
    const code = error instanceof FockspaceError ? error.code : 'RANK_FAILED';
    const message = (error as { message?: unknown } | null | undefined)?.message ?? error;
    native.shareFailure(this.handle, code, typeof message === 'string' ? message : describeValue(message));
  }

  #enter(name: string): number {
    if (!this.outermost) this.#digest = '';
    else if (!this.#isInside) throw this.#busy(name);
    this.#hasShared = false;
    this.#names.push(name);
    this.requireSame(name);
    return this.#names.length - 1;
  }

  #leave(depth: number): void {
    this.#names.splice(depth);
    this.#publish();
  }

  #publish(): void {
    native.setTopic(this.handle, this.#names.at(-1) ?? '', this.#digest);
  }

  #inside<Result>(work: () => Result): Result {
    const wasInside = this.#isInside;
    this.#isInside = true;
    try {
      return work();
    } finally {
      this.#isInside = wasInside;
    }
  }

  #busy(name: string): FockspaceError {
    return new FockspaceError(
      'SOLVER_BUSY',
      `${name} cannot use comm while ${this.outermost} does. Await each call with comm before you start the next.`,
    );
  }
}

function absorb(hash: Hash, value: unknown): Hash {
  if (types.isTypedArray(value)) {
    const step = 1 << 30;
    for (let offset = 0; offset < value.byteLength; offset += step) {
      hash.update(
        new Uint8Array(value.buffer, value.byteOffset + offset, Math.min(step, value.byteLength - offset)),
      );
    }
    return hash.update(`<${value.length}>`);
  }
  if (typeof value === 'function') return hash.update('function;');
  if (typeof value !== 'object' || value === null) return hash.update(`${typeof value} ${String(value)};`);
  if ('toJSON' in value && typeof value.toJSON === 'function')
    return absorb(hash, (value.toJSON as () => unknown)());
  hash.update('{');
  for (const [key, item] of Object.entries(value)) absorb(hash.update(`${key}:`), item);
  return hash.update('}');
}
