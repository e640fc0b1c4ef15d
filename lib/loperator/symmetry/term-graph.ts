// A coloured graph whose automorphisms are the motions that take each term to one of the same size.
// It has a vertex for each mode, for each factor and for each term. Spins and fermions also have two poles each, to
// which their raising and their lowering factors are joined. An automorphism that swaps the poles reverses the modes.
import { FERMION, SPIN } from '../../expression/generator';
import type { ColouredGraph, ModeMap } from '../../runtime/addon';
import { motion } from './mode-maps';
import { type Factor, magnitudeOf, ROUNDING, type Term, type TermList } from './term-list';

const REVERSIBLE = [SPIN, FERMION];

export class GraphBuilder {
  private readonly colours: number[] = [];
  private readonly edges: number[] = [];
  private readonly palette = new Map<string, number>();

  /** Adds a vertex, and gives its number. */
  add(colour: string, neighbours: readonly number[] = []): number {
    if (!this.palette.has(colour)) this.palette.set(colour, this.palette.size);
    const vertex = this.colours.push(this.palette.get(colour) as number) - 1;
    for (const neighbour of neighbours) this.edges.push(vertex, neighbour);
    return vertex;
  }

  graph(deciding: number): ColouredGraph {
    return { colours: Int32Array.from(this.colours), edges: Int32Array.from(this.edges), deciding };
  }
}

/** A number for each term, the same for sizes that are equal within rounding. */
function sizeClasses(terms: readonly Term[]): Map<Term, number> {
  const sorted = terms.map((term) => ({ term, size: magnitudeOf(term) })).sort((a, b) => a.size - b.size);
  const classes = new Map<Term, number>();
  let [count, reach] = [0, -Infinity];
  for (const { term, size } of sorted) {
    if (size - ROUNDING * term.summed > reach) count++;
    reach = Math.max(reach, size + ROUNDING * term.summed);
    classes.set(term, count);
  }
  return classes;
}

export function termGraph({ terms, space, canReverse }: TermList): ColouredGraph {
  const builder = new GraphBuilder();
  const algebraOf = ({ mode }: Factor) => space.elementarySpaces[mode].algebraId;
  for (const { algebraId, dim } of space.elementarySpaces) builder.add(`mode ${algebraId} ${dim}`);
  const poles = new Map(
    REVERSIBLE.map((algebraId) => {
      const isFree = canReverse && space.hasAlgebra(algebraId);
      return [algebraId, [0, 1].map((pole) => builder.add(`pole ${algebraId} ${isFree || pole}`))];
    }),
  );

  const factorVertices = new Map<string, number>();
  const vertexOf = (factor: Factor) => {
    const { mode, shape, shift } = factor;
    const key = `${mode} ${shape} ${shift}`;
    if (!factorVertices.has(key)) {
      const pole = shift === 0 ? undefined : poles.get(algebraOf(factor))?.[Number(shift < 0)];
      const colour = `factor ${shape} ${pole === undefined ? shift : Math.abs(shift)}`;
      factorVertices.set(key, builder.add(colour, pole === undefined ? [mode] : [mode, pole]));
    }
    return factorVertices.get(key) as number;
  };

  for (const [term, size] of sizeClasses(terms)) {
    const neighbours = term.factors.map(vertexOf);
    let colour = `term ${term.operator} ${size}`;
    // No phase acts on a diagonal term, so its sign counts too: as a colour, or by a pole if a reversal changes it.
    if (term.factors.every(({ shift }) => shift === 0) && Math.abs(term.im) < 1e-9 * Math.abs(term.re)) {
      const odd = REVERSIBLE.filter(
        (algebraId) => term.factors.filter((f) => f.isOdd && algebraOf(f) === algebraId).length % 2 === 1,
      );
      if (odd.length === 0) colour += term.re < 0 ? ' −' : ' +';
      if (odd.length === 1) neighbours.push((poles.get(odd[0]) as number[])[Number(term.re < 0)]);
    }
    builder.add(colour, neighbours);
  }
  return builder.graph(space.size + 2 * REVERSIBLE.length);
}

export function motionOfAutomorphism(image: Int32Array, { space }: TermList): ModeMap {
  const reversed = REVERSIBLE.filter((_, k) => image[space.size + 2 * k] !== space.size + 2 * k);
  return motion(image.subarray(0, space.size), space, reversed);
}
