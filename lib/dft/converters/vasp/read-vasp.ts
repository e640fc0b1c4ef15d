import { NdArray } from '../../../io/nd-array';
import { requirePath } from '../../../io/paths';
import { Matrix } from '../../../linalg';
import { widened } from '../../../linalg/doubles';
import { readOptions } from '../../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../../runtime/run-options';
import { requireChoice } from '../../../runtime/validate';
import type { DftData } from '../../data/types';
import { Work } from '../../../io/work';
import { type Control, readControl } from './control-file';
import { classesOf, warnOfUnlikeShells } from './equivalence';
import { type Group, readGroup } from './group-file';
import { readHamiltonian } from './hamiltonian-file';

/** The options of `readVasp`. */
export interface VaspOptions extends RunOptions {
  /** `'proj'`, the default, keeps the bands and their projectors. `'hk'` takes H(k) from the file `.hk1`. */
  readonly projOrHk?: 'proj' | 'hk';
}

/**
 * Reads `basename.ctrl` and `basename.pg1`, as `plovasp` writes them. Each ion of a shell becomes one shell.
 *
 * @example
 * const { writeFileSync } = require('node:fs');
 * const end = '\n#END OF HEADER\n';
 * const control = { ngroups: 1, nk: 1, ns: 1, nc_flag: 0, kvec1: [1, 0, 0], kvec2: [0, 1, 0], kvec3: [0, 0, 1] };
 * const shells = [{ lorb: 0, ndim: 1, corr: true, ion_list: [1], ion_sort: [1] }];
 * writeFileSync('vasp.ctrl', `${JSON.stringify(control)}${end}0 0 0 1\n0 0 0\n`);
 * writeFileSync('vasp.pg1', `${JSON.stringify({ nb_max: 1, nelect: 1, shells })}${end}1 1\n-0.5 0.5\n1 0\n`);
 * const { input } = await readVasp('vasp');
 * input.hopping.get(0, 0, 0, 0).re; // -0.5
 */
export async function readVasp(basename: string | URL, options?: VaspOptions): Promise<DftData> {
  const { projOrHk = 'proj', ...run } = readOptions(options, ['projOrHk', ...RUN_OPTIONS], 'readVasp');
  requireChoice(projOrHk, 'projOrHk', ['proj', 'hk']);
  const work = new Work(run);
  const stem = requirePath(basename, 'the base name').replace(/\.(?:ctrl|pg1)$/, '');
  const control = await readControl(`${stem}.ctrl`, work);
  const group = await readGroup(`${stem}.pg1`, control, work);
  const { nK, spins, SO, weights } = control;
  const { shells, corrShells } = group;
  const { corrToInequiv, inequivToCorr } = classesOf(group);
  await warnOfUnlikeShells(control, group, { corrToInequiv, inequivToCorr }, work);
  const classes = inequivToCorr.map((c) => corrShells[c]);
  const { nOrbitals, bandWindow, dftFermiWeights } = tabulateWindows(control, group);
  const bands =
    projOrHk === 'hk'
      ? await readHamiltonian(`${stem}.hk1`, control, group, work)
      : { hopping: await diagonalHopping(control, group, work), projMat: group.projMat };
  const one = Matrix.identity(1);
  return {
    input: {
      dftCode: 'vasp',
      energyUnit: 1,
      nK,
      kDepProjection: 1,
      SP: spins - 1 + SO,
      SO,
      chargeBelow: 0,
      densityRequired: group.electrons,
      symmOp: 0,
      useRotations: 1,
      shells,
      corrShells,
      corrToInequiv,
      inequivToCorr,
      rotMat: corrShells.map(({ dim }) => complexIdentity(dim)),
      rotMatTimeInv: corrShells.map(() => 0),
      nReps: classes.map(() => 1),
      dimReps: classes.map(({ dim }) => [dim]),
      T: classes.map(({ l }) => complexIdentity((2 * l + 1) * (1 + SO))),
      nOrbitals,
      ...bands,
      bzWeights: weights,
      kpts: control.kpts,
      kptWeights: new NdArray([nK], { data: weights.data.slice() }),
      kptBasis: control.kptBasis,
      projOrHk,
    },
    // There are no symmetries. TRIQS fills the group all the same, and puts the number of spins in SP.
    symmCorr: {
      nSymm: 0,
      nAtoms: 1,
      SO,
      SP: spins,
      perm: [0],
      orbits: corrShells,
      timeInv: [0],
      mat: [[one]],
      matTinv: [one],
    },
    misc: { bandWindow, dftFermiWeights, kptsCart: control.kptsCart },
  };
}

function complexIdentity(n: number): Matrix {
  return Matrix.wrap(n, n, widened(Matrix.identity(n).data, false), true);
}

function tabulateWindows({ nK, spins }: Control, { windows, projMat }: Group) {
  const most = projMat.shape[4];
  const nOrbitals = new NdArray([nK, spins], { type: 'integer' });
  const bandWindow = Array.from({ length: spins }, () => new NdArray([nK, 2], { type: 'integer' }));
  const dftFermiWeights = new NdArray([nK, spins, most], { type: 'complex' });
  windows.forEach(({ first, count, levels }, at) => {
    const [spin, k] = [Math.floor(at / nK), at % nK];
    const block = k * spins + spin;
    nOrbitals.data[block] = count;
    bandWindow[spin].data.set([first, first + count - 1], 2 * k);
    for (let band = 0; band < count; band++)
      dftFermiWeights.data[2 * (block * most + band)] = levels[2 * band + 1];
  });
  return { nOrbitals, bandWindow, dftFermiWeights };
}

async function diagonalHopping(
  { nK, spins }: Control,
  { windows, projMat }: Group,
  work: Work,
): Promise<NdArray> {
  const most = projMat.shape[4];
  const hopping = new NdArray([nK, spins, most, most], { type: 'complex' });
  for (const [at, { count, levels }] of windows.entries()) {
    const start = ((at % nK) * spins + Math.floor(at / nK)) * most * most;
    for (let band = 0; band < count; band++) hopping.data[2 * (start + band * (most + 1))] = levels[2 * band];
    await work.rest();
  }
  return hopping;
}
