// A Lanczos run converges quickly on the Matsubara axis and slowly near the real one. So poles are computed for
// the former, and again for any other region once a value there is asked for.
import { frequenciesOf, type Mesh, type RealMesh, type Statistics } from '../../greens/meshes';
import type { Complex } from '../../linalg/complex';
import { ComplexArray } from '../../linalg/complex-array';
import type { Communicator } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { type Plan, runSync } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import type { SpectrumOptions } from '../../solvers/accuracy';
import type { Poles } from '../../solvers/poles';
import type { PoleSource } from './functions';
import type { Settings } from './options';

interface Approximation {
  readonly poles: Poles[][];
  /** As `Poles.errorAt`, for the worst element. */
  readonly errorAt: (z: Complex) => number;
}

export interface PoleRecipe {
  readonly statistics: Statistics;
  readonly approximate: (
    frequencies: Complex[],
    options: SpectrumOptions,
    comm?: Communicator,
  ) => Plan<Approximation>;
}

/** A region near the real axis reaches this many times its distance from the axis to either side. */
const REACH = 128;
const REGIONS_KEPT = 8;

/** `comm` serves the first poles only: later ones are computed by whichever rank asks for them. */
export function* lanczosPoles(
  recipe: PoleRecipe,
  settings: Settings,
  run: RunOptions,
  comm: Communicator | undefined,
): Plan<PoleSource> {
  const { beta, broadening, tolerance, maxIterations, resources } = settings;
  const lowest = { re: 0, im: Math.PI / beta };
  const approximate = (points: Complex[], options: SpectrumOptions, ranks?: Communicator) =>
    recipe.approximate([lowest, ...points], { tolerance, maxIterations, ...options }, ranks);
  const first = yield* approximate([], { broadening, ...run }, comm);
  const limit = Math.max(1e-9, 10 * tolerance);
  const regions = new Map<string, Poles[][]>();

  const hasConvergedAt = (points: Complex[]) => points.every((z) => first.errorAt(z) <= limit);
  const remember = (key: string, poles: Poles[][]) => {
    regions.set(key, poles);
    if (regions.size > REGIONS_KEPT) regions.delete([...regions.keys()][0]);
    return poles;
  };
  // The result depends on the points alone, not on what was asked before.
  const polesFor = (points: Complex[], key: string, region: () => Complex[]): Poles[][] => {
    if (hasConvergedAt(points)) return first.poles;
    return regions.get(key) ?? remember(key, runSync(approximate(region(), resources)).poles);
  };
  return {
    poles: first.poles,
    polesAt(z) {
      const { key, points } = regionAround(z);
      return polesFor([z], key, points);
    },
    polesOn(mesh) {
      if (mesh.kind !== 'real') requireMatching(mesh, recipe.statistics, settings);
      const points = mesh.kind === 'real' ? pointsOf(mesh) : [{ re: 0, im: Math.PI / mesh.beta }];
      return polesFor(points, mesh.toString(), () => points);
    },
    *prepare(mesh, { comm: ranks, ...later }) {
      const points = pointsOf(mesh);
      if (!hasConvergedAt(points))
        remember(mesh.toString(), (yield* approximate(points, later, ranks)).poles);
    },
  };
}

function pointsOf(mesh: RealMesh): Complex[] {
  return [...ComplexArray.wrap(frequenciesOf(mesh))];
}

export function largestError(poles: readonly Poles[], z: Complex): number {
  return poles.reduce((largest, element) => Math.max(largest, element.errorAt(z)), 0);
}

/** A stretch of a line below z, which serves the neighbours of z too. */
function regionAround({ re, im }: Complex): { key: string; points: () => Complex[] } {
  const height = 2 ** Math.floor(Math.log2(Math.abs(im)));
  const centre = 2 * REACH * height * Math.round(re / (2 * REACH * height));
  if (!Number.isFinite(centre)) return { key: `point ${re} ${im}`, points: () => [{ re, im }] };
  return {
    key: `line ${centre} ${height}`,
    points: () =>
      Array.from({ length: 4 * REACH + 1 }, (_, k) => ({
        re: centre + (k / 2 - REACH) * height,
        im: height,
      })),
  };
}

function requireMatching(
  mesh: Exclude<Mesh, { kind: 'real' }>,
  statistics: Statistics,
  { beta, zeroTemperature }: Settings,
): void {
  if (mesh.statistics !== statistics) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The function is ${statistics}ic, but ${mesh.toString()} is not. Give the mesh { statistics: '${statistics}' }.`,
    );
  }
  if (mesh.beta === beta || (zeroTemperature && statistics === 'fermion')) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The solution has beta = ${beta}, but the mesh has ${mesh.beta}. Use one beta for both.`,
  );
}
