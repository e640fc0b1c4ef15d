// A start can save time, and never changes the answer. The dense method is the judge.
const fc = require('fast-check');
const {
  ComplexArray,
  eigenstatesSync,
  groundStateSync,
  sector,
  Sm,
  Sp,
  Sz,
  hc,
  thermalStatesSync,
} = require('fockspace');
const { failure } = require('../support/matchers');
const { fixSz, heisenbergRing, range } = require('../support/systems');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const H = heisenbergRing(10);
const basis = sector(H, { fix: fixSz(10, 0) });
const exact = eigenstatesSync(H, { basis, count: basis.dim, method: 'dense' });
const vectorsOf = ({ states }) => states.map(({ vector }) => vector);
const eigenvectors = vectorsOf(exact);
const noise = (k, length = basis.dim) => Float64Array.from({ length }, (_, i) => Math.sin((i + k) ** 2));

function expectEnergies(energies, expected) {
  energies.forEach((energy, k) =>
    expect(Math.abs(energy - expected[k])).toBeLessThan(1e-10 * Math.abs(expected[0])),
  );
}

test('exact excited states, with or without noise, hide no level and no copy', () => {
  const picks = fc.array(fc.oneof(fc.nat(12), fc.nat(basis.dim - 1)), { minLength: 1, maxLength: 9 });
  const sizes = fc.constantFrom(0, 1e-14, 1e-11, 1e-8, 1e-3, 10);
  const property = fc.property(picks, sizes, fc.integer({ min: 1, max: 8 }), (positions, size, count) => {
    const start = positions.map((k) => noise(k).map((x, i) => eigenvectors[k][i] + size * x));
    const found = eigenstatesSync(H, { basis, count, start, method: 'lanczos' });
    expect(found.energies.length).toBe(count);
    expectEnergies(found.energies, exact.energies);
    const dot = (x, y) => x.reduce((total, element, i) => total + element * y[i], 0);
    vectorsOf(found).forEach((x, j) =>
      vectorsOf(found).forEach((y, k) => expect(dot(x, y)).toBeCloseTo(Number(j === k), 10)),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each([1, 2, 100, basis.dim - 1])('the ground state is found from eigenvector %i', (k) => {
  expectEnergies([groundStateSync(H, { basis, start: eigenvectors[k] }).energy], exact.energies);
});

test('a sweep takes fewer applications, also where the kernel has an order of its own', () => {
  const scrambled = (i) => (5 * i) % 14;
  const bond = (i, j) =>
    Sp(i)
      .mul(Sm(j))
      .mul(0.5)
      .add(hc)
      .add(Sz(i).mul(Sz(j)));
  const chain = range(13).reduce((all, i) => all.add(bond(scrambled(i), scrambled(i + 1))), Sz(0).mul(0.3));
  const options = { basis: sector(chain, { fix: fixSz(14, 0) }), count: 4 };
  const next = chain.add(Sz(3).mul(1e-5));
  const cold = eigenstatesSync(next, options);
  const warm = eigenstatesSync(next, { ...options, start: vectorsOf(eigenstatesSync(chain, options)) });
  const stages = new Set();
  eigenstatesSync(next, { ...options, start: vectorsOf(cold), onProgress: ({ stage }) => stages.add(stage) });
  expectEnergies(warm.energies, cold.energies);
  expect(warm.iterations).toBeLessThan(cold.iterations);
  expect([...stages]).toEqual(['survey', 'start', 'probe']);
});

test('a real start serves a complex problem, and a complex one leaves a real problem real', () => {
  const twisted = H.add(Sp(0).mul(Sm(1)).mul({ re: 0, im: 0.1 }).add(hc));
  const options = { basis, count: 3 };
  const complex = eigenstatesSync(twisted, { ...options, start: eigenvectors.slice(0, 3) });
  expectEnergies(complex.energies, eigenstatesSync(twisted, { ...options, method: 'dense' }).energies);
  const imaginary = ComplexArray.wrap(Float64Array.from(Array.from(eigenvectors[0]).flatMap((x) => [0, x])));
  const real = eigenstatesSync(H, { ...options, start: [imaginary, ...vectorsOf(complex)] });
  expectEnergies(real.energies, exact.energies);
  expect(real.states[0].vector.length).toBe(basis.dim);
  expect(real.states[0].vector.BYTES_PER_ELEMENT).toBe(8);
});

test('the start is left as it was', () => {
  const start = noise(1);
  groundStateSync(H, { basis, start });
  expect(start).toEqual(noise(1));
});

test.each([
  ['short', { basis, start: noise(0, 5) }, 'INVALID_ARGUMENT', /252 elements in start but received 5/],
  ['zero', { basis, start: new Float64Array(252) }, 'INVALID_ARGUMENT', /start is 0/],
  ['not finite', { basis, start: noise(0).fill(NaN, 7, 8) }, 'NOT_FINITE', /start has an element/],
  ['a plain array', { basis, start: Array.from(noise(0)) }, 'INVALID_ARGUMENT', /Float64Array .* for start/],
  ['without a basis', { start: noise(0) }, 'INVALID_ARGUMENT', /start needs the basis/],
])('a start that is %s is refused', (_, options, code, message) => {
  expect(() => groundStateSync(H, options)).toThrow(failure(code, message));
  expect(() => eigenstatesSync(H, { ...options, count: 100 })).toThrow(failure(code, message));
});

test('the faulty one of several starts is named', () => {
  const start = [noise(0), new Float64Array(252)];
  expect(() => eigenstatesSync(H, { basis, count: 2, start })).toThrow(
    failure('INVALID_ARGUMENT', /start\[1\] is 0/),
  );
});

test('a method that cannot use a start warns, unless it was chosen automatically', async () => {
  const start = [noise(0)];
  for (const method of ['dense', 'arpack'])
    await expectWarning(
      () => eigenstatesSync(H, { basis, count: 2, start, method }),
      'NO_EFFECT',
      /start has no effect/,
    );
  await expectNoWarning(() => eigenstatesSync(H, { basis, count: 100, start }));
});

test('thermalStates extends its list', () => {
  let lockedAtOnce = 0;
  const onProgress = ({ stage, converged }) => {
    if (stage === 'start') lockedAtOnce = Math.max(lockedAtOnce, converged);
  };
  const { states } = thermalStatesSync(H, 0.12, { basis, method: 'lanczos', onProgress });
  expect(states.length).toBeGreaterThan(8);
  expectEnergies(
    states.map(({ energy }) => energy),
    exact.energies,
  );
  expect(lockedAtOnce).toBeGreaterThanOrEqual(8);
});
