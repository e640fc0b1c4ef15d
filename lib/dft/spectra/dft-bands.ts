import { MatsubaraMesh } from '../../greens/meshes';
import { Pace } from '../../io/pace';
import { eighSync } from '../../linalg/dense-eigen';
import { SHARED_RUN_OPTIONS, type SharedRunOptions } from '../../runtime/communicator';
import { runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { refuseIfSetAside } from '../data/side-data';
import { dftConditions } from '../sumk/density-correction';
import { corner } from '../sumk/folding';
import { spinsOf, storedSpin } from '../sumk/state';
import type { SumkDFT } from '../sumk/sumk-dft';
import { conditionsIn } from './projections';

/** What DFT alone gives, to draw beside the results of DMFT. */
export interface DftBands {
  /** μ without Σ and the field. With `withSigma: false`, it gives the spectra of DFT. */
  readonly chemicalPotential: number;
  /** The eigenvalues of H(k) less that μ, ascending: `energies[spin][k]`. Empty if the data have no path. */
  readonly energies: Record<string, Float64Array[]>;
}

/**
 * The Fermi level of DFT, and its bands along the path of `sumk.data.bands`. `sumk` stays as it is.
 *
 * @example
 * require('node:fs').writeFileSync('atom.hk', '1  1.0  1  1 1 0 1  1  1 1 0 1 0 0  1 1  0.3 0');
 * const { chemicalPotential } = await dftBands(new SumkDFT(await readHk('atom.hk'))); // 0.3
 */
export async function dftBands(sumk: SumkDFT, options?: SharedRunOptions): Promise<DftBands> {
  const run = readOptions(options, SHARED_RUN_OPTIONS, 'dftBands');
  const conditions = conditionsIn(sumk, run);
  const { data, beta } = conditions;
  refuseIfSetAside(data, 'bands');
  const { mu } = await runAsync(dftConditions({ ...conditions, mesh: new MatsubaraMesh(beta, 1), mu: 0 }));
  const pace = new Pace({ signal: run.signal });
  const energies: DftBands['energies'] = {};
  for (const spin of spinsOf(data.input)) {
    energies[spin] = [];
    for (let k = 0; data.bands && k < data.bands.nK; k++) {
      const { nOrbitals, hopping } = data.bands;
      const position = k * nOrbitals.shape[1] + storedSpin(data.input, spin);
      const h = corner(hopping, position, nOrbitals.data[position], nOrbitals.data[position]);
      const { eigenvalues } = eighSync(h.add(h.adjoint()).mul(0.5), { vectors: false, threads: 1 });
      energies[spin].push(eigenvalues.map((energy) => energy - mu));
      if (pace.isDue) await pace.rest('bands', k);
    }
  }
  return { chemicalPotential: mu, energies };
}
