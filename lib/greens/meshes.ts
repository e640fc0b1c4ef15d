import { inspect } from 'node:util';
import type { Complex } from '../linalg/complex';
import { allocateDoubles } from '../linalg/doubles';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import {
  invalidArgument,
  requireChoice,
  requireFinite,
  requireInteger,
  requirePositive,
} from '../runtime/validate';

const MOST_POINTS = 2 ** 28;

/** Whether a function of imaginary time changes its sign over β, or is periodic. */
export type Statistics = 'fermion' | 'boson';

/** The options of the two meshes that have a temperature. */
export interface ThermalMeshOptions {
  /** Default: `'fermion'`. */
  readonly statistics?: Statistics;
}

/** What all meshes have. Their points are numbered from `first` to `last`. */
export abstract class BaseMesh {
  /** The number of points. */
  abstract readonly size: number;

  /** The lowest index: 0, except on a Matsubara mesh. */
  get first(): number {
    return 0;
  }

  /** The highest index. */
  get last(): number {
    return this.first + this.size - 1;
  }

  /** The real number ω_n, ω or τ at an index. */
  point(index: number): number {
    return this.coordinate(this.positionOf(index) + this.first);
  }

  /** All points, ascending. */
  points(): Float64Array {
    const points = allocateDoubles(this.size, 'The list of points');
    for (let k = 0; k < points.length; k++) points[k] = this.coordinate(this.first + k);
    return points;
  }

  /** Whether the kind and all parameters are exactly the same. */
  equals(other: Mesh): boolean {
    return other instanceof BaseMesh && this.toString() === other.toString();
  }

  /** The call that makes this mesh. */
  abstract toString(): string;

  /** @internal Where an index is stored. */
  positionOf(index: number): number {
    return requireInteger(index, 'the index of the point', this.first, this.last) - this.first;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  /** @internal */
  protected abstract coordinate(index: number): number;
}

/**
 * The frequencies iω_n for 0 ≤ n < count, and their negatives. ω_n = (2n + 1)π/β, or 2nπ/β for bosons. The
 * index of a point is its n.
 *
 * @example
 * const mesh = new MatsubaraMesh(10, 1024);
 * mesh.point(0); // π/10 = 0.314159
 * mesh.frequency(-1); // { re: 0, im: -0.314159 }
 */
export class MatsubaraMesh extends BaseMesh {
  readonly kind = 'matsubara';
  readonly beta: number;
  readonly statistics: Statistics;
  /** The number of frequencies that are not negative. */
  readonly count: number;
  readonly size: number;

  constructor(beta: number, count: number, options?: ThermalMeshOptions) {
    super();
    this.beta = requirePositive(beta, 'beta');
    this.count = requireInteger(count, 'count', 1, MOST_POINTS / 2);
    this.statistics = readStatistics(options, 'MatsubaraMesh');
    this.size = 2 * count - (this.statistics === 'boson' ? 1 : 0);
    requireFinite(this.coordinate(count), 'the highest frequency');
    Object.freeze(this);
  }

  override get first(): number {
    return this.count - this.size;
  }

  /** z = iω_n */
  frequency(n: number): Complex {
    return { re: 0, im: this.point(n) };
  }

  toString(): string {
    return `MatsubaraMesh(${this.beta}, ${this.count}${statisticsText(this.statistics)})`;
  }

  /** @internal */
  protected coordinate(n: number): number {
    return ((2 * n + (this.statistics === 'boson' ? 0 : 1)) * Math.PI) / this.beta;
  }
}

/**
 * The times τ_k = β·k/(size − 1). The ends stand for 0⁺ and β⁻.
 *
 * @example
 * new ImaginaryTimeMesh(10, 5).points(); // [0, 2.5, 5, 7.5, 10]
 */
export class ImaginaryTimeMesh extends BaseMesh {
  readonly kind = 'imaginaryTime';
  readonly beta: number;
  readonly statistics: Statistics;
  readonly size: number;

  constructor(beta: number, size: number, options?: ThermalMeshOptions) {
    super();
    this.beta = requirePositive(beta, 'beta');
    this.size = requireInteger(size, 'size', 2, MOST_POINTS);
    this.statistics = readStatistics(options, 'ImaginaryTimeMesh');
    Object.freeze(this);
  }

  toString(): string {
    return `ImaginaryTimeMesh(${this.beta}, ${this.size}${statisticsText(this.statistics)})`;
  }

  /** @internal */
  protected coordinate(k: number): number {
    return this.beta * (k / (this.size - 1));
  }
}

/**
 * The frequencies z = ω + i·broadening, with `size` evenly spaced ω from `min` to `max`, both included.
 *
 * @example
 * new RealMesh(-5, 5, 1001, 0.01).frequency(500); // { re: 0, im: 0.01 }
 */
export class RealMesh extends BaseMesh {
  readonly kind = 'real';
  readonly min: number;
  readonly max: number;
  readonly size: number;
  readonly broadening: number;

  constructor(min: number, max: number, size: number, broadening: number) {
    super();
    this.min = requireFinite(min, 'min');
    this.max = requireFinite(max, 'max');
    if (max <= min) throw invalidArgument(`a number above min = ${min}`, 'max', max);
    this.size = requireInteger(size, 'size', 2, MOST_POINTS);
    this.broadening = requireFinite(broadening, 'broadening');
    if (broadening < 0) throw invalidArgument('a number that is not negative', 'broadening', broadening);
    Object.freeze(this);
  }

  /** z = ω_k + i·broadening */
  frequency(k: number): Complex {
    return { re: this.point(k), im: this.broadening };
  }

  toString(): string {
    return `RealMesh(${this.min}, ${this.max}, ${this.size}, ${this.broadening})`;
  }

  /** @internal */
  protected coordinate(k: number): number {
    // This form is exact at the ends, and symmetric if they are.
    const intervals = this.size - 1;
    return this.min * ((intervals - k) / intervals) + this.max * (k / intervals);
  }
}

/** Any mesh. `kind` tells them apart. */
export type Mesh = MatsubaraMesh | ImaginaryTimeMesh | RealMesh;

/** A mesh of complex frequencies. */
export type FrequencyMesh = MatsubaraMesh | RealMesh;

export function requireMesh<M extends Mesh>(mesh: M): M {
  if (mesh instanceof BaseMesh) return mesh;
  throw invalidArgument('a MatsubaraMesh, an ImaginaryTimeMesh or a RealMesh', 'mesh', mesh);
}

const KIND_NAMES = {
  matsubara: 'a MatsubaraMesh',
  imaginaryTime: 'an ImaginaryTimeMesh',
  real: 'a RealMesh',
};

/** `purpose` opens the message if the mesh is of another kind. */
export function requireKind<Kind extends Mesh['kind']>(
  mesh: Mesh,
  kinds: readonly Kind[],
  purpose: string,
): Extract<Mesh, { kind: Kind }> {
  if (kinds.includes(requireMesh(mesh).kind as Kind)) return mesh as Extract<Mesh, { kind: Kind }>;
  const wanted = kinds.map((kind) => KIND_NAMES[kind]).join(' or ');
  throw new FockspaceError('INVALID_ARGUMENT', `${purpose} needs ${wanted}, not ${mesh.toString()}.`);
}

export function requireSameMesh(a: Mesh, b: Mesh): void {
  if (a === b || a.equals(b)) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Cannot combine functions on different meshes, ${a.toString()} and ${b.toString()}. Compute both on one mesh.`,
  );
}

/** "n = 3 (ω = 2.19911)": the point that is stored at a position. */
export function describePoint(mesh: Mesh, position: number): string {
  const index = mesh.first + position;
  const name = mesh.kind === 'matsubara' ? `n = ${index}` : `point ${index}`;
  return `${name} (${mesh.kind === 'imaginaryTime' ? 'τ' : 'ω'} = ${Number(mesh.point(index).toPrecision(6))})`;
}

/** All z, interleaved. */
export function frequenciesOf(mesh: FrequencyMesh): Float64Array {
  const frequencies = allocateDoubles(2 * mesh.size, 'The list of frequencies');
  if (mesh.kind === 'real') frequencies.fill(mesh.broadening);
  const part = mesh.kind === 'real' ? 0 : 1;
  mesh.points().forEach((omega, k) => (frequencies[2 * k + part] = omega));
  return frequencies;
}

function readStatistics(options: ThermalMeshOptions | undefined, owner: string): Statistics {
  const { statistics = 'fermion' } = readOptions(options, ['statistics'], owner);
  return requireChoice(statistics, 'statistics', ['fermion', 'boson']);
}

function statisticsText(statistics: Statistics): string {
  return statistics === 'boson' ? ", { statistics: 'boson' }" : '';
}
