const { commutator, Expression, parseExpression } = require('fockspace/expression');
const { cases } = require('../fixtures/pycommute/algebra.json');
const { expectTerms, expressionFrom, termsOf } = require('../support/oracle');

const operations = {
  canonical: (a) => a,
  conj: (a) => a.conj(),
  mul: (a, b) => a.mul(b),
  commutator,
};

describe.each(cases)('$name', ({ op, a, b, expected, text }) => {
  const compute = () => operations[op](expressionFrom(a), b && expressionFrom(b));

  test('gives the terms of pycommute', () => expectTerms(compute(), expected));

  test('is read from what pycommute prints, to its six digits', () => {
    // Its text does not tell 10 from '10'.
    const asPrinted = JSON.parse(JSON.stringify(expected).replace(/"(-?\d+)"/g, '$1'));
    expectTerms(parseExpression(text), termsOf(expressionFrom(asPrinted)), 1e-5);
  });

  test('survives JSON', () => expectTerms(Expression.fromJSON(JSON.stringify(compute())), expected));
});
