import { type ErrorCode, FockspaceError } from './errors';
import { loadAddon } from './load-addon';

/** A native object. `Kind` only keeps handles of different kinds apart for the type checker. */
export interface Handle<Kind extends string = string> {
  readonly kind: Kind;
}

const culprits = new WeakMap<object, number>();

/** The position of the term, or other listed input, that the core blames for an error. */
export function culpritOf(error: unknown): number | undefined {
  return error instanceof FockspaceError ? culprits.get(error) : undefined;
}

/** Turns an error of the core into a FockspaceError, and leaves any other as it is. */
export function translateError(error: unknown): unknown {
  if (typeof error !== 'object' || error === null || !('fockspaceCode' in error)) return error;
  const raw = error as { fockspaceCode: ErrorCode; message: string; culprit: number };
  const translated = new FockspaceError(raw.fockspaceCode, raw.message);
  if (raw.culprit >= 0) culprits.set(translated, raw.culprit);
  return translated;
}

type NativeFunction = (...args: unknown[]) => unknown;

const addon = Object.fromEntries(
  Object.entries(loadAddon() as Record<string, NativeFunction>).map(([name, call]) => [
    name,
    (...args: unknown[]) => {
      try {
        return call(...args);
      } catch (error) {
        throw translateError(error);
      }
    },
  ]),
);

/** The addon, as the functions that one layer declares in its own native.ts. */
export function nativeFunctions<Functions>(): Functions {
  return addon as Functions;
}

export const { releaseHandle, reportSize, requireMemory } = nativeFunctions<{
  releaseHandle: (handle: Handle) => void;
  /** Tells the garbage collector how much the handle holds, after work that may have built tables. */
  reportSize: (handle: Handle) => void;
  /** Throws OUT_OF_MEMORY, as "<purpose> needs 3 GB, but ...", unless `bytes` more would fit. */
  requireMemory: (bytes: number, purpose: string) => void;
}>();
