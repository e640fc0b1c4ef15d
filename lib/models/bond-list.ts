// A lattice given as a list of its bonds.
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireFinite, requireInteger } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { cyclesOf } from '../loperator/symmetry/mode-maps';
import { irrepsOfSites, symmetriesOfBonds } from './bond-symmetries';
import {
  type AllowedMomentum,
  type Bond,
  type Geometry,
  type Keeps,
  MAX_SITES,
  type NamedIrrep,
  type Permutation,
} from './geometry';

/** Two sites, and optionally the phase of hopping between them. */
export type ListedBond = readonly [i: number, j: number, phase?: number];

function readPositions(positions: readonly (readonly number[])[], size: number): number[][] {
  const points = requireArray(positions, 'positions').map((point, k) =>
    requireArray(point, `positions[${k}]`).map((x) => requireFinite(x, `positions[${k}]`)),
  );
  if (points.length === size && points.every((point) => point.length === points[0].length)) return points;
  throw invalidArgument(`${size} points of one dimension`, 'positions', positions);
}

function unknown(what: string, remedy: string): FockspaceError {
  return new FockspaceError(
    'INVALID_ARGUMENT',
    `A lattice made from a bond list does not know its ${what}. ${remedy}`,
  );
}

/** As an adjacency list has them. A lone pair is the ring of two sites. */
function warnIfListedBothWays(bonds: readonly Bond[]): void {
  const pairs = new Set(bonds.map(({ i, j }) => `${i} ${j}`));
  if (pairs.size <= 2 || !bonds.every(({ i, j }) => pairs.has(`${j} ${i}`))) return;
  warn(
    'AMBIGUOUS_INPUT',
    'Every bond is listed as [i, j] and as [j, i]. Both were kept, which doubles all couplings. List each bond once.',
  );
}

export class BondList implements Geometry {
  readonly name = 'bond list';
  private readonly points: number[][];
  private readonly listed: Bond[];
  private known?: ReturnType<typeof symmetriesOfBonds>;

  constructor(
    readonly size: number,
    bonds: readonly ListedBond[],
    positions: readonly (readonly number[])[] | undefined,
  ) {
    requireInteger(size, 'size', 1, MAX_SITES);
    this.points =
      positions === undefined ? Array.from({ length: size }, () => []) : readPositions(positions, size);
    this.listed = requireArray(bonds, 'bonds').map((bond, k) => {
      const name = `bonds[${k}]`;
      if (!Array.isArray(bond) || bond.length > 3 || bond[0] === bond[1]) {
        throw invalidArgument('[i, j] or [i, j, phase], with two different sites,', name, bond);
      }
      const [i, j] = [0, 1].map((end) => requireInteger(bond[end], `${name}[${end}]`, 0, size - 1));
      const displacement = this.points[j].map((x, axis) => x - this.points[i][axis]);
      return { i, j, displacement, phase: requireFinite(bond[2] ?? 0, `${name}[2]`) };
    });
    warnIfListedBothWays(this.listed);
  }

  get isTwisted(): boolean {
    return this.listed.some(({ phase }) => phase !== 0);
  }

  positions(): number[][] {
    return structuredClone(this.points);
  }

  bonds(shell: number): Bond[] {
    if (shell === 1) return structuredClone(this.listed);
    throw unknown('further neighbours', 'Make a second lattice from those bonds.');
  }

  translations(): never {
    throw unknown(
      'translations',
      'Its symmetries are all in pointGroup(). A tilted cluster takes a supercell instead.',
    );
  }

  pointOperations(): Map<string, Permutation> {
    const { group } = this.symmetries(true);
    const byOrder = [...group.elements.keys()].slice(1).sort((a, b) => group.orderOf(b) - group.orderOf(a));
    return new Map(
      byOrder.map((g) => {
        const cycles = cyclesOf(group.elements[g]).filter(({ length }) => length > 1);
        return [cycles.map((cycle) => `(${cycle.join()})`).join(''), [...group.elements[g].image]];
      }),
    );
  }

  generators(): Permutation[] {
    const { group } = this.symmetries(false);
    return group.generators.map((g) => [...group.elements[g].image]);
  }

  allowedMomenta(): AllowedMomentum[] {
    return this.translations();
  }

  irreps(keeps?: Keeps): NamedIrrep[] {
    const { group } = this.symmetries(!keeps);
    return irrepsOfSites(keeps ? group.subgroup(({ image }) => keeps([...image])) : group, this.points);
  }

  private symmetries(warnsOfSubgroup: boolean) {
    this.known ??= symmetriesOfBonds(this.size, this.listed);
    if (warnsOfSubgroup && !this.known.isWhole) {
      warn(
        'UNRESOLVED',
        `The bonds have too many symmetries to list, so a subgroup of ${this.known.group.order} elements is used.`,
      );
    }
    return this.known;
  }
}
