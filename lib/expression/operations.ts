import type { Scalar } from '../linalg/complex';
import { invalidArgument, requireIterable } from '../runtime/validate';
import { multiply, ONE, ZERO } from './arithmetic';
import { Expression, toExpression } from './expression';

type Operand = Expression | Scalar;

function* operandsOf(operands: Iterable<Operand>, owner: string): Iterable<Expression> {
  // An Expression is iterable too, but sum(a, b) is a slip.
  if (operands instanceof Expression) {
    throw invalidArgument(`one list, as in ${owner}([a, b]),`, `the argument of ${owner}`, operands);
  }
  for (const operand of requireIterable(operands, `the argument of ${owner}`))
    yield toExpression(operand, owner);
}

/**
 * Σ terms; 0 if there are none.
 *
 * @example
 * sum([0, 1, 2].map((i) => n(i))).size; // 3
 */
export function sum(terms: Iterable<Expression | Scalar>): Expression {
  let total = Expression.of(ZERO);
  for (const term of operandsOf(terms, 'sum')) total = total.add(term);
  return total;
}

/**
 * Π factors, from left to right; 1 if there are none.
 *
 * @example
 * product([2, c(1), cDag(0)]).toString(); // '-2*cDag(0)*c(1)'
 */
export function product(factors: Iterable<Expression | Scalar>): Expression {
  let total: Expression | undefined;
  for (const factor of operandsOf(factors, 'product')) total = total ? total.mul(factor) : factor;
  return total ?? Expression.of(ONE);
}

function bracket(a: Operand, b: Operand, reversedWeight: number, owner: string): Expression {
  return Expression.of(
    multiply(toExpression(a, owner).polynomial(), toExpression(b, owner).polynomial(), reversedWeight),
  );
}

/**
 * [a, b] = ab - ba. It is faster than the two products, since it skips terms that share no mode.
 *
 * @example
 * commutator(Sp(0), Sm(0)).toString(); // '2*Sz(0)'
 */
export function commutator(a: Expression | Scalar, b: Expression | Scalar): Expression {
  return bracket(a, b, -1, 'commutator');
}

/**
 * {a, b} = ab + ba.
 *
 * @example
 * anticommutator(c(0), cDag(0)).toString(); // '1'
 */
export function anticommutator(a: Expression | Scalar, b: Expression | Scalar): Expression {
  return bracket(a, b, 1, 'anticommutator');
}
