// Small sectors run several at a time. Nothing that a caller sees may depend on the threads.
const fs = require('fockspace');
const { failure } = require('../support/matchers');
const { fixSz, heisenbergRing, range, translation } = require('../support/systems');

const { eigenstates, eigenstatesSync, estimateSolve, LOperator, sector, sum, Sz, thermalStatesSync } = fs;

/** The fields leave no symmetry between the sectors. */
const H = heisenbergRing(10).add(sum(range(10).map((i) => Sz(i).mul(Math.cos(2.4 * i * i)))));

test.each([
  ['eigenstates', (options) => eigenstatesSync(H, { count: 5, ...options })],
  ['thermalStates', (options) => thermalStatesSync(H, 0.15, options)],
])('the digits and the reports of %s do not depend on the threads', (_, solve) => {
  const [one, all] = [1, undefined].map((threads) => {
    const reports = [];
    const { states } = solve({ threads, onProgress: (report) => reports.push(report) });
    return { reports, states: states.map(({ energy, vector, residual }) => [energy, residual, ...vector]) };
  });
  expect(one.reports.length).toBeGreaterThan(100);
  expect(JSON.stringify(all)).toBe(JSON.stringify(one));
});

test('under a tight limit the sectors take turns, with the same energies', () => {
  const options = { count: 5 };
  const { energies } = eigenstatesSync(H, { ...options, memoryLimit: 1e6 });
  expect(Array.from(energies)).toEqual(
    Array.from(eigenstatesSync(H, options).energies, (E) => expect.closeTo(E, 9)),
  );
});

test('a failure in a batch is reported, and an empty basis in one is passed over', () => {
  const ring = heisenbergRing(10);
  const basis = range(10).map((k) => sector(ring, { fix: fixSz(10, 5), symmetries: [translation(10, k)] }));
  expect(thermalStatesSync(ring, 1, { basis }).states.map(({ energy }) => energy)).toEqual([
    expect.closeTo(2.5, 12),
  ]);
  const broken = [basis[0], sector(ring, { fix: fixSz(10, 0) }), sector(ring, { fix: fixSz(10, 1) })];
  expect(() => thermalStatesSync(ring, 1, { basis: broken, maxIterations: 3 })).toThrow(
    failure('NOT_CONVERGED'),
  );
});

test('the term that breaks the second basis of a batch is named', () => {
  const ring = heisenbergRing(6).add(Sz(0));
  const basis = [0, 1].map((value) => sector(ring, { fix: fixSz(6, value) }));
  basis.push(sector(ring, { fix: fixSz(6, 2), symmetries: [translation(6, 0)] }));
  expect(() => thermalStatesSync(ring, 1, { basis })).toThrow(/The term is Sz\(0\)\.$/);
});

test('an abort stops a search of many batches', async () => {
  const controller = new AbortController();
  let solves = 0;
  const onProgress = () => ++solves === 3 && controller.abort();
  const options = { count: 50, method: 'dense', signal: controller.signal, onProgress };
  await expect(eigenstates(H, options)).rejects.toThrow(/abort/);
});

test('the dense method measures every vector, within three matrices of memory', () => {
  const ring = heisenbergRing(12).add(Sz(0));
  const basis = sector(ring, { fix: fixSz(12, 0) });
  const options = { basis, count: basis.dim };
  const matrixBytes = 8 * basis.dim ** 2;
  expect(estimateSolve(ring, { ...options, vectors: false }).bytes).toBeLessThan(1.2 * matrixBytes);
  const memoryLimit = estimateSolve(ring, options).bytes;
  expect(memoryLimit).toBeLessThan(3.2 * matrixBytes);
  const operator = new LOperator(ring, basis);
  const misjudged = eigenstatesSync(ring, { ...options, memoryLimit }).states.filter(
    ({ energy, vector, residual }) => {
      const actual = Math.hypot(...operator.apply(vector).map((element, i) => element - energy * vector[i]));
      return !(actual < 1e-12 && Math.abs(residual - actual) < 20 * Number.EPSILON);
    },
  );
  expect(misjudged.length).toBe(0);
});
