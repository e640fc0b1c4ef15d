// The vacuum: a|0⟩ = f|0⟩ = σ⁻|0⟩ = 0, so σᶻ|0⟩ = −|0⟩ and σʸ|0⟩ = −iσˣ|0⟩. Majorana operators have none.
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import type { OperatorFactory } from './factories';
import { Budget, type WorkOptions } from './limits';
import { I } from './sums/coefficient';
import {
  fromNormalTerms,
  originOf,
  SymbolicExpression,
  type SymbolicOperand,
  termsOf,
} from './symbolic-expression';
import { adjointOf, productOf } from './terms/arithmetic';
import { requireName } from './terms/indices';
import { collectNormalOrder, normalOrder } from './terms/normal-order';
import { isAnnihilator, isPauli, Kind, type Operator, withKind } from './terms/operator';
import { makeTerm, newCollector, type Sum, type Summand, sumOf, type Term } from './terms/term';
import { operatorInBasis } from './terms/two-level';
import { noteVanishedSums, replacementsOf } from './terms/vanished-sums';

export interface VacuumOptions extends WorkOptions {
  /** The species that are empty, at all indices: `['a']`, `[a]` or `[a()]`. Default: all. The others stay operators. */
  readonly modesInVacuum?: readonly (string | OperatorFactory | SymbolicExpression)[];
}

function nameOfMode(mode: string | OperatorFactory | SymbolicExpression): string {
  if (typeof mode === 'string') return requireName(mode, 'an entry of modesInVacuum');
  const expression: unknown = typeof mode === 'function' ? mode() : mode;
  const terms = expression instanceof SymbolicExpression ? expression.terms.entries() : [];
  const operators = terms.flatMap(({ term }) => term.operators);
  const isPlain = ({ species, indices, kind }: Operator) =>
    species.key === operators[0].species.key && indices.length === 0 && kind !== Kind.Majorana;
  if (operators.length > 0 && operators.every(isPlain)) return operators[0].species.name;
  const expected = 'a name, or a boson, fermion or two-level operator without indices,';
  throw invalidArgument(expected, 'an entry of modesInVacuum', expression);
}

class Vacuum {
  readonly budget: Budget;
  private readonly names?: Set<string>;

  constructor(options: VacuumOptions | undefined, owner: string, operands: readonly SymbolicOperand[]) {
    const { modesInVacuum, maxTerms } = readOptions(options, ['modesInVacuum', 'maxTerms'], owner);
    this.budget = new Budget(maxTerms);
    if (modesInVacuum === undefined) return;
    this.names = new Set(requireArray(modesInVacuum, 'modesInVacuum').map(nameOfMode));
    const operators = operands
      .flatMap((operand) => termsOf(operand, owner))
      .flatMap(({ term }) => term.operators);
    if (this.names.size === 0 || operators.length === 0 || operators.some((o) => this.isEmpty(o))) return;
    const occurring = new Set(operators.map(({ species }) => species.name));
    warn(
      'NO_EFFECT',
      `modesInVacuum empties nothing: it names ${[...this.names].join(', ')}, and the operators are ` +
        `${[...occurring].join(', ')}. Majorana operators have no vacuum.`,
    );
  }

  /** What remains of sum|0⟩: of the empty modes, only creators and σˣ. */
  onKet(sum: Sum): Sum {
    const destroys = (operator: Operator) => isAnnihilator(operator) && this.isEmpty(operator);
    const endsInAnnihilator = ({ operators }: Term) => operators.slice(-1).some(destroys);
    const result = newCollector();
    while (sum.length > 0) {
      const unfinished: Summand[] = [];
      for (const { term, coefficient } of collectNormalOrder(sum, this.budget, endsInAnnihilator).entries()) {
        const { operators } = term;
        if (operators.some(destroys)) continue;
        // Whatever follows the last σʸ or σᶻ of an empty species commutes with it.
        const at = operators.findLastIndex((o) => isPauli(o) && o.kind !== Kind.X && this.isEmpty(o));
        if (at < 0) {
          result.add(term, coefficient);
          continue;
        }
        const isZ = operators[at].kind === Kind.Z;
        const word = isZ ? operators.toSpliced(at, 1) : operators.with(at, withKind(operators[at], Kind.X));
        unfinished.push({
          term: noteVanishedSums(term, makeTerm({ operators: word }, term)),
          coefficient: coefficient.mul(isZ ? -1 : I.neg()),
        });
      }
      sum = unfinished;
    }
    return result.entries();
  }

  /** What remains of ⟨0|sum. */
  onBra(sum: Sum): Sum {
    return normalOrder(adjointOf(this.onKet(adjointOf(sum))), this.budget);
  }

  /** ⟨0|sum|0⟩. */
  average(sum: Sum): Sum {
    const isEmpty = (operator: Operator) => this.isEmpty(operator);
    // σˣ_i σˣ_j has the average δ_ij, which only the ladder basis brings out.
    const pieces = this.onKet(sum).flatMap(({ term, coefficient }) => {
      const paulis = term.operators.filter((o) => isEmpty(o) && isPauli(o));
      const rest = makeTerm({ operators: term.operators.filter((o) => !paulis.includes(o)) }, term);
      if (rest.operators.some(isEmpty)) return [];
      const ket = paulis.reduceRight(
        (state, pauli) => this.onKet(productOf([operatorInBasis(pauli, 'pm'), state], this.budget)),
        sumOf({}),
      );
      const numbers = ket.filter((summand) => summand.term.operators.length === 0);
      return replacementsOf(term, productOf([[{ term: rest, coefficient }], numbers], this.budget));
    });
    return normalOrder(pieces, this.budget);
  }

  private isEmpty({ species, kind }: Operator): boolean {
    return kind !== Kind.Majorana && (this.names?.has(species.name) ?? true);
  }
}

/**
 * A|0⟩, as the operator in normal form that makes this state with the fewest factors: of the empty modes it
 * holds only creators, or σˣ in the basis `'xyz'`.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * Avac(a().mul(aDag().pow(2))).toString(); // '2 a†()'
 */
export function Avac(A: SymbolicOperand, options?: VacuumOptions): SymbolicExpression {
  const vacuum = new Vacuum(options, 'Avac', [A]);
  return fromNormalTerms(vacuum.onKet(termsOf(A, 'Avac')), originOf(A, vacuum.budget));
}

/**
 * ⟨0|A, the mirror image of `Avac`.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * vacA(a().pow(2).mul(aDag())).toString(); // '2 a()'
 */
export function vacA(A: SymbolicOperand, options?: VacuumOptions): SymbolicExpression {
  const vacuum = new Vacuum(options, 'vacA', [A]);
  return fromNormalTerms(vacuum.onBra(termsOf(A, 'vacA')), originOf(A, vacuum.budget));
}

export interface VacuumAverageOptions extends VacuumOptions {
  /** The operator S that makes the state S|0⟩. Default: 1. */
  readonly state?: SymbolicOperand;
}

/**
 * ⟨0|S† A S|0⟩, where S is `state`. It is not divided by the norm.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * vacExpVal(aDag().mul(a()), { state: aDag().pow(4).div(Math.sqrt(24)) }).equals(4); // true
 */
export function vacExpVal(A: SymbolicOperand, options?: VacuumAverageOptions): SymbolicExpression {
  const { state = 1, ...rest } = readOptions(options, ['state', 'modesInVacuum', 'maxTerms'], 'vacExpVal');
  const vacuum = new Vacuum(rest, 'vacExpVal', [A, state]);
  const ket = vacuum.onKet(termsOf(state, 'vacExpVal'));
  const image = vacuum.onKet(productOf([termsOf(A, 'vacExpVal'), ket], vacuum.budget));
  const average = vacuum.average(productOf([adjointOf(ket), image], vacuum.budget));
  return fromNormalTerms(average, originOf(A, state, vacuum.budget));
}
