// sum     = term { ('+' | '-') (term | 'h.c.') }
// term    = factor { ['*'] factor | '/' factor }
// factor  = { '+' | '-' } primary ['†'] ['^' integer]
// primary = number | number ('i' | 'j') | '(' re ',' im ')' | '(' sum ')' | '[' sum ']' | operator | value
//         | a product in OpenFermion's brackets
import { type Complex, isScalar, requireScalar } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireInteger } from '../runtime/validate';
import { adjoint, power } from './arithmetic';
import { Expression, hc } from './expression';
import { Generator } from './generator';
import { type Allowance, MAX_NESTING, MAX_POWER } from './limits';
import { Monomial } from './monomial';
import { OpenFermionReader } from './parse-openfermion';
import { DAGGER, type OperatorReader } from './parse-operator';
import { type Factor, ParsedSum, ParsedTerm, polynomialOf, runningSumOf, type Summed } from './parsed-terms';
import { Polynomial } from './polynomial';
import type { Scanner } from './scanner';

const DECIMAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const NUMBER = new RegExp(String.raw`(${DECIMAL})(i(?![\p{L}\d_]))?|i(?![\p{L}\d_])`, 'uy');
const PYTHON_IMAGINARY = new RegExp(String.raw`(${DECIMAL})j(?![\p{L}\d_])`, 'uy');
const PRINTED_COMPLEX = new RegExp(String.raw`\(\s*([-+]?${DECIMAL})\s*,\s*([-+]?${DECIMAL})\s*\)`, 'y');
const CONJUGATE = /[hH]\.\s?[cC]\.?|hc\b/y;
const SIGN = /[-+]/y;
const SQUARE_BRACKET = /\[/y;
const IMPLICIT_FACTOR = /[\p{L}_([]/uy;

const WIDE_CONJUGATE =
  'h.c. was taken to conjugate all the terms before it, also those that are Hermitian already. ' +
  'Put it in brackets with the terms that it is meant for.';

export class Parser {
  private depth = 0;
  private readonly openFermion: OpenFermionReader;

  constructor(
    private readonly scanner: Scanner,
    private readonly operators: OperatorReader,
    private readonly allowance: Allowance,
  ) {
    this.openFermion = new OpenFermionReader(scanner);
  }

  parse(): Expression {
    const result = this.readSum();
    if (!this.scanner.isAtEnd) throw this.scanner.unexpected("'+', '-', '*' or the end of the text");
    this.openFermion.noteAmbiguity();
    this.scanner.warnOfAmbiguities();
    return new Expression(runningSumOf(result));
  }

  private readSum(): Summed {
    const { scanner } = this;
    const start = scanner.position;
    const sum = new ParsedSum(this.allowance);
    this.readTermInto(sum, 1);
    for (let count = 1, sign = this.readSign(); sign !== 0; count++, sign = this.readSign()) {
      const position = scanner.position;
      if (!this.acceptConjugate()) {
        this.readTermInto(sum, sign);
        continue;
      }
      const hasMetTerms = scanner.at(position, () => sum.addConjugate(sign));
      if (hasMetTerms && count > 1 && this.depth === 0) scanner.noteAmbiguity(WIDE_CONJUGATE, position);
    }
    return scanner.at(start, () => sum.total());
  }

  private readSign(): number {
    const sign = this.scanner.take(SIGN)?.[0];
    return sign === undefined ? 0 : sign === '+' ? 1 : -1;
  }

  private acceptConjugate(): boolean {
    if (this.scanner.peekValue() === hc) return this.scanner.takeValue() === hc;
    return this.scanner.take(CONJUGATE) !== null;
  }

  private readTermInto(sum: ParsedSum, sign: number): void {
    const { scanner } = this;
    const start = scanner.position;
    const term = new ParsedTerm(sign, this.allowance);
    for (let isDivisor = false; ;) {
      for (let unary = this.readSign(); unary !== 0; unary = this.readSign())
        term.multiply({ re: unary, im: 0 });
      const position = scanner.position;
      const factor = this.readPower();
      scanner.at(position, () => (isDivisor ? term.divide(factor) : term.multiply(factor)));
      isDivisor = scanner.accept('/');
      if (!isDivisor && !scanner.accept('*') && !scanner.peek(IMPLICIT_FACTOR)) break;
    }
    scanner.at(start, () => term.addTo(sum));
  }

  private readPower(): Factor {
    const { scanner } = this;
    const base = this.readConjugated();
    if (!scanner.accept('^') && !scanner.accept('**')) return base;
    const position = scanner.position;
    const written = scanner.isAtValue ? undefined : scanner.take(/\d+(?![.\d]|[eE][-+]?\d)/y);
    if (written === null) throw scanner.unexpected(`an exponent (an integer from 0 to ${MAX_POWER})`);
    const exponent = written ? Number(written[0]) : scanner.takeValue();
    return scanner.at(position, () => {
      if (typeof exponent === 'number' && exponent > MAX_POWER) {
        throw new FockspaceError('LIMIT_EXCEEDED', `An exponent is at most ${MAX_POWER}.`);
      }
      const k = requireInteger(exponent, 'the exponent', 0);
      if ('re' in base && base.im === 0) return requireScalar(base.re ** k, 'this power');
      if (Array.isArray(base) && k <= 16) return Array.from({ length: k }, () => base).flat();
      return power(polynomialOf(base, this.allowance), k, this.allowance);
    });
  }

  private readConjugated(): Factor {
    const factor = this.readPrimary();
    const position = this.scanner.position;
    if (!this.scanner.take(DAGGER)) return factor;
    return this.scanner.at(position, () => adjoint(polynomialOf(factor, this.allowance), this.allowance));
  }

  private readPrimary(): Factor {
    const { scanner } = this;
    const position = scanner.position;
    if (scanner.peekValue() === hc || scanner.peek(CONJUGATE)) {
      throw scanner.error('h.c. stands alone, after the terms that it conjugates and a + or a -.');
    }
    if (scanner.isAtValue) return scanner.at(position, () => factorOf(scanner.takeValue()));
    const number = this.readNumber();
    if (number) return scanner.at(position, () => requireScalar(number, 'this coefficient'));
    if (scanner.accept('(')) return this.readGroup(')', position);
    const printed = scanner.peek(SQUARE_BRACKET) && this.openFermion.read();
    if (printed) return scanner.at(position, () => this.productOf(printed));
    if (scanner.accept('[')) return this.readGroup(']', position);
    const operator = this.operators.read();
    if (!operator) throw scanner.unexpected("a number, an operator or '('");
    return operator instanceof Expression ? operator.polynomial() : operator;
  }

  private productOf(factors: readonly Factor[]): Factor {
    if (factors.length === 1) return factors[0];
    const term = new ParsedTerm(1, this.allowance);
    for (const factor of factors) term.multiply(factor);
    const sum = new ParsedSum(this.allowance);
    term.addTo(sum);
    return sum.total();
  }

  private readNumber(): Complex | undefined {
    const pair = this.scanner.take(PRINTED_COMPLEX);
    if (pair) return { re: Number(pair[1]), im: Number(pair[2]) };
    const imaginary = this.operators.defines('j') ? null : this.scanner.take(PYTHON_IMAGINARY);
    if (imaginary) return { re: 0, im: Number(imaginary[1]) };
    const number = this.scanner.take(NUMBER);
    if (!number) return undefined;
    const value = Number(number[1] ?? 1);
    return number[0].endsWith('i') ? { re: 0, im: value } : { re: value, im: 0 };
  }

  private readGroup(closing: string, position: number): Factor {
    if (++this.depth > MAX_NESTING) {
      throw this.scanner.error(`Brackets nest at most ${MAX_NESTING} deep.`, position, 'LIMIT_EXCEEDED');
    }
    const inside = this.readSum();
    this.scanner.expect(closing);
    this.depth--;
    return inside instanceof Polynomial ? (inside.asConstant() ?? inside) : inside;
  }
}

function factorOf(value: unknown): Factor {
  if (value instanceof Expression) return value.runningSum();
  if (isScalar(value)) return requireScalar(value, 'this value');
  if (value instanceof Generator) return [...new Monomial([value])];
  if (value instanceof Monomial) return new Expression(1, value).polynomial();
  throw invalidArgument('an Expression, a number or { re, im }', 'this value', value);
}
