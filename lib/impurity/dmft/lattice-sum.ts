// The self-consistency condition: from Σ of each inequivalent site to its local G and to its Δ.
import { GreensFunction } from '../../greens/greens-function';
import { type FrequencyMesh, type MatsubaraMesh, requireKind, requireSameMesh } from '../../greens/meshes';
import { allocateMatrices, matrixAt, mirrored, readValue, requireSameDim } from '../../greens/samples';
import { largestOf } from '../../linalg/doubles';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { job, type Plan } from '../../runtime/job';
import { native, requireMemory } from '../../runtime/native';
import type { RunOptions } from '../../runtime/run-options';
import { invalidArgument, requireArray } from '../../runtime/validate';
import type { Bands } from './bands';
import { withSpinors } from './spinors';

/** The options of the sums over a lattice. */
export interface LatticeSumOptions extends RunOptions {
  /** Default: 0. */
  readonly chemicalPotential?: number;
  /** Whether the functions are Nambu matrices. Default: false. */
  readonly pairing?: boolean;
}

/** One function for each inequivalent site. With only one, the list may be left out. */
export type SiteFunctions<M extends FrequencyMesh> = GreensFunction<M> | readonly GreensFunction<M>[];

export function readSiteFunctions<M extends FrequencyMesh>(
  { local, orbitals }: Bands,
  functions: SiteFunctions<M>,
  name: string,
): GreensFunction<M>[] {
  const list = Array.isArray(functions)
    ? requireArray<GreensFunction<M>>(functions, name)
    : [functions as GreensFunction<M>];
  if (list.length !== local.length || !list.every((g) => g instanceof GreensFunction)) {
    throw invalidArgument(
      `${local.length} GreensFunction, one for each inequivalent site,`,
      name,
      functions,
      "Put a solution's sigma on a mesh with on(mesh).",
    );
  }
  for (const { mesh, dim } of list) {
    requireSameMesh(list[0].mesh, requireKind(mesh, ['matsubara', 'real'], 'A sum over the lattice'));
    requireSameDim(2 * orbitals, dim, `${name}, which has both spins,`);
  }
  return list;
}

export function localMatrix({ local, orbitals }: Bands, site: number, pairing: boolean): Matrix {
  if (pairing && local[site].basis === 'orbital' && matrixAt(local[site], 0).isComplex) {
    const remedy = "Give the matrices in the basis 'nambu'";
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `A complex local Hamiltonian breaks time reversal. ${remedy}.`,
    );
  }
  return matrixAt(withSpinors(local[site], orbitals, pairing), 0);
}

/** ζ = z + μ − h − Σ of each site. */
export function inverseLocators<M extends FrequencyMesh>(
  bands: Bands,
  sigmas: readonly GreensFunction<M>[],
  chemicalPotential: number,
  pairing: boolean,
): GreensFunction<M>[] {
  const { orbitals } = bands;
  const mu = { ...readValue(chemicalPotential, 'chemicalPotential', orbitals), basis: 'orbital' as const };
  const z = GreensFunction.frequency(sigmas[0].mesh, 2 * orbitals);
  const shifted = z.add(matrixAt(withSpinors(mu, orbitals, pairing), 0));
  return sigmas.map((sigma, site) => shifted.sub(localMatrix(bands, site, pairing)).sub(sigma));
}

export function* sumOverLattice<M extends FrequencyMesh>(
  bands: Bands,
  zetas: readonly GreensFunction<M>[],
  pairing: boolean,
  options: RunOptions,
): Plan<GreensFunction<M>[]> {
  const { mesh, dim } = zetas[0];
  const half = zetas.every(hasMirrorSymmetry) ? (mesh as MatsubaraMesh) : undefined;
  const points = half?.count ?? mesh.size;
  const length = 2 * points * dim * dim;
  const zeta = allocateMatrices(zetas.length * points, dim).data;
  zetas.forEach(({ data }, site) => zeta.set(data.subarray(-length), site * length));
  const hamiltonians = withSpinors(bands.hopping, bands.orbitals, pairing).data;
  requireMemory(zeta.byteLength + hamiltonians.byteLength, 'The sum over the lattice');
  const problem = { dim, points, kinds: bands.kinds, zeta, hamiltonians, weights: bands.weights };
  const sums = yield* job((control) => native.latticeSum(problem, bands.isBethe, control), options);
  return zetas.map((_, site) => {
    const values = { dim, data: sums.subarray(site * length, (site + 1) * length) };
    return GreensFunction.wrap({ mesh, ...(half ? mirrored(half, values) : values) });
  });
}

/** Δ = t G t, with the G of the other sublattice if there are two. */
export function betheHybridization<M extends FrequencyMesh>(
  { hopping, orbitals, kinds }: Bands,
  greensFunctions: readonly GreensFunction<M>[],
  pairing: boolean,
): GreensFunction<M>[] {
  const dim = 2 * orbitals;
  const whole = matrixAt(withSpinors(hopping, orbitals, pairing), 0).toArray();
  const t = whole.slice(0, dim).map((row) => row.slice(-dim));
  return greensFunctions.map((_, site) => greensFunctions[kinds.length - 1 - site].transform(t));
}

/** Whether ζ(−iω) = ζ(iω)†, which halves the work. */
function hasMirrorSymmetry(zeta: GreensFunction<FrequencyMesh>): boolean {
  const { mesh, dim, data } = zeta;
  if (mesh.kind !== 'matsubara') return false;
  const image = mirrored(mesh, { dim, data: data.subarray(-2 * mesh.count * dim * dim) });
  return native.greensDistance(zeta, image) <= 1e-13 * largestOf(data);
}
