// What the symmetries of H say about the spectra of its sectors.
//   - If U H U† = H and U takes one sector onto another, the two are twins: they have the same spectrum.
//   - If [H, S₊] = 0, then H commutes with S₋ too. S₋ annihilates no state with Sz > 0, nor S₊ one with Sz < 0. So
//     each level of such a sector is also one of the sector whose Sz is one step towards 0.
// Both conditions are checked symbolically, term by term, to within the rounding of the coefficients.
// Only maps that leave every site in its place are tried: the others seldom move a sector.
import type { Expression } from '../expression/expression';
import { FERMION } from '../expression/generator';
import type { ModeMap } from '../runtime/addon';
import { range } from '../runtime/range';
import { isReal, motion } from '../loperator/symmetry/mode-maps';
import { PhaseSolver } from '../loperator/symmetry/phases';
import { isBuiltIn, type Moment, momentCandidates, TotalSpin } from '../loperator/symmetry/spin-rotation';
import { TermList } from '../loperator/symmetry/term-list';
import { type ChargeSector, type Partition, reduced, valuesInSectors } from './charge-sectors';
import { isCheapToTransform } from './mode-map';

/** From the key of a sector to that of another. */
type Steps = ReadonlyMap<string, string>;

interface Symmetries {
  readonly mirrors: { readonly map: ModeMap; readonly steps: Steps }[];
  /** Each leads towards Sz = 0. */
  readonly ladders: Steps[];
}

const keyOf = (values: readonly number[]) => values.join();

/** The symmetries are looked for at the first question. */
export class SectorRelations {
  private readonly byKey: Map<string, ChargeSector>;
  private found?: Symmetries;

  /** The sectors are some or all of one partition. `known` are symmetries that need no search and no check. */
  constructor(
    private readonly hamiltonian: Expression,
    private readonly sectors: readonly ChargeSector[],
    private readonly known: readonly ModeMap[] = [],
  ) {
    this.byKey = new Map(sectors.map((sector) => [keyOf(sector.values), sector]));
  }

  /** The other sectors with the same spectrum, each with the maps that lead to it from this one. */
  twinsOf(sector: ChargeSector): Map<ChargeSector, ModeMap[]> {
    const paths = new Map<string, ModeMap[]>([[keyOf(sector.values), []]]);
    for (const [key, path] of paths) {
      for (const { map, steps } of this.symmetries.mirrors) {
        const next = steps.get(key) ?? key;
        if (!paths.has(next)) paths.set(next, [...path, map]);
      }
    }
    const twins = this.othersAmong(paths.keys(), sector);
    return new Map(twins.map((twin) => [twin, paths.get(keyOf(twin.values)) as ModeMap[]]));
  }

  /** The other sectors that have every level of this one. */
  containing(sector: ChargeSector): ChargeSector[] {
    const { mirrors, ladders } = this.symmetries;
    const allSteps = [...mirrors.map(({ steps }) => steps), ...ladders];
    const reached = new Set([keyOf(sector.values)]);
    for (const key of reached) {
      for (const steps of allSteps) reached.add(steps.get(key) ?? key);
    }
    return this.othersAmong(reached, sector);
  }

  private othersAmong(keys: Iterable<string>, sector: ChargeSector): ChargeSector[] {
    return [...keys].flatMap((key) => this.byKey.get(key) ?? []).filter((other) => other !== sector);
  }

  private get symmetries(): Symmetries {
    return (this.found ??= findRelations(this.hamiltonian, this.sectors[0].partition, this.known));
  }
}

function findRelations(hamiltonian: Expression, partition: Partition, known: readonly ModeMap[]): Symmetries {
  const { space } = partition;
  const found: Symmetries = { mirrors: [], ladders: [] };
  for (const map of known) {
    const steps = mirrorSteps(map, partition);
    if (steps) found.mirrors.push({ map, steps });
  }
  if (partition.size < 2 || !isBuiltIn(space) || !isCheapToTransform(hamiltonian)) return found;
  let solver: PhaseSolver | undefined;
  const tryMirror = (candidate: ModeMap, isSure = false) => {
    const steps = mirrorSteps(candidate, partition);
    if (!steps) return;
    const map = isSure
      ? candidate
      : (solver ??= new PhaseSolver(new TermList([hamiltonian], space))).lift(candidate);
    // Complex phases would make the copies of real vectors complex.
    if (map && isReal(map)) found.mirrors.push({ map, steps });
  };
  for (const moments of momentCandidates(space)) {
    const total = new TotalSpin(moments, space);
    const groups = groupsByShift(moments, partition);
    const isConserved = groups.length > 0 && total.fieldIn(hamiltonian) === 0;
    // Without electrons, the flip is one of the rotations.
    tryMirror(total.reversal(), isConserved && moments.every((moment) => 'spin' in moment));
    if (isConserved) found.ladders.push(...groups.map((group) => ladderSteps(group, partition)));
  }
  if (space.hasAlgebra(FERMION)) tryMirror(motion(range(space.size), space, [FERMION]));
  return found;
}

/** Undefined if the map moves no sector, or takes the states of one into several. */
function mirrorSteps(map: ModeMap, partition: Partition): Steps | undefined {
  const { forms, space } = partition;
  const modes = space.elementarySpaces;
  // Each charge of the image of a state, as offset + Σ weights · occupations of the state itself.
  const images = forms.map(({ weights, modulus }) => {
    const moved = Array.from(map.image, (target) => weights[target]);
    return {
      weights: moved.map((weight, m) => reduced(map.isReversed[m] ? -weight : weight, modulus)),
      modulus,
      offset: modes.reduce((sum, mode, m) => (map.isReversed[m] ? sum + moved[m] * (mode.dim - 1) : sum), 0),
    };
  });
  const steps = valuesInSectors(partition, images)?.map(({ values, further }): [string, string] => [
    keyOf(values),
    keyOf(images.map(({ offset, modulus }, f) => reduced(offset + further[f], modulus))),
  ]);
  return steps?.some(([from, to]) => from !== to) ? new Map(steps) : undefined;
}

/** Moments whose S₊ all change the charges by `shift`. */
interface Group {
  readonly shift: readonly number[];
  readonly moments: Moment[];
}

/** H conserves the charges. So if it commutes with the whole S₊, it does with that of each group. */
function groupsByShift(moments: readonly Moment[], { forms }: Partition): Group[] {
  const groups = new Map<string, Group>();
  for (const moment of moments) {
    const shift = forms.map(({ weights, modulus }) =>
      reduced('up' in moment ? weights[moment.up] - weights[moment.down] : weights[moment.spin], modulus),
    );
    groups.set(keyOf(shift), { shift, moments: [...(groups.get(keyOf(shift))?.moments ?? []), moment] });
  }
  return [...groups.values()].filter(({ shift }) => shift.some((change) => change !== 0));
}

/** Empty unless the group has one Sz in each sector. */
function ladderSteps({ shift, moments }: Group, partition: Partition): Steps {
  const { forms, space } = partition;
  const total = new TotalSpin(moments, space);
  const steps = valuesInSectors(partition, [total.form])?.map(({ values, further }): [string, string] => {
    const direction = -Math.sign(total.szAt(further[0]));
    return [
      keyOf(values),
      keyOf(values.map((value, f) => reduced(value + direction * shift[f], forms[f].modulus))),
    ];
  });
  return new Map(steps);
}
