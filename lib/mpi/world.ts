import { inspect } from 'node:util';
import { serialize } from 'node:v8';
import type { Complex } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { Communicator, type Reduction } from '../runtime/communicator';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { type CommunicatorHandle, native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import type { RunOptions } from '../runtime/run-options';
import { invalidArgument, requireChoice, requireFunction, requireInteger } from '../runtime/validate';
import { Calls } from './calls';
import { allGather, allReduce, broadcast, gatherMessages, REDUCTIONS, scatter } from './collectives';
import { encode, isNumericArray, type NumericArray, shapeOf } from './values';

/** The options of `broadcast` and `scatter`. */
export interface RootOptions {
  /** The rank that sends. Default: 0. */
  readonly root?: number;
}

/** The options of `allReduce`. */
export interface ReduceOptions {
  /** Default: `'sum'`. */
  readonly operation?: Reduction;
}

/**
 * All ranks of a launch. Every method but `shareOf` is collective: all ranks must call it, in the same order.
 * The transfers block until they are done, so that the callback of a solver can use them.
 */
export class World extends Communicator {
  readonly #calls: Calls;

  /** @internal */
  readonly handle: CommunicatorHandle;
  readonly rank: number;
  readonly size: number;

  /** @internal */
  constructor(handle: CommunicatorHandle, rank: number, size: number) {
    super();
    this.handle = handle;
    this.rank = rank;
    this.size = size;
    this.#calls = new Calls(handle);
    Object.freeze(this);
  }

  /**
   * Returns once every rank has called it.
   *
   * @example
   * world().barrier();
   */
  barrier(): void {
    this.#calls.sync('barrier', () => runSync(this.#meet({})));
  }

  /**
   * The root's `value`, on every rank. What the other ranks pass is ignored.
   *
   * @example
   * const comm = world();
   * const seed = comm.broadcast(comm.rank === 0 ? Date.now() : undefined);
   */
  broadcast<Value>(value: Value | undefined, options?: RootOptions): Value {
    return this.#fromRoot('broadcast', options, (root) => broadcast(this, value, root) as Value);
  }

  /**
   * Deals out the root's `values`: of a typed array, the `shareOf` its length to each rank; of an array with one
   * plain value for each rank, that value. What the other ranks pass is ignored.
   *
   * @example
   * const comm = world();
   * const share = comm.scatter(comm.rank === 0 ? Float64Array.of(1, 2, 3) : undefined); // [1, 2, 3]: on one rank; two get [1, 2] and [3]
   */
  scatter<Values extends NumericArray>(values: Values | undefined, options?: RootOptions): Values;
  scatter<Value>(values: readonly Value[] | undefined, options?: RootOptions): Value;
  scatter(values: unknown, options?: RootOptions): unknown {
    return this.#fromRoot('scatter', options, (root) => scatter(this, values, root));
  }

  /**
   * The reverse of `scatter`, on every rank: typed arrays of any lengths are joined, and plain values are listed,
   * in the order of the ranks.
   *
   * @example
   * const comm = world();
   * comm.allGather(comm.rank); // [0]: on one rank; three get [0, 1, 2]
   */
  allGather<Values extends NumericArray>(share: Values): Values;
  allGather<Value>(value: Value): Value[];
  allGather(value: unknown): unknown {
    return this.#calls.sync('allGather', () => allGather(this, value));
  }

  /**
   * The sum, minimum or maximum over the ranks, element by element. Terms are added in the order of the ranks, so
   * every rank gets the same bits on every run.
   *
   * @example
   * const comm = world();
   * comm.allReduce(comm.rank + 1); // 1: on one rank; three get 6
   * comm.allReduce(Float64Array.of(comm.rank, 1), { operation: 'max' }); // [0, 1]: on one rank; three get [2, 1]
   */
  allReduce(value: number, options?: ReduceOptions): number;
  allReduce(value: bigint, options?: ReduceOptions): bigint;
  allReduce(value: Complex, options?: ReduceOptions): Complex;
  allReduce(values: readonly number[], options?: ReduceOptions): number[];
  allReduce<Values extends NumericArray>(values: Values, options?: ReduceOptions): Values;
  allReduce(value: unknown, options?: ReduceOptions): unknown {
    return this.#calls.sync('allReduce', () => {
      const { operation = 'sum' } = readOptions(options, ['operation'], 'allReduce');
      requireChoice(operation, 'operation', REDUCTIONS);
      if (typeof value === 'bigint') {
        this.#calls.rename(`allReduce of a bigint by ${operation}`);
        return (allGather(this, value) as bigint[]).reduce(COMBINE_BIGINTS[operation]);
      }
      const { array, restore } = asArray(value);
      if (array instanceof ComplexArray && operation !== 'sum') {
        throw invalidArgument("'sum', since complex numbers have no order,", 'operation', operation);
      }
      const { type, length } = shapeOf(array);
      this.#calls.rename(`allReduce of a ${type}(${length}) by ${operation}`);
      return restore(allReduce(this, array, operation));
    });
  }

  /**
   * Runs `work` on rank 0 alone, while the others wait for its result, which must be a plain value, or its error.
   * It suits writing a file.
   *
   * @example
   * await world().onRoot(() => require('node:fs/promises').writeFile('result.txt', 'done'));
   */
  onRoot<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    return this.#calls.exclusive('onRoot', async () => {
      requireFunction(work, 'work');
      const result = this.rank === 0 ? await work() : undefined;
      const [copy] = await runAsync(gatherMessages<Result>(this, encode(result), {}));
      return this.rank === 0 ? (result as Result) : copy;
    });
  }

  /** @internal From other ranks, in all exchanges so far. */
  get bytesReceived(): number {
    return native.bytesReceived(this.handle);
  }

  /** @internal */
  get unfinishedCall(): string | undefined {
    return this.#calls.outermost;
  }

  /** @internal */
  run<Result>(name: string, { signal }: RunOptions, plan: Plan<Result>): Plan<Result> {
    const meet = this.#meet({ signal });
    // A rank that fails after the last step of the plan must still be heard.
    function* closed(): Plan<Result> {
      const result = yield* plan;
      yield* meet;
      return result;
    }
    return this.#calls.plan(name, closed());
  }

  /** @internal */
  supervise<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    return this.#calls.supervise(name, async () => {
      const result = await work();
      await runAsync(this.#calls.plan(name, this.#meet({})));
      return result;
    });
  }

  /** @internal */
  requireSame(...values: unknown[]): void {
    if (this.size > 1) this.#calls.requireSame(values);
  }

  /** @internal */
  gatherValues<Value>(value: Value, { signal }: RunOptions): Plan<Value[]> {
    return gatherMessages(this, serialize(value), { signal });
  }

  /** @internal */
  [inspect.custom](): string {
    return `World(rank ${this.rank} of ${this.size})`;
  }

  *#meet(options: RunOptions): Plan<void> {
    yield* job((control) => native.barrier(this.handle, control), options);
  }

  #fromRoot<Result>(
    name: string,
    options: RootOptions | undefined,
    transfer: (root: number) => Result,
  ): Result {
    return this.#calls.sync(name, () => {
      const { root = 0 } = readOptions(options, ['root'], name);
      this.#calls.rename(`${name} from rank ${requireInteger(root, 'root', 0, this.size - 1)}`);
      return transfer(root);
    });
  }
}

const COMBINE_BIGINTS: Record<Reduction, (a: bigint, b: bigint) => bigint> = {
  sum: (a, b) => a + b,
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (b > a ? b : a),
};

function asArray(value: unknown): { array: NumericArray; restore: (array: NumericArray) => unknown } {
  if (isNumericArray(value)) return { array: value, restore: (array) => array };
  if (typeof value === 'number')
    return { array: Float64Array.of(value), restore: (array) => (array as Float64Array)[0] };
  if (Array.isArray(value) && value.findIndex((item) => typeof item !== 'number') < 0) {
    return {
      array: Float64Array.from(value as number[]),
      restore: (array) => Array.from(array as Float64Array),
    };
  }
  const { re, im } = (value ?? {}) as Partial<Complex>;
  if (typeof re === 'number' && typeof im === 'number') {
    return {
      array: ComplexArray.wrap(Float64Array.of(re, im)),
      restore: (array) => (array as ComplexArray).get(0),
    };
  }
  throw invalidArgument(
    'a number, a bigint, a complex number, a list of numbers or a typed array',
    'value',
    value,
  );
}
