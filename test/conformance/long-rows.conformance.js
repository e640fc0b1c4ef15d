// Rows so long that the symmetric kernel takes them one at a time. The basis is too large for `npm test`.
const { sector } = require('fockspace');
const { BoundOperator } = require('../../dist/loperator/bound-operator');
const { distance, randomVector } = require('../support/reference');
const { fixSz, heisenbergRing, translation } = require('../support/systems');

test('a ring of 32 spins with a momentum and a flip acts as its listed rows do', () => {
  const H = heisenbergRing(32);
  const symmetries = [translation(32, 3), { flip: true, eigenvalue: -1 }];
  const basis = sector(H, { fix: fixSz(32), symmetries });
  const x = randomVector(basis.dim, true);
  const [found, expected] = ['factored', 'lookup'].map((kind) =>
    new BoundOperator(H, basis, basis, 0, { kind, instructionSet: 0 }).apply(x),
  );
  expect(distance(found, expected)).toBeLessThan(1e-13);
}, 300000);
