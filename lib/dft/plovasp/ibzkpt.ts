// IBZKPT: the k-points, and the tetrahedra between them.
import type { Line } from '../../io/text-reader';
import { LineStream } from '../../io/line-stream';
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
  return LineStream.read(file, work, async (stream) => {
    const header = await lineAfterTitle(stream, 'the number of k-points');
    const count = header.integer(header.words()[0], 'the number of k-points', 1);
    stream.requireLength(4 * count, header, `${count} k-points`);
    const mode = await stream.nextLine('the k-points');
    if (/^(?:cart|line)/i.test(mode.text)) throw mode.error('expected a mesh in reciprocal coordinates');
    const hasMode = Number.isNaN(stream.values[0]);

    const [points, weights] = [new Float64Array(3 * count), new Float64Array(count)];
    let reducedAt: Line | undefined;
    let usual = 0;
    for (let k = 0; k < count; k++) {
      if ((k > 0 || hasMode) && !stream.next()) await stream.advance(`k-point ${k + 1} of ${count}`);
      stream.requireReals(4, `k-point ${k + 1} of ${count}`);
      points.set(stream.values.subarray(0, 3), 3 * k);
      const weight = (weights[k] = stream.values[3]);
      if (weight < 0) throw stream.error('the weight is negative');
      usual ||= weight;
      if (weight > 1 || (weight > 0 && weight !== usual)) reducedAt ??= stream.line();
    }
    if (usual === 0) throw stream.error('all weights are 0');
    const total = weights.reduce((sum, weight) => sum + weight);
    const tetrahedra = (await stream.hasNext()) ? await readTetrahedra(stream, count) : undefined;
    return { count, header, points, weights: weights.map((w) => w / total), reducedAt, tetrahedra };
  });
}

async function readTetrahedra(stream: LineStream, points: number): Promise<Tetrahedra> {
  if (stream.holds(4)) throw stream.error(`the file goes on after the ${points} k-points that it announces`);
  if (Number.isNaN(stream.values[0])) await stream.advance('the number of tetrahedra');
  const header = stream.line();
  const [, volume] = header.reals(2, 'the number of tetrahedra and their volume');
  const count = header.integer(header.words()[0], 'the number of tetrahedra', 1);
  stream.requireLength(5 * count, header, `${count} tetrahedra`);
  const table = new Float64Array(5 * count);
  let multiplicities = 0;
  for (let t = 0; t < count; t++) {
    if (!stream.next()) await stream.advance(`tetrahedron ${t + 1} of ${count}`);
    stream.requireReals(5, 'a tetrahedron');
    for (let column = 0; column < 5; column++) {
      const value = (table[5 * t + column] = stream.values[column]);
      if (!Number.isInteger(value) || value < 1 || (column > 0 && value > points)) {
        throw stream.error(`expected a positive multiplicity and four k-points from 1 to ${points}`);
      }
    }
    multiplicities += table[5 * t];
  }
  await stream.requireEnd(`${count} tetrahedra`);
  const share = multiplicities * volume;
  if (Math.abs(share - 1) > 1e-3) throw header.error(`the tetrahedra fill ${share} of the zone, and not all`);
  return { volume, table };
}
