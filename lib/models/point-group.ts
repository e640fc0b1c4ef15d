// The rotations and reflections that a finite crystal keeps: those of its infinite lattice that respect the
// boundaries and the twist, about the centre that keeps the most of them.
import type { Crystal } from './crystal';
import type { Keeps, Permutation } from './geometry';
import { combine, dot, grid, range, TWELFTHS, type UnitCell } from './unit-cells';

/** The image of each of the cell's vectors, in terms of those vectors. */
export type Isometry = number[][];

export interface PointOperation {
  readonly name: string;
  readonly isometry: Isometry;
  readonly permutation: Permutation;
}

function isometriesOf({ vectors }: UnitCell): Isometry[] {
  const overlap = (a: readonly number[], b: readonly number[]) => Math.round(2 * dot(a, b));
  const candidates = grid(vectors.map(() => [1, 0, -1]));
  const images = vectors.map((vector) =>
    candidates.filter(
      (image) => overlap(combine(vectors, image), combine(vectors, image)) === overlap(vector, vector),
    ),
  );
  return grid(images).filter((isometry) => {
    const turned = isometry.map((image) => combine(vectors, image));
    return turned.every((a, d) => turned.every((b, e) => overlap(a, b) === overlap(vectors[d], vectors[e])));
  });
}

function respectsBoundaries(isometry: Isometry, crystal: Crystal): boolean {
  const { directions, periods, phaseGradient } = crystal;
  const noise = 1e-12 * Math.max(...phaseGradient.map(Math.abs));
  return directions.every(
    ({ isPeriodic }, d) =>
      (!isPeriodic || crystal.isPeriod(combine(isometry, periods[d]))) &&
      Math.abs(dot(phaseGradient, isometry[d]) - phaseGradient[d]) <= noise,
  );
}

function orderOf(isometry: Isometry): number {
  let order = 1;
  for (let power = isometry; power.some((image, d) => image.some((x, e) => x !== Number(d === e))); order++) {
    power = power.map((image) => combine(isometry, image));
  }
  return order;
}

/** As crystallographers write it: the image of the point (x, y, z), such as '-y,x'. */
function nameOf(isometry: Isometry): string {
  const coordinate = (axis: number) =>
    isometry.map((image, d) => (image[axis] === 0 ? '' : (image[axis] < 0 ? '-' : '+') + 'xyz'[d])).join('');
  return isometry.map((_, axis) => coordinate(axis).replace(/^\+/, '')).join(',');
}

/** Along an open direction only the middle can be a centre. Along a periodic one, any of these places. */
function centresOf({ directions, coordinates }: Crystal, places: readonly number[]): number[][] {
  return grid(
    directions.map(({ isPeriodic }, d) =>
      isPeriodic ? places : [coordinates.reduce((sum, point) => sum + point[d], 0) / coordinates.length],
    ),
  );
}

function permutationOf(isometry: Isometry, centre: number[], crystal: Crystal): Permutation | undefined {
  const permutation: number[] = [];
  for (const point of crystal.coordinates) {
    const turned = combine(
      isometry,
      point.map((x, d) => x - centre[d]),
    );
    const site = crystal.siteAt(turned.map((x, d) => x + centre[d]));
    if (site < 0) return undefined;
    permutation.push(site);
  }
  return permutation;
}

/** Every operation but the identity, those of the highest order first. With `keeps`, those that it admits. */
export function pointGroupOf(crystal: Crystal, keeps?: Keeps): PointOperation[] {
  const isometries = isometriesOf(crystal.cell)
    .filter((isometry) => orderOf(isometry) > 1 && respectsBoundaries(isometry, crystal))
    .sort((a, b) => orderOf(b) - orderOf(a));
  // With right angles, centres lie at halves of a cell. A Hamiltonian with a larger cell may have its own in the next.
  const step = crystal.isHexagonal ? 1 : TWELFTHS / 2;
  const places = range(0, ((keeps ? 2 : 1) * TWELFTHS) / step).map((k) => k * step);
  let best: PointOperation[] = [];
  for (const centre of centresOf(crystal, places)) {
    const kept = isometries.flatMap((isometry) => {
      const permutation = permutationOf(isometry, centre, crystal);
      return permutation && (!keeps || keeps(permutation))
        ? { name: nameOf(isometry), isometry, permutation }
        : [];
    });
    if (kept.length > best.length) best = kept;
    if (best.length === isometries.length) break;
  }
  return best;
}

/** A few of the permutations of a small group that generate all of them. */
export function generatorsOf(permutations: Iterable<Permutation>, size: number): Permutation[] {
  const identity = range(0, size);
  const group = new Map<string, Permutation>([[identity.join(), identity]]);
  const generators: Permutation[] = [];
  for (const permutation of permutations) {
    if (group.has(permutation.join())) continue;
    generators.push(permutation);
    // The loop also visits the elements that it adds.
    for (const element of group.values()) {
      for (const generator of generators) {
        const product = element.map((site) => generator[site]);
        group.set(product.join(), product);
      }
    }
  }
  return generators;
}
