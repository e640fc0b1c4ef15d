import { Expression } from '../expression/expression';
import type { Generator } from '../expression/generator';
import { ProductList } from '../expression/product-list';
import { type Complex, type Scalar, times } from '../linalg/complex';

/** A short sum of products, not yet in canonical order. */
export type LocalOperator = readonly (readonly [Complex, readonly Generator[]])[];

/** Σ coefficient · product of generators */
export function local(...terms: [Scalar, ...Generator[]][]): LocalOperator {
  return terms.map(([coefficient, ...factors]) => [times(coefficient, 1), factors]);
}

/** Collects the terms of a model, which are then ordered and summed in one native call. */
export class ModelSum {
  private readonly products = new ProductList();

  /** Adds coefficient · Π factors. */
  add(coefficient: Scalar, ...factors: LocalOperator[]): void {
    const expand = (weight: Complex, word: readonly Generator[], next: number): void => {
      if (next === factors.length) return void this.products.add(weight, word);
      for (const [z, generators] of factors[next])
        expand(times(weight, z), [...word, ...generators], next + 1);
    };
    expand(times(coefficient, 1), [], 0);
  }

  /** Adds coefficient · a·b for two vectors of operators. */
  addDot(coefficient: Scalar, a: readonly LocalOperator[], b: readonly LocalOperator[]): void {
    a.forEach((component, axis) => this.add(coefficient, component, b[axis]));
  }

  expression(): Expression {
    return Expression.of(this.products.sum());
  }
}
