// The permutations of the sites that take a list of bonds, with their phases, into itself.
import type { ModeMap } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { job, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { namedTable } from '../loperator/symmetry/character-table';
import { type FiniteGroup, TwistedGroup } from '../loperator/symmetry/finite-group';
import { lawOfMaps, motion } from '../loperator/symmetry/mode-maps';
import { GraphBuilder } from '../loperator/symmetry/term-graph';
import { centred } from '../loperator/symmetry/turns';
import { usableGroup } from '../loperator/symmetry/usable-group';
import type { Bond, NamedIrrep } from './geometry';
import { mullikenNames, type Rotation, rotationBetween, turned } from './mulliken';
import { byName, pointIrrep } from './named-irreps';

/** Every operation is listed, as a permutation of this many sites at most. */
const MAX_SITES = 4096;

/** Positions are often given to a few digits. This is a share of the radius. */
const POSITION_NOISE = 5e-3;

/** A bond has a vertex at each end, coloured by the phases of hopping away from that end. */
function graphOf(size: number, bonds: readonly Bond[]) {
  const pairs = new Map<number, number[]>();
  for (const { i, j, phase } of bonds) {
    const key = Math.min(i, j) * size + Math.max(i, j);
    pairs.set(key, [...(pairs.get(key) ?? []), ((i < j ? 1 : -1) * phase) / (2 * Math.PI)]);
  }
  const colourOf = (turns: number[]) =>
    `end ${turns
      .map((turn) => Math.round(1e12 * (centred(turn) + 1)) % 1e12)
      .sort()
      .join()}`;
  const builder = new GraphBuilder();
  for (let site = 0; site < size; site++) builder.add('site');
  for (const [key, turns] of pairs) {
    const first = builder.add(colourOf(turns), [Math.floor(key / size)]);
    builder.add(colourOf(turns.map((turn) => -turn)), [key % size, first]);
  }
  return builder.graph(size);
}

/** All of them, or a subgroup if they are too many. */
export function symmetriesOfBonds(
  size: number,
  bonds: readonly Bond[],
): { group: FiniteGroup<ModeMap>; isWhole: boolean } {
  if (size > MAX_SITES) {
    throw new FockspaceError(
      'LIMIT_EXCEEDED',
      `The symmetries of a bond list are found for at most ${MAX_SITES} sites, not ${size}. Write each as { map, eigenvalue }.`,
    );
  }
  const { generators, order, isComplete } = runSync(
    job((control) => native.findAutomorphisms(graphOf(size, bonds), control), {}),
  );
  const group = usableGroup(
    lawOfMaps(size),
    generators.map((image) => motion(image)),
    isComplete ? order : undefined,
  );
  return { group, isWhole: isComplete && group.order === order };
}

/** Undefined unless every element is a rotation or a reflection of the points about their centre. */
function rotationsOf(
  group: FiniteGroup<ModeMap>,
  positions: readonly (readonly number[])[],
): Rotation[] | undefined {
  const dimension = positions[0].length;
  if (dimension === 0 || dimension > 3) return undefined;
  const centre = positions[0].map(
    (_, axis) => positions.reduce((sum, point) => sum + point[axis], 0) / positions.length,
  );
  const points = positions.map((point) => point.map((x, axis) => x - centre[axis]));
  const noise = POSITION_NOISE * Math.max(...points.map((point) => Math.hypot(...point)));
  const distance = (a: readonly number[], b: readonly number[]) =>
    Math.hypot(...a.map((x, axis) => x - b[axis]));
  const isRigid = ({ image }: ModeMap) =>
    points.every((a, i) =>
      points.every((b, j) => Math.abs(distance(a, b) - distance(points[image[i]], points[image[j]])) < noise),
    );
  if (!group.generators.every((g) => isRigid(group.elements[g]))) return undefined;
  const rotations = group.elements.map(({ image }) =>
    rotationBetween(
      points,
      Array.from(image, (site) => points[site]),
    ),
  );
  const movesPoints = (rotation: Rotation) =>
    points.some((point) => distance(point, turned(rotation, point)) > 2 * noise);
  return rotations.slice(1).every(movesPoints) ? rotations : undefined;
}

/** Under Mulliken's names if the group is the point group of the positions, and else by dimension and letter. */
export function irrepsOfSites(
  group: FiniteGroup<ModeMap>,
  positions: readonly (readonly number[])[],
): NamedIrrep[] {
  const { irreps } = namedTable(new TwistedGroup(group));
  const rotations = rotationsOf(group, positions);
  const names = rotations ? mullikenNames(group, rotations, irreps) : irreps.map(({ name }) => name);
  const permutations = group.elements.map(({ image }) => [...image]);
  return irreps.map((irrep, k) => pointIrrep(names[k], irrep, group, (g) => permutations[g])).sort(byName);
}
