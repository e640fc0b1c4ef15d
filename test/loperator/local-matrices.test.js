const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { applyNaively, randomVector } = require('../support/reference');
const { range, ringBonds, translation } = require('../support/systems');

const { Expression, LOperator, sector, sum } = fs;

const i = (im) => ({ re: 0, im });
const MATRICES = {
  A: [
    [1, i(2), 0.5],
    [i(-2), 0, 3],
    [0.5, 3, -1],
  ],
  B: [
    [0, 1, 0],
    [1, 2, i(1)],
    [0, i(-1), 0],
  ],
  small: [
    [0, 1],
    [1, 0],
  ],
};

/** Hermitian matrices that obey no rule on their own site. */
class Local extends fs.Generator {
  algebraId = 0;

  swapWith(other) {
    if (other.indices.at(0) === this.indices.at(0))
      throw new Error('Keep the products of one site in order.');
    return 1;
  }

  localMatrix() {
    const matrix = MATRICES[this.indices.at(1)];
    return matrix && { site: [this.indices.at(0)], matrix };
  }
}

const local = (site, name) => new Expression(1, new Local([site, name]));
const ring = (sites) => sum(ringBonds(sites).map(([j, k]) => local(j, 'A').mul(local(k, 'B'))));

test.each([3, 6])('act as the reference does on %i sites, beside fermions and spins', (sites) => {
  const H = ring(sites).add(local(0, 'A').mul(local(0, 'B')).mul(fs.cDag(0)).mul(fs.c(1)).mul(fs.Sx(0)));
  const space = new fs.HilbertSpace(H);
  const basis = sector(space);
  const vector = randomVector(basis.dim, true);
  expect(basis.dim).toBe(8 * 3 ** sites);
  expectClose(
    new LOperator(H, basis).apply(vector),
    basis.project(applyNaively(H, space, basis.expand(vector))),
    1e-12,
  );
});

test('take symmetries', () => {
  const H = ring(4);
  const spectrum = (basis) => [...fs.eigenstatesSync(H, { basis, count: basis.dim }).energies];
  const together = range(4).flatMap((k) => spectrum(sector(H, { symmetries: [translation(4, k)] })));
  expectClose(
    together.sort((x, y) => x - y),
    spectrum(sector(H)),
    1e-11,
  );
});

test('must exist, agree in size, and be diagonal in forbid', () => {
  expect(() => sector(local(0, 'none'))).toThrow(failure('INVALID_ARGUMENT', /localMatrix/));
  const mixed = local(0, 'A').add(local(0, 'small'));
  expect(() => new LOperator(mixed, sector(mixed))).toThrow(failure('INVALID_RULE', /differ in size/));
  expect(() => sector(ring(2), { forbid: [local(0, 'A')] })).toThrow(failure('INVALID_ARGUMENT', /diagonal/));
});
