const fs = require('fockspace');
const sub = require('fockspace/subsystem');
const { expectClose, failure } = require('../support/matchers');
const { distance, randomVector } = require('../support/reference');
const { range } = require('../support/systems');

const { c, cDag, hc, Matrix, n, sector, sum, totalN } = fs;
const { fockSpace, numberConservation, subregion } = sub;

const holding = (modes, sectors) => fockSpace(modes, { symmetry: numberConservation({ sectors }) });
const sameMatrix = (x, y) => expectClose((x.toDense?.() ?? x).data, (y.toDense?.() ?? y).data, 1e-12);

describe.each([
  [2, false],
  [138, false],
  [2, true],
])('%i free fermions on 140 sites, translations: %s', (count, isSymmetric) => {
  // With a flux of π, the lowest two orbitals and the highest two are each a closed shell.
  const phase = Math.PI / 140;
  const H = sum(
    range(140).map((i) =>
      cDag(i)
        .mul(c((i + 1) % 140))
        .mul(fs.expi(phase + Math.PI)),
    ),
  ).add(hc);
  const orbitals = range(140)
    .map((k) => (2 * Math.PI * k) / 140)
    .sort((p, q) => Math.cos(q + phase) - Math.cos(p + phase))
    .slice(0, count);
  const momentum = orbitals.reduce((x, y) => x + y);
  const symmetries = isSymmetric ? [{ map: ([i]) => [(i + 1) % 140], eigenvalue: fs.expi(-momentum) }] : [];
  const basis = sector(H, { fix: [{ operator: totalN(140, 'fermions'), value: count }], symmetries });
  const { vector } = fs.groundStateSync(H, { basis });
  const byDistance = range(140).map((d) =>
    fs.complexSum(...orbitals.map((k) => fs.complexProduct(fs.expi(k * d), 1 / 140))),
  );
  const correlation = (i, j) => byDistance[(j - i + 140) % 140];
  const region = range(70).map((k) => (k * 37 + 5) % 139);

  test('the entropy of 70 scattered sites follows from their correlations', () => {
    const { eigenvalues } = fs.eighSync(new Matrix(region.map((i) => region.map((j) => correlation(i, j)))));
    const term = (p) => (p > 1e-14 ? -p * Math.log(p) : 0);
    const exact = eigenvalues.reduce((total, p) => total + term(p) + term(1 - p), 0);
    expect(sub.entanglementEntropy(vector, basis, region)).toBeCloseTo(exact, 6);
  });

  test('the reduced state of three sites has their correlations', () => {
    const sites = [130, 3, 64];
    const rho = sub.reducedDensityMatrix(vector, basis, sites);
    const { re, im } = rho.mul(sub.operatorMatrix(cDag(3).mul(c(130)), fockSpace(sites)).toDense()).trace();
    expectClose([re, im], Object.values(correlation(3, 130)), 1e-7);
  });
});

test('a subsystem may itself have more than 64 modes', () => {
  const whole = holding(range(90).toReversed(), [1]);
  const part = subregion(
    range(70).map((k) => (k * 7) % 89),
    whole,
  );
  expect([part.dim, part.state(70), part.indexOf(1n << 69n)]).toEqual([71, 1n << 69n, 70]);
  const vector = fs.normalized(randomVector(90, false));
  const rho = sub.reducedDensityMatrix(vector, whole, part);
  const projector = new Matrix([...vector].map((x) => vector.map((y) => x * y)));
  sameMatrix(sub.partialTrace(projector, whole, part), rho);
  expect(rho.get(2, 3).re).toBeCloseTo(vector[89 - 7] * vector[89 - 14], 12);
  expect(() => part.states()).toThrow(failure('LIMIT_EXCEEDED', /state\(i\)/));
  expect(() => sub.reducedDensityMatrix(vector, whole, holding(part.modes, [1]))).toThrow(
    failure('INVALID_ARGUMENT', /lacks a Fock state/),
  );
});

describe('Fock spaces of many modes', () => {
  const order = range(70).map((k) => (k * 11) % 70);
  const whole = holding(order, [0, 1, 2]);

  test('have their sectors', () => {
    const pair = (1n << 69n) | 1n;
    expect([whole.dim, whole.quantumNumbers, whole.sector(2).dim]).toEqual([2486, [0, 1, 2], 2415]);
    expect([whole.quantumNumberOf(pair), whole.state(whole.indexOf(pair))]).toEqual([2, pair]);
    const odd = fockSpace(order, { states: [pair, 4, 1n << 65n], symmetry: (state) => state & 1n });
    expect(range(3).map((i) => odd.state(i))).toEqual([4n, 1n << 65n, pair]);
    expect(sub.fermionSparseMatrix(order[69], whole).get(whole.indexOf(1), whole.indexOf(pair)).re).toBe(-1);
    expect(sub.removeFermion(69, pair)).toEqual({ state: 1n, sign: -1 });
  });

  test('embed takes the matrix of an operator to its matrix', () => {
    const operator = cDag(66)
      .mul(c(3))
      .add(c(40).mul(n(3)));
    const part = fockSpace([40, 66, 3]);
    const [embedded, direct] = [
      sub.embed(sub.operatorMatrix(operator, part), part, whole),
      sub.operatorMatrix(operator, whole),
    ];
    const vector = randomVector(whole.dim, false);
    expect(distance(embedded.apply(vector), direct.apply(vector))).toBeLessThan(1e-12);
  });

  test('a product of states has the creators of the first leftmost', () => {
    const parts = [
      holding(
        range(66).map((k) => k + 4),
        [1],
      ),
      holding([2, 0, 3, 1], [1]),
    ];
    const factors = parts.map(({ dim }, k) => randomVector(dim, false, k + 1));
    const [left, right] = parts.map(({ modes }, k) =>
      sum(modes.map((mode, j) => cDag(...mode.indices).mul(factors[k][j]))),
    );
    for (const space of [whole.sector(2), sub.productSpace(parts)]) {
      const vacuum = fockSpace(space.modes, { states: [0] });
      const expected = sub.operatorMatrix(left.mul(right), vacuum, { to: space }).toDense().data;
      expectClose(sub.tensorProduct(factors, parts, { space }), expected, 1e-12);
    }
    const signs = sub.embeddingUnitary([[order[69]]], whole).values;
    expect([(1n << 69n) | 2n, 6n].map((state) => signs[whole.indexOf(state)])).toEqual([-1, 1]);
  });

  test('serve the solvers', () => {
    const H = sum(
      range(70).map((i) =>
        cDag(i)
          .mul(c((i + 1) % 70))
          .neg(),
      ),
    ).add(hc);
    const z = { re: 0.1, im: 0.5 };
    const exact = new fs.Poles(
      range(70).map((k) => -2 * Math.cos((2 * Math.PI * k) / 70)),
      range(70).map(() => 1 / 70),
    ).at(z);
    for (const space of [whole.sector(1), holding(order, [0, 1])]) {
      const found = fs
        .greensFunctionSync(H, c(9), cDag(9), fs.groundStateSync(H, { basis: space.basis }), {
          frequencies: [z],
        })
        .at(z);
      expectClose(Object.values(found), Object.values(exact), 1e-8);
    }
  });
});
