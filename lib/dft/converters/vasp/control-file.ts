// The .ctrl file: the k-points and the spins.
import { NdArray } from '../../../io/nd-array';
import { streamText } from '../../../io/text-stream';
import type { Work } from '../../../io/work';
import { isListOf, JsonHeader } from './json-header';

export interface Control {
  readonly nK: number;
  /** The stored spin blocks. */
  readonly spins: number;
  readonly SO: number;
  /** The reciprocal vectors are its columns. */
  readonly kptBasis: NdArray;
  readonly kpts: NdArray;
  readonly kptsCart: NdArray;
  readonly weights: NdArray;
}

export function readControl(file: string, work: Work): Promise<Control> {
  return streamText(file, work, async (stream) => {
    const header = await JsonHeader.read(stream);
    const groups = header.integer('ngroups', 1);
    if (groups > 1) {
      const cause = `there are ${groups} groups, and an archive holds one. List all shells in one [Group]`;
      throw header.lineOf('ngroups').error(cause);
    }
    const nK = header.integer('nk', 1);
    const SO = header.integer('nc_flag', 0, 1);
    const spins = header.integer('ns', 1, 2 - SO);
    const kptBasis = new NdArray([3, 3]);
    for (let column = 0; column < 3; column++) {
      const vector = header.get<number[]>(`kvec${column + 1}`, '3 numbers', (v) =>
        isListOf(v, Number.isFinite, 3),
      );
      vector.forEach((x, row) => (kptBasis.data[3 * row + column] = x));
    }
    stream.requireLength(7 * nK, header.lineOf('nk'), `${nK} k-points`);

    const [kpts, kptsCart, weights] = [new NdArray([nK, 3]), new NdArray([nK, 3]), new NdArray([nK])];
    const row = new Float64Array(4);
    for (let k = 0; k < nK; k++) {
      if (!stream.hasValue()) await stream.advance(`k-point ${k + 1} of ${nK}`);
      stream.row(row, `k-point ${k + 1} of ${nK} and its weight`);
      kpts.data.set(row.subarray(0, 3), 3 * k);
      if ((weights.data[k] = row[3]) < 0) throw stream.error('the weight is negative');
    }
    // Each weight is rounded to 10 decimals. TRIQS divides by the number of points, whatever their multiplicity.
    const total = weights.data.reduce((sum, weight) => sum + weight);
    const usual = weights.data.find((weight) => weight > 0) ?? 0;
    const differ = weights.data.some((weight) => weight > 0 && Math.abs(weight - usual) > 1e-9);
    if (differ || Math.abs(total - 1) > 1e-6 + 1e-10 * nK) {
      const fault = differ ? 'differ' : `add up to ${total.toPrecision(7)}`;
      throw stream.error(`the weights ${fault}, as on a mesh reduced by symmetry. Run VASP with ISYM = -1`);
    }
    weights.data.forEach((weight, k) => (weights.data[k] = weight / total));
    for (let k = 0; k < nK; k++) {
      if (!stream.hasValue()) await stream.advance(`Cartesian k-point ${k + 1} of ${nK}`);
      stream.row(kptsCart.data.subarray(3 * k, 3 * k + 3), `Cartesian k-point ${k + 1} of ${nK}`);
    }
    await stream.finish(`${nK} k-points`);
    return { nK, spins, SO, kptBasis, kpts, kptsCart, weights };
  });
}
