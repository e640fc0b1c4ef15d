import type { Mark } from '../sums/term-algebra';
import { isPauli, keyOfMode, keyOfWord, Kind, type Operator } from './operator';
import type { Term } from './term';

function squareOf(operator: Operator): Mark['square'] {
  if (operator.species.family === 'boson') return 'longer';
  return isPauli(operator) || operator.kind === Kind.Majorana ? 'number' : 'zero';
}

/** The factors of a term, whatever the numbers of its sums. */
export function marksOfTerm(term: Term, isOrdered: boolean): Mark[] {
  const mark = (key: string, mode = key, square: Mark['square'] = 'longer'): Mark => {
    const plain = (text: string) => (term.sums > 0 ? text.replace(/#\d+/g, '#') : text);
    return isOrdered
      ? { key: plain(key), mode: plain(mode), square }
      : { key: plain(key), mode: plain(key), square: 'longer' };
  };
  return [
    ...term.deltas.map((delta) => mark(`[${delta.join()}]`, '[]', 'zero')),
    ...term.parameters.map(({ name, state, indices }) => mark(`${state} ${name}(${indices.join()})`)),
    ...term.averages.map((word) => mark(`<${keyOfWord(word)}>`)),
    ...term.cumulants.map((word) => mark(`<<${keyOfWord(word)}>>`)),
    ...term.operators.map((operator) => mark(operator.key, keyOfMode(operator), squareOf(operator))),
  ];
}
