const fc = require('fast-check');
const f = require('fockspace/expression');
const { apply, distance, modeOf, times } = require('./reference');
const { range } = require('../support/systems');

const { Expression, Monomial, makeBoson, makeFermion, makeSpin } = f;
const check = (numRuns, ...args) => fc.assert(fc.property(...args), { seed: 7, numRuns });

const fermions = (...sites) => sites.flatMap((i) => [makeFermion(true, i), makeFermion(false, i)]);
const bosons = (...sites) => sites.flatMap((i) => [makeBoson(true, i), makeBoson(false, i)]);
const spins = (size, ...sites) =>
  sites.flatMap((i) => range(3).map((component) => makeSpin(size, component, i)));

const part = fc.integer({ min: -30, max: 30 }).map((k) => k / 7);
const coefficient = fc.record({ re: part, im: fc.oneof(fc.constant(0), part) });
const products = (generators) =>
  fc.array(fc.tuple(fc.array(fc.constantFrom(...generators), { maxLength: 6 }), coefficient), {
    minLength: 1,
    maxLength: 4,
  });
const expressionOf = (terms) => f.sum(terms.map(([word, z]) => new Expression(z, new Monomial(word))));

const levelsOf = (g) => (g.algebraId === f.FERMION ? 2 : (g.multiplicity ?? 3));

/** Every basis state of the modes, each with an amplitude of its own, over fixed `spectators`. */
function denseVector(generators, spectators = {}) {
  let states = [spectators];
  for (const [mode, levels] of new Map(generators.map((g) => [modeOf(g), levelsOf(g)]))) {
    states = states.flatMap((state) => range(levels).map((n) => ({ ...state, [mode]: n })));
  }
  return new Map(
    states.map((state, k) => [JSON.stringify(state), { re: Math.sin(k * k + 1), im: Math.cos(3 * k) }]),
  );
}

const adjointOf = (g) =>
  g.algebraId === f.SPIN
    ? makeSpin(g.spin, [1, 0, 2][g.component], ...g.indices)
    : (g.algebraId === f.FERMION ? makeFermion : makeBoson)(!g.dagger, ...g.indices);

function expectCanonical(expression) {
  const monomials = [...expression].map(([monomial]) => monomial);
  expect(monomials.every((m, k) => m.isOrdered && (k === 0 || monomials[k - 1].compare(m) < 0))).toBe(true);
}

describe.each([
  ['fermions', fermions(0, 1, 2, 'x')],
  ['bosons', bosons(0, 1)],
  ['spins 1/2', spins(0.5, 0, 1, 2)],
  ['spins 1 and 5/2', [...spins(1, 0), ...spins(2.5, 0)]],
  ['all algebras under one label', [...fermions(0, 1), ...bosons(0), ...spins(0.5, 0), ...spins(1, 0)]],
])('%s', (_, generators) => {
  const terms = products(generators);
  const vector = denseVector(generators);
  const expectAction = (expression, expected) => {
    expectCanonical(expression);
    expect(distance(apply(expression, vector), expected)).toBeLessThan(1e-11);
  };

  test('products, commutators and anticommutators act as their factors do', () => {
    check(25, terms, terms, (a, b) => {
      const [A, B] = [a, b].map(expressionOf);
      const joined = (left, right, sign) =>
        left.flatMap(([u, x]) =>
          right.map(([v, y]) => [[...u, ...v], times(times(x, y), { re: sign, im: 0 })]),
        );
      expectAction(A.mul(B), apply(a, apply(b, vector)));
      expectAction(f.commutator(A, B), apply([...joined(a, b, 1), ...joined(b, a, -1)], vector));
      expectAction(f.anticommutator(A, B), apply([...joined(a, b, 1), ...joined(b, a, 1)], vector));
    });
  });

  test('conj reverses and conjugates', () => {
    check(40, terms, (a) => {
      const adjoint = a.map(([word, { re, im }]) => [word.map(adjointOf).reverse(), { re, im: -im }]);
      expectAction(expressionOf(a).conj(), apply(adjoint, vector));
    });
  });

  test("the generators' own rules describe the same algebra", () => {
    for (const g1 of generators) {
      for (const g2 of generators.filter((g) => g.algebraId === g1.algebraId)) {
        const rule = new f.LinearFunctionGen();
        const k = g1.greater(g2) ? g1.swapWith(g2, rule) : g1.simplifyProd(g2, rule) ? 0 : undefined;
        if (k === undefined) continue;
        const real = [[[g2, g1], k], [[], rule.constTerm], ...rule.terms.map(([g, x]) => [[g], x])];
        const expected = apply(
          real.map(([word, re]) => [word, { re, im: 0 }]),
          vector,
        );
        expectAction(new Expression(1, new Monomial([g1, g2])), expected);
      }
    }
  });
});

test.each([29, 33, 63, 64, 65, 130])('products are right on %i fermionic modes', (count) => {
  const generators = fermions(0, 17, count - 2, count - 1);
  const others = range(count).map((i) => makeFermion(true, i));
  const vector = denseVector(
    generators.slice(2),
    Object.fromEntries(others.map((g, i) => [modeOf(g), i % 3 ? 0 : 1])),
  );
  const spectators = [
    [others.filter((_, i) => i % 3), { re: 1, im: 0 }],
    [others.filter((_, i) => i % 3 === 0).map(adjointOf), { re: 2, im: 0 }],
  ];
  check(12, products(generators), products(generators), (a, b) => {
    const product = expressionOf([...a, ...spectators]).mul(expressionOf(b));
    expectCanonical(product);
    expect(distance(apply(product, vector), apply([...a, ...spectators], apply(b, vector)))).toBeLessThan(
      1e-11,
    );
  });
});

test.each([12, 40, 64, 70])('a large product on %i modes is the same by masks and by lists', (count) => {
  const A = f.sum(
    range(count).map((i) => f.op`cDag(${i}) c(${(7 * i + 1) % count}) + ${i} n(${i}) c(${(i + 3) % count})`),
  );
  const square = A.mul(A.conj());
  expectCanonical(square);
  expect(square.mul(f.a(0)).equals(A.mul(A.conj().mul(f.a(0))))).toBe(true);
});

test('text and JSON lose nothing', () => {
  const index = fc.oneof(
    fc.integer(),
    fc.string({ unit: 'binary', maxLength: 4 }),
    fc.constantFrom('1', "'", '"', '\\', '\\"', '${…}', '\ud800'),
  );
  const indices = fc.array(index, { maxLength: 3 });
  const generator = fc.oneof(
    fc
      .tuple(fc.constantFrom(makeFermion, makeBoson), fc.boolean(), indices)
      .map(([make, dagger, i]) => make(dagger, ...i)),
    fc
      .tuple(fc.constantFrom(0.5, 1, 1.5), fc.nat(2), indices)
      .map(([size, which, i]) => makeSpin(size, which, ...i)),
  );
  const double = fc.oneof(fc.double({ min: -1e300, max: 1e300, noNaN: true }), fc.constantFrom(0, 1, -1));
  const term = fc.tuple(fc.array(generator, { maxLength: 4 }), fc.record({ re: double, im: double }));
  check(300, fc.array(term, { maxLength: 4 }), (terms) => {
    const e = expressionOf(terms);
    expect(f.parseExpression(e.toString()).equals(e)).toBe(true);
    expect(Expression.fromJSON(JSON.parse(JSON.stringify(e))).equals(e)).toBe(true);
  });
});

test('reading a sum on the way never changes it', () => {
  const start = f.sum(range(100).map((i) => f.n(i)));
  const step = fc.tuple(fc.nat(5), coefficient, fc.boolean());
  check(20, fc.array(step, { minLength: 60, maxLength: 120 }), (steps) => {
    const [unread, counted, listed] = [[start], [start], [start]];
    for (const [mode, z, subtracts] of steps) {
      const term = f.Sz(mode).mul(subtracts ? { re: 1 / 7, im: 0 } : z);
      for (const sums of [unread, counted, listed]) sums.push(sums.at(-1)[subtracts ? 'sub' : 'add'](term));
      const terms = [...listed.at(-1)];
      expect([counted.at(-1).size, counted.at(-1).isComplex]).toEqual([
        terms.length,
        terms.some(([, x]) => x.im !== 0),
      ]);
    }
    for (const k of [steps.length, 30])
      expect(unread[k].equals(listed[k]) && counted[k].equals(listed[k])).toBe(true);
  });
});

test('all 1296 four-factor Pauli words on two sites equal their 4×4 matrices', () => {
  const [o, l, i] = [
    [0, 0],
    [1, 0],
    [0, 1],
  ].map(([re, im]) => ({ re, im }));
  const minus = (z) => times(z, { re: -1, im: 0 });
  // Rows and columns are (down, up).
  const pauli = {
    Sx: [
      [o, l],
      [l, o],
    ],
    Sy: [
      [o, i],
      [minus(i), o],
    ],
    Sz: [
      [minus(l), o],
      [o, l],
    ],
  };
  const modes = [0, 1].map((site) => modeOf(makeSpin(0.5, 0, site)));
  const key = (bits) => JSON.stringify({ [modes[0]]: bits[0], [modes[1]]: bits[1] });
  const letters = Object.keys(pauli).flatMap((name) => [
    [name, 0],
    [name, 1],
  ]);
  let worst = 0;
  for (const code of range(1296)) {
    const word = range(4).map((k) => letters[Math.floor(code / 6 ** k) % 6]);
    const expression = f.product(word.map(([name, site]) => f[name](site).mul(2)));
    for (const column of [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ]) {
      const row = [...column];
      let amplitude = l;
      for (const [name, site] of word.toReversed()) {
        const next = name === 'Sz' ? row[site] : 1 - row[site];
        amplitude = times(amplitude, pauli[name][next][row[site]]);
        row[site] = next;
      }
      worst = Math.max(
        worst,
        distance(apply(expression, new Map([[key(column), l]])), new Map([[key(row), amplitude]])),
      );
    }
  }
  expect(worst).toBe(0);
});
