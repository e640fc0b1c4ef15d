const fc = require('fast-check');
const fs = require('fockspace');
const { BoundOperator } = require('../../dist/loperator/bound-operator');
const { native } = require('../../dist/runtime/native');
const { expectClose } = require('../support/matchers');
const { build, problems } = require('../support/random-operators');
const { applyNaively, inner, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const { c, cDag, HilbertSpace, LOperator, sector } = fs;

const kernels = [
  ['lookup', 'any', { kind: 'lookup', instructionSet: 0 }],
  ...native
    .instructionSets()
    .map((name, instructionSet) => ['factored', name, { kind: 'factored', instructionSet }]),
];

function expectReference(operator, from, to, vectorIsComplex, preference) {
  const bound = new BoundOperator(operator, from, to, 0, preference);
  const x = randomVector(from.dim, vectorIsComplex);
  const expected = to.project(applyNaively(operator, from.space, from.expand(x)));
  const tolerance = 1e-13 * Math.max(1, Math.sqrt(inner(expected, expected).re));
  expectClose(bound.apply(x), expected, tolerance);
  // The second application may use a stored matrix.
  expectClose(bound.apply(x), expected, tolerance);
}

describe.each(kernels)('the %s kernel on %s instructions', (_kind, _name, preference) => {
  test('matches the naive reference on random mixed-algebra operators', () => {
    const property = fc.property(problems, (problem) => {
      const { operator, from, to } = build(problem);
      expectReference(operator, from, to, problem.vectorIsComplex, preference);
    });
    fc.assert(property, { seed: 20, numRuns: 80 });
  });

  test.each([
    [
      'a Hubbard ring with flux',
      () => systems.hubbardRing(7, 4, systems.phase(0.3)),
      systems.fixElectrons(7, 3, 2),
    ],
    [
      'a spin ring in a scrambled order',
      () => systems.heisenbergRing(13, 0.5, (i) => (5 * i) % 13),
      systems.fixSz(13, 0.5),
    ],
  ])('matches it on %s', (_, make, fix) => {
    const basis = sector(make(), { fix });
    expectReference(make(), basis, basis, true, preference);
  });

  test('matches it on rows wider than a panel', () => {
    const H = systems.hubbardRing(9).add(
      cDag(0, 'up')
        .mul(c(4, 'up'))
        .mul(cDag(8, 'dn'))
        .mul(c(7, 'dn').add(c(2, 'dn'))),
    );
    const basis = sector(H, { fix: systems.fixElectrons(9, 4, 4) });
    const x = randomVector(basis.dim, true);
    const expected = fs.makeSparseMatrix(new LOperator(H, basis)).apply(x);
    expectClose(new BoundOperator(H, basis, basis, 0, preference).apply(x), expected, 1e-13);
  });
});

test('dense, sparse and matrix-free agree on a complex two-body Hamiltonian', () => {
  const H = systems.randomTwoBody(5);
  const space = new HilbertSpace(H);
  const operator = new LOperator(H, space);
  const x = randomVector(32, true);
  const expected = applyNaively(H, space, x);
  expectClose(fs.makeMatrix(operator).apply(x), expected, 1e-12);
  expectClose(fs.makeSparseMatrix(operator).apply(x), expected, 1e-12);
  for (const [, , preference] of kernels) expectReference(H, sector(space), sector(space), true, preference);
});

test('the result does not depend on the number of threads', () => {
  const { H, basis } = systems.spinRingAtRest(18);
  const x = randomVector(basis.dim, false);
  expectClose(new LOperator(H, basis, { threads: 1 }).apply(x), new LOperator(H, basis).apply(x), 0);
});
