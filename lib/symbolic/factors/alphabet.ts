// Numbers the factors of one algebra. A product is then a string of two code units a factor, which is its own key.
import { inspect, isDeepStrictEqual } from 'node:util';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument } from '../../runtime/validate';
import { HeapWatch } from '../heap';
import { isNumeric } from '../sums/coefficient';

export type Spelling = string;

export function lettersOf(spelling: Spelling): Uint32Array {
  const letters = new Uint32Array(spelling.length / 2);
  Buffer.from(letters.buffer).write(spelling, 'utf16le');
  return letters;
}

export function spellingOf(letters: Uint32Array): Spelling {
  return Buffer.from(letters.buffer, letters.byteOffset, letters.byteLength).toString('utf16le');
}

const EVERYTHING = { depth: Infinity, sorted: true, maxArrayLength: Infinity, maxStringLength: Infinity };

/** Private fields cannot be compared from outside, so objects that differ only in them would be confused. */
function hasPrivateFields(factor: object): boolean {
  for (
    let kind: unknown = factor.constructor;
    typeof kind === 'function';
    kind = Object.getPrototypeOf(kind)
  ) {
    if (/\bthis\.#/.test(Function.prototype.toString.call(kind))) return true;
  }
  return false;
}

function haveEqualFields(a: unknown, b: unknown): boolean {
  try {
    return isDeepStrictEqual(a, b);
  } catch (cause) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'The fields of a factor cannot be compared; it may hold a detached buffer. Give the algebra the option key.',
      { cause },
    );
  }
}

export class Alphabet<Factor> {
  readonly factors: Factor[] = [];
  private readonly byIdentity = new Map<Factor, number>();
  private readonly byKey = new Map<unknown, number[]>();
  private readonly heap = new HeapWatch();

  constructor(private readonly key?: (factor: Factor) => string | number) {}

  letterOf(factor: Factor): number {
    const same = this.byIdentity.get(factor);
    if (same !== undefined) return same;
    const key = this.keyOf(factor);
    const candidates = this.byKey.get(key) ?? [];
    const equal = candidates.find((letter) => this.key || haveEqualFields(this.factors[letter], factor));
    if (equal !== undefined) return equal;
    this.heap.grow(1000);
    const letter = this.factors.push(factor) - 1;
    this.byKey.set(key, [...candidates, letter]);
    this.byIdentity.set(factor, letter);
    return letter;
  }

  spell(factors: readonly Factor[]): Spelling {
    return spellingOf(Uint32Array.from(factors, (factor) => this.letterOf(factor)));
  }

  read(spelling: Spelling): Factor[] {
    return Array.from(lettersOf(spelling), (letter) => this.factors[letter]);
  }

  private keyOf(factor: Factor): unknown {
    if (factor === null || factor === undefined || typeof factor === 'boolean' || isNumeric(factor)) {
      throw invalidArgument('an object, a string or a symbol', 'a factor', factor);
    }
    if (this.key) {
      const key: unknown = this.key(factor);
      if (typeof key === 'string' || Number.isFinite(key)) return key;
      throw invalidArgument('a string or a number', 'the result of key', key);
    }
    if (typeof factor !== 'object') return factor;
    if (!hasPrivateFields(factor)) return inspect(factor, { ...EVERYTHING, customInspect: false });
    throw invalidArgument('the option key, since it has private fields,', 'the factor', factor);
  }
}
