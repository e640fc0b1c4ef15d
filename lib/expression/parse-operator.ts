// Reads one operator with its indices: cDag(0, 'up'), spin(3/2).Sz(1), TRIQS's c_dag('up',0) and
// older C^+(up,0), or pycommute's C+(0,up) and S3/2z(1).
import { suggestionFor } from '../runtime/suggestion';
import { invalidArgument, requireFinite } from '../runtime/validate';
import { Expression } from './expression';
import { spin } from './factories';
import { Generator, requireGenerator } from './generator';
import { type Index, Indices, requireIndex } from './indices';
import { makeBoson, makeFermion } from './ladder-generators';
import { MAX_INDICES } from './limits';
import type { Scanner } from './scanner';
import { makeSpin, SpinComponent } from './spin-generator';
import { abridge } from './text';
import { CURLY_QUOTE, INVISIBLE } from './typography';

/** A function that text may call by name. */
export type OperatorFactory = (...indices: Index[]) => Expression | Generator;

type Maker = (indices: Index[]) => Expression | Generator[];

function spinMaker(size: number, component: string): Maker {
  if (component === 'x' || component === 'y') return (indices) => spin(size)[`S${component}`](...indices);
  const { PLUS, MINUS, Z } = SpinComponent;
  const which = component === 'z' ? Z : 'p+'.includes(component) ? PLUS : MINUS;
  return (indices) => [makeSpin(size, which, ...indices)];
}

const fermion =
  (dagger: boolean): Maker =>
  (indices) => [makeFermion(dagger, ...indices)];
const boson =
  (dagger: boolean): Maker =>
  (indices) => [makeBoson(dagger, ...indices)];

const ourNames = new Map<string, Maker>([
  ['cDag', fermion(true)],
  ['c', fermion(false)],
  ['n', (indices) => [makeFermion(true, ...indices), makeFermion(false, ...indices)]],
  ['aDag', boson(true)],
  ['a', boson(false)],
  ...[...'pmxyz'].map((component): [string, Maker] => [`S${component}`, spinMaker(0.5, component)]),
]);

const otherSpellings = new Map<string, Maker>([
  ['c_dag', fermion(true)],
  ['a_dag', boson(true)],
]);

/** After c or a, or after any factor. */
export const DAGGER = /\^?(?:†|\\dag(?:ger)?\b)|\^\{(?:†|\\dag(?:ger)?)\}/y;
const PLUS_FOR_DAGGER = /\^?[+⁺]\(/y;
const LOOKS_LIKE_ARITHMETIC = /[-+*/%^].|[[\]{}]|^\p{N}+$/u;

const PRINTED_NAME = /(?:([CA])(\^?\+)?|S(?:(\d+)(\/2)?)?([-+z]))(?=\()/y;
const NAME = /g\^\d+|[\p{L}_][\p{L}\d_]*/uy;

function printedMaker([, ladder, dagger, size, half, component]: (string | undefined)[]): Maker {
  if (ladder) return (ladder === 'C' ? fermion : boson)(dagger !== undefined);
  return spinMaker(size === undefined ? 0.5 : Number(size) / (half ? 2 : 1), component as string);
}

export class OperatorReader {
  /** With `readsBareStrings`, the names that pycommute prints take strings without quotes. */
  constructor(
    private readonly scanner: Scanner,
    private readonly custom: ReadonlyMap<string, OperatorFactory>,
    private readonly readsBareStrings: boolean,
  ) {}

  /** The operator that stands next, if one does. */
  read(): Expression | Generator[] | undefined {
    const { scanner } = this;
    const start = scanner.position;
    const printed = scanner.peek(PRINTED_NAME);
    const name = (printed ?? scanner.peek(NAME))?.[0];
    if (name === undefined) return undefined;
    scanner.accept(name);
    const make = this.customMaker(name) ?? (printed ? printedMaker(printed) : this.ourMaker(name, start));
    const indices = this.readIndices(this.readsBareStrings && (printed !== null || name.startsWith('g^')));
    return scanner.at(start, () => make(indices));
  }

  /** Whether the caller has given this name a meaning. */
  defines(name: string): boolean {
    return this.custom.has(name);
  }

  private customMaker(name: string): Maker | undefined {
    const factory = this.custom.get(name);
    if (!factory) return undefined;
    return (indices) => {
      const operator = factory(...indices);
      if (operator instanceof Expression) return operator;
      if (operator instanceof Generator) return [requireGenerator(operator, name)];
      throw invalidArgument('an Expression or a Generator', `the result of ${name}`, operator);
    };
  }

  private ourMaker(name: string, start: number): Maker {
    if (name === 'c' || name === 'a') {
      if (this.scanner.take(DAGGER)) return (name === 'c' ? fermion : boson)(true);
      if (this.scanner.peek(PLUS_FOR_DAGGER))
        throw this.scanner.error(`Write the creator as ${name}Dag.`, start);
    }
    if (name === 'j')
      throw this.scanner.error('There are no variables, and the imaginary unit is i or 1j.', start);
    const maker = name === 'spin' ? this.readSpin() : (ourNames.get(name) ?? otherSpellings.get(name));
    if (maker) return maker;
    const shown = name.slice(0, 40);
    const advice = name.startsWith('g^')
      ? "Give it a meaning in parseExpression's option operators."
      : suggestionFor(shown, [...ourNames.keys(), 'spin', ...this.custom.keys()]) +
        'There are no variables: write numbers out, or interpolate them with op.';
    throw this.scanner.error(`Unknown operator '${shown}'. ${advice}`, start);
  }

  private readSpin(): Maker {
    const { scanner } = this;
    scanner.expect('(');
    let size: number;
    if (scanner.isAtValue) {
      size = scanner.at(scanner.position, () => requireFinite(scanner.takeValue(), 'spin'));
    } else {
      const written = scanner.take(/(\d+(?:\.\d*)?|\.\d+)(\s*\/\s*2)?/y);
      if (!written) throw scanner.unexpected('the size of the spin, such as 1 or 3/2');
      size = Number(written[1]) / (written[2] ? 2 : 1);
    }
    scanner.expect(')');
    scanner.expect('.');
    const component = scanner.take(/S([pmxyz])/y);
    if (!component) throw scanner.unexpected('Sp, Sm, Sx, Sy or Sz');
    return spinMaker(size, component[1]);
  }

  private readIndices(readsBareStrings: boolean): Index[] {
    const { scanner } = this;
    scanner.expect('(');
    const indices: Index[] = [];
    if (scanner.accept(')')) return indices;
    do {
      const start = scanner.position;
      for (const index of this.readIndex(readsBareStrings)) {
        if (indices.length === MAX_INDICES) {
          throw scanner.error(`An operator takes at most ${MAX_INDICES} indices.`, start, 'LIMIT_EXCEEDED');
        }
        indices.push(scanner.at(start, () => requireIndex(index, 'an index')));
      }
    } while (scanner.accept(','));
    scanner.expect(')', "',' or ')'");
    return indices;
  }

  private readIndex(readsBareStrings: boolean): Iterable<unknown> {
    const { scanner } = this;
    if (scanner.isAtValue) {
      const value = scanner.takeValue();
      return Array.isArray(value) || value instanceof Indices ? value : [value];
    }
    const quoted = scanner.takeString();
    if (quoted !== undefined) return [quoted];
    const word = scanner.peek(/[^\s,()'"]+/y)?.[0] ?? '';
    const isInteger = /^[-+]?\d+$/.test(word);
    const isArithmetic = /^[-+*/.\d]*$/.test(word) && !/^[-+]$/.test(word);
    if (
      !isInteger &&
      (!readsBareStrings || isArithmetic || CURLY_QUOTE.test(word[0]) || INVISIBLE.test(word))
    ) {
      throw scanner.unexpected("an index (an integer, or a string in quotes such as 'up')");
    }
    if (!isInteger && LOOKS_LIKE_ARITHMETIC.test(word)) {
      const label = abridge(word);
      const problem =
        `${label} was read as the label '${label}', since nothing in an index is calculated. ` +
        'Write the numbers out, or put the label in quotes.';
      scanner.noteAmbiguity(problem, scanner.position, 'arithmetic');
    }
    scanner.accept(word);
    return [isInteger ? Number(word) : word];
  }
}
