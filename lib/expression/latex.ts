import type { Index, Indices } from './indices';
import type { Notation } from './text';

const arrows = new Map([
  ['up', '\\uparrow'],
  ['dn', '\\downarrow'],
]);

const namedCharacters = new Map([
  ['\\', '\\textbackslash{}'],
  ['^', '\\textasciicircum{}'],
  ['~', '\\textasciitilde{}'],
]);

function latexIndex(index: Index): string {
  if (typeof index === 'number') return String(index);
  const escaped = index
    .replace(/[\\^~{}$&#%_]/g, (character) => namedCharacters.get(character) ?? `\\${character}`)
    .replace(/\p{Cc}/gu, ' ');
  return arrows.get(index) ?? `\\text{${escaped}}`;
}

/** `_{0,\uparrow}`. Strings stay text, whatever they hold. */
export function latexSubscript(indices: Indices): string {
  return indices.length === 0 ? '' : `_{${indices.indices.map(latexIndex).join(',')}}`;
}

export const latex: Notation = {
  number: (value) => String(value).replace(/e\+?(.*)/, ' \\times 10^{$1}'),
  monomial: (monomial) => monomial.toLatex(),
  times: '\\, ',
};
