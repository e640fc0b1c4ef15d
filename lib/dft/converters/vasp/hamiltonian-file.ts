// The .hk file: H(k) in the orbitals of all shells.
import { NdArray } from '../../../io/nd-array';
import { streamText } from '../../../io/text-stream';
import type { Work } from '../../../io/work';
import { totalDim } from '../shells';
import type { Control } from './control-file';
import type { Group } from './group-file';

const AGAIN = 'Run plovasp again, with HK and NORMALIZE but without NORMION';

/** H(k), and projectors that pick the correlated orbitals from it. */
export async function readHamiltonian(
  file: string,
  { nK, spins }: Control,
  { shells, corrShells, shellsLine, windows, projMat: onBands }: Group,
  work: Work,
): Promise<{ hopping: NdArray; projMat: NdArray }> {
  const n = totalDim(shells);
  const other = windows.find(({ count }) => count !== n);
  if (other) {
    // The electrons of the window would be put in fewer states.
    const cause = `H(k) of ${n} orbitals cannot stand for a window of ${other.count} bands`;
    throw shellsLine.error(`${cause}. Set BANDS and COMPLEMENT = True, or convert the projectors`);
  }
  const hopping = new NdArray([nK, spins, n, n], { type: 'complex' });
  await streamText(file, work, async (stream) => {
    // The last number of a line of the header must be as in the other files.
    const check = async (what: string, count: number, expected?: number): Promise<void> => {
      const found = (await stream.readLine(what)).reals(count, what)[count - 1];
      if (found !== (expected ?? found)) throw stream.error(`expected ${expected} for ${what}. ${AGAIN}`);
    };
    await check('the number of k-points', 1, nK);
    await check('the number of electrons', 1);
    await check('the number of shells', 1, shells.length);
    for (const { dim } of shells) await check('the dimension of a shell, after its atom, sort and l', 4, dim);

    const values = new Float64Array(n);
    for (const [at, { levels }] of windows.entries()) {
      const [spin, k] = [Math.floor(at / nK), at % nK];
      const what = `H at k-point ${k + 1}, spin ${spin + 1}`;
      const h = hopping.data.subarray(2 * (k * spins + spin) * n * n);
      for (let row = 0; row < 2 * n; row++) {
        if (!stream.hasValue()) await stream.advance(`the end of ${what}`);
        stream.row(values, `a row of ${what}`);
        for (let j = 0; j < n; j++) h[2 * ((row % n) * n + j) + Number(row >= n)] = values[j];
      }
      let excess = 0;
      for (let i = 0; i < n; i++) excess += h[2 * i * (n + 1)] - levels[2 * i];
      if (Math.abs(excess) > 1e-6 * n)
        throw stream.error(`${what} does not have the bands of the .pg file. ${AGAIN}`);
    }
    await stream.finish(`${spins} × ${nK} k-points`);
  });

  const projMat = new NdArray(onBands.shape, { type: 'complex' });
  const largestDim = projMat.shape[3];
  let [offset, c] = [0, 0];
  for (const shell of shells) {
    if (shell === corrShells[c]) {
      for (let block = 0; block < nK * spins; block++) {
        const start = (block * corrShells.length + c) * largestDim;
        for (let m = 0; m < shell.dim; m++) projMat.data[2 * ((start + m) * n + offset + m)] = 1;
      }
      c++;
    }
    offset += shell.dim;
  }
  return { hopping, projMat };
}
