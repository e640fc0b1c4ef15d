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
    const expand = (weight: Complex, word: readonly Generator[], next: number): void => {
      if (next === factors.length) return void this.products.add(weight, word);
      for (const [z, generators] of factors[next])
        expand(times(weight, z), [...word, ...generators], next + 1);
    };
    this.isEmpty = false;
    expand(times(coefficient, 1), [], 0);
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
