// Writes terms as text, which parse.ts reads back, and as LaTeX.
import { sumIndex, sumNumber, type SymbolicIndex } from '../terms/indices';
import type { Operator, Word } from '../terms/operator';
import type { Bracket, Delta, Parameter, Term } from '../terms/term';
import { latexNumbers, plainNumbers } from './numbers';

export interface Notation {
  readonly space: string;
  sums(indices: string[]): string;
  delta(delta: Delta): string;
  parameter(parameter: Parameter): string;
  operator(operator: Operator): string;
  bracket(word: string, bracket: Bracket): string;
  power(base: string, exponent: number): string;
}

/** What follows the name of an operator, by its Kind. */
export const MARKS = ['†', '†', '⁺', 'ˣ', 'ʸ', 'ᶻ', '⁻', '', '', ''];
export const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

export const plainText: Notation = {
  space: plainNumbers.space,
  sums: (indices) => `∑(${indices.join()})`,
  delta: (delta) => `δ[${delta.join()}]`,
  parameter: ({ name, state, indices }) =>
    `${name}${state === 'conjugate' ? '*' : ''}${indices.length > 0 ? `(${indices.join()})` : ''}`,
  operator: ({ kind, species, indices }) => `${species.name}${MARKS[kind]}(${indices.join()})`,
  bracket: (word, bracket) => `⟨${word}⟩${bracket === 'cumulants' ? 'c' : ''}`,
  power: (base, exponent) => base + String(exponent).replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]),
};

const LATEX_MARKS = ['\\dagger', '\\dagger', '+', 'x', 'y', 'z', '-', '', '', ''];
const GREEK_NAMES = (
  'alpha beta gamma delta varepsilon epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau ' +
  'upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega hbar'
).split(' ');
const GREEK = new Map(
  [...'αβγδεϵζηθικλμνξπρστυφϕχψωΓΔΘΛΞΠΣΥΦΨΩħ'].map((letter, k) => [letter, GREEK_NAMES[k]]),
);

/** A name holds no character that LaTeX acts on, except for the underscore. */
function latexName(name: string): string {
  const [, stem, subscript] = /^([^_\d]+)_?([^_]+)$/.exec(/[_\d]/.test(name) ? name : '') ?? [];
  if (subscript !== undefined) return `{${latexLetters(stem)}_{${latexLetters(subscript)}}}`;
  return latexLetters(name);
}

function latexLetters(letters: string): string {
  if (/^([A-Za-z]|\d+)$/.test(letters)) return letters;
  return letters.replace(/[\u0370-\u03ffħ]|[^\u0370-\u03ffħ]+/g, (run) =>
    GREEK.has(run) ? `\\${GREEK.get(run)}` : `\\text{${run.replaceAll('_', '\\_')}}`,
  );
}

function latexSubscript(indices: readonly SymbolicIndex[]): string {
  const format = (index: SymbolicIndex) =>
    typeof index === 'number' ? index : sumNumber(index) ? `\\#_{${sumNumber(index)}}` : latexName(index);
  return indices.length === 0 ? '' : `_{${indices.map(format).join()}}`;
}

function latexSymbol(name: string, indices: readonly SymbolicIndex[], mark: string): string {
  return `{${latexName(name)}}${latexSubscript(indices)}${mark && `^{${mark}}`}`;
}

export const latex: Notation = {
  space: latexNumbers.space,
  sums: (indices) => `\\sum${latexSubscript(indices)}`,
  delta: (delta) => `\\delta${latexSubscript(delta)}`,
  parameter: ({ name, state, indices }) => latexSymbol(name, indices, state === 'conjugate' ? '*' : ''),
  operator: ({ kind, species, indices }) => latexSymbol(species.name, indices, LATEX_MARKS[kind]),
  bracket: (word, bracket) => `\\langle ${word} \\rangle${bracket === 'cumulants' ? '_{c}' : ''}`,
  power: (base, exponent) => `{${base}}^{${exponent}}`,
};

function joinFactors(factors: readonly string[], notation: Notation): string {
  const powers: string[] = [];
  for (let start = 0, end = 1; start < factors.length; start = end++) {
    while (factors[end] === factors[start]) end++;
    powers.push(end - start === 1 ? factors[start] : notation.power(factors[start], end - start));
  }
  return powers.join(notation.space);
}

export function formatBracket(word: Word, bracket: Bracket, notation: Notation = plainText): string {
  const operators = word.map((operator) => notation.operator(operator));
  return notation.bracket(joinFactors(operators, notation), bracket);
}

export function formatTerm(term: Term, notation: Notation = plainText): string {
  const sums = Array.from({ length: term.sums }, (_, k) => sumIndex(k + 1));
  const factors = [
    ...(sums.length > 0 ? [notation.sums(sums)] : []),
    ...term.deltas.map((delta) => notation.delta(delta)),
    ...term.parameters.map((parameter) => notation.parameter(parameter)),
    ...term.averages.map((word) => formatBracket(word, 'averages', notation)),
    ...term.cumulants.map((word) => formatBracket(word, 'cumulants', notation)),
    ...term.operators.map((operator) => notation.operator(operator)),
  ];
  return joinFactors(factors, notation);
}
