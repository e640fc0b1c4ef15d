// The operations on polynomials: each numbers the modes of its operands and calls the native core.
import type { Complex } from '../linalg/complex';
import type { AlgebraSetting } from '../runtime/addon';
import { native } from '../runtime/native';
import { checkFermionSigns } from './fermion-signs';
import { BuiltInGenerator } from './generator';
import type { Allowance } from './limits';
import { compareModes, kindOf, type Mode, sortModes } from './modes';
import { Polynomial } from './polynomial';
import { rulesFor } from './rules';

// Making a typed array costs more than a small product. Reuse is safe while no user's code can run.
const sharedLayout = new Uint32Array(1024);

function operate(
  listed: readonly Mode[],
  allowance: Allowance | undefined,
  call: (setting: AlgebraSetting) => Float64Array,
): Polynomial {
  const isBuiltIn = listed.every((mode) => mode instanceof BuiltInGenerator);
  const length = 1 + 2 * listed.length;
  const layout = isBuiltIn && length <= sharedLayout.length ? sharedLayout : new Uint32Array(length);
  const modes = sortModes(listed, layout, 1 + listed.length);
  const count = (layout[0] = modes.length);
  for (let k = 0; k < count; k++) layout[1 + k] = kindOf(modes[k]);
  if (count < listed.length) layout.copyWithin(1 + count, 1 + listed.length, length);

  const block = call({
    layout,
    ask: isBuiltIn ? undefined : rulesFor(modes),
    maxTerms: allowance?.terms ?? Infinity,
  });
  const result = Polynomial.fromOperation(block, modes);
  if (allowance) allowance.terms -= result.termsFormed;
  // Generators that rules brought in were numbered last. A sum sorts them into place.
  const isSorted =
    modes.length === count ||
    result.modes.every((mode, k, all) => k === 0 || compareModes(all[k - 1], mode) < 0);
  return isSorted ? result : addAll([result], [1]);
}

/** Σ signs[k] · parts[k], summed from left to right. */
export function addAll(parts: readonly Polynomial[], signs: readonly number[]): Polynomial {
  checkFermionSigns(parts);
  const listed: Mode[] = [];
  for (const part of parts) for (const mode of part.modes) listed.push(mode);
  const blocks = parts.map((part) => part.block);
  return operate(listed, undefined, (setting) => native.sumPolynomials(setting, blocks, signs));
}

/** a·b + reversedWeight · b·a */
export function multiply(
  a: Polynomial,
  b: Polynomial,
  reversedWeight = 0,
  allowance?: Allowance,
): Polynomial {
  checkFermionSigns([a, b]);
  return operate([...a.modes, ...b.modes], allowance, (setting) =>
    native.multiplyPolynomials(setting, a.block, b.block, reversedWeight),
  );
}

export function adjoint(a: Polynomial, allowance?: Allowance): Polynomial {
  return operate(a.modes, allowance, (setting) => native.adjointPolynomial(setting, a.block));
}

/** The sum of products in any order. `records` lists re, im, length and that many symbols for each. */
export function order(records: Float64Array, modes: readonly Mode[], allowance?: Allowance): Polynomial {
  return operate(modes, allowance, (setting) => native.orderProducts(setting, records, modes.length));
}

export const ZERO = addAll([], []);
export const ONE = order(Float64Array.of(1, 0, 0), []);

export function scale(a: Polynomial, { re, im }: Complex): Polynomial {
  if (re === 0 && im === 0) return ZERO;
  if (re === 1 && im === 0) return a;
  const block = native.scalePolynomial(a.block, re, im);
  return block ? new Polynomial(block, a.modes) : multiply(a, order(Float64Array.of(re, im, 0), []));
}

export function power(base: Polynomial, exponent: number, allowance?: Allowance): Polynomial {
  if (exponent < 2) return exponent === 0 ? ONE : base;
  // Squaring pays only while the powers stay small.
  if (base.size <= 1) {
    const half = power(base, Math.floor(exponent / 2), allowance);
    const square = multiply(half, half, 0, allowance);
    return exponent % 2 === 0 ? square : multiply(square, base, 0, allowance);
  }
  let result = base;
  for (let k = 1; k < exponent && result.size > 0; k++) result = multiply(result, base, 0, allowance);
  return result;
}
