import type { AnyMatrix } from '../linalg/dense-eigen';
import type { Matrix, MatrixRows } from '../linalg/matrix';
import { SparseMatrix } from '../linalg/sparse-matrix';
import type { Vector } from '../linalg/vector';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray } from '../runtime/validate';
import { requireFockSpace, type SpaceLike } from './fock-space';
import { type EmbedOptions, gradedProduct, type ProductOptions } from './graded-product';
import { requireDistinct } from './mode-list';
import { isMatrixLike } from './operands';
import { modesOf, type Subsystem } from './whole-system';

/** A vector from vectors, a sparse matrix from sparse ones, and a dense matrix if some factor is dense. */
export type ProductOf<Factor> = [Factor] extends [Vector]
  ? Vector
  : [Factor] extends [SparseMatrix]
    ? SparseMatrix
    : [Factor] extends [Matrix | MatrixRows]
      ? Matrix
      : Matrix | SparseMatrix;

const PRODUCT_OPTIONS = ['space', 'phases', 'project'] as const;

/**
 * The fermionic Kronecker product K[m,n] = h(m,n) Π_s A_s[m|X_s, n|X_s] of matrices on disjoint modes. Its sign
 * h puts the operators of all modes in the order of the whole space, so the order of the factors plays no part.
 * For vectors it is the state with the creators of the first factor leftmost.
 *
 * @example
 * const [one, two] = [fockSpace([1]), fockSpace([2])];
 * const lower = fermionSparseMatrix(1, one);
 * fermionicKron([lower, lower], [two, one], { space: fockSpace([1, 2]) }).get(0, 3).re; // -1: as c(1) c(2)
 */
export function fermionicKron<Factors extends readonly AnyMatrix[] | readonly Vector[]>(
  factors: Factors,
  spaces: readonly SpaceLike[],
  options?: ProductOptions,
): ProductOf<Factors[number]> {
  const given = readOptions(options, PRODUCT_OPTIONS, 'fermionicKron');
  return gradedProduct('kron', factors, spaces, given) as ProductOf<Factors[number]>;
}

/**
 * The ordered product embed(A₁) embed(A₂) ⋯ of matrices on disjoint modes. With interleaved modes it can differ
 * in sign from `fermionicKron`, even for even operators. For vectors the two agree.
 *
 * @example
 * const [one, two] = [fockSpace([1]), fockSpace([2])];
 * const lower = fermionSparseMatrix(1, one);
 * tensorProduct([lower, lower], [two, one], { space: fockSpace([1, 2]) }).get(0, 3).re; // 1: as c(2) c(1)
 */
export function tensorProduct<Factors extends readonly AnyMatrix[] | readonly Vector[]>(
  factors: Factors,
  spaces: readonly SpaceLike[],
  options?: ProductOptions,
): ProductOf<Factors[number]> {
  const given = readOptions(options, PRODUCT_OPTIONS, 'tensorProduct');
  return gradedProduct('ordered', factors, spaces, given) as ProductOf<Factors[number]>;
}

/**
 * An operator of a subsystem as one of the whole space, ι(A) = U (A ⊗ 1) U. It takes the matrix of c to the
 * matrix of c, and products to products.
 *
 * @example
 * const part = fockSpace([2]);
 * embed(fermionSparseMatrix(2, part), part, fockSpace([1, 2])).get(1, 3).re; // -1
 */
export function embed<Operator extends AnyMatrix>(
  matrix: Operator,
  subspace: SpaceLike,
  space: SpaceLike,
  options?: EmbedOptions,
): ProductOf<Operator> {
  const given = readOptions(options, ['phases', 'project'], 'embed');
  if (!isMatrixLike(matrix)) throw invalidArgument('a matrix', 'the operator', matrix);
  const [part, whole] = [requireFockSpace(subspace, 'subspace'), requireFockSpace(space, 'the whole space')];
  const result = gradedProduct('ordered', [matrix], [part], { ...given, space: whole }, () => 'the matrix');
  return result as ProductOf<Operator>;
}

/**
 * The diagonal matrix U of the signs that sort the creators of each state by subsystem. Modes of no subsystem
 * come last. U² = 1, and U (A₁ ⊗ A₂ ⊗ ⋯) U is the `tensorProduct` of even operators.
 *
 * @example
 * embeddingUnitary([[2], [1]], fockSpace([1, 2])).values; // [1, 1, 1, -1]
 */
export function embeddingUnitary(partition: readonly Subsystem[], space: SpaceLike): SparseMatrix {
  const { list, dim, fockNumbers } = requireFockSpace(space, 'the space');
  const modes = requireArray(partition, 'partition').flatMap((part, k) =>
    modesOf(part, list, `partition[${k}]`),
  );
  const order = list.positionsOf(requireDistinct(modes, 'the partition'));
  const signs = native.reorderingSigns(list.encoded, order, fockNumbers);
  const offsets = new Uint32Array(dim + 1).map((_, i) => i);
  return SparseMatrix.wrap(dim, dim, offsets, offsets.slice(0, dim), signs, false);
}
