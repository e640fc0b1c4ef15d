// Starts, symmetries and restricted sectors save work, and must leave the results as they are.
const { c, cDag, eigenstatesSync, greensFunctionSync, n, sector, sum } = require('fockspace');
const { evaluatePoles } = require('fockspace/greens');
const { HybridBath, ImpuritySolver, NormalBath } = require('fockspace/impurity');
const { expectClose, expectScalarsClose, failure } = require('../support/matchers');
const { range } = require('../support/systems');

const z = { re: 0.2, im: 0.4 };
const flat = (matrix) => matrix.toArray().flat();
const energiesOf = ({ states }) => states.map(({ energy }) => energy);

function expectSameSolution(solution, expected, tolerance = 1e-9) {
  expectClose(energiesOf(solution), energiesOf(expected), tolerance);
  expectScalarsClose(flat(solution.densityMatrix), flat(expected.densityMatrix), tolerance);
  expectScalarsClose(flat(solution.g.at(z)), flat(expected.g.at(z)), tolerance);
}

describe('start', () => {
  const bath = new NormalBath({
    energies: [-0.8, -0.3, 0.05, 0.4, 0.9],
    hoppings: [0.3, 0.2, 0.1, 0.2, 0.3],
  });
  const solverAt = (chemicalPotential) =>
    ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath, chemicalPotential });

  test.each([{ zeroTemperature: true }, { cutoff: 1e-4 }])(
    'changes nothing, from near or far: %p',
    (options) => {
      const solve = (mu, start) => solverAt(mu).solveSync({ beta: 30, ...options, start });
      const expected = solve(0.1);
      const excited = { states: solverAt(0.1).solveSync({ beta: 10, cutoff: 0.01 }).states.slice(4) };
      for (const start of [expected, solve(0.11), solve(-1.5), excited])
        expectSameSolution(solve(0.1, start), expected);
    },
  );

  test.each([[3], [null], [{ states: [{ energy: 0 }] }]])('%p is refused', (start) => {
    expect(() => solverAt(0).solveSync({ beta: 30, start })).toThrow(failure('INVALID_ARGUMENT', /start/));
  });
});

/** From dense diagonalization of each of the sectors [N↑, N↓], which knows of no symmetry. */
function expectAsInSectors(solver, levels, sectors, options) {
  const { hamiltonian, norb } = solver;
  const modes = (spin) => [
    ...range(norb).map((a) => [spin, a]),
    ...range(levels).map((p) => [`B_${spin}`, p]),
  ];
  const numbers = ['up', 'dn'].map((spin) => sum(modes(spin).map((mode) => n(...mode))));
  const all = sectors.flatMap((values) => {
    const basis = sector(hamiltonian, { fix: values.map((value, s) => ({ operator: numbers[s], value })) });
    return eigenstatesSync(hamiltonian, { basis, count: basis.dim, method: 'dense' }).states;
  });
  const lowest = Math.min(...all.map(({ energy }) => energy));
  const factors = all.map(({ energy }) => Math.exp(options.beta * (lowest - energy)));
  const partition = factors.reduce((total, factor) => total + factor);
  const states = all
    .map((state, k) => ({ ...state, weight: factors[k] / partition }))
    .filter(({ weight }) => weight > 1e-13);
  const rows = ['up', 'dn'].flatMap((spin) => range(norb).map((a) => [spin, a]));
  const [left, right] = [c, cDag].map((ladder) => rows.map((row) => ladder(...row)));
  const g = greensFunctionSync(hamiltonian, left, right, states, { method: 'dense' });

  const solution = solver.solveSync({ cutoff: 1e-11, ...options });
  expect(solution.groundStateEnergy).toBeCloseTo(lowest, 11);
  expectScalarsClose(flat(solution.g.at(z)), flat(evaluatePoles(g, z)), 1e-9);
  return solution;
}

const allSectors = (most) => range(most + 1).flatMap((up) => range(most + 1).map((down) => [up, down]));

describe('equal orbitals', () => {
  const interaction = { U: 2, J: 0.3 };
  const normal = (energies, hoppings) => ({ bath: new NormalBath({ energies, hoppings }), levels: 2 });
  const shared = (hoppings) => ({ bath: new HybridBath({ energies: [0.1], hoppings }), levels: 1 });

  test.each([
    ['with baths that differ by a sign', true, normal([[0.2], [0.2]], [[0.4], [-0.4]])],
    ['with baths that differ a little', false, normal([[0.2], [0.2]], [[0.4], [0.400001]])],
    ['at half filling', true, { ...normal([[0], [0]], [[0.4], [0.4]]), chemicalPotential: 0 }],
    ['three on one level', true, shared([[0.4], [0.4], [0.4]])],
    ['the first and the last of three', true, shared([[0.4], [0.2], [0.4]])],
  ])('%s', (name, areEqual, { levels, ...parameters }) => {
    const solver = ImpuritySolver.fromParameters({ interaction, chemicalPotential: -0.4, ...parameters });
    const { poles } = expectAsInSectors(solver, levels, allSectors(4), { beta: 8 }).g;
    expect(poles[0][0] === poles[solver.norb - 1][solver.norb - 1]).toBe(areEqual);
  });
});

describe('sectors', () => {
  const bath = new NormalBath({ energies: [-0.5, 0, 0.5], hoppings: [0.3, 0.2, 0.3] });
  const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath });

  test.each([
    ['all', allSectors(4)],
    ['one', [[1, 1]]],
    [
      'two spin partners',
      [
        [1, 2],
        [2, 1],
      ],
    ],
    [
      'one without its spin partner',
      [
        [2, 1],
        [2, 2],
      ],
    ],
  ])('%s', (name, sectors) => void expectAsInSectors(solver, 3, sectors, { beta: 8, sectors }));

  test('with pairing they are values of N↑ − N↓', () => {
    const paired = ImpuritySolver.fromParameters({ interaction: { U: -2 }, norb: 1, pairing: [[0.1]] });
    const { states } = paired.solveSync({ beta: 8, sectors: [[-1]] });
    expect(new Set(states.map(({ quantumNumbers }) => quantumNumbers[0].value))).toEqual(new Set([-1]));
  });

  test.each([[[]], [[2, 2]], [[[2]]], [[[2, 5]]], [[[1.5, 2]]], ['all']])('%j is refused', (sectors) => {
    expect(() => solver.solveSync({ beta: 8, sectors })).toThrow(failure('INVALID_ARGUMENT', /sectors/));
  });
});
