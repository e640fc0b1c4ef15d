// A finite cluster of unit cells, with its sites numbered within the cell first, then along x, y and z. Its cells are
// those within the parallelogram that its periods span.
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireFinite, requireInteger } from '../runtime/validate';
import {
  type AllowedMomentum,
  type Bond,
  type Geometry,
  type Keeps,
  MAX_SITES,
  type NamedIrrep,
  type Permutation,
  type Translation,
} from './geometry';
import { gcd } from './momenta';
import { generatorsOf, pointGroupOf } from './point-group';
import { SpaceGroup } from './space-group';
import { dualOf, type Supercell } from './supercell';
import { cartesian, combine, dot, range, stepsOfShell, TWELFTHS, type UnitCell } from './unit-cells';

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
  readonly cellCount: number;
  /** The vectors after which it repeats or ends, in cells. */
  readonly periods: Supercell;
  /** dual[d] · periods[e] = cellCount δ_de */
  readonly dual: Supercell;
  readonly periodicAxes: readonly number[];
  readonly cells: number[][];
  /** Of each site, in twelfths. */
  readonly coordinates: number[][];
  /** The phase that a step of one twelfth along each direction picks up. */
  readonly phaseGradient: number[];
  private readonly cellNumbers = new Map<number, number>();

  /** A `supercell` takes the place of the lengths of the directions, which must then be periodic. */
  constructor(
    kind: string,
    readonly cell: UnitCell,
    readonly directions: readonly Direction[],
    supercell?: Supercell,
  ) {
    const ends = directions.map(({ isPeriodic, twist }) =>
      !isPeriodic ? 'open' : twist ? 'twisted' : 'periodic',
    );
    const shape = supercell?.map((period) => `(${period.join()})`) ?? directions.map(({ length }) => length);
    this.name = `${kind} ${shape.join('×')}, ${ends.join(' × ')}`;
    const axes = range(0, directions.length);
    this.periods = supercell ?? directions.map(({ length }, d) => axes.map((e) => (d === e ? length : 0)));
    ({ cellCount: this.cellCount, dual: this.dual } = dualOf(this.periods));
    this.size = this.cellCount * cell.sites.length;
    if (!(this.size <= MAX_SITES)) {
      throw new FockspaceError(
        'LIMIT_EXCEEDED',
        `The lattice has ${this.size} sites, but the limit is ${MAX_SITES}.`,
      );
    }
    this.periodicAxes = axes.filter((d) => directions[d].isPeriodic);
    this.cells = this.listCells();
    this.cells.forEach((cells, number) => this.cellNumbers.set(this.keyOf(cells), number));
    this.coordinates = this.cells.flatMap((cells) =>
      cell.sites.map((site) => site.map((x, d) => x + TWELFTHS * cells[d])),
    );
    this.phaseGradient = axes.map((e) =>
      directions.reduce(
        (sum, { twist }, d) => sum + twist / ((TWELFTHS * this.cellCount) / this.dual[d][e]),
        0,
      ),
    );
  }

  get isTwisted(): boolean {
    return this.directions.some(({ twist }) => twist !== 0);
  }

  get isHexagonal(): boolean {
    const [first, second] = this.cell.vectors;
    return second !== undefined && dot(first, second) !== 0;
  }

  /** The site at a point, wrapped around the periodic directions, or -1. */
  siteAt(point: readonly number[]): number {
    const { sites } = this.cell;
    const within = sites.findIndex((site) => site.every((x, d) => (point[d] - x) % TWELFTHS === 0));
    if (within < 0) return -1;
    const cells = point.map((x, d) => (x - sites[within][d]) / TWELFTHS);
    const isOutside = ({ length, isPeriodic }: Direction, d: number) =>
      !isPeriodic && (cells[d] < 0 || cells[d] >= length);
    if (this.directions.some(isOutside)) return -1;
    return (this.cellNumbers.get(this.keyOf(cells)) as number) * sites.length + within;
  }

  /** Whether a shift by so many cells takes each site to itself. */
  isPeriod(cells: readonly number[]): boolean {
    return (
      this.keyOf(cells) === 0 && this.directions.every(({ isPeriodic }, d) => isPeriodic || cells[d] === 0)
    );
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

  translationBy(cells: readonly number[]): Permutation {
    return this.coordinates.map((point) => this.siteAt(point.map((x, d) => x + TWELFTHS * cells[d])));
  }

  translations(): Translation[] {
    return this.periodicAxes.map((e) => {
      const weights = this.periodicAxes.map((d) => this.dual[d][e]);
      const common = weights.reduce(gcd, this.cellCount);
      return {
        permutation: this.translationBy(this.directions.map((_, d) => Number(d === e))),
        period: this.cellCount / common,
        weights: weights.map((weight) => weight / common),
      };
    });
  }

  pointOperations(): Map<string, Permutation> {
    return new Map(pointGroupOf(this).map(({ name, permutation }) => [name, permutation]));
  }

  generators(): Permutation[] {
    const steps = this.translations().filter(({ period }) => period > 1);
    return [
      ...steps.map(({ permutation }) => permutation),
      ...generatorsOf(this.pointOperations().values(), this.size),
    ];
  }

  allowedMomenta(): AllowedMomentum[] {
    return new SpaceGroup(this).allowedMomenta();
  }

  irreps(keeps?: Keeps): NamedIrrep[] {
    return new SpaceGroup(this, keeps).irreps();
  }

  /** How far along each period the cell lies, in units of 1 / cellCount, and wrapped around. */
  private fractionsOf(cells: readonly number[]): number[] {
    return this.dual.map((row) => ((dot(row, cells) % this.cellCount) + this.cellCount) % this.cellCount);
  }

  private keyOf(cells: readonly number[]): number {
    return this.fractionsOf(cells).reduce((key, fraction) => key * this.cellCount + fraction, 0);
  }

  /** By single steps from the origin. */
  private listCells(): number[][] {
    const found = new Map([[0, this.directions.map(() => 0)]]);
    for (const cells of found.values()) {
      for (const next of cells.map((x, d) => cells.with(d, x + 1))) {
        if (found.has(this.keyOf(next))) continue;
        found.set(
          this.keyOf(next),
          combine(this.periods, this.fractionsOf(next)).map((x) => x / this.cellCount),
        );
      }
    }
    return [...found.values()].sort((a, b) => a.map((x, d) => x - b[d]).findLast(Boolean) ?? 0);
  }
}
