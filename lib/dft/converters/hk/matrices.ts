// The layouts of the matrices in an H(k) file.
import type { NdArray } from '../../../io/nd-array';
import type { TextReader } from '../../../io/text-reader';
import { FockspaceError } from '../../../runtime/errors';
import type { Conversion } from '../conversion';

export interface Layout {
  /** (re, im) for each element, instead of all real parts first. */
  readonly isPaired: boolean;
  /** Only j ≥ i. */
  readonly isTriangular: boolean;
  /** The numbers before each matrix, which are passed over. */
  readonly coordinates: number;
  /** For the message about a matrix that is not Hermitian. */
  readonly advice: string;
}

/** In eV: above the rounding of a file with four decimals, and far below what a wrong layout gives. */
const MOST_ASYMMETRY = 2e-4;

const ELEMENT = 'an element of H(k)';

export function numbersInMatrix(size: number, { isTriangular, coordinates }: Layout): number {
  return coordinates + (isTriangular ? size * (size + 1) : 2 * size * size);
}

export async function readHamiltonian(
  conversion: Conversion,
  reader: TextReader,
  nK: number,
  size: number,
  layout: Layout,
): Promise<NdArray> {
  const { pace } = conversion;
  const hopping = conversion.array([nK, 1, size, size], 'complex', `H(k) on ${nK} k-points`);
  const length = 2 * size * size;
  for (let k = 0; k < nK; k++) {
    const matrix = hopping.data.subarray(k * length, (k + 1) * length);
    for (let n = 0; n < layout.coordinates; n++) reader.real('a coordinate of a k-point');
    readElements(reader, matrix, size, layout);
    requireHermitian(reader, matrix, size, k, layout);
    if (pace.isDue) await pace.rest('reading', k);
  }
  return hopping;
}

function readElements(reader: TextReader, matrix: Float64Array, size: number, layout: Layout): void {
  const { isPaired, isTriangular } = layout;
  for (let part = 0; part < (isPaired ? 1 : 2); part++) {
    for (let i = 0; i < size; i++) {
      for (let j = isTriangular ? i : 0; j < size; j++) {
        const at = 2 * (i * size + j);
        matrix[at + part] = reader.real(ELEMENT);
        if (isPaired) matrix[at + 1] = reader.real(ELEMENT);
        if (!isTriangular || i === j) continue;
        matrix[2 * (j * size + i)] = matrix[at];
        matrix[2 * (j * size + i) + 1] = 0 - matrix[at + 1];
      }
    }
  }
}

function requireHermitian(
  reader: TextReader,
  matrix: Float64Array,
  size: number,
  k: number,
  { advice }: Layout,
): void {
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      const [upper, lower] = [2 * (i * size + j), 2 * (j * size + i)];
      const gap = Math.max(
        Math.abs(matrix[upper] - matrix[lower]),
        Math.abs(matrix[upper + 1] + matrix[lower + 1]),
      );
      if (gap <= MOST_ASYMMETRY) continue;
      const cause =
        `H(k) of k-point ${k + 1}, which ends here, is not Hermitian: element ${i + 1} ${j + 1} is off by ` +
        `${gap.toPrecision(2)}. Look for a missing or extra number. ${advice}`;
      throw new FockspaceError('NOT_HERMITIAN', reader.here().describe(cause));
    }
  }
}
