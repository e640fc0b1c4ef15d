const { commutator, Expression } = require('fockspace/expression');
const { cases } = require('../fixtures/pycommute/algebra.json');
const { expectTerms, expressionFrom } = require('../support/oracle');

const operations = {
  canonical: (a) => a,
  conj: (a) => a.conj(),
  mul: (a, b) => a.mul(b),
  commutator,
};

describe.each(cases)('$name', ({ op, a, b, expected }) => {
  const compute = () => operations[op](expressionFrom(a), b && expressionFrom(b));

  test('gives the terms of pycommute', () => expectTerms(compute(), expected));

  test('survives JSON', () => expectTerms(Expression.fromJSON(JSON.stringify(compute())), expected));
});
