// A group that is small enough to list. Its elements go by their numbers, the identity being 0.
import { range } from '../../runtime/range';

export interface GroupLaw<T> {
  readonly identity: T;
  multiply(this: void, a: T, b: T): T;
  /** Equal for equal elements. */
  keyOf(this: void, element: T): string;
  /** The same for a · b, where that is cheaper than forming it. */
  keyOfProduct?(this: void, a: T, b: T): string;
  /** The form in which an element is kept. */
  tidy?(this: void, element: T): T;
}

export class FiniteGroup<T = unknown> {
  readonly elements: T[];
  /** Each element b but the identity is parents[b] · generators[steps[b]], and comes after its parent. */
  readonly parents = [0];
  readonly steps = [0];
  /** By generator s: a · s for each a. */
  private readonly right: number[][];
  private readonly numbers = new Map<string, number>();
  private readonly rows: Uint16Array[] = [];
  private readonly inverses: number[] = [];

  /** It stops once it has more than `limit` elements. */
  private constructor(
    private readonly law: GroupLaw<T>,
    generators: readonly T[],
    limit: number,
  ) {
    this.elements = [law.identity];
    this.numbers.set(law.keyOf(law.identity), 0);
    this.right = generators.map(() => []);
    for (let a = 0; a < this.order && this.order <= limit; a++) {
      generators.forEach((generator, s) => {
        const multiplied = () => law.multiply(this.elements[a], generator);
        const key = law.keyOfProduct?.(this.elements[a], generator) ?? law.keyOf(multiplied());
        if (!this.numbers.has(key)) {
          const product = multiplied();
          this.numbers.set(key, this.order);
          this.elements.push(law.tidy?.(product) ?? product);
          this.parents.push(a);
          this.steps.push(s);
        }
        this.right[s].push(this.numbers.get(key) as number);
      });
    }
  }

  /** It takes the candidates in turn, and passes over those that would make it larger than `limit`. */
  static generatedBy<T>(law: GroupLaw<T>, candidates: Iterable<T>, limit = 65535): FiniteGroup<T> {
    let [group, generators] = [new FiniteGroup(law, [], limit), [] as T[]];
    for (const candidate of candidates) {
      if (2 * group.order > limit) break;
      if (group.numberOf(candidate) !== undefined) continue;
      const larger = new FiniteGroup(law, [...generators, candidate], limit);
      if (larger.order <= limit) [group, generators] = [larger, [...generators, candidate]];
    }
    return group;
  }

  get order(): number {
    return this.elements.length;
  }

  get generators(): number[] {
    return this.right.map((products) => products[0]);
  }

  numberOf(element: T): number | undefined {
    return this.numbers.get(this.law.keyOf(element));
  }

  product(a: number, b: number): number {
    return this.rowOf(a)[b];
  }

  inverse(a: number): number {
    return (this.inverses[a] ??= this.rowOf(a).indexOf(0));
  }

  /** g a g⁻¹ */
  conjugate(a: number, g: number): number {
    return this.product(this.product(g, a), this.inverse(g));
  }

  orderOf(a: number): number {
    let order = 1;
    for (let power = a; power !== 0; power = this.product(a, power)) order++;
    return order;
  }

  /** Each begins with its lowest number. */
  conjugacyClasses(): number[][] {
    const [left, generators] = [new Set(range(this.order)), this.generators];
    return Array.from(left, (first) => {
      const members = new Set([first]);
      for (const member of members) {
        left.delete(member);
        for (const generator of generators) members.add(this.conjugate(member, generator));
      }
      return [...members];
    });
  }

  /** Its elements are the very objects of this group. */
  subgroup(isMember: (element: T, number: number) => boolean): FiniteGroup<T> {
    const members = this.elements.filter(isMember);
    if (members.length === this.order) return this;
    const numbers = new Map(this.elements.map((element, number) => [element, number]));
    const multiply = (a: T, b: T) =>
      this.elements[this.product(numbers.get(a) as number, numbers.get(b) as number)];
    return FiniteGroup.generatedBy({ ...this.law, multiply, tidy: undefined }, members);
  }

  /** a · b for each b. */
  private rowOf(a: number): Uint16Array {
    if (this.rows[a]) return this.rows[a];
    const row = new Uint16Array(this.order);
    row[0] = a;
    for (let b = 1; b < row.length; b++) row[b] = this.right[this.steps[b]][row[this.parents[b]]];
    return (this.rows[a] = row);
  }
}

/** A group that acts up to phases: U_a U_b = exp(2πi twist(a, b)) U_ab. */
export class TwistedGroup<T = unknown> {
  private readonly rows: Float64Array[] = [];

  /** `twists` holds, by generator s, twist(a, s) for each a. Without it, all are 0. */
  constructor(
    readonly group: FiniteGroup<T>,
    private readonly twists?: readonly (readonly number[])[],
  ) {}

  /** From U_a (U_p U_s) = (U_a U_p) U_s, for b = p s. */
  twist(a: number, b: number): number {
    const { group, twists } = this;
    if (!twists) return 0;
    if (!this.rows[a]) {
      const row = (this.rows[a] = new Float64Array(group.order));
      for (let next = 1; next < row.length; next++) {
        const [parent, ofStep] = [group.parents[next], twists[group.steps[next]]];
        row[next] = (row[parent] + ofStep[group.product(a, parent)] - ofStep[parent]) % 1;
      }
    }
    return this.rows[a][b];
  }

  /** U_g U_a U_g† = exp(2πi ·) U_(g a g⁻¹) */
  twistOfConjugate(a: number, g: number): number {
    return this.twists ? this.twist(g, a) - this.twist(this.group.conjugate(a, g), g) : 0;
  }
}
