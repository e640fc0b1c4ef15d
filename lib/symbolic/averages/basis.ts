import type { Budget } from '../limits';
import { productOf } from '../terms/arithmetic';
import { normalOrder } from '../terms/normal-order';
import type { Word } from '../terms/operator';
import { makeTerm, type Sum, sumOf } from '../terms/term';
import { isOutsideBasis, leastTranslation, type TwoLevelBasis, wordInBasis } from '../terms/two-level';
import { replacementsOf } from '../terms/vanished-sums';
import { enclosed } from './brackets';
import { conversionTo } from './conversion';

/** The normal form, with every two-level system in one basis. */
export function changeBasis(sum: Sum, basis: TwoLevelBasis, budget: Budget): Sum {
  const words = sum.flatMap(({ term }) => [term.operators, ...term.averages]);
  budget.require(words.reduce((total, word) => total + leastTranslation(word, basis), 0));
  const [toAverages, toCumulants] = [conversionTo('averages', budget), conversionTo('cumulants', budget)];
  // σᶻ is one entry of a cumulant and σ⁺σ⁻ two, so cumulants are translated by way of averages.
  const cumulant = (word: Word): Sum => {
    const bracket = sumOf({ cumulants: [word] });
    if (!word.some((operator) => isOutsideBasis(operator, basis))) return bracket;
    return toCumulants(changeBasis(toAverages(normalOrder(bracket, budget)), basis, budget));
  };
  const translated = sum.flatMap(({ term, coefficient }) => {
    const factors = [
      [{ term: makeTerm({ averages: [], cumulants: [], operators: [] }, term), coefficient }],
      ...term.averages.map((word) => enclosed(wordInBasis(word, basis, budget), 'averages')),
      ...term.cumulants.map(cumulant),
      wordInBasis(term.operators, basis, budget),
    ];
    return replacementsOf(term, productOf(factors, budget));
  });
  return normalOrder(translated, budget);
}
