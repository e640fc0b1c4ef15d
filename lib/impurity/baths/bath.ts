// A bath is linear in its real parameters: h = Σ x_i h_i among its levels, and V = Σ x_i V_i to the impurity.
// Each topology only lists these terms; Δ(z), the Hamiltonian and the fit all follow from the list.
import { inspect, types } from 'node:util';
import { GreensFunction } from '../../greens/greens-function';
import { frequenciesOf, type FrequencyMesh, requireKind } from '../../greens/meshes';
import { allocateMatrices, matrixAt } from '../../greens/samples';
import { type Complex, requireScalar, type Scalar } from '../../linalg/complex';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { native } from '../../runtime/native';
import { invalidArgument, requireFinite } from '../../runtime/validate';

/** What is conserved: N↑ and N↓ (`'normal'`), N↑ − N↓ (`'superc'`), or N (`'nonsu2'`). */
export type BathMode = 'normal' | 'superc' | 'nonsu2';

/** How the levels of a bath connect to the orbitals and to each other. */
export type BathTopology = 'normal' | 'hybrid' | 'replica' | 'general';

export const MAX_NORB = 64;
export const BATH_MODES = ['normal', 'superc', 'nonsu2'] as const;

/**
 * Adds weight · values[parameter] to h[row][col], or to V[row][col] if `isHopping`. An impurity index is
 * spin · norb + orbital and a bath index spin · levels + level; in superc, "spin" 1 is the down hole.
 */
export interface BathTerm {
  readonly parameter: number;
  readonly isHopping: boolean;
  readonly row: number;
  readonly col: number;
  readonly weight: Complex;
}

/**
 * The non-interacting levels around an impurity: a `NormalBath`, `HybridBath`, `ReplicaBath` or `GeneralBath`.
 * Baths never change; each operation returns a new one.
 *
 * @example
 * const bath = defaultBath(3);
 * bath.mul(0.7).add(bath.withArray([-1, 0, 1, 0.5, 0.5, 0.5]).mul(0.3)); // linear mixing
 */
export abstract class Bath {
  abstract readonly topology: BathTopology;
  abstract readonly mode: BathMode;
  /** 1 if both spins share their parameters, otherwise 2. */
  abstract readonly nspin: 1 | 2;
  /** The number of impurity orbitals. */
  abstract readonly norb: number;
  /** Levels for each orbital (normal), levels in all (hybrid), or replicas. */
  abstract readonly nbath: number;

  /** The number of bath levels of each spin. */
  get levels(): number {
    return this.topology === 'hybrid' ? this.nbath : this.nbath * this.norb;
  }

  /** @internal */
  get hasComplexHoppings(): boolean {
    return false;
  }

  /** @internal The parameters, in the order of the flat array. */
  abstract values(): number[];
  /** @internal */
  abstract withValues(values: readonly number[]): this;
  /** @internal For both spins, also if nspin is 1. */
  abstract terms(): BathTerm[];

  /** EDIpack's flat array. */
  toArray(): number[] {
    return [...this.arrayHeader(), ...this.values()];
  }

  /** A bath of the same shape, from EDIpack's flat array. */
  withArray(array: ArrayLike<number>): this {
    const header = this.arrayHeader();
    const length = header.length + this.values().length;
    if (!(Array.isArray(array) || types.isTypedArray(array)) || array.length !== length) {
      throw invalidArgument(`${length} numbers`, `the array of a ${this.toString()}`, array);
    }
    const numbers = Array.from(array as ArrayLike<number>, (x, k) => requireFinite(x, `array[${k}]`));
    // Mixing two arrays leaves rounding errors in the count.
    if (header.some((count, k) => Math.abs(numbers[k] - count) > 1e-6)) {
      throw invalidArgument(`${header[0]}, the number of basis matrices,`, 'array[0]', numbers[0]);
    }
    return this.withValues(numbers.slice(header.length));
  }

  /** The sums of the parameters of two baths of one shape. This is not the sum of their Δ. */
  add(other: Bath): this {
    return this.plusMultiple(1, other);
  }

  /** The differences of the parameters. */
  sub(other: Bath): this {
    return this.plusMultiple(-1, other);
  }

  /** Each parameter times a real number. */
  mul(factor: number): this {
    requireFinite(factor, 'the factor');
    return this.withValues(this.values().map((x) => factor * x));
  }

  /** Each parameter negated. */
  neg(): this {
    return this.mul(-1);
  }

  /**
   * Δ(z) = V (z − h)⁻¹ V†, of 2·norb rows: spin · norb + orbital, or in superc the spinor (c↑, c†↓).
   *
   * @example
   * new NormalBath({ energies: [1], hoppings: [0.5] }).hybridization(2).get(0, 0).re; // 0.25
   */
  hybridization(z: Scalar): Matrix {
    const { re, im } = requireScalar(z, 'z');
    return matrixAt(this.sample(Float64Array.of(re, im)), 0);
  }

  /**
   * Δ on a Matsubara or real mesh.
   *
   * @example
   * defaultBath(5).hybridizationOn(new MatsubaraMesh(50, 256)).dim; // 2
   */
  hybridizationOn<M extends FrequencyMesh>(mesh: M): GreensFunction<M> {
    const z = frequenciesOf(requireKind(mesh, ['matsubara', 'real'], 'hybridizationOn'));
    return GreensFunction.wrap({ mesh, ...this.sample(z) });
  }

  /** The shape, as in "normal bath (mode normal, nspin 1, norb 1, nbath 3)". */
  toString(): string {
    const { topology, mode, nspin, norb, nbath } = this;
    const kind = this.hasComplexHoppings ? `complex ${topology}` : topology;
    return `${kind} bath (mode ${mode}, nspin ${nspin}, norb ${norb}, nbath ${nbath})`;
  }

  /** @internal */
  [inspect.custom](): string {
    const rounded = this.toArray().map((x) => Number(x.toPrecision(6)));
    return `${this.toString()} ${inspect(rounded, { maxArrayLength: 24, breakLength: Infinity, compact: true })}`;
  }

  /** @internal What precedes the parameters in the flat array. */
  protected arrayHeader(): number[] {
    return [];
  }

  /** @internal Whether the parameters of both mean the same. */
  protected hasShapeOf(other: Bath): boolean {
    return this.toString() === other.toString();
  }

  private plusMultiple(factor: number, other: Bath): this {
    if (!this.hasShapeOf(requireBath(other, 'the other bath'))) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `Cannot combine a ${this.toString()} with a ${other.toString()}: their shapes and bases must agree.`,
      );
    }
    const values = other.values();
    return this.withValues(this.values().map((x, k) => x + factor * values[k]));
  }

  private sample(z: Float64Array): { dim: number; data: Float64Array } {
    const out = allocateMatrices(z.length / 2, 2 * this.norb);
    native.bathHybridization(this.terms(), out.dim, Float64Array.from(this.values()), z, out.data);
    return out;
  }
}

export function requireBath(value: unknown, name: string): Bath {
  if (value instanceof Bath) return value;
  throw invalidArgument('a NormalBath, HybridBath, ReplicaBath or GeneralBath', name, value);
}

/** Pairing goes with nspin 1, and spin flips with nspin 2. */
export function requireSpinCount(nspin: unknown, mode: BathMode): 1 | 2 {
  const allowed = { normal: [1, 2], superc: [1], nonsu2: [2] }[mode];
  if (allowed.includes(nspin as number)) return nspin as 1 | 2;
  throw invalidArgument(allowed.join(' or '), `nspin, the number of spin blocks, in mode '${mode}'`, nspin);
}
