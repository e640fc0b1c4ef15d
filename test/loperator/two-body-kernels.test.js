const fc = require('fast-check');
const fs = require('fockspace');
const { bind } = require('../../dist/loperator/binding');
const { BoundOperator } = require('../../dist/loperator/bound-operator');
const { runSync } = require('../../dist/runtime/job');
const { native } = require('../../dist/runtime/native');
const { solveBound } = require('../../dist/solvers/solve-in-basis');
const { readSearch } = require('../../dist/solvers/solver-options');
const { expectClose } = require('../support/matchers');
const { applyNaively, randomVector } = require('../support/reference');
const { fixElectrons, range } = require('../support/systems');
const { fixCharges, molecule, randomTerms } = require('../support/two-body');

const { hc, LOperator, sector } = fs;

const kernels = ['species', 'pairs'].flatMap((kind) =>
  native.instructionSets().map((name, instructionSet) => [kind, name, { kind, instructionSet }]),
);

/** Each orbital has a momentum. `spinFirst` changes the order of the modes. */
const electronModes = (orbitals, spinFirst = false) =>
  range(orbitals).flatMap((p) =>
    ['up', 'dn'].map((s) => ({ label: spinFirst ? [s, p] : [p, s], charges: [1, s === 'up' ? 1 : 0, p], p })),
  );

function expectAllKernels(H, basis, isComplex, reference) {
  const x = randomVector(basis.dim, isComplex);
  const expected = reference(x);
  for (const [, , preference] of kernels)
    expectClose(new BoundOperator(H, basis, basis, 0, preference).apply(x), expected, 1e-11);
}

const byLookup = (H, basis) => (x) =>
  new BoundOperator(H, basis, basis, 0, { kind: 'lookup', instructionSet: 0 }).apply(x);

test('both kernels match the naive reference', () => {
  const modes = electronModes(3);
  const H = randomTerms(modes, [0, 0], { isComplex: true });
  const basis = sector(H, { fix: fixCharges(modes, [0, 0], [3, 2]) });
  expectAllKernels(H, basis, true, (x) => basis.project(applyNaively(H, basis.space, basis.expand(x))));
});

test('they match the lookup kernel on random operators, fillings, momenta and baths', () => {
  const problems = fc.record({
    orbitals: fc.integer({ min: 2, max: 6 }),
    up: fc.nat(6),
    dn: fc.nat(6),
    modulus: fc.constantFrom(0, 2, 3),
    interacting: fc.constantFrom([0, 1, 2, 3, 4, 5], [0, 2, 5], []),
    spinFirst: fc.boolean(),
    isComplex: fc.boolean(),
    vectorIsComplex: fc.boolean(),
    seed: fc.nat(),
  });
  const property = fc.property(problems, ({ orbitals, up, dn, modulus, interacting, spinFirst, ...rest }) => {
    const modes = electronModes(orbitals, spinFirst);
    const moduli = modulus > 0 ? [0, 0, modulus] : [0, 0];
    const H = randomTerms(modes, moduli, { ...rest, interacts: ({ p }) => interacting.includes(p) });
    const [a, b] = [up, dn].map((count) => count % (orbitals + 1));
    const basis = sector(H, { fix: fixCharges(modes, moduli, [a + b, a, 1]) });
    if (basis.dim > 0) expectAllKernels(H, basis, rest.vectorIsComplex, byLookup(H, basis));
  });
  fc.assert(property, { seed: 20, numRuns: 40 });
});

test.each([
  [1, 1],
  [2, 7],
  [5, 4],
])('they match it on the symmetric integrals of a molecule, with %i + %i electrons', async (up, dn) => {
  const { hamiltonian } = await molecule('h8');
  const basis = sector(hamiltonian, { fix: fixElectrons(8, up, dn) });
  for (const isComplex of [false, true])
    expectAllKernels(hamiltonian, basis, isComplex, byLookup(hamiltonian, basis));
});

test('they match it on spinless fermions with a momentum, and with rows wider than a sheet', () => {
  for (const [count, particles, moduli, isComplex] of [
    [14, 5, [0, 14], true],
    [34, 2, [0], false],
  ]) {
    const modes = range(count).map((m) => ({ label: [m], charges: [1, m], m }));
    const H = randomTerms(modes, moduli, { isComplex, interacts: ({ m }) => count < 20 || m % 5 === 0 });
    const basis = sector(H, { fix: fixCharges(modes, moduli, [particles, 3]) });
    expectAllKernels(H, basis, isComplex, byLookup(H, basis));
  }
});

// Davidson's method takes nearly all its steps in floats, and would not converge with a wrong one.
test.each(kernels)(
  'the %s kernel on %s instructions solves a molecule in floats',
  async (_kind, _name, preference) => {
    const { hamiltonian, basis } = await molecule('o2');
    const { request } = readSearch({}, 1, true);
    const stages = new Set();
    const problem = { handle: bind(hamiltonian, basis, basis, preference), basis, request, start: [] };
    const { states } = runSync(
      solveBound(problem, { threads: 1, onProgress: ({ stage }) => stages.add(stage) }),
    );
    expect([...stages]).toEqual(['davidson', 'probe']);
    expectClose([states[0].energy], [require('../fixtures/pyscf/results.json').o2.energies[0]], 1e-9);
  },
);

test('the digits do not depend on the number of threads', () => {
  const modes = range(14).map((m) => ({ label: [m], charges: [1] }));
  const H = randomTerms(modes, [0], { isComplex: true }).add(hc);
  const basis = sector(H, { fix: fixCharges(modes, [0], [7]) });
  const x = randomVector(basis.dim, true);
  expectClose(new LOperator(H, basis, { threads: 1 }).apply(x), new LOperator(H, basis).apply(x), 0);
});
