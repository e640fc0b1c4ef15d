// What the symmetries of H say about the spectra of its sectors.
//   - If U H U† = H and U takes one sector onto another, the two are twins: they have the same spectrum.
//   - If [H, S₊] = 0, then H commutes with S₋ too. S₋ annihilates no state with Sz > 0, nor S₊ one with Sz < 0. So
//     each level of such a sector is also one of the sector whose Sz is one step towards 0.
// Both conditions are checked symbolically, term by term, to within the rounding of the coefficients.
import { Expression } from '../expression/expression';
import { FERMION } from '../expression/generator';
import { commutator } from '../expression/operations';
import { ProductList } from '../expression/product-list';
import { SpinComponent } from '../expression/spin-generator';
import type { ModeMap } from '../runtime/addon';
import { type ChargeSector, type Partition, reduced, valuesInSectors } from './charge-sectors';
import { generatorOn, isCheapToTransform, isInvariant } from './mode-map';
import { type Moment, momentCandidates, particleHoleMap, reversals } from './symmetry-candidates';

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
    return (this.found ??= findSymmetries(this.hamiltonian, this.sectors[0].partition, this.known));
  }
}

function findSymmetries(
  hamiltonian: Expression,
  partition: Partition,
  known: readonly ModeMap[],
): Symmetries {
  const { space } = partition;
  const found: Symmetries = { mirrors: [], ladders: [] };
  for (const map of known) {
    const steps = mirrorSteps(map, partition);
    if (steps) found.mirrors.push({ map, steps });
  }
  // How the generators of a user's algebra commute with the others is its own affair.
  const isBuiltIn = space.elementarySpaces.every(({ algebraId }) => algebraId < 0);
  if (partition.size < 2 || !isBuiltIn || !isCheapToTransform(hamiltonian)) return found;
  /** The variants differ only in their signs. */
  const tryMirror = (variants: ModeMap[]) => {
    const steps = mirrorSteps(variants[0], partition);
    const map = steps && variants.find((variant) => isInvariant(hamiltonian, variant, space));
    if (map) found.mirrors.push({ map, steps });
  };
  for (const moments of momentCandidates(space)) {
    tryMirror(reversals(moments, space));
    const groups = groupsByShift(moments, partition);
    if (groups.length === 0 || commutator(hamiltonian, raisingOperator(moments, partition)).size > 0)
      continue;
    found.ladders.push(...groups.map((group) => ladderSteps(group, partition)));
  }
  if (space.hasAlgebra(FERMION)) tryMirror([particleHoleMap(hamiltonian, space)]);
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

function raisingOperator(moments: readonly Moment[], { space }: Partition): Expression {
  const raise = (m: number) => generatorOn(space.elementarySpaces[m], SpinComponent.PLUS);
  const lower = (m: number) => generatorOn(space.elementarySpaces[m], SpinComponent.MINUS);
  const products = new ProductList();
  for (const moment of moments)
    products.add(
      { re: 1, im: 0 },
      'up' in moment ? [raise(moment.up), lower(moment.down)] : [raise(moment.spin)],
    );
  return Expression.of(products.sum());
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
  // 2 Sz = offset + Σ weights · occupations
  const weights = space.elementarySpaces.map(() => 0);
  let offset = 0;
  for (const moment of moments) {
    if ('up' in moment) {
      weights[moment.up] = 1;
      weights[moment.down] = -1;
    } else {
      weights[moment.spin] = 2;
      offset -= space.elementarySpaces[moment.spin].dim - 1;
    }
  }
  const steps = valuesInSectors(partition, [{ weights, modulus: 0 }])?.map(
    ({ values, further }): [string, string] => {
      const direction = -Math.sign(offset + further[0]);
      return [
        keyOf(values),
        keyOf(values.map((value, f) => reduced(value + direction * shift[f], forms[f].modulus))),
      ];
    },
  );
  return new Map(steps);
}
