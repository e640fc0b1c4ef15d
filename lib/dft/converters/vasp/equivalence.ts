// Which correlated shells share a self-energy, and whether they may.
import type { Work } from '../../../io/work';
import { Matrix } from '../../../linalg';
import { warn } from '../../../runtime/warnings';
import { addSandwich } from '../../plovasp/local-matrices';
import { largestDifference } from '../blocks';
import { equivalenceOf } from '../shells';
import type { Control } from './control-file';
import type { Group } from './group-file';

/** In eV. Equivalent ions in their local axes differ by less, even on a coarse mesh. */
const SAME_LEVELS = 0.02;

type Classes = ReturnType<typeof equivalenceOf>;

/** Shells of one sort and l are equivalent, but not two on one atom, such as its t2g and its eg. */
export function classesOf({ corrShells, shellsLine }: Group): Classes {
  const onAtom = new Map<string, number>();
  const keys = corrShells.map(({ atom, sort, l }) => {
    const earlier = onAtom.get(`${atom} ${sort} ${l}`) ?? 0;
    onAtom.set(`${atom} ${sort} ${l}`, earlier + 1);
    return `${sort} ${l} ${earlier}`;
  });
  const { corrToInequiv, inequivToCorr } = equivalenceOf(corrShells, keys);
  corrShells.forEach(({ atom, dim }, c) => {
    const first = corrShells[inequivToCorr[corrToInequiv[c]]];
    if (first.dim === dim) return;
    const cause = `atoms ${first.atom} and ${atom} have one sort, but ${first.dim} and ${dim} orbitals`;
    throw shellsLine.error(`${cause}. Give their shells different values of SORT`);
  });
  return { corrToInequiv, inequivToCorr };
}

/** No rotation is applied, so equivalent shells must have one local Hamiltonian as they are. */
export async function warnOfUnlikeShells(
  control: Control,
  group: Group,
  { corrToInequiv, inequivToCorr }: Classes,
  work: Work,
): Promise<void> {
  const { corrShells, shellsLine } = group;
  for (const [c, { atom }] of corrShells.entries()) {
    const first = inequivToCorr[corrToInequiv[c]];
    for (let spin = 0; c !== first && spin < control.spins; spin++) {
      const own = await localHamiltonian(control, group, c, spin, work);
      const gap = largestDifference(own, await localHamiltonian(control, group, first, spin, work));
      if (gap <= SAME_LEVELS) continue;
      const cause = `atoms ${corrShells[first].atom} and ${atom} share a self-energy, but their local Hamiltonians`;
      const remedy = 'Bring them to their local axes with TRANSFILE, or make them inequivalent in IONS';
      return warn(
        'INCONSISTENT_INPUT',
        shellsLine.describe(`${cause} differ by ${gap.toPrecision(2)} eV. ${remedy}`),
      );
    }
  }
}

/** Σ_k w P ε P† of correlated shell c. */
async function localHamiltonian(
  { nK, spins, weights }: Control,
  { corrShells, windows, projMat }: Group,
  c: number,
  spin: number,
  work: Work,
): Promise<Matrix> {
  const { dim } = corrShells[c];
  const [, , , rows, bands] = projMat.shape;
  const sum = new Float64Array(2 * dim ** 2);
  const energies = new Float64Array(bands);
  for (let k = 0; k < nK; k++) {
    const { count, levels } = windows[spin * nK + k];
    for (let band = 0; band < count; band++) energies[band] = levels[2 * band];
    // Past the window, the projectors are 0.
    const start = 2 * ((k * spins + spin) * corrShells.length + c) * rows * bands;
    const projector = Matrix.wrap(dim, bands, projMat.data.subarray(start, start + 2 * dim * bands), true);
    addSandwich(sum, weights.data[k], projector, energies);
    if (work.pace.isDue) await work.rest();
  }
  return Matrix.wrap(dim, dim, sum, true);
}
