// Real numbers that stay exact for as long as their inputs are. A plain `number` is exact: a safe integer, or
// a small multiple of 1/1024. Every other exact value is a Fraction, and every other float is Rounded.
import { FockspaceError } from '../../runtime/errors';
import { limitExceeded, MAX_BITS } from '../limits';

/** In lowest terms, with a positive denominator. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** A float, with a bound on the rounding that went into it. It is 0 once it is smaller than that. */
interface Rounded {
  readonly value: number;
  readonly noise: number;
}

export type Real = number | Fraction | Rounded;

// Those of native/algebra/coefficient.hpp, so that floats cancel as they do in an Expression.
// test/symbolic/rounding.test.js holds the two together.
const ROUNDOFF = 2 ** -53;
const INPUT_NOISE = 2 ** -49;
const LARGEST_INHERITED_NOISE = 2 ** -44;

const SMALL = 2 ** 30;
const LARGEST_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const TOO_LARGE = 1n << BigInt(MAX_BITS);

const isSmallDyadic = (x: number) => Math.abs(x) < SMALL && Number.isInteger(1024 * x);
const magnitude = (n: bigint) => (n < 0n ? -n : n);

export function isRounded(x: Real): x is Rounded {
  return typeof x === 'object' && 'noise' in x;
}

export function realOf(x: number): Real {
  return Number.isSafeInteger(x) || isSmallDyadic(x) ? x + 0 : rounded(x, INPUT_NOISE * Math.abs(x));
}

function rounded(value: number, noise: number): Real {
  if (Number.isFinite(value)) return value === 0 || Math.abs(value) < noise ? 0 : { value, noise };
  throw new FockspaceError('NOT_FINITE', 'A coefficient overflows. Use smaller units, or exact numbers.');
}

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return magnitude(a);
}

function fromLowestTerms(numerator: bigint, denominator: bigint): Real {
  const size = magnitude(numerator);
  if (size <= LARGEST_SAFE && 1024n % denominator === 0n) {
    const value = Number(numerator) / Number(denominator);
    if (denominator === 1n || isSmallDyadic(value)) return value;
  }
  if (size < TOO_LARGE && denominator < TOO_LARGE) return { numerator, denominator };
  throw limitExceeded(`An exact coefficient would have more than ${MAX_BITS} bits. Use lower powers.`);
}

export function ratio(numerator: bigint, denominator: bigint): Real {
  if (magnitude(numerator) >= TOO_LARGE || magnitude(denominator) >= TOO_LARGE)
    fromLowestTerms(TOO_LARGE, 1n);
  const divisor = denominator < 0n ? -gcd(numerator, denominator) : gcd(numerator, denominator);
  return fromLowestTerms(numerator / divisor, denominator / divisor);
}

export function fractionOf(x: number | Fraction): Fraction {
  if (typeof x !== 'number') return x;
  let denominator = 1;
  while (!Number.isInteger(x * denominator)) denominator *= 2;
  return { numerator: BigInt(x * denominator), denominator: BigInt(denominator) };
}

export function toNumber(x: Real): number {
  if (typeof x === 'number') return x;
  if (isRounded(x)) return x.value;
  // Either part may lie beyond the floats although their ratio does not.
  const excess = (n: bigint) => Math.max(0, 4 * n.toString(16).length - 960);
  const [up, down] = [excess(x.numerator), excess(x.denominator)];
  const half = 2 ** ((up - down) / 2);
  return (Number(x.numerator >> BigInt(up)) / Number(x.denominator >> BigInt(down))) * half * half;
}

export function negate(x: Real): Real {
  if (typeof x === 'number') return 0 - x;
  return isRounded(x) ? { value: -x.value, noise: x.noise } : { ...x, numerator: -x.numerator };
}

export function isNegative(x: Real): boolean {
  return typeof x === 'number' ? x < 0 : isRounded(x) ? x.value < 0 : x.numerator < 0n;
}

function noiseOf(x: Real): number {
  return isRounded(x) ? x.noise : INPUT_NOISE * Math.abs(toNumber(x));
}

function relativeNoiseOf(x: Real): number {
  const noise = isRounded(x) ? x.noise / Math.abs(x.value) : 0;
  return Math.min(Math.max(noise, INPUT_NOISE), LARGEST_INHERITED_NOISE);
}

export function plus(a: Real, b: Real): Real {
  if (a === 0 || b === 0) return a === 0 ? b : a;
  if (typeof a === 'number' && typeof b === 'number') {
    const sum = a + b;
    if (isSmallDyadic(sum) || (Number.isSafeInteger(sum) && Number.isInteger(a) && Number.isInteger(b))) {
      return sum;
    }
  }
  if (isRounded(a) || isRounded(b)) {
    const sum = toNumber(a) + toNumber(b);
    return rounded(sum, Math.max(noiseOf(a), noiseOf(b)) + ROUNDOFF * Math.abs(sum));
  }
  const [p, q] = [fractionOf(a), fractionOf(b)];
  const shared = gcd(p.denominator, q.denominator);
  const numerator = p.numerator * (q.denominator / shared) + q.numerator * (p.denominator / shared);
  const divisor = gcd(numerator, shared);
  return fromLowestTerms(numerator / divisor, (p.denominator / shared) * (q.denominator / divisor));
}

export function times(a: Real, b: Real): Real {
  if (a === 0 || b === 0) return 0;
  if (typeof a === 'number' && typeof b === 'number') {
    const product = a * b;
    if (isSmallDyadic(product)) return product;
    if (Number.isSafeInteger(product) && Number.isInteger(a) && Number.isInteger(b)) return product;
  }
  if (isRounded(a) || isRounded(b)) {
    const product = toNumber(a) * toNumber(b);
    return rounded(product, Math.max(relativeNoiseOf(a), relativeNoiseOf(b)) * Math.abs(product));
  }
  const [p, q] = [fractionOf(a), fractionOf(b)];
  const [first, second] = [gcd(p.numerator, q.denominator), gcd(q.numerator, p.denominator)];
  return fromLowestTerms(
    (p.numerator / first) * (q.numerator / second),
    (p.denominator / second) * (q.denominator / first),
  );
}

/** 1/x, for x ≠ 0. */
export function inverse(x: Real): Real {
  if (isRounded(x)) return rounded(1 / x.value, relativeNoiseOf(x) / Math.abs(x.value));
  const { numerator, denominator } = fractionOf(x);
  return fromLowestTerms(numerator < 0n ? -denominator : denominator, magnitude(numerator));
}
