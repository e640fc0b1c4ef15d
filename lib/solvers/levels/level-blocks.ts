// The bases to solve in: for each family of sectors, blocks that together hold a state of every multiplet.
import { conjugate, times } from '../../linalg/complex';
import type { Basis } from '../../loperator/basis';
import type { Lattice } from '../../models/lattice';
import type { ModeMap, NativeSymmetry } from '../../runtime/addon';
import {
  type Block,
  blockFor,
  isExact,
  narrowed,
  statesIn,
  WHOLE_BLOCK,
} from '../../loperator/symmetry/blocks';
import { type Irrep, multiplicityOf } from '../../loperator/symmetry/characters';
import type { FiniteGroup } from '../../loperator/symmetry/finite-group';
import type { TotalSpin } from '../../loperator/symmetry/spin-rotation';
import { phaseAt, turnOf } from '../../loperator/symmetry/turns';
import type { Family } from './families';
import { flipIn, type Name, namesFromTable, namesOnLattice } from './naming';
import { type Corepresentation, type SectorGroup, SectorGroups } from './sector-group';
import type { AllowedSectors } from './sectors';

/** The multiplets of one irrep, within one sector. */
export interface Kind {
  readonly irrep: string;
  /** The eigenvalue of the spin flip, if it has one. */
  readonly flip: number | undefined;
  readonly dimension: number;
  /** How many of their states the block holds. */
  readonly copies: number;
}

export interface LevelBlock {
  readonly family: Family;
  readonly momentum: readonly number[] | undefined;
  /** One for each irrep in the block. Undefined for those that are not wanted, or left to another block. */
  readonly kinds: readonly (Kind | undefined)[];
  /** A sum of symmetries whose eigenvalue is the position in `kinds`. Empty if there is one irrep. */
  readonly irrepNumber: readonly NativeSymmetry[];
  /** In the family's sector, or the one to which S₊ leads in so many steps. */
  readonly basisAt: (steps: number) => Basis;
}

export interface Targets {
  readonly totalSpin: number | undefined;
  readonly isWanted: (irrep: string) => boolean;
}

/** Σ_j j P_j */
function numbering(irreps: readonly Irrep[], { elements, order }: FiniteGroup<ModeMap>): NativeSymmetry[] {
  if (irreps.length === 1) return [];
  return elements.map((map, g) => {
    const parts = irreps.map(({ dimension, characters }, j) =>
      times(conjugate(characters[g]), (j * dimension) / order),
    );
    return { map, character: parts.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im })) };
  });
}

/** What is known of a group in any sector that has it. */
interface Knowledge {
  readonly contents: Map<Irrep, Name[]>;
  readonly blocks: Map<Irrep, Block>;
}

export class BlockPlanner {
  /** Of every irrep that has come up. */
  readonly irrepNames = new Set<string>();
  private readonly groups: SectorGroups;
  private readonly knowledge = new Map<SectorGroup, Knowledge>();

  constructor(
    private readonly sectors: AllowedSectors,
    private readonly whole: FiniteGroup<ModeMap>,
    timeReversal: ModeMap | undefined,
    private readonly spin: TotalSpin | undefined,
    private readonly lattice: Lattice | undefined,
    private readonly targets: Targets,
  ) {
    this.groups = new SectorGroups(sectors, whole, timeReversal);
  }

  blocksOf(family: Family): LevelBlock[] {
    const { totalSpin, isWanted } = this.targets;
    if (
      totalSpin !== undefined &&
      (totalSpin < Math.abs(family.sz) || !Number.isInteger(totalSpin - family.sz))
    )
      return [];
    const own = this.groups.groupAt(family.sample);
    const { twisted, irreps } = own;
    const { contents, blocks } = this.knowledgeOf(own, family);
    const namesIn = (irrep: Irrep) => contents.get(irrep) as Name[];
    // Large irreps come first, since their blocks may hold smaller ones too.
    const waiting = new Set(
      this.groups
        .corepresentationsAt(family.sample, own)
        .filter((corepresentation) =>
          corepresentation.irreps.flatMap(namesIn).some(({ name }) => isWanted(name)),
        )
        .sort((a, b) => b.irreps[0].dimension - a.irreps[0].dimension),
    );
    const planned: LevelBlock[] = [];
    for (const { irreps: joined } of waiting) {
      const irrep = joined.find((each) => namesIn(each).some(({ name }) => isWanted(name))) as Irrep;
      const { momentum, translations } = namesIn(irrep).find(({ name }) => isWanted(name)) as Name;
      const atMomentum = () =>
        translations.reduce((part, [g, phase]) => narrowed(part, g, turnOf(phase), twisted), WHOLE_BLOCK);
      const block = blocks.get(irrep) ?? blockFor(irrep, twisted, atMomentum());
      blocks.set(irrep, block);
      const held = isExact(block, irrep, twisted)
        ? [irrep]
        : irreps.filter((each) => statesIn(block, each, twisted) > 0);
      const kinds = held.map((each) => {
        const corepresentation = [...waiting].find((candidate) => candidate.irreps.includes(each));
        if (!corepresentation) return undefined;
        waiting.delete(corepresentation);
        return this.kindOf(corepresentation, statesIn(block, each, twisted), own, namesIn);
      });
      const symmetries = block.generators.map((g) => ({
        map: twisted.group.elements[g],
        character: phaseAt(block.turns.get(g) as number),
      }));
      const irrepNumber = numbering(held, twisted.group);
      for (const halfTurn of this.halfTurnsIn(family)) {
        const basisAt = (steps: number) =>
          this.sectors.basisOf(family.sample, steps, [...symmetries, ...halfTurn]);
        planned.push({ family, momentum, kinds, irrepNumber, basisAt });
      }
    }
    return planned;
  }

  /** At Sz = 0, even and odd spins go into blocks of their own. */
  private halfTurnsIn({ sz, sample }: Family): NativeSymmetry[][] {
    const { spin, targets } = this;
    if (!spin || sz !== 0 || targets.totalSpin) return [[]];
    const electrons = this.sectors.electronsIn(sample);
    return (targets.totalSpin === 0 ? [0] : [0, 1]).map((parity) => [spin.halfTurn(parity, electrons)]);
  }

  private kindOf(
    { irreps, isDoubled }: Corepresentation,
    states: number,
    { twisted }: SectorGroup,
    namesIn: (irrep: Irrep) => Name[],
  ): Kind {
    const names = irreps.flatMap(namesIn).map(({ name }) => name);
    const counted = [...new Set(names)].sort().map((name) => {
      const count = names.filter((other) => other === name).length;
      return count > 1 ? `${count}×${name}` : name;
    });
    const dimension = irreps.reduce((sum, irrep) => sum + irrep.dimension, 0);
    const flip = flipIn(twisted.group, this.sectors.space);
    const trace = flip ? Math.round(irreps.reduce((sum, irrep) => sum + irrep.characters[flip].re, 0)) : 0;
    return {
      irrep: counted.join('+'),
      flip: Math.abs(trace) === dimension ? Math.sign(trace) : undefined,
      dimension,
      copies: isDoubled ? 2 * states : states,
    };
  }

  private knowledgeOf(own: SectorGroup, { sample }: Family): Knowledge {
    if (!this.knowledge.has(own)) {
      const [{ group }, { space }] = [own.twisted, this.sectors];
      const names = this.lattice
        ? namesOnLattice(this.lattice, group, space)
        : namesFromTable(group, this.whole, space, sample);
      const contentOf = (irrep: Irrep) =>
        names.flatMap((name) => new Array<Name>(multiplicityOf(name.characters, irrep)).fill(name));
      for (const { name } of names) this.irrepNames.add(name);
      this.knowledge.set(own, {
        contents: new Map(own.irreps.map((irrep) => [irrep, contentOf(irrep)])),
        blocks: new Map(),
      });
    }
    return this.knowledge.get(own) as Knowledge;
  }
}
