// The numerical operator that each symbolic one stands for.
import type { Expression } from '../../expression/expression';
import { a, aDag, c, cDag, constant, n, Sm, Sp, Sx, Sy, Sz } from '../../expression/factories';
import { noteSignOrigin } from '../../expression/fermion-signs';
import { FERMION } from '../../expression/generator';
import { type Index, requireIndices } from '../../expression/indices';
import { FockspaceError } from '../../runtime/errors';
import type { Budget } from '../limits';
import { isFermionic, isPauli, type Operator, type Species } from '../terms/operator';
import { plainText } from '../text/notation';
import type { Ranges } from './ranges';

/** The indices of the numerical mode for a name and its indices. */
export type ModeLabeller = (name: string, indices: number[]) => Index[];

const FACTORIES = [aDag, cDag, Sp, Sx, Sy, Sz, Sm, undefined, c, a];

export class Modes {
  private readonly operators = new Map<string, Expression>();
  /** Which symbolic mode has taken each numerical one. */
  private readonly owners = new Map<string, { key: string; operator: Operator }>();
  private readonly fermionModes = new Map<string, Index[][]>();
  private readonly parities = new Map<string, Expression>();

  constructor(
    private readonly label: ModeLabeller,
    private readonly ranges: Ranges,
  ) {}

  /** Within its own group, a fermionic operator is right as it is. */
  operatorFor(operator: Operator): Expression {
    const expression = this.operators.get(operator.key) ?? this.build(operator);
    this.operators.set(operator.key, expression);
    return expression;
  }

  /** The groups of fermions and Majorana operators met so far, in a fixed order. */
  groups(): string[] {
    return [...this.fermionModes.keys()].sort();
  }

  /** (−1)^N = Π (1 − 2n), over the modes of a group. */
  parityOf(group: string, budget: Budget): Expression {
    const modes = this.fermionModes.get(group) ?? [];
    budget.spend(2 ** modes.length);
    const parity =
      this.parities.get(group) ??
      modes.reduce(
        (p, mode) =>
          p.mul(
            n(...mode)
              .mul(-2)
              .add(1),
          ),
        constant(1),
      );
    this.parities.set(group, parity);
    return parity;
  }

  /** Lets the modes of a result remember this conversion. `hasParities`: some term is odd in one of several groups. */
  noteSigns(result: Expression, hasParities: boolean): void {
    const layout =
      hasParities && this.groups().map((group) => [group, this.fermionModes.get(group)?.toSorted()]);
    const convention = layout && JSON.stringify(layout);
    for (const { algebraId, indices } of result.polynomial().modes) {
      const owner = algebraId === FERMION && this.owners.get(`fermion ${JSON.stringify(indices.indices)}`);
      if (!owner) continue;
      const group = owner.operator.species.names.join(', ');
      noteSignOrigin(indices, { group, convention: convention || group });
    }
  }

  private build(operator: Operator): Expression {
    const { kind, species } = operator;
    const indices = operator.indices as number[];
    const factory = FACTORIES[kind];
    if (factory) {
      return factory(...this.claim(operator, species.name, indices)).mul(isPauli(operator) ? 2 : 1);
    }
    // Two Majorana operators make one fermion: γ₋ = c + c† and γ₊ = i(c − c†), if γ² = 1.
    let [name, modeIndices, position] = [partnerName(species), indices, species.rank];
    if (species.names.length % 2 === 1 && indices.length > 0) {
      position =
        indices[indices.length - 1] - (this.ranges.declared(operator, indices.length - 1)?.from ?? 0);
      [name, modeIndices] = [species.name, indices.with(-1, Math.floor(position / 2))];
    }
    const mode = this.claim(operator, name, modeIndices);
    const gamma =
      position % 2 === 0
        ? c(...mode).add(cDag(...mode))
        : c(...mode)
            .sub(cDag(...mode))
            .mul({ re: 0, im: 1 });
    return gamma.mul(Math.sqrt(species.square));
  }

  private claim(operator: Operator, name: string, indices: number[]): Index[] {
    const { group, family } = operator.species;
    const mode = [...requireIndices(this.label(name, [...indices]), 'the result of modeLabel').indices];
    const numerical = `${isFermionic(operator) ? 'fermion' : family} ${JSON.stringify(mode)}`;
    const key = `${group} ${name} ${indices.join()}`;
    const owner = this.owners.get(numerical);
    if (owner && owner.key !== key) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `${plainText.operator(owner.operator)} and ${plainText.operator(operator)} are different modes, but both ` +
          `get the label ${JSON.stringify(mode)}. Give them different names, or different labels in modeLabel.`,
      );
    }
    if (!owner && isFermionic(operator) && !this.fermionModes.get(group)?.push(mode))
      this.fermionModes.set(group, [mode]);
    this.owners.set(numerical, { key, operator });
    return mode;
  }
}

/** The first name of the pair of neighbours in a group to which a species belongs. */
function partnerName({ names, rank }: Species): string {
  return names[rank - (rank % 2)];
}
