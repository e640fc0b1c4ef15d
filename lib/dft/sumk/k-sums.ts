// Every sum over k-points goes through `sumOverK`.
import { frequenciesOf } from '../../greens/meshes';
import { mirrored } from '../../greens/samples';
import { agree, type Blocks, mapValues, partOf, plus } from '../../greens/stacks';
import type { NdArray } from '../../io/nd-array';
import type { BandMatrices, KRange, Matrices, NativeLattice } from '../../runtime/addon';
import type { Plan } from '../../runtime/job';
import { requireMemory } from '../../runtime/native';
import type { DftInput, KohnShamBands, Shell } from '../data/types';
import { runKSum } from './k-shares';
import { type Conditions, fieldOn, type SelfEnergy, spinsOf, storedSpin } from './state';

/** The frequencies at which G is computed, with Σ of each inequivalent shell there. */
export interface Sampling {
  readonly frequencies: Float64Array;
  readonly sigma?: readonly Blocks[];
  /** With these, G is summed over the frequencies. */
  readonly weights?: Float64Array;
}

/** Shells with their projectors, [k, spin, shell, (radial function), orbital, band]. */
export interface Projection {
  readonly shells: readonly Shell[];
  readonly projectors: NdArray;
  readonly radialCounts?: NdArray;
}

/** tr X, and P X P† of each shell in the global frame. */
export interface Projected {
  readonly trace: Matrices;
  readonly shells: Matrices[];
}

export interface SpinSums {
  /** X = G at each frequency. */
  readonly greens: Projected;
  /** X = 1, and then X = H(k). */
  readonly moments: Projected;
}

export function correlatedProjection({ corrShells, projMat }: DftInput, projectors = projMat): Projection {
  return { shells: corrShells, projectors };
}

/** Whether Σ(−iω) = Σ(iω)†, so that G follows from the positive frequencies. */
export function isMirrorSymmetric({ mesh, shells }: SelfEnergy): boolean {
  if (mesh.kind !== 'matsubara') return false;
  return shells
    .flatMap(Object.values<Matrices>)
    .every((x) => agree(x, mirrored(mesh, partOf(x, mesh.count, mesh.size))));
}

/** All points of the mesh. */
export function wholeMesh({ mesh, sigma }: Conditions): Sampling {
  return { frequencies: frequenciesOf(mesh), sigma: sigma?.shells };
}

/** The points that must be computed, and how to fill the mesh from them. */
export function neededPoints(conditions: Conditions): Sampling & { complete: (x: Matrices) => Matrices } {
  const { mesh, sigma } = conditions;
  if (mesh.kind === 'real' || (sigma && !isMirrorSymmetric(sigma))) {
    return { ...wholeMesh(conditions), complete: (x) => x };
  }
  return {
    frequencies: frequenciesOf(mesh).subarray(2 * mesh.count),
    sigma: sigma?.shells.map((blocks) => mapValues(blocks, (x) => partOf(x, mesh.count, mesh.size))),
    complete: (x) => mirrored(mesh, x),
  };
}

function bandMatrices({ data, shape }: NdArray, spin: number): BandMatrices {
  const rows = shape.slice(2, -1).reduce((product, length) => product * length);
  return { data, spins: shape[1], spin, rows, cols: shape[shape.length - 1] };
}

/** What the core needs for G(k, z) of one spin. */
export function latticeOf(
  conditions: Conditions,
  sampling: Sampling,
  bands: KohnShamBands,
  spin: string,
): NativeLattice {
  const { data, frames, mu, dc } = conditions;
  const stored = storedSpin(data.input, spin);
  const { data: counts, shape } = bands.nOrbitals;
  const { sigma } = sampling;
  const shift = mu + fieldOn(conditions, spin);
  return {
    bandCounts: new Uint32Array(bands.nK).map((_, k) => counts[k * shape[1] + stored]),
    hamiltonians: bandMatrices(bands.hopping, stored),
    projectors: bandMatrices(bands.projMat, stored),
    frequencies: sampling.frequencies.map((part, i) => (i % 2 ? part : part + shift)),
    selfEnergies: !sigma
      ? []
      : data.input.corrToInequiv.map((inequivalent, shell) => {
          const local = dc ? plus(sigma[inequivalent][spin], -1, dc[shell][spin]) : sigma[inequivalent][spin];
          const { dim, data: values } = frames.toGlobal(shell, local);
          return { dim, data: values, firstRow: shell * bands.projMat.shape[3] };
        }),
  };
}

function targetsOf({ shells, projectors: { shape }, radialCounts }: Projection) {
  const [mostRadial, largestDim] = radialCounts ? shape.slice(3) : [1, shape[3]];
  return shells.map(({ dim }, shell) => ({
    dim,
    firstRows: new Uint32Array(radialCounts?.data[shell] ?? 1).map(
      (_, r) => (shell * mostRadial + r) * largestDim,
    ),
  }));
}

function haveEqualSpins({ data: { input }, hField, dc }: Conditions, { sigma }: Sampling): boolean {
  if (input.SP || input.SO || hField !== 0) return false;
  return !sigma || [...sigma, ...(dc ?? [])].every(({ up, down }) => agree(up, down));
}

/**
 * The sums over the Brillouin zone for each spin, before any symmetrization. With `path`, each of its k-points
 * keeps its own result instead.
 */
export function* sumOverK(
  conditions: Conditions,
  sampling: Sampling,
  projection?: Projection,
  path?: { readonly bands: KohnShamBands; readonly range: KRange },
): Plan<Record<string, SpinSums>> {
  const { input } = conditions.data;
  const { bands, range } = path ?? { bands: input, range: { begin: 0, end: input.nK } };
  const targets = projection ? targetsOf(projection) : [];
  const projected = ([trace, ...rest]: readonly Float64Array[]): Projected => ({
    trace: { dim: 1, data: trace },
    shells: rest.map((data, shell) => ({ dim: targets[shell].dim, data })),
  });
  const copied = [bands.hopping, bands.projMat, projection?.projectors].map(
    (array) => array?.data.byteLength ?? 0,
  );
  const sums: Record<string, SpinSums> = {};
  for (const spin of spinsOf(input)) {
    if (spin === 'down' && haveEqualSpins(conditions, sampling)) return { ...sums, down: sums.up };
    const problem = {
      lattice: latticeOf(conditions, sampling, bands, spin),
      projection: projection && {
        projectors: bandMatrices(projection.projectors, storedSpin(input, spin)),
        targets,
      },
      weights: path ? undefined : input.bzWeights.data,
      pointWeights: sampling.weights,
    };
    const share = (range.end - range.begin) / bands.nK / problem.lattice.hamiltonians.spins;
    const sampled = problem.lattice.selfEnergies.reduce(
      (sum, { data }) => sum + data.byteLength,
      sampling.frequencies.byteLength,
    );
    requireMemory(sampled + share * copied.reduce((a, b) => a + b), 'The sum over k-points');
    const { greens, moments } = yield* runKSum(problem, range, conditions);
    sums[spin] = { greens: projected(greens), moments: projected(moments) };
  }
  return sums;
}
