// IBZKPT: the k-points, and the tetrahedra between them.
import type { Line } from '../../io/text-reader';
import { streamText, type TextStream } from '../../io/text-stream';
import type { Work } from '../../io/work';
import { lineAfterTitle } from './poscar';

export interface KMesh {
  readonly count: number;
  /** The line with the count. */
  readonly header: Line;
  /** Fractional, three numbers each. */
  readonly points: Float64Array;
  /** With the sum 1. */
  readonly weights: Float64Array;
  /** The first line whose weight shows that its point stands for several. */
  readonly reducedAt?: Line;
  readonly tetrahedra?: Tetrahedra;
}

export interface Tetrahedra {
  /** Of one, as a share of the zone. */
  readonly volume: number;
  /** Five integers each: the multiplicity, and four k-points from 1. */
  readonly table: Float64Array;
}

export function readIbzkpt(file: string, work: Work): Promise<KMesh> {
  return streamText(file, work, async (stream) => {
    const header = await lineAfterTitle(stream, 'the number of k-points');
    const count = header.integer(header.words()[0], 'the number of k-points', 1);
    stream.requireLength(4 * count, header, `${count} k-points`);
    const mode = await stream.readLine('the k-points');
    if (/^(?:cart|line)/i.test(mode.text)) throw mode.error('expected a mesh in reciprocal coordinates');
    const hasMode = mode.leadingReals().length === 0;

    const [points, weights] = [new Float64Array(3 * count), new Float64Array(count)];
    let reducedAt: Line | undefined;
    let usual = 0;
    const row = new Float64Array(4);
    for (let k = 0; k < count; k++) {
      const what = `k-point ${k + 1} of ${count}`;
      if (k === 0 && !hasMode) row.set(mode.reals(4, what));
      else {
        if (!stream.hasValue()) await stream.advance(what);
        stream.row(row, what);
      }
      points.set(row.subarray(0, 3), 3 * k);
      const weight = (weights[k] = row[3]);
      if (weight < 0) throw stream.error('the weight is negative');
      usual ||= weight;
      if (weight > 1 || (weight > 0 && weight !== usual)) reducedAt ??= stream.here();
    }
    if (usual === 0) throw stream.error('all weights are 0');
    const total = weights.reduce((sum, weight) => sum + weight);
    const tetrahedra = (await stream.hasMore()) ? await readTetrahedra(stream, count) : undefined;
    return { count, header, points, weights: weights.map((w) => w / total), reducedAt, tetrahedra };
  });
}

async function readTetrahedra(stream: TextStream, points: number): Promise<Tetrahedra> {
  const first = stream.presentLine();
  const numbers = first.leadingReals().length;
  if (numbers === 4) throw first.error(`the file goes on after the ${points} k-points that it announces`);
  const header = numbers > 0 ? first : await stream.readLine('the number of tetrahedra');
  const [, volume] = header.reals(2, 'the number of tetrahedra and their volume');
  const count = header.integer(header.words()[0], 'the number of tetrahedra', 1);
  stream.requireLength(5 * count, header, `${count} tetrahedra`);
  const table = new Float64Array(5 * count);
  const row = new Float64Array(5);
  let multiplicities = 0;
  for (let t = 0; t < count; t++) {
    if (!stream.hasValue()) await stream.advance(`tetrahedron ${t + 1} of ${count}`);
    stream.row(row, 'a tetrahedron');
    for (let column = 0; column < 5; column++) {
      const value = (table[5 * t + column] = row[column]);
      if (!Number.isInteger(value) || value < 1 || (column > 0 && value > points)) {
        throw stream.error(`expected a positive multiplicity and four k-points from 1 to ${points}`);
      }
    }
    multiplicities += table[5 * t];
  }
  await stream.finish(`${count} tetrahedra`);
  const share = multiplicities * volume;
  if (Math.abs(share - 1) > 1e-3) throw header.error(`the tetrahedra fill ${share} of the zone, and not all`);
  return { volume, table };
}
