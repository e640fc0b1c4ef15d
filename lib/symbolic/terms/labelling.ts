// Numbers the sums of a sorted term in a way that does not depend on how they were numbered before. It is the
// canonical labelling of a graph: indices are told apart by where they occur, ties are broken in every way that
// no symmetry relates to an earlier one, and the least result wins.
import type { Coefficient } from '../sums/coefficient';
import { compareText, type Renaming, sumIndex, sumNumber, type SymbolicIndex } from './indices';
import type { Operator, Word } from './operator';
import { indicesOf, keyOfTerm, renameTerm, type Summand, type Term } from './term';

/** Either the canonical numbering, or one that turns the term into its own negative. */
export interface Labelling {
  readonly rename: Renaming;
  readonly isOdd: boolean;
}

interface Leaf {
  readonly path: readonly number[];
  readonly colours: readonly number[];
  readonly term: Term;
  readonly sign: Coefficient;
}

/** A parameter, a bare operator or a bracket. The order of its parts is immaterial. */
type Factor = readonly { readonly name: string; readonly indices: readonly SymbolicIndex[] }[];

function factorsOf(term: Term): Factor[] {
  const part = (place: string) => (operator: Operator) => ({
    name: `${place}${operator.kind}${operator.species.key}`,
    indices: operator.indices,
  });
  const bracket = (place: string) => (word: Word) => word.map(part(place));
  return [
    ...term.parameters.map(({ name, state, indices }) => [{ name: `${state} ${name}`, indices }]),
    ...term.averages.map(bracket('<')),
    ...term.cumulants.map(bracket('<<')),
    ...term.operators.map((operator) => [part('|')(operator)]),
  ];
}

/** The sum indices that occur, in the order in which they first do. */
function usedSums(term: Term): SymbolicIndex[] {
  return [...new Set(indicesOf(term).filter(sumNumber))];
}

function renaming(from: readonly SymbolicIndex[], to: (position: number) => SymbolicIndex): Renaming {
  const images = new Map(from.map((index, position) => [index, to(position)]));
  return (index) => images.get(index) ?? index;
}

class Search {
  private readonly occurrences: Factor[][];
  private readonly leaves = new Map<string, Leaf>();
  private oddSymmetry?: Renaming;

  constructor(
    private readonly term: Term,
    private readonly used: readonly SymbolicIndex[],
    private readonly leadingTerm: (term: Term) => Summand,
  ) {
    const factors = factorsOf(term);
    this.occurrences = used.map((index) =>
      factors.filter((f) => f.some(({ indices }) => indices.includes(index))),
    );
  }

  run(): Labelling {
    const uniform = this.used.map(() => 0);
    this.visit(uniform, []);
    if (this.oddSymmetry) return { rename: this.oddSymmetry, isOdd: true };
    const [, best] = [...this.leaves].reduce((a, b) => (compareText(a[0], b[0]) <= 0 ? a : b));
    // Numbering by first appearance reads better, and is as canonical as the term that it starts from.
    const appearance = usedSums(best.term);
    const rename = renaming(this.used, (k) =>
      sumIndex(1 + appearance.indexOf(sumIndex(1 + best.colours[k]))),
    );
    return { rename, isOdd: false };
  }

  /** Splits the classes of indices by what each occurs with, until none splits. The colours become 0, 1, … */
  private refine(start: readonly number[]): readonly number[] {
    for (let colours = start; ;) {
      const before = colours;
      const colourOf = renaming(this.used, (k) => sumIndex(before[k]));
      const signatures = this.used.map((own, k) => {
        const describe = ({ name, indices }: Factor[number]) =>
          `${name}(${indices.map((index) => (index === own ? '*' : colourOf(index))).join()})`;
        const factors = this.occurrences[k].map((factor) => factor.map(describe).sort().join(''));
        return `${before[k]} ${factors.sort().join(' ')}`;
      });
      const distinct = [...new Set(signatures)].sort();
      colours = signatures.map((signature) => distinct.indexOf(signature));
      if (distinct.length === colours.length || distinct.length === new Set(before).size) return colours;
    }
  }

  /** Returns the depth at which the search goes on. */
  private visit(start: readonly number[], path: readonly number[]): number {
    const colours = this.refine(start);
    const tied = Math.min(...colours.filter((colour, k) => colours.indexOf(colour) !== k));
    if (tied === Infinity) return this.reach(colours, path);
    for (let chosen = 0; chosen < colours.length; chosen++) {
      if (colours[chosen] !== tied) continue;
      const split = colours.map((colour, k) => (k === chosen ? colours.length : colour));
      const depth = this.visit(split, [...path, chosen]);
      if (depth < path.length) return depth;
    }
    return path.length;
  }

  private reach(colours: readonly number[], path: readonly number[]): number {
    const rename = renaming(this.used, (k) => sumIndex(1 + colours[k]));
    const { term, coefficient: sign } = this.leadingTerm(renameTerm(this.term, rename));
    const key = keyOfTerm(term);
    const twin = this.leaves.get(key);
    if (!twin) {
      this.leaves.set(key, { path, colours, term, sign });
      return path.length;
    }
    // A symmetry maps this branch to the twin's, from the point at which they part.
    if (twin.sign.equals(sign)) return path.findIndex((chosen, depth) => chosen !== twin.path[depth]);
    this.oddSymmetry = renaming(this.used, (k) => this.used[twin.colours.indexOf(colours[k])]);
    return -1;
  }
}

/** `leadingTerm` sorts a term and leaves out the corrections. Undefined if the term is numbered as it should be. */
export function labelSums(term: Term, leadingTerm: (term: Term) => Summand): Labelling | undefined {
  const used = term.sums > 1 ? usedSums(term) : [];
  if (used.length === 0) return undefined;
  const labelling =
    used.length === 1
      ? { rename: renaming(used, () => sumIndex(1)), isOdd: false }
      : new Search(term, used, leadingTerm).run();
  return used.every((index) => labelling.rename(index) === index) ? undefined : labelling;
}
