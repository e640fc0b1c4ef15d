// A lattice given as a list of its bonds.
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireFinite, requireInteger } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { type Bond, type Geometry, MAX_SITES } from './geometry';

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
    throw unknown('symmetries', 'Write each as { map, eigenvalue }.');
  }

  pointOperations(): never {
    return this.translations();
  }
}
