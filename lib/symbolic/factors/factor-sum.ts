import { SumOfProducts } from '../sums/sum-of-products';

/**
 * A sum of products of your own objects, with exact coefficients. `FactorAlgebra.product` makes them, and
 * `normalForm` sorts them. Iterating gives each list of factors with its coefficient.
 *
 * @example
 * const free = new FactorAlgebra(() => undefined);
 * free.product('x').add(free.product('y')).pow(2).size; // 4
 */
export class FactorSum<Factor> extends SumOfProducts<Factor[]> {}
