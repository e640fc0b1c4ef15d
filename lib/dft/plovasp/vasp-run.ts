// Reads the files of one VASP run, checks them against each other, and projects.
import * as path from 'node:path';
import { exists } from '../../io/paths';
import { type Eigenval, readDoscar, readEigenval } from './band-files';
import type { Config } from './config';
import { type KMesh, readIbzkpt } from './ibzkpt';
import { streamText } from '../../io/text-stream';
import { type LocprojHeader, readBlocks, readLocprojHeader } from './locproj';
import type { Work } from '../../io/work';
import { readPoscar, type Structure } from './poscar';
import { Projection } from './projection';
import { layOut } from './sites';
import { isNoncollinear } from './spinors';
import { report } from './warnings';

/** In eV: the most by which two files of one run differ. */
const SAME_ENERGY = 1e-3;
const REDUCED = 'a mesh reduced by symmetry, on which local matrices come out wrong. Run VASP with ISYM = -1';
const SAME_RUN = 'Use the files of one run';

export interface VaspRun {
  readonly structure: Structure;
  readonly mesh: KMesh;
  readonly header: LocprojHeader;
  readonly fermiEnergy: number;
  /** All bands, from the Fermi energy: [spin, k, band]. */
  readonly energies: Float64Array;
  /** One for each group. */
  readonly projections: readonly Projection[];
}

export async function projectRun(
  config: Config,
  folders: { readonly cfg: string; readonly vasp: string },
  noncollinear: boolean | undefined,
  work: Work,
  warnings: string[],
): Promise<VaspRun> {
  const file = (name: string): string => path.join(folders.vasp, name);
  return streamText(file('LOCPROJ'), work, async (stream) => {
    const opening = await readLocprojHeader(stream);
    const { spins, nK, bands } = opening;
    const structure = await readPoscar(file('POSCAR'), work);
    const mesh = await readIbzkpt(file('IBZKPT'), work);
    checkMesh(mesh, opening, config);
    const fermiEnergy =
      config.fermiEnergy ?? (await findFermiEnergy(file('DOSCAR'), opening, work, warnings));
    const eigenval = (await exists(file('EIGENVAL')))
      ? await readEigenval(file('EIGENVAL'), work)
      : undefined;
    if (eigenval) checkEigenval(eigenval, opening, mesh, structure);
    const signs = { stated: noncollinear, eigenval, incar: file('INCAR') };
    const header = { ...opening, isNoncollinear: await isNoncollinear(opening, signs, warnings) };

    const projections = [];
    for (const group of config.groups) {
      projections.push(new Projection(await layOut(group, header, structure, folders.cfg, warnings)));
    }
    const energies = new Float64Array(spins * nK * bands);
    let [done, shift] = [0, 0];
    for await (const block of readBlocks(stream, header)) {
      for (let band = 0, at = done * bands; band < bands; band++, at++) {
        if (eigenval) shift = Math.max(shift, Math.abs(eigenval.energies[at] - block.energies[band]));
        energies[at] = block.energies[band] -= fermiEnergy;
      }
      for (const projection of projections) projection.add(block);
      // The size of the windows is known only as they come: extrapolate after 1, 2, 4, ... of them.
      if (Number.isInteger(Math.log2(++done))) {
        const bytes = projections.reduce((sum, projection) => sum + projection.bytes, 0);
        work.requireRoom((bytes / done) * spins * nK + energies.byteLength, 'Keeping the projectors');
      }
      await work.step('projecting');
    }
    if (shift > SAME_ENERGY) {
      const difference = `differ from those of LOCPROJ by up to ${shift.toPrecision(3)} eV`;
      report(
        warnings,
        'INCONSISTENT_INPUT',
        `The energies of ${file('EIGENVAL')} ${difference}. ${SAME_RUN}.`,
      );
    }
    for (const projection of projections) projection.reportDoubts(warnings);
    return { structure, mesh, header, fermiEnergy, energies, projections };
  });
}

function checkMesh(mesh: KMesh, header: LocprojHeader, { dosMesh }: Config): void {
  // First, since with symmetry LOCPROJ has the whole zone, and so more k-points than IBZKPT of the same run.
  if (mesh.reducedAt) throw mesh.reducedAt.error(`this weight shows ${REDUCED}`);
  if (mesh.count !== header.nK) {
    throw mesh.header.error(`there are ${mesh.count} k-points, but ${header.nK} in LOCPROJ. ${SAME_RUN}`);
  }
  if (dosMesh && !mesh.tetrahedra) {
    throw dosMesh.line.error(
      `DOSMESH needs tetrahedra, and ${mesh.header.file} has none. Run VASP with ISMEAR = -5`,
    );
  }
}

async function findFermiEnergy(
  doscar: string,
  { fermiEnergy, line }: LocprojHeader,
  work: Work,
  warnings: string[],
): Promise<number> {
  if (!(await exists(doscar))) {
    if (fermiEnergy !== undefined) return fermiEnergy;
    throw line.error('there is no Fermi energy here, and no DOSCAR. Set EFERMI in the section [General]');
  }
  const energy = await readDoscar(doscar, work);
  if (Math.abs(energy - (fermiEnergy ?? energy)) > SAME_ENERGY) {
    const cause = `the Fermi energy ${fermiEnergy} is ignored for that of DOSCAR, ${energy}`;
    report(warnings, 'INCONSISTENT_INPUT', line.describe(cause));
  }
  return energy;
}

function checkEigenval(eigenval: Eigenval, header: LocprojHeader, mesh: KMesh, structure: Structure): void {
  const weights = eigenval.points.filter((weight, at) => at % 4 === 3 && weight > 0);
  if (eigenval.nK < header.nK && weights.some((weight) => weight !== weights[0])) {
    throw eigenval.header.error(`the weights of these ${eigenval.nK} k-points show ${REDUCED}`);
  }
  const refuse = (cause: string): Error =>
    eigenval.header.error(`${cause}. ${SAME_RUN}, or remove this optional file`);
  for (const [what, own, other, name] of [
    ['ions', eigenval.ions, structure.ions.length, 'POSCAR'],
    ['spins', eigenval.spins, header.spins, 'LOCPROJ'],
    ['k-points', eigenval.nK, header.nK, 'LOCPROJ'],
    ['bands', eigenval.bands, header.bands, 'LOCPROJ'],
  ]) {
    if (own !== other) throw refuse(`the number of ${what} is ${own}, but ${other} in ${name}`);
  }
  const at = mesh.points.findIndex((x, k) => Math.abs(x - eigenval.points[k + Math.floor(k / 3)]) > 1e-5);
  if (at >= 0) throw refuse(`k-point ${Math.floor(at / 3) + 1} is not that of IBZKPT`);
}
