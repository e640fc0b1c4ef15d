import { invalidArgument, requireFinite } from '../runtime/validate';

/** The number re + i·im. */
export type Complex = { readonly re: number; readonly im: number };

/** A real or a complex number. */
export type Scalar = number | Complex;

export function isScalar(value: unknown): value is Scalar {
  if (typeof value === 'number') return true;
  const candidate = value as Partial<Complex> | null | undefined;
  return typeof candidate?.re === 'number' && typeof candidate.im === 'number';
}

/** A caller's scalar as a finite complex number. */
export function requireScalar(value: unknown, name: string): Complex {
  if (!isScalar(value)) throw invalidArgument('a number or { re, im }', name, value);
  if (typeof value === 'number') return { re: requireFinite(value, name), im: 0 };
  return { re: requireFinite(value.re, name), im: requireFinite(value.im, name) };
}

export function times(a: Scalar, b: Scalar): Complex {
  const x = typeof a === 'number' ? { re: a, im: 0 } : a;
  const y = typeof b === 'number' ? { re: b, im: 0 } : b;
  return { re: x.re * y.re - x.im * y.im, im: x.re * y.im + x.im * y.re };
}

export function conjugate({ re, im }: Complex): Complex {
  return { re, im: -im };
}

export function isZero({ re, im }: Complex): boolean {
  return re === 0 && im === 0;
}
