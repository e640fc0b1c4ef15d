// Finds a unitary V with B_t = V A_t V† for two stacks of Hermitian matrices.
import { matrixAt } from '../../greens/samples';
import { distance, lengthOf, transformed } from '../../greens/stacks';
import { Matrix } from '../../linalg/matrix';
import type { Matrices } from '../../runtime/addon';
import { range } from '../../runtime/range';
import { diagonalized, type Element, misfitForm, unitaryFactor } from '../unitaries';

/** The search costs dim⁶. An f shell with spin has 14 orbitals. */
const LARGEST_SEARCH = 16;

export function unitaryBetween(a: Matrices, b: Matrices, threshold: number): Matrix | undefined {
  const { dim } = a;
  const traceAt = (x: Matrices, t: number) => matrixAt(x, t).trace().re;
  if (dim === 1 || dim > LARGEST_SEARCH) return undefined;
  if (range(lengthOf(a)).some((t) => Math.abs(traceAt(a, t) - traceAt(b, t)) > dim * threshold))
    return undefined;
  const elements = range(dim * dim).map((e): Element => [Math.floor(e / dim), e % dim]);
  const { values, vectors } = diagonalized(misfitForm(a, b, elements));
  const largestMisfit = lengthOf(a) * dim * threshold ** 2 + 1e-14 * values[dim * dim - 1];
  for (let count = values.filter((value) => value <= largestMisfit).length; count > 0; count--) {
    // Coefficients without a pattern give an invertible X if there is one.
    const mixture = range(dim * dim).map((i) => [
      i < count ? { re: Math.cos(i * i), im: Math.sin(7 * i * i) / 2 } : 0,
    ]);
    const { data, isComplex } = vectors.mul(mixture);
    const unitary = unitaryFactor(Matrix.wrap(dim, dim, data, isComplex), 1e-6);
    if (unitary && distance(transformed(unitary, a), b) <= threshold) return unitary;
  }
  return undefined;
}
