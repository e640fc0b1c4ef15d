// Reads what notation.ts and numbers.ts write.
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireArray } from '../../runtime/validate';
import type { OperatorFactory } from '../factories';
import { limitExceeded, MAX_BITS, MAX_FACTORS } from '../limits';
import { Coefficient, I, ONE, rational, toCoefficient } from '../sums/coefficient';
import { fromTerms, type SymbolicExpression, termsOf } from '../symbolic-expression';
import {
  NAME_PATTERN,
  requireName,
  requireSymbolicIndex,
  sumIndex,
  sumNumber,
  type SymbolicIndex,
} from '../terms/indices';
import {
  adjointWord,
  isPauli,
  Kind,
  makeOperator,
  type Operator,
  withKind,
  type Word,
} from '../terms/operator';
import {
  type Delta,
  makeDelta,
  makeTerm,
  newCollector,
  operatorsOf,
  type Parameter,
  requireSize,
  type Sum,
  type Term,
} from '../terms/term';
import { MARKS, SUPERSCRIPTS } from './notation';

type Meaning = Operator | Parameter['state'];

const token = (pattern: string) => new RegExp(String.raw`\s*(?:${pattern})`, 'uy');
const NUMBER = token(String.raw`(\d+(?:\.\d+)?(?:e[+-]?\d+)?)(i)?(?:/(\d+))?`);
const SIGN = token('([+-])');
const SUMS = token(String.raw`∑\(([^()]*)\)`);
const DELTA = token(String.raw`δ\[([^\[\]]*)\]`);
const FACTOR = token(String.raw`(${NAME_PATTERN}[†⁺⁻ˣʸᶻ*]?)(?:\(([^()]*)\))?`);
const POWER = token(`([${SUPERSCRIPTS}]+)`);
const [OPEN, CLOSE, BRA, KET, END] = [String.raw`\(`, String.raw`\)`, '⟨', '⟩(c)?', '$'].map(token);

/** What each name, with its mark, stands for. */
function meaningsIn(sum: Sum): Map<string, Meaning> {
  const meanings = new Map<string, Meaning>();
  const identify = (meaning: Meaning) => (typeof meaning === 'string' ? meaning : meaning.species.key);
  const declare = (text: string, meaning: Meaning) => {
    if (identify(meanings.get(text) ?? meaning) !== identify(meaning)) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `The name ${text} is declared in two ways. Rename one of them.`,
      );
    }
    meanings.set(text, meaning);
  };
  for (const { term } of sum) {
    for (const { name, state } of term.parameters) {
      declare(name, state === 'real' ? state : 'complex');
      declare(`${name}*`, state === 'real' ? state : 'conjugate');
    }
    for (const operator of operatorsOf(term)) {
      const relatives = isPauli(operator)
        ? [Kind.X, Kind.Y, Kind.Z].map((kind) => withKind(operator, kind))
        : [operator, ...adjointWord([operator])];
      for (const relative of relatives) declare(relative.species.name + MARKS[relative.kind], relative);
    }
  }
  return meanings;
}

class Parser {
  private position = 0;
  /** Of the term that is being read. */
  private sums = 0;
  private factorCount = 0;

  constructor(
    private readonly text: string,
    private readonly meanings: Map<string, Meaning>,
  ) {}

  sum(): Sum {
    const sum = newCollector();
    let sign = this.accept(SIGN);
    do {
      const start = this.position;
      const coefficient = this.coefficient() ?? ONE;
      const term = this.term();
      if (this.position === start) throw this.error('a term');
      sum.add(term, sign?.[1] === '-' ? coefficient.neg() : coefficient);
    } while ((sign = this.accept(SIGN)));
    if (!this.accept(END)) throw this.error('+, - or the end');
    return sum.entries();
  }

  private accept(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  private error(expected: string, position = this.position): FockspaceError {
    const found = JSON.stringify(this.text.slice(position, position + 20).trim());
    return new FockspaceError(
      'PARSE_ERROR',
      `Expected ${expected} at column ${position + 1}, before ${found}.`,
    );
  }

  private number(): Coefficient | undefined {
    const match = this.accept(NUMBER);
    if (!match) return undefined;
    const [whole, digits, unit, denominator = '1'] = match;
    if (whole.length > MAX_BITS) throw limitExceeded(`A number has more than ${MAX_BITS} bits.`);
    const value = /^\d+$/.test(digits)
      ? rational(BigInt(digits))
      : toCoefficient(Number(digits), 'a coefficient');
    return value.mul(unit ? I : ONE).div(BigInt(denominator));
  }

  private coefficient(): Coefficient | undefined {
    if (!this.accept(OPEN)) return this.number();
    let total = Coefficient.of(0);
    do {
      const isNegative = this.accept(SIGN)?.[1] === '-';
      const part = this.number();
      if (!part) throw this.error('a number');
      total = isNegative ? total.sub(part) : total.add(part);
    } while (!this.accept(CLOSE));
    return total;
  }

  private indices(list: string | undefined): SymbolicIndex[] {
    return (list?.trim() ? list.split(',') : []).map((entry) => {
      const text = entry.trim();
      if (text[0] !== '#') return requireSymbolicIndex(/^-?\d+$/.test(text) ? Number(text) : text);
      if (/^#[1-9]\d*$/.test(text) && sumNumber(text) <= this.sums) return text;
      throw this.error(`a sum over ${JSON.stringify(text.slice(0, 20))}`);
    });
  }

  /** Appends a factor as often as the power after it says. */
  private repeat<T>(factor: T, list: T[], size = 1): void {
    const digits = [...(this.accept(POWER)?.[1] ?? '¹')].map((digit) => SUPERSCRIPTS.indexOf(digit));
    const power = Number(digits.join(''));
    this.factorCount += power * size;
    if (this.factorCount > 2 * MAX_FACTORS)
      throw limitExceeded(`A term has more than ${MAX_FACTORS} factors.`);
    for (let k = 0; k < power; k++) list.push(factor);
  }

  /** An operator, or a parameter if there is a list for those. */
  private named(operators: Operator[], parameters?: Parameter[]): boolean {
    const start = this.position;
    const match = this.accept(FACTOR);
    if (!match) return false;
    const meaning = this.meanings.get(match[1]);
    const indices = this.indices(match[2]);
    if (typeof meaning === 'object') {
      this.repeat(makeOperator(meaning.kind, meaning.species, indices), operators);
    } else if (meaning && parameters) {
      this.repeat(
        { name: requireName(match[1].replace('*', ''), 'a name'), state: meaning, indices },
        parameters,
      );
    } else {
      throw this.error(parameters ? 'a name that the declarations hold' : 'a declared operator', start);
    }
    return true;
  }

  private term(): Term {
    const sums = this.accept(SUMS)?.[1].split(',') ?? [];
    if (sums.some((text, k) => text.trim() !== sumIndex(k + 1)))
      throw this.error('the sums #1, #2, … in order');
    [this.sums, this.factorCount] = [sums.length, 0];
    const [deltas, parameters, operators]: [Delta[], Parameter[], Operator[]] = [[], [], []];
    const [averages, cumulants]: Word[][] = [[], []];
    for (let match; ;) {
      if ((match = this.accept(DELTA))) {
        const indices = this.indices(match[1]);
        if (indices.length !== 2) throw this.error('two indices in the delta');
        this.repeat(makeDelta(indices[0], indices[1]), deltas);
      } else if (this.accept(BRA)) {
        const word: Operator[] = [];
        while (this.named(word));
        if (!(match = this.accept(KET))) throw this.error('⟩');
        this.repeat(word, match[1] ? cumulants : averages, Math.max(1, word.length));
      } else if (!this.named(operators, parameters)) {
        return requireSize(
          makeTerm({ sums: sums.length, deltas, parameters, averages, cumulants, operators }),
        );
      }
    }
  }
}

/**
 * Reads the text of `toString` back. Text does not tell a boson from a fermion, nor a real parameter from a
 * complex one, so `declarations` lists factories or expressions in which all its names occur.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * parseSymbolic('1/2 ω a†() a()', [a, realParam('ω')]).equals(product([0.5, realParam('ω'), aDag(), a()])); // true
 */
export function parseSymbolic(
  text: string,
  declarations: readonly (OperatorFactory | SymbolicExpression)[],
): SymbolicExpression {
  if (typeof text !== 'string') throw invalidArgument('a string', 'the text', text);
  const examples = requireArray(declarations, 'the declarations').flatMap((declaration) =>
    termsOf(typeof declaration === 'function' ? declaration() : declaration, 'parseSymbolic'),
  );
  return fromTerms(new Parser(text, meaningsIn(examples)).sum());
}
