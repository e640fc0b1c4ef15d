// The mode maps that commute with some operators. The automorphisms of the graph of their terms keep the size of
// each coupling. Those for which there are phases to keep the couplings themselves are a subgroup G. The fluxes that
// are left over tell its cosets apart, and a walk through these gives its generators, by Schreier's lemma.
import type { Expression } from '../../expression/expression';
import { FERMION, SPIN } from '../../expression/generator';
import type { HilbertSpace } from '../hilbert-space';
import type { ModeMap } from '../../runtime/addon';
import { job, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import { range } from '../../runtime/range';
import type { RunOptions } from '../../runtime/run-options';
import type { FiniteGroup } from './finite-group';
import { inverseOf, lawOfMaps, mapOfSites, motion, motionKey, productOf, siteOf } from './mode-maps';
import { PhaseSolver } from './phases';
import { motionOfAutomorphism, termGraph } from './term-graph';
import { TermList } from './term-list';
import { usableGroup } from './usable-group';

/** The walk looks at about this many images of terms, which takes a second, but at no fewer cosets than these. */
const MOST_IMAGES = 1e6;
const FEWEST_COSETS = 8;

/** Maps that differ only by the phases of conserved charges count as one. */
export interface FoundGroup {
  readonly solver: PhaseSolver;
  /** Each has been checked on every term. */
  readonly generators: readonly ModeMap[];
  /** Of the group that they generate. Undefined if the search was cut short. */
  readonly order: number | undefined;
  /** All of that group, or a part if it is huge. */
  readonly usable: FiniteGroup<ModeMap>;
  /** U, if U K is a symmetry that takes the usable group into itself. K conjugates the amplitudes. */
  readonly timeReversal: ModeMap | undefined;
}

function walkCosets(motions: readonly ModeMap[], solver: PhaseSolver) {
  const { terms, space } = solver.list;
  const cosets = [motion(range(space.size))];
  const lifts = new Map<string, ModeMap | undefined>([[motionKey(cosets[0]), cosets[0]]]);
  const isSymmetry = (candidate: ModeMap) => {
    const key = motionKey(candidate);
    if (!lifts.has(key)) lifts.set(key, solver.lift(candidate));
    return lifts.get(key) !== undefined;
  };
  const mostCosets = Math.max(FEWEST_COSETS, MOST_IMAGES / (terms.length * motions.length));
  if (!motions.map(isSymmetry).every(Boolean)) {
    const alike = new Map([[solver.obstructionOf(cosets[0]), [cosets[0]]]]);
    for (let c = 0; c < cosets.length && cosets.length <= mostCosets; c++) {
      for (const step of motions) {
        const next = productOf(cosets[c], step);
        const obstruction = solver.obstructionOf(next);
        const others = alike.get(obstruction) ?? [];
        if (others.some((other) => isSymmetry(productOf(next, inverseOf(other))))) continue;
        alike.set(obstruction, [...others, next]);
        cosets.push(next);
      }
    }
  }
  const generators = [...lifts.values()].slice(1).filter((map) => map !== undefined);
  return { generators, cosets, isComplete: cosets.length <= mostCosets };
}

/** The number of sites, if they are numbered from 0 without a gap. */
export function siteCount({ elementarySpaces }: HilbertSpace): number {
  const sites = new Set(elementarySpaces.flatMap((mode) => siteOf(mode) ?? []));
  return range(sites.size).every((site) => sites.has(site)) ? sites.size : 0;
}

/** What a subgroup of a huge group should have: the given permutations of sites, else those of a ring, and the flips. */
function preferredElements(permutations: readonly (readonly number[])[], solver: PhaseSolver): ModeMap[] {
  const { space } = solver.list;
  const sites = range(siteCount(space));
  const ofRing = [sites.map((i) => (i + 1) % sites.length), sites.toReversed()];
  const reversals = [SPIN, FERMION].map((algebraId) => motion(range(space.size), space, [algebraId]));
  const moves = (permutations.length > 0 ? permutations : ofRing).flatMap(
    (each) => mapOfSites(each, space) ?? [],
  );
  return [...moves, ...reversals].flatMap((candidate) => solver.lift(candidate) ?? []);
}

function findTimeReversal(cosets: readonly ModeMap[], usable: FiniteGroup<ModeMap>, solver: PhaseSolver) {
  const isUsable = (map: ModeMap) => usable.numberOf(map) !== undefined;
  for (const coset of cosets) {
    const reversal = solver.lift(coset, true);
    if (!reversal) continue;
    const images = usable.generators.map((g) =>
      productOf(productOf(coset, usable.elements[g]), inverseOf(coset)),
    );
    return [productOf(coset, coset), ...images].every(isUsable) ? reversal : undefined;
  }
  return undefined;
}

/** `sitePermutations` are those to keep if the group is too large. */
export function* findGroup(
  operators: readonly Expression[],
  space: HilbertSpace,
  run: RunOptions,
  sitePermutations: readonly (readonly number[])[] = [],
): Plan<FoundGroup> {
  const solver = new PhaseSolver(new TermList(operators, space));
  const graph = termGraph(solver.list);
  const automorphisms = yield* job((control) => native.findAutomorphisms(graph, control), run);
  const motions = automorphisms.generators.map((image) => motionOfAutomorphism(image, solver.list));
  const { generators, cosets, isComplete } = walkCosets(motions, solver);
  const order =
    automorphisms.isComplete && isComplete ? Math.round(automorphisms.order / cosets.length) : undefined;
  const law = { ...lawOfMaps(space.size), tidy: (map: ModeMap) => solver.withoutIdlePhases(map) };
  const preferred = order === 1 ? [] : preferredElements(sitePermutations, solver);
  const usable = usableGroup(law, generators, order, preferred);
  return { solver, generators, order, usable, timeReversal: findTimeReversal(cosets, usable, solver) };
}
