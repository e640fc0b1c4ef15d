// The three kinds of lattice, each read into one form: a local matrix for each site, and the hopping.
import { allocateMatrices, type MatrixValue } from '../../greens/samples';
import { largestOf } from '../../linalg/doubles';
import { type Numbers, requireNumbers } from '../../linalg/numbers';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import {
  invalidArgument,
  requireArray,
  requireBoolean,
  requireChoice,
  requireInteger,
  requirePositive,
} from '../../runtime/validate';
import { BASES, type CellMatrices, type LatticeBasis, readHermitian, withSpinors } from './spinors';

/** The options of `DmftLattice.bethe`. */
export interface BetheOptions {
  /** The one-body Hamiltonian of a site, without the chemical potential. Default: 0. */
  readonly local?: MatrixValue;
  /** The rows of `local`. Default: `'orbital'`. */
  readonly basis?: LatticeBasis;
  /** Two inequivalent sublattices, as for an antiferromagnet. Default: false. */
  readonly bipartite?: boolean;
}

/** The options of `DmftLattice.fromDensityOfStates`. */
export interface DensityOfStatesOptions extends BetheOptions {
  /** One orbital for each entry, whose band has the energies times that factor. Default: `[1]`. */
  readonly scales?: Numbers;
}

/** The options of `DmftLattice.fromHamiltonians`. */
export interface HamiltoniansOptions {
  /** The weight of each k-point, in any normalization. Default: all equal. */
  readonly weights?: Numbers;
  /** For each site of the cell, which inequivalent site it is, counted from 0. Default: `[0]`. */
  readonly sites?: readonly number[];
  /** The rows of each site. Default: `'orbital'`. */
  readonly basis?: LatticeBasis;
}

export interface Bands {
  readonly isBethe: boolean;
  readonly orbitals: number;
  /** For each site of the cell, which inequivalent site it is. */
  readonly kinds: Uint32Array;
  /** For each inequivalent site. */
  readonly local: readonly CellMatrices[];
  /** H(k) without the local part, or the one hopping matrix of the Bethe lattice. */
  readonly hopping: CellMatrices;
  readonly weights: Float64Array;
}

export function betheBands(halfBandwidth: number | Numbers, options?: BetheOptions): Bands {
  const given = readOptions(options, ['local', 'basis', 'bipartite'], 'DmftLattice.bethe');
  const widths = readFactors(
    typeof halfBandwidth === 'number' ? [halfBandwidth] : halfBandwidth,
    'halfBandwidth',
  );
  widths.forEach((width) => requirePositive(width, 'halfBandwidth'));
  return { ...scaledBands(Float64Array.of(0.5), Float64Array.of(1), widths, given), isBethe: true };
}

export function densityBands(energies: Numbers, density: Numbers, options?: DensityOfStatesOptions): Bands {
  const known = ['local', 'basis', 'bipartite', 'scales'] as const;
  const { scales = [1], ...given } = readOptions(options, known, 'DmftLattice.fromDensityOfStates');
  const grid = requireNumbers(energies, 'energies');
  if (grid.length < 2 || grid.some((energy, k) => k > 0 && energy <= grid[k - 1])) {
    throw invalidArgument('two or more ascending numbers', 'energies', energies);
  }
  const trapezoids = normalized(density, grid.length, 'density').map(
    (value, k) => value * ((grid[k + 1] ?? grid[k]) - (grid[k - 1] ?? grid[k])),
  );
  const weights = normalized(trapezoids, grid.length, 'density');
  const bands = scaledBands(grid, weights, readFactors(scales, 'scales'), given);
  return withLocalPartMoved(bands);
}

export function hamiltonianBands(hamiltonians: readonly MatrixValue[], options?: HamiltoniansOptions): Bands {
  const given = readOptions(options, ['weights', 'sites', 'basis'], 'DmftLattice.fromHamiltonians');
  const list = requireArray(hamiltonians, 'hamiltonians');
  const { weights = list.map(() => 1), sites = [0], basis = 'orbital' } = given;
  const { dim } = readHermitian(list[0], 'hamiltonians[0]');
  const hopping = { ...allocateMatrices(list.length, dim), basis: requireChoice(basis, 'basis', BASES) };
  list.forEach((h, k) =>
    hopping.data.set(readHermitian(h, `hamiltonians[${k}]`, dim).data, 2 * k * dim * dim),
  );

  const kinds = Uint32Array.from(requireArray(sites, 'sites'), (kind) =>
    requireInteger(kind, 'sites', 0, dim - 1),
  );
  const count = new Set(kinds).size;
  if (count === 0 || kinds.some((kind) => kind >= count)) {
    throw invalidArgument('numbers from 0 that leave none out', 'sites', sites);
  }
  const components = basis === 'orbital' ? 1 : 2;
  const orbitals = dim / kinds.length / components;
  if (!Number.isInteger(orbitals)) {
    const expected = `a multiple of ${components * kinds.length}, for ${kinds.length} sites in the basis '${basis}',`;
    throw invalidArgument(expected, 'the size of H(k)', dim);
  }
  const local = Array.from({ length: count }, () => ({
    ...allocateMatrices(1, components * orbitals),
    basis,
  }));
  const shares = normalized(weights, list.length, 'weights');
  return withLocalPartMoved({ isBethe: false, orbitals, kinds, local, hopping, weights: shares });
}

/** Orbital a hops with energies[k] · scales[a], to its own site or to the other sublattice. */
function scaledBands(
  energies: Float64Array,
  weights: Float64Array,
  scales: Float64Array,
  options: BetheOptions,
): Bands {
  const { local = 0, basis = 'orbital', bipartite = false } = options;
  const kinds = Uint32Array.from(requireBoolean(bipartite, 'bipartite') ? [0, 1] : [0]);
  const [orbitals, dim] = [scales.length, scales.length * kinds.length];
  const hopping = { ...allocateMatrices(energies.length, dim), basis: 'orbital' as const };
  energies.forEach((energy, k) => {
    for (let row = 0; row < dim; row++) {
      hopping.data[2 * ((k * dim + row) * dim + ((row + orbitals) % dim))] = energy * scales[row % orbitals];
    }
  });
  const size = requireChoice(basis, 'basis', BASES) === 'orbital' ? orbitals : 2 * orbitals;
  const { data } = readHermitian(local, 'local', size);
  const sites = Array.from(kinds, () => ({ dim: size, data: data.slice(), basis }));
  return { isBethe: false, orbitals, kinds, local: sites, hopping, weights };
}

/** Moves Σ_k w_k H(k) of each site from the hopping to the local part, so that Δ vanishes at large z. */
function withLocalPartMoved(bands: Bands): Bands {
  const { kinds, hopping, weights, orbitals } = bands;
  const [size, scale] = [hopping.dim / kinds.length, largestOf(hopping.data)];
  const position = (site: number, k: number, e: number) =>
    2 * ((k * hopping.dim + site * size + Math.floor(e / (2 * size))) * hopping.dim + site * size) +
    (e % (2 * size));
  const meanOf = (site: number) =>
    new Float64Array(2 * size * size)
      .map((_, e) => weights.reduce((sum, weight, k) => sum + weight * hopping.data[position(site, k, e)], 0))
      .map((mean) => (Math.abs(mean) > 1e-13 * scale ? mean : 0));
  const means = Array.from(kinds, (_, site) => meanOf(site));
  kinds.forEach((kind, site) => {
    const first = kinds.indexOf(kind);
    if (means[site].some((mean, e) => Math.abs(mean - means[first][e]) > 1e-5 * scale)) {
      const cause = `Sites ${first} and ${site} of the cell have different local Hamiltonians`;
      throw new FockspaceError('INVALID_ARGUMENT', `${cause}. Give them different numbers in sites.`);
    }
    means[first].forEach((mean, e) =>
      weights.forEach((_, k) => (hopping.data[position(site, k, e)] -= mean)),
    );
  });
  const local = bands.local.map((given, kind) => {
    const mean = { dim: size, data: means[kinds.indexOf(kind)], basis: hopping.basis };
    const { data } = given.basis === mean.basis ? mean : withSpinors(mean, orbitals, given.basis === 'nambu');
    return { ...given, data: given.data.map((value, e) => value + data[e]) };
  });
  return { ...bands, local };
}

function readFactors(factors: Numbers, name: string): Float64Array {
  const list = requireNumbers(factors, name);
  if (list.length > 0) return list;
  throw invalidArgument('a number for each orbital', name, factors);
}

function normalized(values: Numbers, count: number, name: string): Float64Array {
  const list = requireNumbers(values, name);
  const total = list.reduce((sum, value) => sum + value, 0);
  if (list.length === count && total > 0 && total < Infinity && list.every((value) => value >= 0)) {
    return list.map((value) => value / total);
  }
  throw invalidArgument(`${count} numbers, none negative and not all 0,`, name, values);
}
