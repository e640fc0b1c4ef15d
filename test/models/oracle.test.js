const models = require('fockspace/models');
const { cases } = require('../fixtures/pycommute/models.json');
const { expectTerms } = require('../support/oracle');

test.each(cases)('$name gives the terms of pycommute', ({ model, args, options, expected }) => {
  expectTerms(models[model](...args, options), expected);
});

test('the cases cover all 21 models', () => {
  expect(new Set(cases.map(({ model }) => model)).size).toBe(21);
});
