// The arithmetic of complex numbers that a script needs. Each function takes real numbers too.
import { requireFinite } from '../runtime/validate';
import { type Complex, requireScalar, type Scalar, times } from './complex';

/**
 * exp(i·angle)
 *
 * @example
 * expi(Math.PI / 3); // { re: 0.5, im: 0.866025 }
 */
export function expi(angle: number): Complex {
  requireFinite(angle, 'angle');
  return { re: Math.cos(angle), im: Math.sin(angle) };
}

/**
 * The product of any number of factors.
 *
 * @example
 * complexProduct(2, { re: 0, im: 1 }, { re: 1, im: 1 }); // { re: -2, im: 2 }
 */
export function complexProduct(...factors: Scalar[]): Complex {
  return factors.reduce<Complex>((product, z) => times(product, requireScalar(z, 'a factor')), {
    re: 1,
    im: 0,
  });
}

/**
 * The sum of any number of terms.
 *
 * @example
 * complexSum(2, { re: 1, im: 1 }); // { re: 3, im: 1 }
 */
export function complexSum(...terms: Scalar[]): Complex {
  return terms
    .map((z) => requireScalar(z, 'a term'))
    .reduce((total, { re, im }) => ({ re: total.re + re, im: total.im + im }), { re: 0, im: 0 });
}

/**
 * re − i·im
 *
 * @example
 * complexConjugate({ re: 1, im: 2 }); // { re: 1, im: -2 }
 */
export function complexConjugate(z: Scalar): Complex {
  const { re, im } = requireScalar(z, 'z');
  return { re, im: 0 - im };
}

/**
 * |z|
 *
 * @example
 * complexAbs({ re: 3, im: -4 }); // 5
 */
export function complexAbs(z: Scalar): number {
  const { re, im } = requireScalar(z, 'z');
  return Math.hypot(re, im);
}

/**
 * The angle φ in z = |z| exp(iφ), with −π < φ ≤ π. It is 0 for z = 0.
 *
 * @example
 * complexPhase({ re: 0, im: -2 }); // -π/2 = -1.570796
 */
export function complexPhase(z: Scalar): number {
  const { re, im } = requireScalar(z, 'z');
  // Adding 0 turns −0 into 0, which atan2 tells apart.
  return Math.atan2(im + 0, re + 0);
}
