// Arithmetic on plain lists of terms, for the algorithms of this layer.
import type { Budget } from '../limits';
import type { Coefficient } from '../sums/coefficient';
import type { Renaming } from './indices';
import { adjointTerm, multiplyTerms, newCollector, renameTerm, type Sum } from './term';

export function scaled(sum: Sum, factor: Coefficient): Sum {
  return sum.map(({ term, coefficient }) => ({ term, coefficient: coefficient.mul(factor) }));
}

export function adjointOf(sum: Sum): Sum {
  return sum.map(({ term, coefficient }) => ({ term: adjointTerm(term), coefficient: coefficient.conj() }));
}

export function renamed(sum: Sum, rename: Renaming): Sum {
  return sum.map(({ term, coefficient }) => ({ term: renameTerm(term, rename), coefficient }));
}

export function gathered(sum: Sum) {
  const collector = newCollector();
  for (const { term, coefficient } of sum) collector.add(term, coefficient);
  return collector.finish();
}

export function productOf(factors: readonly Sum[], budget: Budget): Sum {
  return factors.reduce((left, right) => {
    budget.spend(left.length * right.length);
    const product = newCollector();
    for (const a of left) {
      for (const b of right) product.add(multiplyTerms(a.term, b.term), a.coefficient.mul(b.coefficient));
    }
    return product.entries();
  });
}
