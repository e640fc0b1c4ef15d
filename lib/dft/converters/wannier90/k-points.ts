// The k-points of a mesh and of a path, in units of the reciprocal lattice vectors.
import type { NdArray } from '../../../io/nd-array';
import { readOptions } from '../../../runtime/options';
import { invalidArgument, requireArray, requireFinite, requireInteger } from '../../../runtime/validate';
import type { Conversion } from '../conversion';
import type { Hoppings } from './hoppings';

/** Straight lines through the Brillouin zone. Corner i is the k-point number i × `pointsPerSegment`. */
export interface KPath {
  /** The corners, in units of the reciprocal lattice vectors. A label only serves the caller's plot. */
  readonly points: readonly { readonly k: readonly number[]; readonly label?: string }[];
  /** Default: 50. */
  readonly pointsPerSegment?: number;
}

/** A parallelogram in k, in units of the reciprocal lattice vectors: k = centre + x·axes[0] + y·axes[1], for |x|, |y| ≤ 1/2. */
export interface KPlane {
  /** Default: Γ. */
  readonly centre?: readonly number[];
  /** Its two sides. Default: `[[1, 0, 0], [0, 1, 0]]`. */
  readonly axes?: readonly (readonly number[])[];
  /** Along each side, with both ends. y runs fastest. Default: 101. */
  readonly points?: number;
}

export interface Path {
  readonly corners: number[][];
  readonly steps: number;
}

export function requireTriple(value: unknown, name: string, read = requireFinite): number[] {
  if (!Array.isArray(value) || value.length !== 3) throw invalidArgument('three numbers', name, value);
  return Array.from(value, (entry, axis) => read(entry, `${name}[${axis}]`));
}

function requireKPoint(k: unknown, name: string): number[] {
  const components = requireTriple(k, name);
  if (components.every((component) => Math.abs(component) <= 1e6)) return components;
  throw invalidArgument('components up to 1e6 in size', name, k);
}

export function readPlane(kPlane: KPlane): Required<KPlane> {
  const {
    centre = [0, 0, 0],
    axes = [
      [1, 0, 0],
      [0, 1, 0],
    ],
    points = 101,
  } = readOptions(kPlane, ['centre', 'axes', 'points'], 'kPlane');
  const sides = requireArray(axes, 'kPlane.axes').map((axis, i) => requireKPoint(axis, `kPlane.axes[${i}]`));
  const [a, b] = sides;
  if (sides.length !== 2 || a.every((_, i) => a[i] * b[(i + 1) % 3] === b[i] * a[(i + 1) % 3]))
    throw invalidArgument('two vectors that are not parallel', 'kPlane.axes', axes);
  return {
    centre: requireKPoint(centre, 'kPlane.centre'),
    axes: sides,
    points: requireInteger(points, 'kPlane.points', 2, 1 << 15),
  };
}

export function planePoints(conversion: Conversion, { centre, axes, points }: Required<KPlane>): NdArray {
  const all = conversion.array([points * points, 3], 'real', 'The k-plane');
  for (let k = 0; k < points * points; k++) {
    const [x, y] = [Math.floor(k / points), k % points].map((step) => step / (points - 1) - 0.5);
    centre.forEach((middle, i) => (all.data[3 * k + i] = middle + x * axes[0][i] + y * axes[1][i]));
  }
  return all;
}

export function readPath(kPath: KPath): Path {
  const { points, pointsPerSegment = 50 } = readOptions(kPath, ['points', 'pointsPerSegment'], 'kPath');
  if (!Array.isArray(points) || points.length < 2 || points.length > 2 ** 16) {
    throw invalidArgument('an array of at least two points { k, label }', 'kPath.points', points);
  }
  const corners = requireArray<KPath['points'][number]>(points, 'kPath.points').map((point, i) => {
    const { k, label = '' } = readOptions(point, ['k', 'label'], `kPath.points[${i}]`);
    if (typeof label !== 'string') throw invalidArgument('a string', `kPath.points[${i}].label`, label);
    return requireKPoint(k, `kPath.points[${i}].k`);
  });
  return { corners, steps: requireInteger(pointsPerSegment, 'kPath.pointsPerSegment', 1) };
}

export function pathLength({ corners, steps }: Path): number {
  return (corners.length - 1) * steps + 1;
}

export function pathPoints(conversion: Conversion, path: Path): NdArray {
  const { corners, steps } = path;
  const points = conversion.array([pathLength(path), 3], 'real', 'The k-path');
  for (let k = 0; k < pathLength(path); k++) {
    const segment = Math.floor(k / steps);
    const [from, to = from] = corners.slice(segment, segment + 2);
    from.forEach((x, axis) => (points.data[3 * k + axis] = x + ((to[axis] - x) * (k % steps)) / steps));
  }
  return points;
}

/** k = (i1/n1, i2/n2, i3/n3), with i3 running fastest. */
export function meshPoints(conversion: Conversion, [n1, n2, n3]: readonly number[]): NdArray {
  const points = conversion.array([n1 * n2 * n3, 3], 'real', 'The k-mesh');
  const { data } = points;
  for (let k = 0; k < n1 * n2 * n3; k++) {
    data[3 * k] = Math.floor(k / (n2 * n3)) / n1;
    data[3 * k + 1] = (Math.floor(k / n3) % n2) / n2;
    data[3 * k + 2] = (k % n3) / n3;
  }
  return points;
}

/** n_a = 2 max(R_a) + 1. */
export function meshOfVectors({ vectors }: Hoppings): number[] {
  const farthest = [0, 0, 0];
  vectors.forEach((cell, at) => (farthest[at % 3] = Math.max(farthest[at % 3], cell)));
  return farthest.map((cell) => 2 * cell + 1);
}
