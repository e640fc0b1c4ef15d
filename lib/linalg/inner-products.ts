import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { invalidArgument } from '../runtime/validate';
import type { Complex } from './complex';
import { allocateDoubles, largestOf, widened } from './doubles';
import { doublesOf, isComplexVector, requireVector, type Vector, vectorFrom } from './vector';

/** Squared norms in this range have neither overflowed nor lost digits to underflow. */
const [SMALLEST_SQUARE, LARGEST_SQUARE] = [1e-280, 1e280];

/** ⟨bra|ket⟩ of vectors of one length, on so many threads. */
export function overlapOf(bra: Vector, ket: Vector, threads: number): Complex {
  const isComplex = isComplexVector(bra) || isComplexVector(ket);
  const inOneType = (vector: Vector) => ({
    data: isComplex ? widened(doublesOf(vector), isComplexVector(vector)) : doublesOf(vector),
    isComplex,
  });
  return native.innerProduct(inOneType(bra), inOneType(ket), ket.length, threads);
}

/**
 * ⟨bra|ket⟩ = Σ conj(bra[i]) ket[i]. Both must be written in one basis; between two, use `matrixElement`.
 *
 * @example
 * innerProduct(ComplexArray.from([1, { re: 0, im: 1 }]), Float64Array.of(2, 3)); // { re: 2, im: -3 }
 */
export function innerProduct(bra: Vector, ket: Vector): Complex {
  const left = requireVector(bra, 'bra');
  const product = overlapOf(left, requireVector(ket, 'ket', left.length), 1);
  if (Number.isFinite(product.re) && Number.isFinite(product.im)) return product;
  throw new FockspaceError(
    'NOT_FINITE',
    'The inner product is not finite. Check the elements of the vectors.',
  );
}

/**
 * √⟨v|v⟩
 *
 * @example
 * norm(Float64Array.of(3, 4)); // 5
 */
export function norm(vector: Vector): number {
  const doubles = doublesOf(requireVector(vector, 'vector'));
  if (doubles.length === 0) throw invalidArgument('at least one element', 'vector', vector);
  const square = overlapOf(doubles, doubles, 1).re;
  if (square > SMALLEST_SQUARE && square < LARGEST_SQUARE) return Math.sqrt(square);
  const largest = largestOf(doubles);
  if (!Number.isFinite(largest))
    throw new FockspaceError('NOT_FINITE', 'The vector has an element that is not finite.');
  return largest && largest * Math.sqrt(doubles.reduce((sum, x) => sum + (x / largest) ** 2, 0));
}

/**
 * A copy of the vector with norm 1.
 *
 * @example
 * normalized(Float64Array.of(3, 4)); // [0.6, 0.8]
 */
export function normalized(vector: Vector): Vector {
  const source = requireVector(vector, 'vector');
  const [doubles, length] = [doublesOf(source), norm(source)];
  if (length === 0)
    throw new FockspaceError('INVALID_ARGUMENT', 'The vector is 0, and cannot be normalized.');
  const copy = allocateDoubles(doubles.length, 'The normalized vector');
  for (let k = 0; k < copy.length; k++) copy[k] = doubles[k] / length;
  return vectorFrom(copy, isComplexVector(source));
}
