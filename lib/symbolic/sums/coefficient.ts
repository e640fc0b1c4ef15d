import { inspect } from 'node:util';
import { isScalar, requireScalar, type Scalar } from '../../linalg/complex';
import { invalidArgument, requireInteger } from '../../runtime/validate';
import { formatCoefficient, plainNumbers } from '../text/numbers';
import { inverse, isRounded, negate, plus, ratio, type Real, realOf, times, toNumber } from './real';

/** What is accepted as a number: 2, 0.1, 10n ** 30n, `{ re, im }` or `rational(1, 3)`. */
export type Numeric = Scalar | bigint | Coefficient;

/**
 * A complex number whose parts are exact fractions of any size, or floats. Integers and small multiples of
 * 1/1024, such as 1.5, are exact; a result is a float once a float has entered it. With its `re` and `im`, it
 * serves wherever fockspace takes a complex number.
 *
 * @example
 * rational(1, 3).add(0.5).toString(); // '5/6'
 */
export class Coefficient {
  /** @internal */
  readonly real: Real;
  /** @internal */
  readonly imaginary: Real;

  private constructor(real: Real, imaginary: Real) {
    this.real = real;
    this.imaginary = imaginary;
  }

  /** @internal */
  static of(real: Real, imaginary: Real = 0): Coefficient {
    return new Coefficient(real, imaginary);
  }

  /** The real part, as a float. */
  get re(): number {
    return toNumber(this.real);
  }

  /** The imaginary part, as a float. */
  get im(): number {
    return toNumber(this.imaginary);
  }

  /** Whether no rounding has entered it. */
  get isExact(): boolean {
    return !isRounded(this.real) && !isRounded(this.imaginary);
  }

  /** @internal */
  get isZero(): boolean {
    return this.real === 0 && this.imaginary === 0;
  }

  /** this + x. */
  add(x: Numeric): Coefficient {
    const { real, imaginary } = toCoefficient(x, 'an operand of add');
    return new Coefficient(plus(this.real, real), plus(this.imaginary, imaginary));
  }

  /** this − x. */
  sub(x: Numeric): Coefficient {
    return this.add(toCoefficient(x, 'an operand of sub').neg());
  }

  /** this · x. */
  mul(x: Numeric): Coefficient {
    const { real, imaginary } = toCoefficient(x, 'an operand of mul');
    if (imaginary === 0) {
      return real === 1 ? this : new Coefficient(times(this.real, real), times(this.imaginary, real));
    }
    return new Coefficient(
      plus(times(this.real, real), negate(times(this.imaginary, imaginary))),
      plus(times(this.real, imaginary), times(this.imaginary, real)),
    );
  }

  /** this / x. */
  div(x: Numeric): Coefficient {
    const divisor = toCoefficient(x, 'the divisor');
    if (divisor.isZero) throw invalidArgument('a number other than 0', 'the divisor', x);
    // 1/z = conj(w) / (p |w|²), where w = z/p and p is the larger part, so that no square overflows.
    const isRealLarger = divisor.imaginary === 0 || Math.abs(divisor.re) > Math.abs(divisor.im);
    const scale = Coefficient.of(inverse(isRealLarger ? divisor.real : divisor.imaginary));
    if (divisor.imaginary === 0) return this.mul(scale);
    const w = divisor.mul(scale);
    return this.mul(scale)
      .mul(w.conj())
      .mul(Coefficient.of(inverse(w.mul(w.conj()).real)));
  }

  /** −this. */
  neg(): Coefficient {
    return new Coefficient(negate(this.real), negate(this.imaginary));
  }

  /** The complex conjugate. */
  conj(): Coefficient {
    return this.imaginary === 0 ? this : new Coefficient(this.real, negate(this.imaginary));
  }

  /** Whether the two are equal: exactly, or to within the rounding of floats. */
  equals(x: Numeric): boolean {
    return this.sub(toCoefficient(x, 'an operand of equals')).isZero;
  }

  /** Such as `3/2`, `-1i/2` or `(0.1 + 2i)`. No digit is lost. */
  toString(): string {
    const { text, isNegative } = formatCoefficient(this.real, this.imaginary, plainNumbers);
    return isNegative ? `-${text}` : text;
  }

  /** The two parts as floats. */
  toJSON(): { re: number; im: number } {
    return { re: this.re, im: this.im };
  }

  /** @internal */
  [inspect.custom](): string {
    return `Coefficient(${this.toString()})`;
  }
}

export const ZERO = Coefficient.of(0);
export const ONE = Coefficient.of(1);
export const MINUS_ONE = Coefficient.of(-1);
export const HALF = Coefficient.of(0.5);
export const I = Coefficient.of(0, 1);

export function isNumeric(value: unknown): value is Numeric {
  return value instanceof Coefficient || typeof value === 'bigint' || isScalar(value);
}

export function toCoefficient(value: unknown, name: string): Coefficient {
  if (value instanceof Coefficient) return value;
  if (typeof value === 'bigint') return Coefficient.of(ratio(value, 1n));
  const { re, im } = requireScalar(value, name);
  return Coefficient.of(realOf(re), realOf(im));
}

/**
 * The exact fraction numerator / denominator.
 *
 * @example
 * rational(2, 6).mul({ re: 0, im: 1 }).toString(); // '1i/3'
 */
export function rational(numerator: number | bigint, denominator: number | bigint = 1): Coefficient {
  const integer = (x: unknown, name: string) => (typeof x === 'bigint' ? x : BigInt(requireInteger(x, name)));
  const below = integer(denominator, 'the denominator');
  if (below === 0n) throw invalidArgument('an integer other than 0', 'the denominator', denominator);
  return Coefficient.of(ratio(integer(numerator, 'the numerator'), below));
}
