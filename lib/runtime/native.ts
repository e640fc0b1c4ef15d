// The native core, as functions that throw FockspaceErrors.
import type { Addon, Handle, NativeFailure } from './addon';
import { type ErrorCode, FockspaceError } from './errors';
import { loadAddon } from './load-addon';

export type BasisHandle = Handle<'basis'>;
export type OperatorHandle = Handle<'operator'>;
export type CommunicatorHandle = Handle<'communicator'>;

const culprits = new WeakMap<object, number>();

/** The position of the term, or other listed input, that the core blames for an error. */
export function culpritOf(error: unknown): number | undefined {
  return error instanceof FockspaceError ? culprits.get(error) : undefined;
}

/** Turns a failure of the core into a FockspaceError, and leaves any other error as it is. */
export function translateError(error: unknown): unknown {
  if (typeof error !== 'object' || error === null || !('fockspaceCode' in error)) return error;
  const { fockspaceCode, message, culprit, neededBytes } = error as NativeFailure;
  const translated = new FockspaceError(fockspaceCode as ErrorCode, message, { neededBytes });
  if (culprit !== undefined) culprits.set(translated, culprit);
  return translated;
}

type NativeFunction = (...args: unknown[]) => unknown;

function translating(call: NativeFunction): NativeFunction {
  return (...args) => {
    try {
      return call(...args);
    } catch (error) {
      throw translateError(error);
    }
  };
}

const functions = Object.entries(loadAddon() as Record<string, NativeFunction>);

/** The addon itself has written the type, and test/runtime/addon.test.js keeps the two in step. */
export const native = Object.fromEntries(
  functions.map(([name, call]) => [name, translating(call)]),
) as unknown as Addon;

export const {
  releaseHandle,
  /** Tells the garbage collector how much the handle holds, after work that may have built tables. */
  reportSize,
  /** Throws OUT_OF_MEMORY, as "<purpose> needs 3 GB, but ...", unless `bytes` more would fit. */
  requireMemory,
} = native;
