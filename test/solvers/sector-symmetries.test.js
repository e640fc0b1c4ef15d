// Symmetries spare solves, and change no result. The judge is the dense method in the whole space.
const fs = require('fockspace');
const { distance } = require('../support/reference');
const { symmetricModels } = require('../support/symmetric-models');
const { fixSz, heisenbergRing, hubbardRing, range, totalSz } = require('../support/systems');

const { eigenstatesSync, groundStateSync, LOperator, sector, thermalAveragesSync, thermalStatesSync } = fs;
const models = symmetricModels(fs);

function expectEigenstates(H, states, exact) {
  const seen = new Set();
  states.forEach(({ energy, vector, basis, quantumNumbers }, k) => {
    expect(energy).toBeCloseTo(exact[k], 9);
    expect(distance(new LOperator(H, basis).apply(vector), vector, { re: energy, im: 0 })).toBeLessThan(1e-8);
    expect(quantumNumbers).toBe(basis.quantumNumbers);
    seen.add(`${quantumNumbers.map(({ value }) => value)} ${vector.data ?? vector}`);
  });
  expect(seen.size).toBe(states.length);
}

describe.each(Object.entries(models))('%s', (name, H) => {
  const bosons = name.startsWith('Holstein') ? { bosonDim: 4 } : {};
  const basis = sector(H, bosons);
  const exact = () =>
    eigenstatesSync(H, { basis, count: basis.dim, vectors: false, method: 'dense' }).energies;

  test('has its low states, and those that matter at a temperature', () => {
    const energies = exact();
    for (const count of [1, 3, 20])
      expectEigenstates(H, eigenstatesSync(H, { count, ...bosons }).states, energies);
    const { states, truncatedWeight } = thermalStatesSync(H, 0.1, { cutoff: 1e-4, ...bosons });
    expectEigenstates(H, states, energies);
    const weigh = (list) => list.reduce((total, energy) => total + Math.exp((energies[0] - energy) / 0.1), 0);
    expect(weigh(energies.slice(states.length)) / weigh(energies)).toBeLessThanOrEqual(
      truncatedWeight * (1 + 1e-6),
    );
  });

  test('has the averages of observables that break its symmetries', () => {
    const terms = Array.from(H, ([monomial]) => new fs.Expression({ re: 1, im: 0.5 }, monomial));
    const ladders = Array.from(H).flatMap(([{ generators }]) =>
      generators.map((g) => new fs.Expression(1, g)),
    );
    const observables = [
      ...terms.slice(0, 6),
      ...terms.slice(-2),
      ladders[0],
      ladders[0].mul(ladders[0].conj()),
    ];
    const [ours, whole] = [bosons, { basis }].map((where) =>
      thermalAveragesSync(H, [0.3, 2], { observables, ...where }),
    );
    const numbers = ({ freeEnergy, energy, averages }) => [
      freeEnergy,
      energy,
      ...averages.flatMap(({ re, im }) => [re, im]),
    ];
    expect(ours.flatMap(numbers)).toEqual(whole.flatMap(numbers).map((x) => expect.closeTo(x, 10)));
  });
});

/** With the dense method, each solve reports once. */
function countSolves(solve) {
  let solves = 0;
  solve({ method: 'dense', onProgress: ({ stage }) => (solves += stage === 'dense') });
  return solves;
}

test.each([
  ['even ring', 1],
  ['odd ring', 1],
  ['spins of 3/2', 1],
  ['biquadratic spins', 1],
  ['ferrimagnet', 1],
  ['two separate chains', 1],
  ['easy-axis ferromagnet', 5],
  ['nearly isotropic ferromagnet', 5],
  ['ring in a tiny field', 8],
  ['spinless fermions', 4],
  ['superconductor', 2],
  ['Kondo chain', 9], // one for each of 7 fillings, and two that the search reaches before their smallest |Sz|
  ['Hubbard ring', 9],
  ['half-filled Hubbard ring', 5],
])('the ground state of the %s takes %i solves', (name, solves) => {
  expect(countSolves((options) => groundStateSync(models[name], options))).toBe(solves);
});

test('twins share a solve for several states, and an exact trace', () => {
  const H = models['easy-axis ferromagnet'];
  expect(countSolves((options) => eigenstatesSync(H, { count: 256, ...options }))).toBe(5);
  expect(countSolves((options) => thermalAveragesSync(H, [1], { observables: [fs.Sz(0)], ...options }))).toBe(
    5,
  );
});

test('the plain call takes the steps of its one sector', () => {
  const H = heisenbergRing(14);
  const [plain, given] = [{}, { basis: sector(H, { fix: fixSz(14) }) }].map((options) =>
    groundStateSync(H, options),
  );
  expect([plain.energy, plain.iterations]).toEqual([given.energy, given.iterations]);
});

test('states are copied between sectors whose orders have a cut', () => {
  const H = hubbardRing(7).sub(fs.sum(range(7).flatMap((i) => [fs.n(i, 'up'), fs.n(i, 'dn')])).mul(2));
  const { states, energies } = eigenstatesSync(H, { count: 4 });
  expectEigenstates(H, states, energies);
  expect(states.map(({ quantumNumbers }) => quantumNumbers[0].value).sort()).toEqual([3, 3, 4, 4]);
});

test('a tie goes to the sector that is searched first', () => {
  const valuesOf = (H) => groundStateSync(H).quantumNumbers.map(({ value }) => value);
  expect(valuesOf(models['odd ring'])).toEqual([-0.5]);
  expect(valuesOf(models['easy-axis ferromagnet'])).toEqual([-4]);
  expect(valuesOf(models['ferromagnet'].sub(totalSz(7).mul(1e-12)))).toEqual([3.5]);
});

test('a product that is too long to transform is left alone', () => {
  const H = fs.product(range(40).map((i) => fs.n(i))).add(
    fs.sum(
      range(40).map((i) =>
        fs
          .cDag(i)
          .mul(fs.c((i + 1) % 40))
          .add(fs.hc),
      ),
    ),
  );
  expect(() => thermalStatesSync(H, 0, { memoryLimit: 1e6 })).toThrow(/needs .* of memory/);
});
