// The rotation of all spins together. Which two fermions are the halves of an orbital is guessed, from the labels or
// else from the exchanges among the symmetries. A guess counts only if its S₊ commutes with H.
import { Expression } from '../../expression/expression';
import { BOSON, FERMION, type Generator, SPIN } from '../../expression/generator';
import { GeneratorBoson, GeneratorFermion } from '../../expression/ladder-generators';
import { commutator } from '../../expression/operations';
import { ProductList } from '../../expression/product-list';
import { GeneratorSpin, SpinComponent } from '../../expression/spin-generator';
import { type Complex, conjugate, times } from '../../linalg/complex';
import { conservedForms, toConservedCharge } from '../conserved-charges';
import type { ElementarySpace } from '../elementary-space';
import type { HilbertSpace } from '../hilbert-space';
import type { LinearForm } from '../integer-lattice';
import { packedPhases } from '../symmetries';
import type { ModeMap, NativeSymmetry } from '../../runtime/addon';
import { range } from '../../runtime/range';
import type { FiniteGroup } from './finite-group';
import { motion } from './mode-maps';

/** What carries angular momentum, by positions in the space: a spin, or the two modes of an orbital. */
export type Moment = { readonly spin: number } | { readonly up: number; readonly down: number };

type Halves = number[][];

/** The spin is looked for among this many indices at each end of a label. */
const INDICES_AT_EACH_END = 2;

/** So many exchanges among the symmetries are tried. */
const MOST_EXCHANGES = 64;

function positionsOf(space: HilbertSpace, algebraId: number): number[] {
  return range(space.size).filter((m) => space.elementarySpaces[m].algebraId === algebraId);
}

/** The fermions that are labelled as up, and those that are labelled as down. */
export function namedHalves(space: HilbertSpace): Halves {
  const isNamed = (m: number, name: RegExp) =>
    [...space.elementarySpaces[m].indices].some((x) => name.test(`${x}`));
  return [/^(up|↑)$/i, /^(dn|down|↓)$/i].map((name) =>
    positionsOf(space, FERMION).filter((m) => isNamed(m, name)),
  );
}

/** Ways to split the fermions into two lists, of up and of down spins, with the orbitals in the same order. */
function halvesByLabels(space: HilbertSpace): Halves[] {
  const fermions = positionsOf(space, FERMION);
  const splitBy = (labelOf: (m: number, k: number) => unknown) => {
    const labels = fermions.map(labelOf);
    return Array.from(new Set(labels), (label) => fermions.filter((_, k) => labels[k] === label));
  };
  const places = range(2 * INDICES_AT_EACH_END).map((place) => place - INDICES_AT_EACH_END);
  const splits = [
    namedHalves(space),
    ...places.map((place) => splitBy((m) => space.elementarySpaces[m].indices.at(place))),
    splitBy((_, k) => k % 2),
    splitBy((_, k) => 2 * k < fermions.length),
  ].filter(
    (parts) =>
      parts.length === 2 && parts.every(({ length }) => length > 0 && 2 * length === fermions.length),
  );
  const keys = splits.map((halves) => halves.map(String).sort().join(';'));
  return splits.filter(
    (halves, k) => keys.indexOf(keys[k]) === k && new Set(halves.flat()).size === fermions.length,
  );
}

/** The pairs of an exchange that moves every fermion and nothing else. A conserved charge tells up from down. */
function halvesByExchanges(
  hamiltonian: Expression,
  space: HilbertSpace,
  group: FiniteGroup<ModeMap>,
): Halves[] {
  const fermions = positionsOf(space, FERMION);
  const isExchange = ({ image, isReversed }: ModeMap) =>
    fermions.length > 0 &&
    image.every((target, m) =>
      m < fermions.length ? target !== m && image[target] === m && !isReversed[m] : target === m,
    );
  const exchanges = group.elements.filter(isExchange).slice(0, MOST_EXCHANGES);
  if (exchanges.length === 0) return [];
  const forms = conservedForms(hamiltonian, space.elementarySpaces).filter(({ modulus }) => modulus === 0);
  const isAbove = (a: number, b: number) =>
    (forms.map(({ weights }) => weights[a] - weights[b]).find(Boolean) ?? 0) > 0;
  return exchanges
    .map(({ image }) => {
      const ups = fermions.filter((m) => isAbove(m, image[m]));
      return [ups, ups.map((m) => image[m])];
    })
    .filter(([ups]) => 2 * ups.length === fermions.length);
}

/** Ways to read the modes as moments that rotate together. */
export function momentCandidates(space: HilbertSpace, halves = halvesByLabels(space)): Moment[][] {
  const spins = positionsOf(space, SPIN).map((spin) => ({ spin }));
  const orbitals = ([ups, downs]: Halves) => ups.map((up, k) => ({ up, down: downs[k] }));
  if (spins.length === 0) return halves.map(orbitals);
  // Beside spins, it matters which half is up.
  const oriented = halves.flatMap((pair) => [pair, pair.toReversed()]);
  return [...oriented.map((pair) => [...spins, ...orbitals(pair)]), spins];
}

/** c† or S₊; c or S₋; Sz. The generators of a fermion or a boson are numbered as those of a spin. */
export function generatorOn({ algebraId, dim, indices }: ElementarySpace, role: SpinComponent): Generator {
  if (algebraId === FERMION) return new GeneratorFermion(role === SpinComponent.PLUS, [...indices]);
  if (algebraId === BOSON) return new GeneratorBoson(role === SpinComponent.PLUS, [...indices]);
  return new GeneratorSpin((dim - 1) / 2, role, [...indices]);
}

/** How the generators of a user's algebra commute with the others is its own affair. */
export function isBuiltIn({ elementarySpaces }: HilbertSpace): boolean {
  return elementarySpaces.every(({ algebraId }) => algebraId < 0);
}

/** The number c with a = c · b, if there is one. `b` must not be 0. */
export function ratioOf(a: Expression, b: Expression): Complex | undefined {
  if (a.size === 0) return { re: 0, im: 0 };
  if (a.size !== b.size) return undefined;
  const [[[, x]], [[, y]]] = [a, b];
  const ratio = times(times(x, conjugate(times(y, 1))), 1 / times(y, conjugate(times(y, 1))).re);
  return a.sub(b.mul(ratio)).size === 0 ? ratio : undefined;
}

/** The total spin of some moments. */
export class TotalSpin {
  /** 2 Sz = Σ weights · occupations − twiceSpins */
  readonly form: LinearForm;
  /** 2 Σ s over the spins. */
  private readonly twiceSpins: number = 0;
  private known?: Expression;

  constructor(
    readonly moments: readonly Moment[],
    readonly space: HilbertSpace,
  ) {
    const weights = space.elementarySpaces.map(() => 0);
    for (const moment of moments) {
      if ('up' in moment) {
        [weights[moment.up], weights[moment.down]] = [1, -1];
      } else {
        weights[moment.spin] = 2;
        this.twiceSpins += space.elementarySpaces[moment.spin].dim - 1;
      }
    }
    this.form = { weights, modulus: 0 };
  }

  /** The first of the likely ones that H conserves, or that it would conserve without a uniform field along z. */
  static of(
    hamiltonian: Expression,
    space: HilbertSpace,
    group?: FiniteGroup<ModeMap>,
  ): TotalSpin | undefined {
    if (!isBuiltIn(space)) return undefined;
    const spins = momentCandidates(space, group && halvesByExchanges(hamiltonian, space, group)).map(
      (moments) => new TotalSpin(moments, space),
    );
    return spins.find((spin) => spin.fieldIn(hamiltonian) !== undefined);
  }

  /** S₊ */
  get raising(): Expression {
    if (this.known) return this.known;
    const raise = (m: number) => generatorOn(this.space.elementarySpaces[m], SpinComponent.PLUS);
    const lower = (m: number) => generatorOn(this.space.elementarySpaces[m], SpinComponent.MINUS);
    const products = new ProductList();
    for (const moment of this.moments)
      products.add(
        { re: 1, im: 0 },
        'up' in moment ? [raise(moment.up), lower(moment.down)] : [raise(moment.spin)],
      );
    return (this.known = Expression.of(products.sum()));
  }

  /** The largest S, if every orbital holds one electron. */
  get largest(): number {
    return (this.twiceSpins + this.moments.filter((moment) => 'up' in moment).length) / 2;
  }

  get sz(): Expression {
    return toConservedCharge(this.form, this.space.elementarySpaces).operator.mul(0.5);
  }

  /** The h with [operator, S₊] = h S₊, if there is one. A Hermitian operator less h Sz then commutes with all rotations. */
  fieldIn(operator: Expression): number | undefined {
    return ratioOf(commutator(operator, this.raising), this.raising)?.re;
  }

  /** From the value of `form`. */
  szAt(value: number): number {
    return (value - this.twiceSpins) / 2;
  }

  /** How much S₊ changes a form. Undefined unless every moment changes it alike. */
  shiftOf({ weights, modulus }: LinearForm): number | undefined {
    const shifts = this.moments.map((m) => ('up' in m ? weights[m.up] - weights[m.down] : weights[m.spin]));
    return shifts.every((shift) => (shift - shifts[0]) % (modulus || Infinity) === 0) ? shifts[0] : undefined;
  }

  /** Turning all moments over, without phases. */
  reversal(): ModeMap {
    const image = range(this.space.size);
    for (const moment of this.moments) {
      if ('up' in moment) [image[moment.up], image[moment.down]] = [moment.down, moment.up];
    }
    return motion(image, this.space, [SPIN]);
  }

  /**
   * A rotation by π, which at Sz = 0 parts even from odd S, with its eigenvalue for this S. That about y needs signs.
   * That about x is (−i)^(2Σs + electrons) times the reversal, so it needs none if that number is known.
   */
  halfTurn(spin: number, electrons?: number): NativeSymmetry {
    const signOf = (exponent: number) => ({ re: exponent % 2 === 0 ? 1 : -1, im: 0 });
    const count = this.moments.some((moment) => 'up' in moment) ? electrons : 0;
    if (count !== undefined)
      return { map: this.reversal(), character: signOf(spin + (this.twiceSpins + count) / 2) };
    const signs = this.form.weights.map((weight) => signOf(weight === 0 || weight === 1 ? 0 : 1));
    return {
      map: { ...this.reversal(), phases: packedPhases(signs) },
      character: signOf(spin + this.twiceSpins),
    };
  }
}
