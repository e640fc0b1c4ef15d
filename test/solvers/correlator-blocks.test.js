// The Lanczos runs of a matrix of functions share their passes, and those of light states stop early.
const fs = require('fockspace');
const { expectScalarsClose } = require('../support/matchers');
const systems = require('../support/systems');

const { c, cDag, dynamicalCorrelatorSync, greensFunctionSync, groundStateSync, sector, Sz } = fs;
const { fixElectrons, fixSz, heisenbergRing, hubbardRing, range, translation } = systems;

const z = { re: 0.7, im: 0.5 };
const valuesOf = (matrix) => matrix.flat().map((poles) => poles.at(z));

describe.each([
  ['real', hubbardRing(6, 4)],
  ['complex', hubbardRing(6, 4, systems.phase(0.3))],
])('a %s matrix of more columns than a block has lanes', (name, H) => {
  const state = groundStateSync(H, { basis: sector(H, { fix: fixElectrons(6, 3, 2) }) });
  const left = range(10).map((k) => c(k % 6, 'up').add(c((k * k + 1) % 6, 'up').mul(k / 10)));
  const right = left.map((operator) => operator.conj());
  const solve = (options) => greensFunctionSync(H, left, right, state, options);
  const lanczos = { method: 'lanczos', frequencies: [z] };

  test('equals that of dense diagonalization', () => {
    expectScalarsClose(valuesOf(solve(lanczos)), valuesOf(solve({ method: 'dense' })), 1e-9);
  });

  test('has the same digits on one thread', () => {
    expect(valuesOf(solve({ ...lanczos, threads: 1 }))).toEqual(valuesOf(solve(lanczos)));
  });
});

test('in a large symmetric basis, a matrix equals its columns one by one', () => {
  const H = heisenbergRing(20);
  const state = groundStateSync(H, {
    basis: sector(H, { fix: fixSz(20), symmetries: [translation(20, 0)] }),
  });
  const bonds = range(5).map((d) => fs.sum(range(20).map((i) => Sz(i).mul(Sz((i + d + 1) % 20)))));
  const solve = (right) => dynamicalCorrelatorSync(H, bonds, right, state, { frequencies: [z] });
  const columns = bonds.map((bond) => solve([bond]));
  expectScalarsClose(
    valuesOf(solve(bonds)),
    valuesOf(range(5).map((i) => columns.map((column) => column[i][0]))),
    1e-8,
  );
});

describe('a thermal list', () => {
  const H = hubbardRing(6, 4).sub(fs.sum(range(6).flatMap((i) => [fs.n(i, 'up'), fs.n(i, 'dn')])).mul(1.2));
  const { states } = fs.thermalStatesSync(H, 0.08, { cutoff: 1e-8 });
  const solve = (list, options) => greensFunctionSync(H, c(0, 'up'), cDag(0, 'up'), list, options);
  const exact = solve(states, { method: 'dense' }).at(z);
  const stepsFor = (list, tolerance) => {
    let steps = 0;
    const g = solve(list, { method: 'lanczos', frequencies: [z], tolerance, onProgress: () => steps++ });
    expect(g.errorAt(z)).toBeLessThanOrEqual(tolerance);
    expectScalarsClose([g.at(z)], [exact], tolerance / z.im);
    return steps;
  };

  test.each([1e-4, 1e-10])(
    'meets the tolerance %p in either order, and sooner with the heavy states first',
    (tolerance) => {
      expect(stepsFor(states, tolerance)).toBeLessThan(0.9 * stepsFor(states.toReversed(), tolerance));
    },
  );
});
