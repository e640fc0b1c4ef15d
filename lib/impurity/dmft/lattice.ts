import { inspect } from 'node:util';
import type { GreensFunction } from '../../greens/greens-function';
import type { FrequencyMesh } from '../../greens/meshes';
import type { MatrixValue } from '../../greens/samples';
import type { Matrix } from '../../linalg/matrix';
import type { Numbers } from '../../linalg/numbers';
import { FockspaceError } from '../../runtime/errors';
import { runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { RUN_OPTIONS } from '../../runtime/run-options';
import { requireBoolean, requireFinite, requireInteger } from '../../runtime/validate';
import {
  type Bands,
  betheBands,
  type BetheOptions,
  densityBands,
  type DensityOfStatesOptions,
  hamiltonianBands,
  type HamiltoniansOptions,
} from './bands';
import {
  betheHybridization,
  inverseLocators,
  type LatticeSumOptions,
  localMatrix,
  readSiteFunctions,
  type SiteFunctions,
  sumOverLattice,
} from './lattice-sum';

/**
 * The whole one-body Hamiltonian of a lattice, local part included, as DMFT needs it.
 *
 * @example
 * const sigma = GreensFunction.frequency(new RealMesh(-2, 2, 401, 0.01), 2).mul(0);
 * const [g] = await DmftLattice.bethe(1).greensFunction(sigma); // a semicircle for each spin
 */
export class DmftLattice {
  /** The number of orbitals of a site. */
  readonly orbitals: number;
  /** The number of inequivalent sites. */
  readonly sites: number;
  /** @internal */
  readonly bands: Bands;

  private constructor(bands: Bands) {
    if (!(bands as Bands | undefined)?.hopping) {
      const makers = 'DmftLattice.bethe, fromDensityOfStates or fromHamiltonians';
      throw new FockspaceError('INVALID_ARGUMENT', `Make a lattice with ${makers}.`);
    }
    this.bands = bands;
    this.orbitals = bands.orbitals;
    this.sites = bands.local.length;
    Object.freeze(this);
  }

  /**
   * ρ(ε) = 2√(D² − ε²) / (πD²), with one half bandwidth D for each orbital.
   *
   * @example
   * DmftLattice.bethe([1, 0.5], { local: [[0.1, 0], [0, -0.1]] });
   */
  static bethe(halfBandwidth: number | Numbers, options?: BetheOptions): DmftLattice {
    return new DmftLattice(betheBands(halfBandwidth, options));
  }

  /**
   * From ρ(ε) on an ascending grid. It is integrated by the trapezoidal rule, and normalized to 1.
   *
   * @example
   * const energies = Array.from({ length: 1001 }, (_, k) => k / 500 - 1);
   * DmftLattice.fromDensityOfStates(energies, energies.map(() => 0.5));
   */
  static fromDensityOfStates(
    energies: Numbers,
    density: Numbers,
    options?: DensityOfStatesOptions,
  ): DmftLattice {
    return new DmftLattice(densityBands(energies, density, options));
  }

  /**
   * From H(k) at each k-point, with rows site after site. A finite cluster has one k-point.
   *
   * @example
   * DmftLattice.fromHamiltonians(Array.from({ length: 200 }, (_, k) => -2 * Math.cos((Math.PI * k) / 100)));
   */
  static fromHamiltonians(hamiltonians: readonly MatrixValue[], options?: HamiltoniansOptions): DmftLattice {
    return new DmftLattice(hamiltonianBands(hamiltonians, options));
  }

  /** h = Σ_k w_k H(k) on an inequivalent site, with both spins, or with `pairing` as a Nambu matrix. */
  localHamiltonian(options?: { readonly site?: number; readonly pairing?: boolean }): Matrix {
    const { site = 0, pairing = false } = readOptions(options, ['site', 'pairing'], 'localHamiltonian');
    return localMatrix(
      this.bands,
      requireInteger(site, 'site', 0, this.sites - 1),
      requireBoolean(pairing, 'pairing'),
    );
  }

  /** G(z) = Σ_k w_k [z + μ − H(k) − Σ(z)]⁻¹ on each inequivalent site. */
  async greensFunction<M extends FrequencyMesh>(
    sigma: SiteFunctions<M>,
    options?: LatticeSumOptions,
  ): Promise<GreensFunction<M>[]> {
    return (await this.sum(sigma, options, 'greensFunction')).local;
  }

  /** Δ(z) = z + μ − h − Σ(z) − G(z)⁻¹ on each inequivalent site: what its bath should imitate. */
  async hybridization<M extends FrequencyMesh>(
    sigma: SiteFunctions<M>,
    options?: LatticeSumOptions,
  ): Promise<GreensFunction<M>[]> {
    const { zetas, local, pairing } = await this.sum(sigma, options, 'hybridization');
    if (this.bands.isBethe) return betheHybridization(this.bands, local, pairing);
    return zetas.map((zeta, site) => zeta.sub(local[site].inverse()));
  }

  /** @internal */
  [inspect.custom](): string {
    const kind = this.bands.isBethe ? 'Bethe' : `${this.bands.weights.length} points`;
    return `DmftLattice(${kind}, orbitals: ${this.orbitals}, sites: ${this.sites})`;
  }

  private async sum<M extends FrequencyMesh>(
    sigma: SiteFunctions<M>,
    options: LatticeSumOptions | undefined,
    owner: string,
  ) {
    const known = ['chemicalPotential', 'pairing', ...RUN_OPTIONS] as const;
    const { chemicalPotential = 0, pairing = false, ...run } = readOptions(options, known, owner);
    const zetas = inverseLocators(
      this.bands,
      readSiteFunctions(this.bands, sigma, 'sigma'),
      requireFinite(chemicalPotential, 'chemicalPotential'),
      requireBoolean(pairing, 'pairing'),
    );
    return { zetas, pairing, local: await runAsync(sumOverLattice(this.bands, zetas, pairing, run)) };
  }
}
