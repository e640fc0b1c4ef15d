import { Expression } from '../expression/expression';
import type { Generator } from '../expression/generator';
import { ProductList } from '../expression/product-list';
import { type Complex, type Scalar, times } from '../linalg/complex';
import { warn } from '../runtime/warnings';

/** A short sum of products, not yet in canonical order. */
export type LocalOperator = readonly (readonly [Complex, readonly Generator[]])[];

/** Σ coefficient · product of generators */
export function local(...terms: [Scalar, ...Generator[]][]): LocalOperator {
  return terms.map(([coefficient, ...factors]) => [times(coefficient, 1), factors]);
}

export const ANTISYMMETRIC_CANCELS =
  'the sum runs over both (i,j) and (j,i), where an antisymmetric matrix cancels. Give each bond once';
export const SYMMETRIC_CANCELS = ANTISYMMETRIC_CANCELS.replace('an antisymmetric', 'a symmetric');

/** Collects the terms of a model, which are then ordered and summed in one native call. */
export class ModelSum {
  private readonly products = new ProductList();
  private isEmpty = true;

  /** Adds coefficient · Π factors. */
  add(coefficient: Scalar, ...factors: LocalOperator[]): void {
    this.isEmpty = false;
    this.addProducts(times(coefficient, 1), [], factors, 0);
  }

  /** Adds weight · word · factors[next] · factors[next + 1] ···, and leaves `word` as it was. */
  private addProducts(weight: Complex, word: Generator[], factors: LocalOperator[], next: number): void {
    if (next === factors.length) return void this.products.add(weight, word);
    // Small models are built before this code is compiled, and iterators are slow until then.
    factors[next].forEach((term) => {
      const added = term[1];
      for (let k = 0; k < added.length; k++) word.push(added[k]);
      this.addProducts(times(weight, term[0]), word, factors, next + 1);
      for (let k = 0; k < added.length; k++) word.pop();
    });
  }

  /** Adds coefficient · a·b for two vectors of operators. */
  addDot(coefficient: Scalar, a: readonly LocalOperator[], b: readonly LocalOperator[]): void {
    a.forEach((component, axis) => this.add(coefficient, component, b[axis]));
  }

  expression(): Expression {
    return Expression.of(this.products.sum());
  }

  /** The same, with a warning if the terms so far cancel altogether. `why` says when they do. */
  nonzeroExpression(owner: string, why: string): Expression {
    const total = this.expression();
    if (total.size === 0 && !this.isEmpty) warn('NO_EFFECT', `${owner} gives 0, since ${why}.`);
    return total;
  }
}
