// Starts, symmetries and restricted sectors save work, and must leave the results as they are.
const { ImpuritySolver, NormalBath } = require('fockspace/impurity');
const { expectClose, expectScalarsClose, failure } = require('../support/matchers');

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
