const fs = require('fockspace');
const results = require('../fixtures/pyscf/results.json');
const { expectClose, failure } = require('../support/matchers');
const { distance, inner, randomVector } = require('../support/reference');
const { fixElectrons, phase, range } = require('../support/systems');
const { fixCharges, molecule, randomTerms } = require('../support/two-body');

const { c, cDag, eigenstatesSync, groundStateSync, hc, LOperator, n, sector, sum, totalS2 } = fs;

/** The result of `eigenstates`, and whether Davidson's method gave it. */
function solve(H, options) {
  const stages = new Set();
  const result = eigenstatesSync(H, {
    count: 1,
    threads: 1,
    ...options,
    onProgress: ({ stage }) => stages.add(stage),
  });
  return { ...result, byDavidson: stages.has('davidson') && !stages.has('lanczos') };
}

function expectEigenstates(H, states) {
  for (const [k, { vector, basis, energy, residual }] of states.entries()) {
    expect(distance(new LOperator(H, basis).apply(vector), vector, { re: energy, im: 0 })).toBeLessThan(
      residual + 1e-12,
    );
    expect(residual).toBeLessThan(2e-10 * Math.abs(energy));
    const overlaps = states.map((other) => Math.hypot(...Object.values(inner(other.vector, vector))));
    expectClose(
      overlaps,
      range(states.length).map((j) => Number(j === k)),
      1e-12,
    );
  }
}

// O₂ has a triplet below its closed shell, and then a doublet of ¹Δ. In stretched C₂, other irreps cross the ground state.
describe.each(['h8', 'o2', 'c2-stretched', 'h8-stretched'])('%s', (name) => {
  test.each([1, 4])("has PySCF's lowest %i levels", async (count) => {
    const { hamiltonian, basis } = await molecule(name);
    const { energies, states, byDavidson } = solve(hamiltonian, { basis, count });
    expectClose(energies, results[name].energies.slice(0, count), 1e-9);
    expectEigenstates(hamiltonian, states);
    expect(byDavidson).toBe(name !== 'h8-stretched');
  });
});

describe('a level that the closed shell cannot reach', () => {
  let h8;
  beforeAll(async () => (h8 = await molecule('h8')));
  const [singlet, triplet] = results.h8.energies;

  test.each([0.02, 1e-3, 1e-8, 0, -1e-8, -1e-3])('is found if it is a triplet that lies %f lower', (lead) => {
    const H = h8.hamiltonian.sub(totalS2(8, 'electrons').mul((triplet - singlet + lead) / 2));
    const { energies, byDavidson } = solve(H, { basis: h8.basis });
    expectClose(energies, [singlet - Math.max(0, lead)], 5e-10);
    expect(byDavidson).toBe(true);
  });

  test.each([0.15, 0.3])('is found if its spin is higher still, with a ferromagnetic coupling of %f', (J) => {
    const lowestOf = (S) =>
      groundStateSync(h8.hamiltonian, {
        basis: sector(h8.hamiltonian, { fix: fixElectrons(8, 4 + S, 4 - S) }),
      });
    const expected = Math.min(...[0, 1, 2, 3, 4].map((S) => lowestOf(S).energy - J * S * (S + 1)));
    expectClose(
      solve(h8.hamiltonian.sub(totalS2(8, 'electrons').mul(J)), { basis: h8.basis }).energies,
      [expected],
      1e-9,
    );
  });

  // The level is spread evenly over six orbitals whose diagonal elements are high, and that nothing else reaches.
  test('is found if its own diagonal elements are far from the lowest', async () => {
    const outer = range(6).map((k) => 8 + k);
    const alone = (up) =>
      groundStateSync(h8.hamiltonian, { basis: sector(h8.hamiltonian, { fix: fixElectrons(8, up, 2) }) });
    const [inside, ionized] = [alone(2).energy, alone(1).energy];
    const hopping = (ionized + 1 - inside + 1e-6) / 5;
    const term = (p, q) =>
      cDag(p, 'up')
        .mul(c(q, 'up'))
        .mul(p === q ? 1 : -hopping);
    const H = h8.hamiltonian.add(sum(outer.flatMap((p) => outer.map((q) => term(p, q)))));
    const fix = [fixElectrons(14, 2, 2)[0], fixElectrons(8, 2, 2)[1]];
    const { energies, byDavidson } = solve(H, { basis: sector(H, { fix }) });
    expectClose(energies, [inside - 1e-6], 1e-9);
    expect(byDavidson).toBe(true);
  });

  test('is not hidden by a start, which may be an excited state or noise', () => {
    const { hamiltonian, basis } = h8;
    const excited = solve(hamiltonian, { basis, count: 2 }).states[1].vector;
    for (const start of [[excited], [randomVector(basis.dim, false)]])
      expectClose(solve(hamiltonian, { basis, start }).energies, [singlet], 1e-9);
  });

  test('is found in another sector', () => {
    const H = h8.hamiltonian.add(sum(range(8).map((p) => n(p, 'up').sub(n(p, 'dn')))).mul(-0.1));
    expectClose([groundStateSync(H, { threads: 1 }).energy], [triplet - 0.2], 1e-9);
  });
});

test('both copies of the ²Π level of O₂⁺ are found, and one if count cuts through it', async () => {
  const { hamiltonian } = await molecule('o2');
  const basis = sector(hamiltonian, { fix: fixElectrons(10, 8, 7) });
  const expected = solve(hamiltonian, { basis, count: 3, method: 'lanczos' }).energies;
  expectClose([expected[0]], [expected[1]], 1e-9);
  for (const count of [1, 3]) {
    const { energies, states, byDavidson } = solve(hamiltonian, { basis, count });
    expectClose(energies, expected.slice(0, count), 1e-9);
    expectEigenstates(hamiltonian, states);
    expect(byDavidson).toBe(true);
  }
});

test('a complex Hamiltonian has the levels that Lanczos finds', async () => {
  const { hamiltonian, basis } = await molecule('h8');
  const H = hamiltonian.add(cDag(3, 'up').mul(c(4, 'up')).mul(phase(1)).mul(0.05).add(hc));
  const { energies, states, byDavidson } = solve(H, { basis, count: 2 });
  const lanczos = solve(H, { basis, count: 2, method: 'lanczos' });
  expectClose(energies, lanczos.energies, 1e-9);
  expectEigenstates(H, states);
  expect([byDavidson, lanczos.byDavidson]).toEqual([true, false]);
});

test('neither a constant nor the unit of energy costs accuracy', async () => {
  const { hamiltonian, basis } = await molecule('h8');
  const [exact] = results.h8.energies;
  expectClose(solve(hamiltonian.add(1e5), { basis }).energies, [exact + 1e5], 1e-9);
  for (const unit of [1e-30, 1e-5, 2e5, 1e45])
    expectClose([solve(hamiltonian.mul(unit), { basis }).energies[0] / unit], [exact], 1e-9);
});

test('where the diagonal does not dominate, it soon gives way to Lanczos', () => {
  const modes = range(14).map((m) => ({ label: [m], charges: [1] }));
  const H = randomTerms(modes, [0]).add(hc);
  const basis = sector(H, { fix: fixCharges(modes, [0], [5]) });
  const [chosen, lanczos] = ['auto', 'lanczos'].map((method) => groundStateSync(H, { basis, method }));
  expect(chosen.energy).toBe(lanczos.energy);
  expect(chosen.iterations - lanczos.iterations).toBeLessThanOrEqual(3);
});

test('the digits do not depend on the threads, and the iterations are bounded', async () => {
  const { hamiltonian, basis } = await molecule('h8');
  const [one, all] = [1, undefined].map((threads) => groundStateSync(hamiltonian, { basis, threads }));
  expectClose(one.vector, all.vector, 0);
  expect(() => groundStateSync(hamiltonian, { basis, maxIterations: 10 })).toThrow(
    failure('NOT_CONVERGED', /10 iterations/),
  );
});
