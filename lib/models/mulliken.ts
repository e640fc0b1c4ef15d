// Mulliken's names for the irreps of a group of rotations and reflections in space.
//   A, B      one-dimensional: even or odd under the principal rotation. E, T, G and H have 2, 3, 4 and 5 dimensions.
//   1, 2      even or odd under the twofold axis, or else the mirror, that lies across the principal axis and nearest
//             to the x axis. E1, E2, … have the angular momentum ±1, ±2, …, and Ea and Eb are their complex halves.
//   g, u      even or odd under inversion; without that, ' and '' under the mirror across the principal axis.
import type { Irrep } from '../loperator/symmetry/characters';
import type { FiniteGroup } from '../loperator/symmetry/finite-group';
import { turnOf } from '../loperator/symmetry/turns';
import { combine, dot, range } from './unit-cells';

/** The images of the three unit vectors. */
export type Rotation = readonly (readonly number[])[];

const AXES = range(0, 3);
/** Slightly off the axes, so that they break ties. */
const [TOWARDS_X, TOWARDS_Z] = [
  [1, 0.02, 0.001],
  [0.02, 0.001, 1],
];

/** The isometry that takes the vectors `from` to `to`, if there is one. It keeps whatever is normal to all of them. */
export function rotationBetween(
  from: readonly (readonly number[])[],
  to: readonly (readonly number[])[],
): Rotation {
  const padded = (vectors: typeof from) => vectors.map((vector) => AXES.map((axis) => vector[axis] ?? 0));
  let [sources, targets] = [padded(from), padded(to)];
  let rotation = AXES.map((row) => AXES.map((axis) => Number(axis === row)));
  const lengths = () => sources.map((vector) => Math.hypot(...vector));
  const radius = Math.max(...lengths());
  // Gram-Schmidt, with the same combinations on both sides.
  for (let longest = radius; longest > 0.01 * radius; longest = Math.max(...lengths())) {
    const pivot = lengths().indexOf(longest);
    const [unit, image] = [sources[pivot], targets[pivot]].map((vector) => vector.map((x) => x / longest));
    rotation = rotation.map((row, d) => row.map((x, axis) => x + unit[d] * (image[axis] - unit[axis])));
    const shares = sources.map((vector) => dot(vector, unit));
    sources = sources.map((vector, k) => vector.map((x, axis) => x - shares[k] * unit[axis]));
    targets = targets.map((vector, k) => vector.map((x, axis) => x - shares[k] * image[axis]));
  }
  return rotation;
}

/** A rotation by `turn` about `axis`, followed, unless it is proper, by the reflection across that axis. */
interface Operation {
  readonly element: number;
  readonly order: number;
  readonly isProper: boolean;
  readonly axis: readonly number[];
  readonly turn: number;
}

function operationOf(rotation: Rotation, element: number, order: number): Operation {
  const cyclic = (d: number) => [(d + 1) % 3, (d + 2) % 3];
  const normal = AXES.map(cyclic).map(
    ([e, f]) => rotation[0][e] * rotation[1][f] - rotation[0][f] * rotation[1][e],
  );
  const sign = Math.sign(dot(normal, rotation[2]));
  const cosine = (rotation[0][0] + rotation[1][1] + rotation[2][2] - sign) / 2;
  // The symmetric part, less cos θ, is a multiple of axis ⊗ axis.
  const rows = AXES.map((d) =>
    AXES.map((e) => (rotation[d][e] + rotation[e][d]) / 2 - (d === e ? cosine : 0)),
  );
  const longest = rows.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  const axis = longest.map((x) => x / (Math.hypot(...longest) * Math.sign(dot(longest, TOWARDS_Z)) || 1));
  const sine = dot(
    axis,
    AXES.map(cyclic).map(([e, f]) => (rotation[e][f] - rotation[f][e]) / 2),
  );
  return { element, order, isProper: sign > 0, axis, turn: (turnOf({ re: cosine, im: sine }) + 1) % 1 };
}

function best(
  operations: readonly Operation[],
  merit: (operation: Operation) => number,
): Operation | undefined {
  return operations.toSorted((a, b) => merit(b) - merit(a))[0];
}

const turnsBy = ({ turn }: Operation, n: number) => Math.abs(turn - 1 / n) < 0.1 / n;
const alignment = ({ axis }: Operation, direction: readonly number[]) => Math.abs(dot(axis, direction));

/** Of the cubic and icosahedral groups, without g and u. */
function polyhedralName({ dimension, characters }: Irrep, operations: readonly Operation[]): string {
  const telling = best(
    operations.filter(
      (operation) =>
        (operation.order === 4 && turnsBy(operation, 4)) || (operation.order === 5 && turnsBy(operation, 5)),
    ),
    ({ isProper }) => Number(isProper),
  );
  const threefold = best(
    operations.filter((each) => each.order === 3 && turnsBy(each, 3)),
    (each) => dot(each.axis, [1, 1, 1]),
  );
  const { im } = characters[threefold?.element ?? 0];
  if (Math.abs(im) > 0.1) return im > 0 ? 'Ea' : 'Eb';
  const hasNumber = telling && (dimension === 3 || (dimension === 1 && telling.order === 4));
  return 'AETGH'[dimension - 1] + (hasNumber ? (characters[telling.element].re > 0 ? '1' : '2') : '');
}

/** Of the groups with a principal axis, without g, u or primes. */
function axialName(
  { dimension, characters }: Irrep,
  principal: Operation,
  operations: readonly Operation[],
): string {
  const isEven = ({ element }: Operation) => characters[element].re > 0;
  const n = principal.order;
  const { re, im } = characters[principal.element];
  const m = Math.round((n * Math.acos(Math.max(-1, Math.min(1, re / dimension)))) / (2 * Math.PI));
  if (m !== 0 && 2 * m !== n) return `E${n > 4 ? m : ''}${dimension === 2 ? '' : im > 0 ? 'a' : 'b'}`;

  const across = operations.filter((each) => each.order === 2 && alignment(each, principal.axis) < 0.1);
  const twofold = best(
    across.filter(({ isProper }) => isProper),
    (each) => alignment(each, TOWARDS_X),
  );
  const mirror = best(
    across.filter((each) => !each.isProper && !turnsBy(each, 2)),
    (each) => -alignment(each, TOWARDS_X),
  );
  // D2 has three equal axes. B1, B2 and B3 are even under z, y and x.
  if (n === 2 && twofold) return m === 0 ? (isEven(twofold) ? 'A' : 'B1') : isEven(twofold) ? 'B3' : 'B2';
  const second = twofold ?? mirror;
  return (m === 0 ? 'A' : 'B') + (second ? (isEven(second) ? '1' : '2') : '');
}

/** `rotations` has one for each element, and they must all differ. */
export function mullikenNames(
  group: FiniteGroup,
  rotations: readonly Rotation[],
  irreps: readonly Irrep[],
): string[] {
  const operations = rotations.map((rotation, g) => operationOf(rotation, g, group.orderOf(g))).slice(1);
  const proper = operations.filter(({ isProper }) => isProper);
  const improper = operations.filter(({ isProper }) => !isProper);
  const inversion = improper.find((each) => each.order === 2 && turnsBy(each, 2));
  const n = Math.max(1, ...proper.map(({ order }) => order));
  const nearestToZ = (list: Operation[]) => best(list, (each) => alignment(each, TOWARDS_Z));
  // S4 and D2d, and their like, go by their rotoreflection.
  const principal =
    nearestToZ(
      inversion || n % 2 === 1 ? [] : improper.filter((each) => each.order === 2 * n && turnsBy(each, 2 * n)),
    ) ?? nearestToZ(proper.filter((each) => each.order === n && turnsBy(each, n)));
  const isPolyhedral =
    principal && proper.some((each) => each.order > 2 && alignment(each, principal.axis) < 0.9);
  const horizontal = improper.find(
    (each) => each.order === 2 && (!principal || alignment(each, principal.axis) > 0.99),
  );

  return irreps.map((irrep) => {
    const by = (operation: Operation | undefined, even: string, odd: string) =>
      operation && (irrep.characters[operation.element].re > 0 ? even : odd);
    const parity = by(inversion, 'g', 'u') ?? by(isPolyhedral ? undefined : horizontal, "'", "''") ?? '';
    if (!principal) return `A${parity}`;
    return (
      (isPolyhedral ? polyhedralName(irrep, operations) : axialName(irrep, principal, operations)) + parity
    );
  });
}

/** The image of a point of up to three dimensions. */
export function turned(rotation: Rotation, point: readonly number[]): number[] {
  return combine(
    rotation,
    AXES.map((axis) => point[axis] ?? 0),
  );
}
