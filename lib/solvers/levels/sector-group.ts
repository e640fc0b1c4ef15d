// The symmetries within one sector. Conserved charges are constants there, so the maps multiply up to phases, which
// one product state shows. Time reversal Θ pairs irreps, or by Dimmock's test doubles one.
import { type Complex, conjugate, times } from '../../linalg/complex';
import type { HilbertSpace } from '../../loperator/hilbert-space';
import type { ModeMap } from '../../runtime/addon';
import { type Irrep, irrepsOf } from '../../loperator/symmetry/characters';
import { type FiniteGroup, TwistedGroup } from '../../loperator/symmetry/finite-group';
import {
  conjugateOf,
  inverseOf,
  isPlain,
  movedOccupations,
  productOf,
  turnOn,
  withoutPhases,
} from '../../loperator/symmetry/mode-maps';
import { isWholeTurn, phaseAt } from '../../loperator/symmetry/turns';
import type { AllowedSectors, Sample } from './sectors';

/** What the symmetries make degenerate within a sector: one irrep, or two that time reversal joins. */
export interface Corepresentation {
  readonly irreps: readonly Irrep[];
  /** Whether the two are the same, as in a Kramers doublet. */
  readonly isDoubled: boolean;
}

export interface SectorGroup {
  readonly twisted: TwistedGroup<ModeMap>;
  readonly irreps: readonly Irrep[];
}

/** The phase in U₁ U₂ … = exp(2πi ·) V₁ V₂ … */
function turnBetween(
  left: readonly ModeMap[],
  right: readonly ModeMap[],
  space: HilbertSpace,
  sample: Sample,
): number {
  if ([...left, ...right].every((map) => isPlain(map, space))) return 0;
  return turnOn(left, space, sample) - turnOn(right, space, sample);
}

/** The twists of a group in a sector, as TwistedGroup takes them. */
export function twistsOf(
  group: FiniteGroup<ModeMap>,
  space: HilbertSpace,
  sample: Sample,
): number[][] | undefined {
  const { elements } = group;
  const twists = group.generators.map((s) =>
    elements.map((a, number) =>
      turnBetween([a, elements[s]], [elements[group.product(number, s)]], space, sample),
    ),
  );
  return twists.flat().every(isWholeTurn) ? undefined : twists;
}

/** Many sectors have the same group, which is analysed once. */
export class SectorGroups {
  private readonly stabilizers = new Map<string, FiniteGroup<ModeMap>>();
  private readonly analysed = new Map<string, SectorGroup>();

  constructor(
    private readonly sectors: AllowedSectors,
    private readonly whole: FiniteGroup<ModeMap>,
    private readonly timeReversal: ModeMap | undefined,
  ) {}

  groupAt(sample: Sample): SectorGroup {
    const isMember = this.whole.elements.map((map) => this.keeps(map, sample));
    const members = isMember.map(Number).join('');
    const group = this.stabilizers.get(members) ?? this.whole.subgroup((_, g) => isMember[g]);
    this.stabilizers.set(members, group);
    const twists = twistsOf(group, this.sectors.space, sample);
    const key = `${members} ${twists
      ?.flat()
      .map((turn) => Math.round(1e12 * (turn + 4)) % 1e12)
      .join()}`;
    if (!this.analysed.has(key)) {
      const twisted = new TwistedGroup(group, twists);
      this.analysed.set(key, { twisted, irreps: irrepsOf(twisted) });
    }
    return this.analysed.get(key) as SectorGroup;
  }

  corepresentationsAt(sample: Sample, { twisted: { group }, irreps }: SectorGroup): Corepresentation[] {
    const reversal = this.reversalAt(sample);
    if (!reversal) return irreps.map((irrep) => ({ irreps: [irrep], isDoubled: false }));
    const { space } = this.sectors;
    const elementOf = (maps: ModeMap[]) =>
      group.numberOf(maps.map(withoutPhases).reduce(productOf)) as number;
    // With Θ = U K: Θ U_g = phase · U_image Θ, and (Θ U_g)² = phase · U_square.
    const relations = group.elements.map((map) => {
      const once = [reversal, conjugateOf(map)];
      const twice = [...once, conjugateOf(reversal), map];
      const [image, square] = [elementOf([...once, inverseOf(reversal)]), elementOf(twice)];
      return {
        image,
        imagePhase: phaseAt(turnBetween(once, [group.elements[image], reversal], space, sample)),
        square,
        squarePhase: phaseAt(turnBetween(twice, [group.elements[square]], space, sample)),
      };
    });
    const isSame = (a: Complex, b: Complex) => Math.abs(a.re - b.re) + Math.abs(a.im - b.im) < 1e-6;
    return irreps.flatMap((irrep, k) => {
      const reversed = relations.map(({ imagePhase }, g) =>
        conjugate(times(irrep.characters[g], imagePhase)),
      );
      const partner = irreps.findIndex(({ characters }) =>
        relations.every(({ image }, g) => isSame(characters[image], reversed[g])),
      );
      if (partner !== k) return partner < k ? [] : { irreps: [irrep, irreps[partner]], isDoubled: false };
      const test = relations.reduce(
        (sum, { square, squarePhase }) => sum + times(irrep.characters[square], squarePhase).re,
        0,
      );
      return { irreps: test < 0 ? [irrep, irrep] : [irrep], isDoubled: test < 0 };
    });
  }

  private keeps(map: ModeMap, sample: Sample): boolean {
    const { sectors } = this;
    return sectors.ladderKeyOf(movedOccupations(map, sectors.space, sample)) === sectors.ladderKeyOf(sample);
  }

  /** U of an antiunitary symmetry U K that keeps the sector. */
  private reversalAt(sample: Sample): ModeMap | undefined {
    const { timeReversal, whole, sectors } = this;
    if (!timeReversal) return undefined;
    const moved = movedOccupations(timeReversal, sectors.space, sample);
    const key = sectors.ladderKeyOf(sample);
    const back = whole.elements.find(
      (map) => sectors.ladderKeyOf(movedOccupations(map, sectors.space, moved)) === key,
    );
    return back && productOf(back, timeReversal);
  }
}
