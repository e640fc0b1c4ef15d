const fockspace = require('fockspace');
const {
  entanglementEntropy,
  entanglementEntropyAsync,
  entanglementSpectrum,
  entanglementSpectrumAsync,
  fockSpace,
  numberConservation,
  operatorMatrix,
  partialTrace,
  reducedDensityMatrix,
  reducedDensityMatrixAsync,
  subregion,
} = require('fockspace/subsystem');
const { expectError } = require('../support/errors');
const { expectClose, failure } = require('../support/matchers');
const { node } = require('../support/programs');
const { elementOf, inner, occupationsOf, randomVector } = require('../support/reference');
const systems = require('../support/systems');
const { dense, expectMatrix, real, tabulate, times } = require('./formulas');

const { a, aDag, c, cDag, eighSync, FERMION, groundStateSync, hc, HilbertSpace, LOperator, n } = fockspace;
const { makeSpaceBoson, makeSpaceFermion, Matrix, sector, spin, sum, Sz } = fockspace;
const { fixElectrons, fixSz, heisenbergRing, hubbardRing, range, ringBonds, totalSz, translation } = systems;

const total = (list) => list.reduce((x, y) => x + y, 0);

/** From the expanded vector, by counting the fermions that each kept one passes. */
function reduceNaively(vector, basis, modes) {
  const [{ space }, plain] = [basis, basis.expand(vector)];
  const all = space.elementarySpaces;
  const kept = modes.map((mode) => space.index(mode));
  const rest = range(all.length).filter((k) => !kept.includes(k));
  const dim = kept.reduce((product, k) => product * all[k].dim, 1);
  const columns = new Map();
  for (const state of space) {
    const occupations = occupationsOf(state, space);
    const order = [...kept, ...rest].filter((k) => all[k].algebraId === FERMION && occupations[k]);
    const swaps = total(order.map((k, i) => order.slice(i).filter((later) => later < k).length));
    const key = String(rest.map((k) => occupations[k]));
    if (!columns.has(key)) columns.set(key, []);
    const row = kept.reduceRight((index, k) => index * all[k].dim + occupations[k], 0);
    columns.get(key)[row] = times(elementOf(plain, Number(state)), real((-1) ** swaps));
  }
  const M = new Matrix(range(dim).map((row) => [...columns.values()].map((column) => column[row])));
  return M.mul(M.adjoint()).mul(1 / inner(vector, vector).re);
}

function freeRing(sites, particles) {
  const H = sum(ringBonds(sites).map(([i, j]) => cDag(i).mul(c(j)).neg())).add(hc);
  return groundStateSync(H, {
    basis: sector(H, { fix: [{ operator: sum(range(sites).map((i) => n(i))), value: particles }] }),
  });
}

const doubles = sum(range(4).map((i) => n(i, 'up').mul(n(i, 'dn'))));
const blockade = ringBonds(8).map(([i, j]) => Sz(i).add(0.5).mul(Sz(j).add(0.5)));
const mixed = sum([n(0), n(1), n(2), aDag(0).mul(a(0)), spin(1).Sz(1), Sz(2)]);
const bases = {
  'all states of several algebras': sector(mixed, { bosonDim: 3 }),
  'a parity sector': sector(hubbardRing(3), {
    fix: [{ operator: systems.electrons(3, 'up'), value: 1, modulo: 2 }],
  }),
  'electrons at a complex momentum': sector(hubbardRing(4), {
    fix: fixElectrons(4, 2, 2),
    symmetries: [translation(4, 1)],
  }),
  't-J states': sector(hubbardRing(4), { fix: fixElectrons(4, 2, 1), forbid: [doubles] }),
  'a blockade at momentum π': sector(totalSz(8), { forbid: blockade, symmetries: [translation(8, 4)] }),
  'spins 1 with a flip': sector(totalSz(5, 1), {
    fix: fixSz(5, 0, 1),
    symmetries: [{ flip: true, eigenvalue: -1 }],
  }),
  'bosons at a fixed number': sector(systems.bosons(4), { fix: [{ operator: systems.bosons(4), value: 2 }] }),
  'a list with one parity': fockSpace([3, 0, 4, 1, 2], { states: [30, 3, 0, 17, 12, 23, 5, 10] }).basis,
  'a list without a charge': fockSpace([3, 0, 4, 1, 2], { states: [31, 3, 0, 16, 12, 22, 5, 9] }).basis,
};

describe.each(Object.entries(bases))('%s', (_, basis) => {
  test.each([[[]], [[2]], [[3, 0]], [[1, 3, 0]]])('reduced to the modes at %j', (positions) => {
    const modes = positions.map((k) => basis.space.elementarySpaces[k]);
    const vector = randomVector(basis.dim, positions.length === 2, basis.dim);
    if (!vector.data) vector[1] = 0;
    const expected = reduceNaively(vector, basis, modes);
    expectMatrix(reducedDensityMatrix(vector, basis, modes), expected);

    const column = new Matrix(range(basis.dim).map((i) => [elementOf(vector, i)]));
    const projector = column.mul(column.adjoint()).mul(1 / inner(vector, vector).re);
    expectMatrix(partialTrace(projector, basis, modes), expected);

    const weights = eighSync(expected)
      .eigenvalues.filter((p) => p > 1e-13)
      .reverse();
    expectClose(
      entanglementSpectrum(vector, basis, modes).filter((p) => p > 1e-13),
      weights,
      1e-13,
    );
    expect(entanglementEntropy(vector, basis, modes)).toBeCloseTo(
      -total(weights.map((p) => p * Math.log(p))),
      12,
    );

    const [part, all] = [subregion(modes, basis), fockSpace(modes)];
    const place = (i) => all.indexOf(part.state(i));
    expectMatrix(
      reducedDensityMatrix(vector, basis, part),
      tabulate(part.dim, (i, j) => expected.get(place(i), place(j))),
    );
  });
});

test('no sign is lost: (c†₁ + c†₃)(c†₂ + c†₄)|0⟩ is a product state', () => {
  const make = cDag(1)
    .add(cDag(3))
    .mul(cDag(2).add(cDag(4)))
    .mul(0.5);
  const space = new HilbertSpace(make);
  const plain = new LOperator(make, space).apply(new Float64Array(16).fill(1, 0, 1));
  const basis = sector(space, { fix: [{ operator: sum([1, 2, 3, 4].map((i) => n(i))), value: 2 }] });
  expect(entanglementEntropy(basis.project(plain), basis, [[1], [3]])).toBe(0);
  expect([...entanglementSpectrum(plain, space, [1, 3])]).toEqual([1]);
  expect(entanglementEntropy(plain, space, [1, 3], { phases: false })).toBeCloseTo(Math.LN2, 14);
});

test.each([
  [14, 7, [0, 1, 2, 3, 4, 5, 6]],
  [16, 7, [13, 0, 2, 4, 9, 7, 11, 12, 5, 15]],
  [40, 3, range(20).map((i) => 2 * i + (i % 3 ? 0 : 1))],
  [63, 1, range(50)],
])('free fermions on %i sites obey the formula of the correlation matrix', (sites, particles, region) => {
  const { vector, basis } = freeRing(sites, particles);
  const momenta = range(particles).map((k) => (2 * Math.PI * (k - (particles - 1) / 2)) / sites);
  const correlations = region.map((i) =>
    region.map((j) => total(momenta.map((k) => Math.cos(k * (i - j)))) / sites),
  );
  const h = (p) => (p > 1e-15 ? -p * Math.log(p) : 0);
  const expected = total(eighSync(correlations).eigenvalues.map((p) => h(p) + h(1 - p)));
  expect(entanglementEntropy(vector, basis, region)).toBeCloseTo(expected, 6);
});

test('symmetries and threads change nothing', async () => {
  const fix = fixSz(18);
  const symmetric = sector(totalSz(18), { fix, symmetries: [translation(18, 5)] });
  const basis = sector(totalSz(18), { fix });
  const vector = randomVector(symmetric.dim, true);
  const plain = symmetric.expand(vector);
  for (const modes of [[4], range(9), range(16)]) {
    const weights = entanglementSpectrum(vector, symmetric, modes);
    expectClose(entanglementSpectrum(basis.project(plain), basis, modes), weights, 1e-13);
    expectClose(entanglementSpectrum(plain, basis.space, modes), weights, 1e-13);
    expect(await entanglementSpectrumAsync(vector, symmetric, modes, { threads: 1 })).toEqual(weights);
  }
});

test('a long vector, read in several rounds', () => {
  const basis = sector(totalSz(23));
  const vector = new Float64Array(basis.dim).fill(1).fill(-1, (3 * basis.dim) / 4);
  expectClose(entanglementSpectrum(vector, basis, [22]), [0.5, 0.5], 1e-14);
});

test('a state of mixed parity keeps the expectation values of odd operators', () => {
  const [space, part] = [fockSpace([1, 2]), fockSpace([2])];
  const vector = Float64Array.of(0.5, 0.5, 0.5, 0.5); // (1 + c†₁)(1 + c†₂)|0⟩ / 2
  const mean = reducedDensityMatrix(vector, space, part)
    .mul(dense(operatorMatrix(c(2), part)))
    .trace();
  expectMatrix([[mean]], [[new LOperator(c(2), space.basis).expectation(vector)]]);
  expectClose(
    [1, 2].map((mode) => entanglementEntropy(vector, space, [mode])),
    [0, Math.LN2],
    1e-15,
  );
});

test('indices name every mode that has them, and an elementary space one', () => {
  const basis = bases['all states of several algebras'];
  const vector = randomVector(basis.dim, false);
  const site = reducedDensityMatrix(vector, basis, [[0]]);
  expectMatrix(site, reducedDensityMatrix(vector, basis, [makeSpaceFermion(0), makeSpaceBoson(3, 0)]), 0);
  expect([site.rows, reducedDensityMatrix(vector, basis, [makeSpaceFermion(0)]).rows]).toEqual([6, 2]);
  expectMatrix(reducedDensityMatrix(basis.expand(vector), basis.space, [0]), site);
});

test('the norm plays no part, and Rényi entropies meet their limits', async () => {
  const space = fockSpace([1, 2]);
  const entropy = (order, scale = 1) =>
    entanglementEntropy(Float64Array.of(0, scale, 2 * scale, 0), space, [1], { order });
  const vonNeumann = -0.8 * Math.log(0.8) - 0.2 * Math.log(0.2);
  expectClose(
    [1e-320, 1e-200, 3, 1e300].map((scale) => entropy(1, scale)),
    Array(4).fill(vonNeumann),
    1e-15,
  );
  expectClose(
    [0.5, 1 + 1e-14, 2, 1e15, Infinity].map((order) => entropy(order)),
    [Math.log(1.8), vonNeumann, -Math.log(0.68), -Math.log(0.8), -Math.log(0.8)],
    1e-14,
  );
  expect(await entanglementEntropyAsync(Float64Array.of(1, 2, 3, 4), space, [2, 1])).toBe(0);
});

test('background work takes a copy, reports progress and can be aborted', async () => {
  const basis = sector(heisenbergRing(12), { fix: fixSz(12) });
  const vector = randomVector(basis.dim, false);
  const expected = reducedDensityMatrix(vector, basis, range(4));
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: ({ stage }) => controller.abort(stage) };
  await expect(entanglementEntropyAsync(vector, basis, range(6), options)).rejects.toBe('reduction');
  await expect(entanglementEntropyAsync(vector, basis, range(6), { memoryLimit: 100 })).rejects.toEqual(
    failure('OUT_OF_MEMORY'),
  );
  const pending = reducedDensityMatrixAsync(vector, basis, range(4));
  vector.fill(NaN);
  expectMatrix(await pending, expected, 0);
});

test('the example finds the central charge of the Heisenberg ring', () => {
  const output = node('examples/entanglement.js');
  const rows = [...output.matchAll(/^ *\d+ +(\S+) +(\S+)$/gm)].map((row) => row.slice(1).map(Number));
  expect(rows).toHaveLength(10);
  expect(rows[0][0]).toBeCloseTo(Math.LN2, 4);
  for (const [entropy, conformal] of rows.slice(1)) expect(Math.abs(entropy - conformal)).toBeLessThan(0.02);
  expect(Math.abs(Number(/c = (\S+)/.exec(output)[1]) - 1)).toBeLessThan(0.05);
});

const pair = sector(hubbardRing(2), { fix: fixElectrons(2, 1, 1) });
const [ones, first] = [new Float64Array(4).fill(1), [[0, 'up']]];
const wide = fockSpace(range(60), { symmetry: numberConservation({ sectors: [1] }) });

test.each([
  [() => entanglementEntropy(new Float64Array(4), pair, first), 'INVALID_ARGUMENT', /vector is 0/],
  [() => entanglementEntropy(ones.with(2, NaN), pair, first), 'NOT_FINITE', /vector/],
  [() => entanglementEntropy(ones.subarray(1), pair, first), 'INVALID_ARGUMENT', /4 elements.*received 3/],
  [() => entanglementEntropy(undefined, pair, first), 'INVALID_ARGUMENT', /Float64Array/],
  [() => entanglementEntropy(ones, first, pair), 'INVALID_ARGUMENT', /a Basis/],
  [() => entanglementEntropy(ones, pair, 1), 'INVALID_ARGUMENT', /modes/],
  [() => entanglementEntropy(ones, pair, [[0]]), 'INVALID_ARGUMENT', /no mode \(0\).*fermion\(0, '/],
  [() => entanglementEntropy(ones, pair, [...first, ...first]), 'INVALID_ARGUMENT', /twice/],
  [() => entanglementEntropy(ones, pair, first, { order: 0 }), 'INVALID_ARGUMENT', /order/],
  [() => reducedDensityMatrix(ones, pair, fockSpace(first, { states: [1] })), 'INVALID_ARGUMENT', /lacks/],
  [
    () =>
      reducedDensityMatrix(ones, bases['all states of several algebras'], fockSpace([makeSpaceBoson(5, 0)])),
    'INVALID_ARGUMENT',
    /dimension 5/,
  ],
  [() => reducedDensityMatrix(new Float64Array(60).fill(1), wide, range(30)), 'OUT_OF_MEMORY', /subregion/],
])('refuses %s', expectError);
