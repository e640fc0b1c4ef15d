const { readFileSync } = require('node:fs');
const path = require('node:path');
const { expectClose } = require('../support/matchers');
const { node, root } = require('../support/programs');

const run = (name) => node(`examples/${name}.js`);
const decimalsOf = (text) => text.match(/-?\d+\.\d+/g).map(Number);

test('the Hubbard ring, which the README shows', () => {
  expect(run('hubbard-ring')).toMatch(/^E = -6\.9203535624, dimension 853776, \d+ ms\n$/);
  const read = (file) => readFileSync(path.join(root, file), 'utf8');
  expect(read('README.md')).toContain(read('examples/hubbard-ring.js'));
});

test('the Heisenberg chain has the energy and the gap of the Bethe ansatz', () => {
  expectClose(decimalsOf(run('heisenberg-chain')), [-7.14229636, 0.27018968], 1e-8);
});

test('the Holstein polaron meets both of its limits', () => {
  const [weak, intermediate, atomic] = decimalsOf(run('holstein'));
  expectClose([weak, atomic], [-2 - (1e-4 / 4) * (1 + 2 / 3 + 1 / 5), -1], 1e-8);
  expect(intermediate).toBeLessThan(weak);
});

test('the polaron approaches the infinite chain from above', () => {
  const excesses = decimalsOf(run('polaron')).map((energy) => energy + 2.469684723933);
  expect(excesses.map((excess) => Math.floor(Math.log10(excess)))).toEqual([-2, -4, -6]);
});

test('the bound pair solves the equation of the T matrix', () => {
  const [energy, sum] = decimalsOf(run('bound-pair'));
  expect(energy).toBeLessThan(-8);
  expect(sum).toBeCloseTo(1, 7);
});

test('the Tavis-Cummings model has the collective splitting', () => {
  expect(decimalsOf(run('tavis-cummings'))).toEqual([0.8, 1, 1, 1, 1.2]);
});

test('the Kanamori multiplets', () => {
  expect(run('kanamori-multiplets').trim().split('\n')).toEqual([
    '9 × E = 2.50000000, S(S+1) = 2.0000',
    '5 × E = 3.50000000, S(S+1) = 0.0000',
    '1 × E = 5.00000000, S(S+1) = 0.0000',
  ]);
});

// A subspace is given by N↑, N↓ and the set of singly occupied orbitals: 4 + 3·6 + 3·6 + 4 = 44.
test('the partition of the Kanamori atom', () => {
  expect(run('space-partition')).toBe(
    '64 states in 44 subspaces of at most 3\n44 subspaces that c† and c connect one to one\n',
  );
});

test('the clock model approaches the exact energy of the critical Potts chain', () => {
  expectClose(decimalsOf(run('clock-model')), [-4 / 3 - (2 * Math.sqrt(3)) / Math.PI], 2e-4);
});
