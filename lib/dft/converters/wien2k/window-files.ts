// Files that number the bands as Wien2k does: the window of the projectors, and the velocities of its optics.
import type { NdArray } from '../../../io/nd-array';
import type { TextReader } from '../../../io/text-reader';
import type { DftInput } from '../../data/types';
import type { Conversion } from '../conversion';
import { readFlag } from '../shells';

/** case.oubwin: the first and last band at each k-point of one spin. */
export async function readOubwin(
  conversion: Conversion,
  file: string,
  input: DftInput,
  spin: number,
): Promise<NdArray> {
  const { pace } = conversion;
  const reader = await conversion.open(file);
  const requireSame = (found: number, expected: number, what: string): void => {
    if (found !== expected)
      throw reader.error(`${what} is ${found} here, but ${expected} in the ctqmcout file`);
  };
  requireSame(reader.integer('the number of k-points'), input.nK, 'the number of k-points');
  requireSame(
    readFlag(reader, 'the flag of spin-orbit coupling'),
    input.SO,
    'the flag of spin-orbit coupling',
  );
  const window = conversion.array([input.nK, 2], 'integer', 'The band window');
  for (let k = 0; k < input.nK; k++) {
    readFlag(reader, 'the flag of a k-point');
    const [first, last] = [reader.integer('the first band', 1), reader.integer('the last band', 1)];
    requireSame(last - first + 1, input.nOrbitals.get(k, spin).re, `the number of bands at k-point ${k + 1}`);
    reader.real('the weight of a k-point');
    window.data.set([first, last], 2 * k);
    if (pace.isDue) await pace.rest('reading', k);
  }
  reader.requireEnd(`${input.nK} k-points`);
  return window;
}

/** case.pmat: at each k-point of one spin, a range of bands and the velocities between them. */
export async function readPmat(
  conversion: Conversion,
  file: string,
  nK: number,
): Promise<{ window: NdArray; velocities: NdArray[] }> {
  const { pace } = conversion;
  const reader = await conversion.open(file);
  reader.ignore('(),');
  const window = conversion.array([nK, 2], 'integer', 'The band window');
  const velocities: NdArray[] = [];
  for (let k = 0; k < nK; k++) {
    reader.integer(`the number of k-point ${k + 1} of the ${nK} in the ctqmcout file`);
    const [first, last] = [reader.integer('the first band', 0), reader.integer('the last band', 0)];
    window.data.set([first, last], 2 * k);
    for (let axis = 0; axis < 3; axis++) reader.real('a coordinate of the k-point');
    reader.skip('the name of the k-point');
    const bands = Math.max(last - first + 1, 0);
    reader.requireRoom(3 * bands * (bands + 1), `the velocities of the bands ${first} to ${last}`);
    velocities.push(conversion.array([bands, bands, 3], 'complex', 'The velocities'));
    readVelocities(reader, velocities[k].data, bands);
    if (pace.isDue) await pace.rest('reading', k);
  }
  reader.requireEnd(`the ${nK} k-points of the ctqmcout file`);
  return { window, velocities };
}

/** The file holds the upper triangle of each Hermitian component. */
function readVelocities(reader: TextReader, data: Float64Array, bands: number): void {
  for (let i = 0; i < bands; i++) {
    for (let j = i; j < bands; j++) {
      for (let part = 0; part < 6; part++) {
        const value = reader.real('a velocity');
        data[6 * (j * bands + i) + part] = part % 2 === 0 ? value : -value;
        data[6 * (i * bands + j) + part] = value;
      }
    }
  }
}
