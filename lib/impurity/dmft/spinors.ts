// From the matrices that users give to those of an impurity, which have both spins or both Nambu components.
import { allocateMatrices, readValue } from '../../greens/samples';
import { largestOf } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';

/** What the rows of a site are: its orbitals, or spin · norb + orbital, or the spinor (c↑, c†↓). */
export type LatticeBasis = 'orbital' | 'spin' | 'nambu';

export const BASES = ['orbital', 'spin', 'nambu'] as const;

/** Matrices over a cell, site after site. */
export interface CellMatrices extends Matrices {
  readonly basis: LatticeBasis;
}

/** H becomes diag(H, H) on each site, or with pairing diag(H, −H), as time reversal has it. */
export function withSpinors(matrices: CellMatrices, orbitals: number, pairing: boolean): Matrices {
  const { basis, dim, data } = matrices;
  if (basis === (pairing ? 'nambu' : 'spin')) return matrices;
  if (basis !== 'orbital') {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `A lattice with basis: '${basis}' does not fit a problem ${pairing ? 'with' : 'without'} pairing. ` +
        `Give its matrices in the basis 'orbital' or '${pairing ? 'nambu' : 'spin'}'.`,
    );
  }
  const whole = allocateMatrices(data.length / (2 * dim * dim), 2 * dim);
  const upRow = (row: number) => 2 * row - (row % orbitals);
  const toDown = 2 * orbitals * (whole.dim + 1);
  for (let row = 0; row < data.length / (2 * dim); row++) {
    for (let column = 0; column < dim; column++) {
      const [from, to] = [2 * (row * dim + column), 2 * (upRow(row) * whole.dim + upRow(column))];
      for (let part = 0; part < 2; part++) {
        whole.data[to + part] = data[from + part];
        whole.data[to + toDown + part] = pairing ? 0 - data[from + part] : data[from + part];
      }
    }
  }
  return whole;
}

export function readHermitian(value: unknown, name: string, size?: number): Matrices {
  const { dim, data } = readValue(value, name, size);
  const tolerance = 1e-10 * largestOf(data);
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j <= i; j++) {
      const [a, b] = [2 * (i * dim + j), 2 * (j * dim + i)];
      if (Math.hypot(data[a] - data[b], data[a + 1] + data[b + 1]) <= tolerance) continue;
      const cause = `its element [${i}][${j}] is not the conjugate of [${j}][${i}]`;
      throw new FockspaceError('NOT_HERMITIAN', `Expected a Hermitian matrix for ${name}, but ${cause}.`);
    }
  }
  return { dim, data };
}
