// Baths of independent levels:
//   H = Σ e f†f + Σ (v c†_s f_s + h.c.) + Σ d (f†↑ f†↓ + h.c.) + Σ u (c†_s f_−s + h.c.)
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireArray, requireFinite, requireInteger } from '../../runtime/validate';
import { Bath, type BathMode, type BathTerm, requireSpinCount } from './bath';
import { nested, readTable, type Table2, type Table3, type TableInput } from './tables';

/** The components of a `NormalBath` or `HybridBath`. Leading dimensions of length 1 may be left out. */
export interface LevelBathComponents {
  /** e: [nspin][norb][nbath] in a normal bath, [nspin][nbath] in a hybrid one. */
  readonly energies: TableInput;
  /** v: [nspin][norb][nbath]. */
  readonly hoppings: TableInput;
  /** d, shaped like `energies`. It makes the mode `'superc'`. */
  readonly pairings?: TableInput;
  /** u, shaped like `hoppings`, by the impurity's spin. It makes the mode `'nonsu2'`. */
  readonly spinFlips?: TableInput;
  /** Im v in v c† f + h.c., shaped like `hoppings`. For a hybrid bath in mode `'normal'` only. */
  readonly imaginaryHoppings?: TableInput;
}

type Component = keyof LevelBathComponents;

/** In the order of the flat array. */
const COMPONENTS = ['energies', 'pairings', 'hoppings', 'spinFlips', 'imaginaryHoppings'] as const;

/** The new value of a component at spin s, orbital a and level p; `old` reads the present ones. */
type Rule = (
  old: (s: number, a: number, p: number) => number,
  s: number,
  a: number,
  p: number,
  name: Component,
) => number;

/** What normal and hybrid baths share. `Levels` is the shape of their energies. */
export abstract class LevelBath<Levels extends Table2 | Table3 = Table2 | Table3> extends Bath {
  readonly topology: 'normal' | 'hybrid';
  readonly mode: BathMode;
  readonly nspin: 1 | 2;
  readonly norb: number;
  readonly nbath: number;
  /** e: [spin][orbital][level] in a normal bath, [spin][level] in a hybrid one. */
  readonly energies: Levels;
  /** v[spin][orbital][level] */
  readonly hoppings: Table3;
  /** d, shaped like `energies`; in mode `'superc'` only. */
  readonly pairings?: Levels;
  /** u[the impurity's spin][orbital][level]; in mode `'nonsu2'` only. */
  readonly spinFlips?: Table3;
  /** Im v[spin][orbital][level], if the bath is complex. `hoppings` is then Re v. */
  declare readonly imaginaryHoppings?: Table3;

  protected constructor(topology: 'normal' | 'hybrid', components: LevelBathComponents) {
    super();
    const { energies, hoppings, pairings, spinFlips, imaginaryHoppings } = readOptions(
      components,
      COMPONENTS,
      `a ${topology} bath`,
    );
    if (pairings !== undefined && spinFlips !== undefined) {
      throw new FockspaceError('INVALID_ARGUMENT', 'A bath takes pairings or spinFlips, but not both.');
    }
    const axes = ['nspin', 'norb', 'nbath'];
    const v = readTable(hoppings, 'hoppings', axes);
    this.topology = topology;
    this.mode = pairings !== undefined ? 'superc' : spinFlips !== undefined ? 'nonsu2' : 'normal';
    this.nspin = requireSpinCount(v.shape[0], this.mode);
    [, this.norb, this.nbath] = v.shape;
    const ofLevels = <T>(list: readonly T[]) => (topology === 'hybrid' ? [list[0], list[2]] : list);
    const readLevels = (input: unknown, name: string) =>
      nested<Levels>(readTable(input, name, ofLevels(axes), ofLevels(v.shape)));
    this.energies = readLevels(energies, 'energies');
    this.hoppings = nested(v);
    if (pairings !== undefined) this.pairings = readLevels(pairings, 'pairings');
    if (spinFlips !== undefined) this.spinFlips = nested(readTable(spinFlips, 'spinFlips', axes, v.shape));
    if (imaginaryHoppings !== undefined) {
      if (topology !== 'hybrid' || this.mode !== 'normal') {
        const message =
          "imaginaryHoppings need a hybrid bath in mode 'normal'. Leave them out, or use replicas with a complex basis.";
        throw new FockspaceError('INVALID_ARGUMENT', message);
      }
      this.imaginaryHoppings = nested(readTable(imaginaryHoppings, 'imaginaryHoppings', axes, v.shape));
    }
    Object.freeze(this);
  }

  /**
   * e↑ + field and e↓ − field. The result has nspin 2.
   *
   * @example
   * defaultBath(3).breakSymmetry(0.1).energies; // [[[-1.9, 0.1, 2.1]], [[-2.1, -0.1, 1.9]]]
   */
  breakSymmetry(field: number): this {
    requireFinite(field, 'field');
    if (this.mode === 'superc') {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'A bath with pairing cannot be magnetic: leave out its pairings.',
      );
    }
    const shift = (s: number, name: Component) => (name === 'energies' ? (1 - 2 * s) * field : 0);
    return this.rebuild((old, s, a, p, name) => old(s % this.nspin, a, p) + shift(s, name), 2);
  }

  /** Spin down gets the parameters of spin up. */
  symmetrizeSpin(): this {
    return this.rebuild((old, _s, a, p) => old(0, a, p));
  }

  /**
   * The given orbitals, by default all, get the mean of their parameters. In a normal bath the sign of a level's
   * hoppings has no meaning, so they are first given that of the first orbital.
   *
   * @example
   * new NormalBath({ energies: [[1], [3]], hoppings: [[0.25], [-0.75]] }).symmetrizeOrbitals().toArray(); // [2, 2, 0.5, 0.5]
   */
  symmetrizeOrbitals(orbitals: readonly number[] = range(this.norb)): this {
    const chosen = this.readOrbitals(orbitals, 'orbitals');
    const { hoppings: v, spinFlips: u } = this;
    const signOfLevel = (s: number, a: number, p: number) => {
      const overlap = v[s][a][p] * v[s][chosen[0]][p] + (u ? u[1 - s][a][p] * u[1 - s][chosen[0]][p] : 0);
      return this.topology === 'normal' && overlap < 0 ? -1 : 1;
    };
    return this.rebuild((old, s, a, p, name) => {
      if (!chosen.includes(a)) return old(s, a, p);
      const sign = (b: number) => (isOfLevels(name) ? 1 : signOfLevel(name === 'hoppings' ? s : 1 - s, b, p));
      return chosen.reduce((total, b) => total + sign(b) * old(s, b, p), 0) / chosen.length;
    });
  }

  /** Every orbital gets the parameters of this one. */
  copyOrbital(orbital: number): this {
    requireInteger(orbital, 'orbital', 0, this.norb - 1);
    return this.rebuild((old, s, _a, p) => old(s, orbital, p));
  }

  /** Orbital a gets the parameters of orbital order[a]. */
  permuteOrbitals(order: readonly number[]): this {
    const sources = this.readOrbitals(order, 'order');
    if (sources.length !== this.norb) throw invalidArgument(`all ${this.norb} orbitals`, 'order', order);
    return this.rebuild((old, s, a, p) => old(s, sources[a], p));
  }

  /**
   * Level nbath − 1 − p becomes level p with −e, for p in the first half; a middle level gets e = 0.
   *
   * @example
   * new NormalBath({ energies: [-1, 0.2, 3], hoppings: [1, 2, 3] }).symmetrizeParticleHole().toArray(); // [-1, 0, 1, 1, 2, 1]
   */
  symmetrizeParticleHole(): this {
    return this.rebuild((old, s, a, p, name) => {
      const mirror = this.nbath - 1 - p;
      return (name === 'energies' ? Math.sign(mirror - p) : 1) * old(s, a, Math.min(p, mirror)) + 0;
    });
  }

  /** e → −e, which turns Δ(z) into −Δ(−z) in its normal part. */
  transformParticleHole(): this {
    return this.rebuild((old, s, a, p, name) => (name === 'energies' ? 0 - old(s, a, p) : old(s, a, p)));
  }

  /** d = 0. The mode stays. */
  withoutPairing(): this {
    return this.rebuild((old, s, a, p, name) => (name === 'pairings' ? 0 : old(s, a, p)));
  }

  /** @internal */
  override get hasComplexHoppings(): boolean {
    return this.imaginaryHoppings !== undefined;
  }

  /** @internal */
  values(): number[] {
    return COMPONENTS.flatMap((name) => ((this[name] ?? []) as Table3).flat(2));
  }

  /** @internal */
  withValues(values: readonly number[]): this {
    return this.rebuild((_old, s, a, p, name) => values[this.positionOf(name, s, a, p)]);
  }

  /** @internal */
  terms(): BathTerm[] {
    const { norb, nbath, levels } = this;
    const terms: BathTerm[] = [];
    for (const s of [0, 1]) {
      const sign = this.mode === 'superc' && s === 1 ? -1 : 1;
      for (const a of range(norb)) {
        for (const p of range(nbath)) {
          const add = (name: Component, row: number, col: number, re: number, im = 0) => {
            if (!this[name] || a >= this.orbitalsOf(name)) return;
            const parameter = this.positionOf(name, s % this.nspin, a, p);
            terms.push({ parameter, isHopping: !isOfLevels(name), row, col, weight: { re, im } });
          };
          const k = this.topology === 'hybrid' ? p : a * nbath + p;
          const [level, opposite] = [s * levels + k, (1 - s) * levels + k];
          add('energies', level, level, sign);
          add('pairings', level, opposite, 1);
          add('hoppings', s * norb + a, level, sign);
          add('spinFlips', s * norb + a, opposite, 1);
          add('imaginaryHoppings', s * norb + a, level, 0, 1);
        }
      }
    }
    return terms;
  }

  private orbitalsOf(name: Component): number {
    return this.topology === 'hybrid' && isOfLevels(name) ? 1 : this.norb;
  }

  private positionOf(name: Component, s: number, a: number, p: number): number {
    const before = COMPONENTS.slice(0, COMPONENTS.indexOf(name)).filter((earlier) => this[earlier]);
    const rows = before.reduce((total, earlier) => total + this.nspin * this.orbitalsOf(earlier), 0);
    const orbitals = this.orbitalsOf(name);
    return (rows + s * orbitals + (a % orbitals)) * this.nbath + p;
  }

  private rebuild(rule: Rule, nspin = this.nspin): this {
    const values = this.values();
    const components = COMPONENTS.filter((name) => this[name]).map((name) => {
      const old = (s: number, a: number, p: number) => values[this.positionOf(name, s, a, p)];
      const table = range(nspin).map((s) =>
        range(this.orbitalsOf(name)).map((a) => range(this.nbath).map((p) => rule(old, s, a, p, name))),
      );
      return [name, this.topology === 'hybrid' && isOfLevels(name) ? table.flat() : table] as const;
    });
    return new (this.constructor as new (components: object) => this)(Object.fromEntries(components));
  }

  private readOrbitals(orbitals: readonly number[], name: string): number[] {
    const list = requireArray(orbitals, name).map((a, k) =>
      requireInteger(a, `${name}[${k}]`, 0, this.norb - 1),
    );
    if (new Set(list).size === list.length) return list;
    throw invalidArgument('distinct orbitals', name, orbitals);
  }
}

function isOfLevels(name: Component): boolean {
  return name === 'energies' || name === 'pairings';
}

/**
 * Each orbital has nbath levels of its own: Δ_aa(z) = Σ_p v_ap² / (z − e_ap).
 *
 * @example
 * new NormalBath({ energies: [-1, 0, 1], hoppings: [0.5, 0.3, 0.5] });
 */
export class NormalBath extends LevelBath<Table3> {
  declare readonly topology: 'normal';

  constructor(components: LevelBathComponents) {
    super('normal', components);
  }
}

/**
 * All orbitals share nbath levels: Δ_ab(z) = Σ_p v_ap v*_bp / (z − e_p). With `imaginaryHoppings`, v is complex.
 *
 * @example
 * new HybridBath({ energies: [-1, 1], hoppings: [[0.5, 0.3], [-0.2, 0.6]] });
 */
export class HybridBath extends LevelBath<Table2> {
  declare readonly topology: 'hybrid';

  constructor(components: LevelBathComponents) {
    super('hybrid', components);
  }
}
