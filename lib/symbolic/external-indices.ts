import { Budget } from './limits';
import { fromNormalTerms, normalTermsOf, type SymbolicOperand, toSymbolic } from './symbolic-expression';
import { renamed } from './terms/arithmetic';
import { normalOrder } from './terms/normal-order';
import { symbolsOf } from './terms/term';

/**
 * The symbols that are not summed over, in the order in which they print, with repeats.
 *
 * @example
 * externalIndices(sumOver('k', param('g', 'i', 'k', 'j', 'i', 1))); // ['i', 'j', 'i']
 */
export function externalIndices(expression: SymbolicOperand): string[] {
  return symbolsOf(toSymbolic(expression, 'externalIndices').sorted());
}

/**
 * Cuts `externalIndices` into runs of neighbours whose exchange leaves the expression as it is, and gives the
 * length of each run.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * symmetricIndexNums(product([aDag('i'), aDag('j'), a('k'), a('l')])); // [2, 2]
 */
export function symmetricIndexNums(expression: SymbolicOperand): number[] {
  const terms = normalTermsOf(expression, 'symmetricIndexNums', new Budget());
  const original = fromNormalTerms(terms);
  const answers = new Map<string, boolean>();
  const isSymmetric = (i: string, j: string) => {
    const pair = [i, j].sort().join();
    if (!answers.has(pair)) {
      const exchanged = renamed(terms, (index) => (index === i ? j : index === j ? i : index));
      answers.set(pair, original.equals(fromNormalTerms(normalOrder(exchanged, new Budget()))));
    }
    return answers.get(pair);
  };
  const runs: number[] = [];
  externalIndices(expression).forEach((symbol, k, symbols) => {
    if (k > 0 && isSymmetric(symbols[k - 1], symbol)) runs[runs.length - 1]++;
    else runs.push(1);
  });
  return runs;
}
