// What plovasp reports.
import { NdArray } from '../../io/nd-array';
import type { Matrix } from '../../linalg';
import { countElectrons, localMatrices, spinFactor } from './local-matrices';
import type { Work } from '../../io/work';
import type { Projection } from './projection';
import type { Site } from './sites';
import type { ProjectedDos } from './tetrahedron-dos';
import type { VaspRun } from './vasp-run';

/** The orbitals of one shell on one ion. Each list of matrices has one for each stored spin. */
export interface PlovaspSite {
  /** The n of its section `[Shell n]`. */
  readonly shell: number;
  /** The place in POSCAR, from 1. */
  readonly atom: number;
  readonly sort: number;
  readonly l: number;
  readonly dim: number;
  readonly correlated: boolean;
  /** The trace of the density, over both spins. */
  readonly occupation: number;
  /** Σ_k w P f P†, with the occupations f of the bands. */
  readonly density: readonly Matrix[];
  /** Σ_k w P P† */
  readonly overlap: readonly Matrix[];
  /** Σ_k w P (ε − E_F) P† */
  readonly hamiltonian: readonly Matrix[];
  /** With DOSMESH: states per eV, [stored spin, orbital, energy]. */
  readonly dos?: NdArray;
}

/** The shells that share one window. */
export interface PlovaspGroup {
  /** The n of its section `[Group n]`. */
  readonly group: number;
  /** The lowest and the highest band that is in the window at some k-point, from 1. */
  readonly bands: readonly [number, number];
  /** The electrons in the window. */
  readonly electrons: number;
  /** The electrons in the correlated orbitals. */
  readonly impurityDensity: number;
  readonly sites: readonly PlovaspSite[];
  /** With DOSMESH: the energies of the DOS, from the Fermi energy. */
  readonly dosEnergies?: Float64Array;
}

/** The result of `plovasp`. */
export interface PlovaspResult {
  /** The path of the output without its ending, as `readVasp` takes it. */
  readonly basename: string;
  /** All that was written. */
  readonly files: readonly string[];
  readonly fermiEnergy: number;
  readonly groups: readonly PlovaspGroup[];
  /** Settings that were ignored, and signs of a poor window or of files from different runs. */
  readonly warnings: readonly string[];
}

export async function describeGroup(
  run: VaspRun,
  projection: Projection,
  dos: ProjectedDos | undefined,
  work: Work,
): Promise<PlovaspGroup> {
  const sites: PlovaspSite[] = [];
  for (const site of projection.layout.sites) {
    const { shell, atom, sort, dim } = site;
    const matrices = await localMatrices(run, projection, site, work);
    const occupation = spinFactor(run) * matrices.density.reduce((sum, n) => sum + n.trace().re, 0);
    const { index, l, correlated } = shell;
    const rest = { occupation, ...matrices, ...(dos && { dos: dosOfSite(dos, site) }) };
    sites.push({ shell: index, atom, sort, l, dim, correlated, ...rest });
  }
  const [low, high] = projection.bandRange();
  return {
    group: projection.layout.config.index,
    bands: [low + 1, high + 1],
    electrons: countElectrons(run, projection),
    impurityDensity: sites.reduce((sum, site) => sum + (site.correlated ? site.occupation : 0), 0),
    sites,
    ...(dos && { dosEnergies: dos.energies }),
  };
}

function dosOfSite({ energies, values }: ProjectedDos, { offset, dim }: Site): NdArray {
  const result = new NdArray([values.length, dim, energies.length]);
  const orbitals = values[0].length / energies.length;
  let to = 0;
  for (const dos of values) {
    for (let m = offset; m < offset + dim; m++) {
      for (let from = m; from < dos.length; from += orbitals) result.data[to++] = dos[from];
    }
  }
  return result;
}
