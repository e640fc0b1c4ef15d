import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireArray, requireBoolean } from '../../runtime/validate';
import { contractionsOf, enclosed, type Expansion, memoized } from '../averages/brackets';
import { type Conversion, conversionTo } from '../averages/conversion';
import { droplen, type Filter, truncationOf } from '../averages/filters';
import { Budget, limitExceeded, requireLimit } from '../limits';
import {
  fromNormalTerms,
  normalTermsOf,
  originOf,
  SymbolicExpression,
  type SymbolicOperand,
} from '../symbolic-expression';
import { productOf } from '../terms/arithmetic';
import { normalOrder } from '../terms/normal-order';
import { adjointWord, compareWords, isCreator, isFermionic, isOdd, Kind, type Word } from '../terms/operator';
import { type Bracket, compareTerms, makeTerm, type Sum, sumOf, symbolsOf } from '../terms/term';
import { formatBracket } from '../text/notation';
import { EquationSystem } from './equation-system';
import {
  type Dynamics,
  type MotionOptions,
  partsOf,
  readDynamics,
  timeDerivative,
  warnOfOddObservables,
} from './motion';
import { hasSymbols, Patterns } from './patterns';

export interface SystemOptions extends MotionOptions {
  /** Each product in these gets an equation. Default: the single operators of H and of the dissipators. */
  readonly seeds?: SymbolicExpression | readonly SymbolicExpression[];
  /** Whether the variables are cumulants ⟨…⟩c rather than averages ⟨…⟩. Default: false. */
  readonly cumulants?: boolean;
  /** The most equations. Default: 1000. */
  readonly maxEquations?: number;
  /** The most operators in a variable. Default: 8 with a filter of your own, and else no limit. */
  readonly maxLength?: number;
}

const OWNER = 'heisenbergEomSystem';
const OPTIONS = ['lindblad', 'seeds', 'cumulants', 'maxEquations', 'maxLength', 'maxTerms'] as const;

/** d⟨word⟩/dt or d⟨word⟩c/dt, before any filter. */
function exactDerivative(
  dynamics: Dynamics,
  bracket: Bracket,
  convert: Conversion,
  budget: Budget,
): Expansion {
  const ofAverage: Expansion = (word) => {
    const derivative = timeDerivative(sumOf({ operators: word }), dynamics, budget);
    return convert(normalOrder(enclosed(derivative, 'averages'), budget));
  };
  if (bracket === 'averages') return ofAverage;
  // ⟨W⟩ = ⟨W⟩c + products of shorter cumulants, to which the product rule applies.
  const ofCumulant: Expansion = memoized((word) => {
    const lower = convert(sumOf({ averages: [word] })).flatMap(({ term, coefficient }) =>
      term.cumulants.flatMap((block, k) => {
        if (block.length === word.length) return [];
        const others = makeTerm({ cumulants: term.cumulants.toSpliced(k, 1) }, term);
        return productOf([[{ term: others, coefficient: coefficient.neg() }], ofCumulant(block)], budget);
      }),
    );
    return normalOrder([...ofAverage(word), ...lower], budget);
  });
  return ofCumulant;
}

function defaultSeeds(dynamics: Dynamics, bracket: Bracket): Word[] {
  const operators = partsOf(dynamics).flatMap(({ term }) => term.operators);
  const singles = operators.map((operator) => (isCreator(operator) ? adjointWord([operator])[0] : operator));
  const distinct = [...new Map(singles.map((operator) => [operator.key, operator])).values()];
  // The cumulant of one fermionic operator is 0, so pairs take its place.
  const majoranas = distinct.filter(({ kind }) => kind === Kind.Majorana);
  return distinct.flatMap((operator) => {
    if (bracket === 'averages' || !isFermionic(operator)) return [[operator]];
    if (operator.kind !== Kind.Majorana) return [[...adjointWord([operator]), operator]];
    return majoranas
      .filter((other) => other !== operator || hasSymbols([other]))
      .map((other) => [operator, other]);
  });
}

function readSeeds(seeds: NonNullable<SystemOptions['seeds']>, bracket: Bracket, budget: Budget): Word[] {
  const list: readonly unknown[] = Array.isArray(seeds) ? requireArray(seeds, 'seeds') : [seeds];
  return list.flatMap((seed) => {
    const terms = seed instanceof SymbolicExpression ? normalTermsOf(seed, OWNER, budget) : [];
    const words = terms
      .toSorted((a, b) => compareTerms(a.term, b.term))
      .flatMap(({ term }) =>
        [term.operators, ...term.averages, ...term.cumulants].filter((word) => word.length > 0),
      );
    if (words.length === 0)
      throw invalidArgument('an expression with operators, such as a(),', 'a seed', seed);
    if (bracket === 'cumulants' && words.some(isOdd)) {
      throw invalidArgument('an even number of fermionic operators', 'the seed of a cumulant', seed);
    }
    return words;
  });
}

function userFilter(filter: Filter, convert: Conversion, budget: Budget): Conversion {
  return (sum) => {
    const filtered = normalTermsOf(
      filter(fromNormalTerms(sum)),
      'an equation, as the result of the filter,',
      budget,
    );
    if (filtered.every(({ term }) => term.operators.length === 0)) return convert(filtered);
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'The filter returned bare operators. Put them in expval or corr.',
    );
  };
}

function tooLarge(problem: string, option: string): FockspaceError {
  return limitExceeded(`${problem} Close it with droplen or dropcorr of a lower order, or raise ${option}.`);
}

/**
 * A closed system of equations of motion. Starting from the seeds, it derives d⟨A⟩/dt, applies `filter`, and
 * goes on with every bracket that has no equation yet. Of ⟨A⟩ and ⟨A†⟩ only one gets an equation, so H must be
 * Hermitian. A number n stands for the filter `droplen(n)`.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * const kerr = product([realParam('χ'), aDag(), aDag(), a(), a()]);
 * heisenbergEomSystem(kerr, dropcorr(1)).toString(); // 'dₜ⟨a()⟩ = -2i χ ⟨a†()⟩ ⟨a()⟩²'
 */
export function heisenbergEomSystem(
  H: SymbolicOperand,
  filter: Filter | number,
  options?: SystemOptions,
): EquationSystem {
  const { lindblad, seeds, cumulants = false, ...limits } = readOptions(options, OPTIONS, OWNER);
  if (typeof filter !== 'number' && typeof filter !== 'function') {
    throw invalidArgument('an order, droplen(n), dropcorr(n) or a function', 'the filter', filter);
  }
  const rule = typeof filter === 'number' ? droplen(filter) : filter;
  const truncation = truncationOf(rule);
  const {
    maxEquations = 1000,
    maxLength = truncation ? Infinity : 8,
    maxTerms = truncation?.maxTerms,
  } = limits;
  requireLimit(maxEquations, 'maxEquations');
  requireLimit(maxLength, 'maxLength');

  const budget = new Budget(maxTerms);
  const bracket = requireBoolean(cumulants, 'cumulants') ? 'cumulants' : 'averages';
  const dynamics = readDynamics(H, lindblad, OWNER);
  const convert = conversionTo(bracket, budget);
  const derivative = exactDerivative(dynamics, bracket, convert, budget);
  const approximate = truncation?.conversion(truncation.order, budget) ?? userFilter(rule, convert, budget);

  const patterns = new Patterns(new Set(symbolsOf(partsOf(dynamics))));
  const requireBrackets = (sum: Sum) =>
    sum
      .flatMap(({ term }) => term[bracket])
      .sort(compareWords)
      .forEach(requireEquation);
  const requireEquation = (word: Word): void => {
    const pattern = patterns.add(word);
    if (!pattern) return;
    if (patterns.all.length > maxEquations) {
      throw tooLarge(`The system needs more than ${maxEquations} equations.`, 'maxEquations');
    }
    if (word.length > maxLength) {
      const variable = formatBracket(pattern, bracket);
      throw tooLarge(`The system needs ${variable}, of more than ${maxLength} operators.`, 'maxLength');
    }
    // Where its indices coincide, a variable is another one.
    for (const deltas of contractionsOf(pattern))
      requireBrackets(normalOrder(sumOf({ deltas, [bracket]: [pattern] }), budget));
  };

  const start =
    seeds === undefined
      ? defaultSeeds(dynamics, bracket).sort(compareWords)
      : readSeeds(seeds, bracket, budget);
  if (seeds !== undefined) warnOfOddObservables(start, dynamics);
  start.forEach(requireEquation);
  const equations = [];
  for (const word of patterns.all) {
    if (patterns.isCovered(word)) continue;
    const derived = approximate(derivative(word));
    equations.push({ word, derivative: derived });
    requireBrackets(derived);
  }
  const needed = equations.filter(({ word }) => !patterns.isCovered(word));
  return EquationSystem.of({
    bracket,
    dynamics,
    vanishedSums: originOf(dynamics, budget).vanishedSums,
    equations: needed.sort((a, b) => compareWords(a.word, b.word)),
  });
}
