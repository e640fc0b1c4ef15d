// N(k) = 1/2 + (1/β) Σ_n G(k, iω_n) in the space of the bands, less that of DFT. A DFT code needs the difference to
// update its charge density, and Σ_k w tr H(k) ΔN(k) is the band part of the correction to its total energy.
import { type MatsubaraMesh, requireKind } from '../../greens/meshes';
import { hermitianPart, mapValues, partOf, plus, stackOf } from '../../greens/stacks';
import { NdArray } from '../../io/nd-array';
import { allocateDoubles } from '../../linalg/doubles';
import { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import { range } from '../../runtime/range';
import { requireChoice } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { refuseIfSetAside } from '../data/side-data';
import type { DftData, DftInput } from '../data/types';
import { findChemicalPotential } from './chemical-potential';
import { checkTolerance, type DensityOptions, MATSUBARA_TOLERANCE, matsubaraSampling } from './densities';
import { corner } from './folding';
import { type Projection, sumOverK } from './k-sums';
import { type Conditions, storedSpin } from './state';

/** In electrons: how far the stored occupations may be from N before the band energy depends on its zero. */
const CHARGE_TOLERANCE = 0.01;
/** The k-points are taken in pieces of about this many matrix elements. */
const ELEMENTS_AT_ONCE = 1 << 14;

/** The options of `calcDensityCorrection`. */
export interface DensityCorrectionOptions extends DensityOptions {
  /**
   * The occupations of DFT: those `'stored'` in `misc.dftFermiWeights`, or the `'fermi'` function of H(k) at this β with
   * as many electrons as N has. Default: the stored ones, if there are any and H(k) is diagonal.
   */
  readonly reference?: 'stored' | 'fermi';
}

/** The matrices are in the basis of H(k), by spin and k-point. */
export interface DensityCorrection {
  /** N_ij(k) = ⟨c†_j c_i⟩ */
  readonly density: Record<string, Matrix[]>;
  /** ΔN(k) = N(k) − N_DFT(k) */
  readonly correction: Record<string, Matrix[]>;
  /** Σ_k w tr ΔN(k), by spin. */
  readonly electrons: Record<string, number>;
  /** Σ_k w tr H(k) ΔN(k), over both spins, in eV for each unit cell. */
  readonly bandEnergy: number;
  readonly reference: 'stored' | 'fermi';
}

type BandMatrices = Record<string, Matrix[]>;

export function* densityCorrection(
  conditions: Conditions,
  { reference: wanted, tolerance }: DensityCorrectionOptions,
): Plan<DensityCorrection> {
  const mesh = requireKind(conditions.mesh, ['matsubara'], 'calcDensityCorrection');
  checkTolerance(tolerance);
  const reference = referenceOf(conditions.data, wanted);
  const { input, misc } = conditions.data;
  const overZone = (values: number[]) => values.reduce((sum, x, k) => sum + input.bzWeights.data[k] * x, 0);
  const electronsIn = (matrices: BandMatrices) =>
    mapValues(matrices, (list) => overZone(list.map((n) => n.trace().re)));

  const density = yield* bandDensities(conditions, mesh, tolerance ?? MATSUBARA_TOLERANCE);
  let ofDft: BandMatrices;
  if (reference === 'stored') {
    ofDft = storedOccupations(input, misc?.dftFermiWeights as NdArray, density);
  } else {
    const free = yield* dftConditions(conditions, totalOf(electronsIn(density)));
    ofDft = yield* bandDensities(free, mesh, MATSUBARA_TOLERANCE);
  }
  const correction = mapValues(density, (list, spin) => list.map((n, k) => n.sub(ofDft[spin][k])));
  const energies = mapValues(correction, (list, spin) =>
    overZone(
      list.map((n, k) => n.mul(corner(input.hopping, positionOf(input, k, spin), n.rows, n.rows)).trace().re),
    ),
  );
  const electrons = electronsIn(correction);
  warnIfCharged(totalOf(electrons));
  return { density, correction, electrons, bandEnergy: totalOf(energies), reference };
}

/** Those of DFT: without Σ and the field, and at the μ that gives this many electrons, or else those of the data. */
export function* dftConditions(conditions: Conditions, density?: number): Plan<Conditions> {
  const free = { ...conditions, sigma: undefined, dc: undefined, hField: 0 };
  return { ...free, mu: yield* findChemicalPotential(free, { density, precision: 1e-10 }) };
}

function totalOf(bySpin: Record<string, number>): number {
  return Object.values(bySpin).reduce((sum, x) => sum + x);
}

function positionOf(input: DftInput, k: number, spin: string): number {
  return k * input.nOrbitals.shape[1] + storedSpin(input, spin);
}

function referenceOf(data: DftData, wanted: unknown): 'stored' | 'fermi' {
  if (wanted !== undefined && requireChoice(wanted, 'reference', ['stored', 'fermi']) === 'fermi')
    return 'fermi';
  refuseIfSetAside(data, 'misc.dftFermiWeights');
  const { data: parts, shape } = data.input.hopping;
  const isOnDiagonal = (at: number) => ((at >> 1) % shape[2] ** 2) % (shape[2] + 1) === 0;
  const hasEnough = (data.misc?.dftFermiWeights?.shape[2] ?? 0) >= shape[2];
  if (hasEnough && parts.every((part, at) => Math.abs(part) < 1e-8 || isOnDiagonal(at))) return 'stored';
  if (wanted === undefined) return 'fermi';
  const cause = hasEnough ? 'H(k) is not in the basis of the bands' : 'the data have none for these bands';
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The occupations of DFT cannot be taken from misc.dftFermiWeights: ${cause}. Use the reference 'fermi'.`,
  );
}

function storedOccupations(input: DftInput, { data, shape }: NdArray, like: BandMatrices): BandMatrices {
  return mapValues(like, (list, spin) =>
    list.map(({ rows }, k) => {
      const diagonal = allocateDoubles(rows * rows, 'The occupations');
      for (const i of range(rows))
        diagonal[i * (rows + 1)] = data[2 * (positionOf(input, k, spin) * shape[2] + i)];
      return Matrix.wrap(rows, rows, diagonal, false);
    }),
  );
}

/** One shell that is the bands themselves. */
function allBands({ hopping: { shape } }: DftInput): Projection {
  const [nK, spins, most] = shape;
  const projectors = new NdArray([nK, spins, 1, most, most], { type: 'complex' });
  for (let row = 0; row < nK * spins * most; row++) projectors.data[2 * (row * most + (row % most))] = 1;
  return { shells: [{ atom: 0, sort: 0, l: 0, dim: most }], projectors };
}

function* bandDensities(conditions: Conditions, mesh: MatsubaraMesh, tolerance: number): Plan<BandMatrices> {
  const { input } = conditions.data;
  const [sampling, projection] = [matsubaraSampling(conditions, mesh, tolerance), allBands(input)];
  const most = projection.shells[0].dim;
  const piece = Math.max(64, Math.ceil(ELEMENTS_AT_ONCE / most ** 2));
  const densities: BandMatrices = {};
  for (let begin = 0; begin < input.nK; begin += piece) {
    const end = Math.min(input.nK, begin + piece);
    const sums = yield* sumOverK(conditions, sampling, projection, { bands: input, range: { begin, end } });
    for (const [spin, { greens }] of Object.entries(sums)) {
      const all = hermitianPart(plus(greens.shells[0], 0.5, stackOf(Matrix.identity(most))));
      for (let k = begin; k < end; k++) {
        const count = input.nOrbitals.data[positionOf(input, k, spin)];
        const padded = new NdArray([most, most], { type: 'complex', data: partOf(all, k - begin).data });
        (densities[spin] ??= []).push(corner(padded, 0, count, count));
      }
    }
  }
  return densities;
}

function warnIfCharged(excess: number): void {
  if (Math.abs(excess) <= CHARGE_TOLERANCE) return;
  warn(
    'INCONSISTENT_INPUT',
    `The bands hold ${excess.toFixed(3)} electrons more than the stored occupations of DFT, so the correction is not ` +
      "neutral, and its band energy depends on the zero of energy. Call calcMu first, or use the reference 'fermi'.",
  );
}
