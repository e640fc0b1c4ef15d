// Baths made of copies of the impurity: H = Σ_p f†_p h_p f_p + Σ_pi v_pi (c†_i f_pi + h.c.), h_p = Σ_k λ_pk B_k.
import type { Matrix, MatrixRows } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireArray, requireChoice } from '../../runtime/validate';
import { Bath, BATH_MODES, type BathMode, type BathTerm, requireSpinCount } from './bath';
import { agree, blockOf, entriesOf, fromBlocks, mixesSpins, readHermitian } from './one-body';
import { nested, readTable, type Table2, type TableInput } from './tables';

/** The components of a `ReplicaBath` or `GeneralBath`. */
export interface ReplicaBathComponents {
  /** The Hermitian matrices B_k, of nspin · norb rows, or in superc of 2·norb rows for (f↑, f†↓). */
  readonly basis: readonly (Matrix | MatrixRows)[];
  /** λ: [nbath][basis.length]. */
  readonly coefficients: TableInput;
  /** v: [nbath] in a replica bath, [nbath][nspin · norb] in a general one. */
  readonly hoppings: TableInput;
  /** Default: `'normal'`. */
  readonly mode?: BathMode;
  /** Default: 2 in mode `'nonsu2'`, otherwise 1. */
  readonly nspin?: 1 | 2;
}

/** What replica and general baths share. `Hoppings` is the shape of their hoppings. */
export abstract class MatrixBath<
  Hoppings extends readonly number[] | Table2 = readonly number[] | Table2,
> extends Bath {
  readonly topology: 'replica' | 'general';
  readonly mode: BathMode;
  readonly nspin: 1 | 2;
  readonly norb: number;
  readonly nbath: number;
  /** The matrices B_k. */
  readonly basis: readonly Matrix[];
  /** λ[replica][k] */
  readonly coefficients: Table2;
  /** v[replica] in a replica bath, v[replica][spin · norb + orbital] in a general one. */
  readonly hoppings: Hoppings;

  protected constructor(topology: 'replica' | 'general', components: ReplicaBathComponents) {
    super();
    const given = readOptions(
      components,
      ['basis', 'coefficients', 'hoppings', 'mode', 'nspin'],
      `a ${topology} bath`,
    );
    const { mode = 'normal', nspin = mode === 'nonsu2' ? 2 : 1 } = given;
    this.topology = topology;
    this.mode = requireChoice(mode, 'mode', BATH_MODES);
    this.nspin = requireSpinCount(nspin, mode);
    ({ basis: this.basis, norb: this.norb } = readBasis(given.basis, mode, nspin));
    const lambda = readTable(
      given.coefficients,
      'coefficients',
      ['nbath', 'basis.length'],
      [undefined, this.basis.length],
    );
    this.nbath = lambda.shape[0];
    this.coefficients = nested(lambda);
    const axes = topology === 'replica' ? ['nbath'] : ['nbath', 'nspin · norb'];
    this.hoppings = nested(readTable(given.hoppings, 'hoppings', axes, [this.nbath, nspin * this.norb]));
    Object.freeze(this);
  }

  /** @internal */
  values(): number[] {
    return this.coefficients.flatMap((lambda, p) => [this.hoppings[p], lambda].flat());
  }

  /** @internal */
  withValues(values: readonly number[]): this {
    const { basis, mode, nspin, nbath, hoppingsPerReplica: count } = this;
    const rows = nested<Table2>({ shape: [nbath, count + basis.length], values });
    const hoppings = rows.map((row) => (this.topology === 'replica' ? row[0] : row.slice(0, count)));
    const coefficients = rows.map((row) => row.slice(count));
    return new (this.constructor as new (components: object) => this)({
      basis,
      coefficients,
      hoppings,
      mode,
      nspin,
    });
  }

  /** @internal */
  terms(): BathTerm[] {
    const { norb, levels, hoppingsPerReplica: count } = this;
    const entries = this.basis.map((b) =>
      entriesOf(b.rows === norb ? fromBlocks(b, undefined, undefined, b) : b),
    );
    return range(this.nbath).flatMap((p) => {
      const first = p * (count + entries.length);
      const level = (i: number) => Math.floor(i / norb) * levels + p * norb + (i % norb);
      const hoppings = range(2 * norb).map((i) => {
        const weight = { re: this.mode === 'superc' && i >= norb ? -1 : 1, im: 0 };
        return { parameter: first + (i % count), isHopping: true, row: i, col: level(i), weight };
      });
      const within = entries.flatMap((list, k) =>
        list.map(([i, j, weight]) => ({
          parameter: first + count + k,
          isHopping: false,
          row: level(i),
          col: level(j),
          weight,
        })),
      );
      return [...hoppings, ...within];
    });
  }

  /** @internal */
  protected override arrayHeader(): number[] {
    return [this.basis.length];
  }

  /** @internal */
  protected override hasShapeOf(other: Bath): boolean {
    if (!super.hasShapeOf(other)) return false;
    const { basis } = other as MatrixBath;
    return basis.length === this.basis.length && basis.every((matrix, k) => agree(matrix, this.basis[k]));
  }

  private get hoppingsPerReplica(): number {
    return this.topology === 'replica' ? 1 : this.nspin * this.norb;
  }
}

export function readBasis(
  input: ReplicaBathComponents['basis'] | undefined,
  mode: BathMode,
  nspin: number,
): { basis: readonly Matrix[]; norb: number } {
  const list = requireArray(input as unknown[], 'basis');
  if (list.length === 0) throw invalidArgument('at least one matrix', 'basis', input);
  const size = readHermitian(list[0], 'basis[0]').rows;
  const norb = size / (mode === 'superc' ? 2 : nspin);
  if (!Number.isInteger(norb)) throw invalidArgument('2·norb rows', `basis[0] in mode '${mode}'`, size);
  const basis = list.map((entry, k) => {
    const matrix = readHermitian(entry, `basis[${k}]`, [size]);
    if (mode === 'normal' && nspin === 2 && mixesSpins(matrix)) {
      throw new FockspaceError('INVALID_ARGUMENT', `basis[${k}] flips spins. Use mode 'nonsu2'.`);
    }
    if (mode === 'superc' && !agree(blockOf(matrix, 0, 0), blockOf(matrix, 1, 1).transpose().mul(-1))) {
      const message = `basis[${k}] is no Nambu matrix. Make its lower diagonal block minus the conjugate of the upper one.`;
      throw new FockspaceError('INVALID_ARGUMENT', message);
    }
    return matrix;
  });
  return { basis: Object.freeze(basis), norb };
}

/**
 * Copies of the impurity with one hopping each: Δ(z) = Σ_p v_p² (z − Σ_k λ_pk B_k)⁻¹.
 *
 * @example
 * const basis = [[[1, 0], [0, 1]], [[0, 1], [1, 0]]];
 * new ReplicaBath({ basis, coefficients: [[-1, 0.2], [1, 0.2]], hoppings: [0.5, 0.5] });
 */
export class ReplicaBath extends MatrixBath<readonly number[]> {
  declare readonly topology: 'replica';

  constructor(components: ReplicaBathComponents) {
    super('replica', components);
  }
}

/**
 * Copies of the impurity with a hopping for each spin and orbital: Δ_ij(z) = Σ_p v_pi v_pj (z − Σ_k λ_pk B_k)⁻¹_ij.
 *
 * @example
 * const basis = [[[1, 0], [0, 1]], [[0, 1], [1, 0]]];
 * new GeneralBath({ basis, coefficients: [[-1, 0.2], [1, 0.2]], hoppings: [[0.5, 0.4], [0.5, 0.3]] });
 */
export class GeneralBath extends MatrixBath<Table2> {
  declare readonly topology: 'general';

  constructor(components: ReplicaBathComponents) {
    super('general', components);
  }
}
