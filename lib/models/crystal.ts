// A finite block of unit cells, with its sites numbered within the cell first, then along x, y and z.
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireFinite, requireInteger } from '../runtime/validate';
import { type Bond, type Geometry, MAX_SITES, type Permutation } from './geometry';
import { pointOperationsOf } from './point-group';
import { cartesian, dot, grid, range, stepsOfShell, TWELFTHS, type UnitCell } from './unit-cells';

/** How one direction ends. With { twist: θ } it is periodic, and ψ(r + L) = e^(iθ) ψ(r). */
export type Boundary = 'open' | 'periodic' | { twist: number };

export interface Direction {
  length: number;
  isPeriodic: boolean;
  twist: number;
}

/** `boundary` is one for all directions, or one for each. `lengths` names the arguments. */
export function readDirections(
  lengths: Record<string, number>,
  boundary: Boundary | readonly Boundary[] = 'periodic',
): Direction[] {
  const named = Object.entries(lengths);
  if (Array.isArray(boundary) && boundary.length !== named.length) {
    throw invalidArgument(`one boundary, or a list of ${named.length},`, 'boundary', boundary);
  }
  return named.map(([name, length], d) => {
    requireInteger(length, name, 1);
    const end = (Array.isArray(boundary) ? boundary[d] : boundary) as Boundary;
    if (end === 'open' || end === 'periodic') return { length, isPeriodic: end === 'periodic', twist: 0 };
    if (typeof end !== 'object' || end === null)
      throw invalidArgument("'open', 'periodic' or { twist }", 'boundary', end);
    return {
      length,
      isPeriodic: true,
      twist: requireFinite(readOptions(end, ['twist'], 'a boundary').twist, 'twist'),
    };
  });
}

export class Crystal implements Geometry {
  readonly name: string;
  readonly size: number;
  /** Of each site, in twelfths. */
  readonly coordinates: number[][];
  /** The phase that a step of one twelfth along each direction picks up. */
  readonly phaseGradient: number[];

  constructor(
    kind: string,
    readonly cell: UnitCell,
    readonly directions: readonly Direction[],
  ) {
    const ends = directions.map(({ isPeriodic, twist }) =>
      !isPeriodic ? 'open' : twist ? 'twisted' : 'periodic',
    );
    this.name = `${kind} ${directions.map(({ length }) => length).join('×')}, ${ends.join(' × ')}`;
    this.size = directions.reduce((size, { length }) => size * length, cell.sites.length);
    if (this.size > MAX_SITES) {
      throw new FockspaceError(
        'LIMIT_EXCEEDED',
        `The lattice has ${this.size} sites, but the limit is ${MAX_SITES}.`,
      );
    }
    this.coordinates = grid(directions.map(({ length }) => range(0, length))).flatMap((cells) =>
      cell.sites.map((site) => site.map((x, d) => x + TWELFTHS * cells[d])),
    );
    this.phaseGradient = directions.map(({ twist, length }) => twist / (TWELFTHS * length));
  }

  get isTwisted(): boolean {
    return this.directions.some(({ twist }) => twist !== 0);
  }

  /** The site at a point, wrapped around the periodic directions, or -1. */
  siteAt(point: readonly number[]): number {
    const { sites } = this.cell;
    const within = sites.findIndex((site) => site.every((x, d) => (point[d] - x) % TWELFTHS === 0));
    if (within < 0) return -1;
    let cellNumber = 0;
    for (let d = point.length - 1; d >= 0; d--) {
      const { length, isPeriodic } = this.directions[d];
      const cells = (point[d] - sites[within][d]) / TWELFTHS;
      if (!isPeriodic && (cells < 0 || cells >= length)) return -1;
      cellNumber = cellNumber * length + (((cells % length) + length) % length);
    }
    return cellNumber * sites.length + within;
  }

  positions(): number[][] {
    return this.coordinates.map((point) => cartesian(this.cell, point));
  }

  bonds(shell: number): Bond[] {
    const steps = stepsOfShell(this.cell, shell);
    return this.coordinates.flatMap((point, i) =>
      steps[i % steps.length].flatMap((step) => {
        const j = this.siteAt(point.map((x, d) => x + step[d]));
        if (j < 0 || j === i) return [];
        return { i, j, displacement: cartesian(this.cell, step), phase: dot(this.phaseGradient, step) };
      }),
    );
  }

  translations(): { permutation: Permutation; period: number }[] {
    return this.directions.flatMap(({ length, isPeriodic }, d) => {
      if (!isPeriodic) return [];
      const permutation = this.coordinates.map((point) => this.siteAt(point.with(d, point[d] + TWELFTHS)));
      return { permutation, period: length };
    });
  }

  pointOperations(): Map<string, Permutation> {
    return pointOperationsOf(this);
  }
}
