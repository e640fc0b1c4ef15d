const assert = require('node:assert/strict');
const { ComplexArray } = require('fockspace');
const { defaultBath, DmftLattice, ImpuritySolver, solveDmft } = require('fockspace/impurity');
const { world } = require('fockspace/mpi');
const { assertClose, runChecks } = require('./checks');

const comm = world();
const z = { re: 0.3, im: 0.4 };

function entriesOf(matrix) {
  const { rows, cols } = matrix;
  return ComplexArray.from(
    Array.from({ length: rows * cols }, (_, k) => matrix.get(Math.floor(k / cols), k % cols)),
  );
}

function numbersOf(solution) {
  const { groundStateEnergy, density, doubleOccupancy, states, g, sigma } = solution;
  const functions = [g.at(z), sigma.at({ re: 0, im: Math.PI / solution.beta })];
  return [
    groundStateEnergy,
    ...density,
    ...doubleOccupancy,
    ...states.flatMap(({ energy, weight }) => [energy, weight]),
    ...functions.flatMap((matrix) => [...entriesOf(matrix).data]),
  ];
}

runChecks({
  async 'solutions match the serial ones, and are the same on all ranks'() {
    const interaction = { U: 2 };
    for (const [parameters, options] of [
      [{ bath: defaultBath(1) }, { beta: 2 }],
      [{ bath: defaultBath(5), chemicalPotential: 0.3 }, { beta: 40 }],
      [{ bath: defaultBath(6) }, { beta: 100, zeroTemperature: true }],
      [{ bath: defaultBath(2, { mode: 'superc' }) }, { beta: 20 }],
      [{ bath: defaultBath(2, { norb: 2 }) }, { beta: 50, zeroTemperature: true }],
    ]) {
      const solver = ImpuritySolver.fromParameters({ interaction, ...parameters });
      const spread = await solver.solve({ ...options, comm });
      const chi = await spread.susceptibility('spin', { comm });
      for (const other of comm.allGather(numbersOf(spread))) assert.deepEqual(other, numbersOf(spread));
      if (comm.rank !== comm.size - 1) continue;
      const serial = solver.solveSync(options);
      assertClose(numbersOf(spread), numbersOf(serial));
      assertClose(entriesOf(chi.at(z)), entriesOf((await serial.susceptibility('spin')).at(z)));
      // Near the real axis, one rank alone computes more poles.
      assertClose(...[spread, serial].map(({ g }) => entriesOf(g.at({ re: 1, im: 0.1 }))));
    }
  },

  async 'no rank does all the work'() {
    const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(5) });
    const stepsOf = (more) => {
      let steps = 0;
      solver.solveSync({ beta: 30, onProgress: () => steps++, ...more });
      return steps;
    };
    const [own, serial] = [stepsOf({ comm }), await comm.onRoot(() => stepsOf({}))];
    assert.ok(own > 0 && own <= (1.5 * serial) / comm.size, `${own} of ${serial} steps`);
  },

  async 'the DMFT loop matches the serial one, and tells rank 0 alone of each iteration'() {
    let heard = 0;
    const options = { beta: 50, zeroTemperature: true, frequencyCount: 128, tolerance: 1e-3 };
    const solve = (more) =>
      solveDmft(
        DmftLattice.bethe(1),
        { interaction: { U: 2 }, bath: defaultBath(3) },
        { ...options, ...more },
      );
    const [serial, spread] = [await solve(), await solve({ comm, onIteration: () => heard++ })];
    assert.equal(heard, comm.rank === 0 ? serial.iterations : 0);
    assertClose(spread.solutions[0].doubleOccupancy, serial.solutions[0].doubleOccupancy);
    assertClose(spread.baths[0].toArray(), serial.baths[0].toArray());

    await assert.rejects(solve({ comm, onIteration: () => assert.fail('disk full') }), /disk full/);
    const symmetrize = (bath) => (comm.rank === comm.size - 1 ? assert.fail('lopsided') : bath);
    await assert.rejects(solve({ comm, symmetrize }), /lopsided/);
    await assert.rejects(solve({ comm, maxIterations: 1 }), { code: 'NOT_CONVERGED' });
  },

  async 'different models on different ranks are refused, and so are too many states'() {
    const solverFor = (U) => ImpuritySolver.fromParameters({ interaction: { U }, bath: defaultBath(2) });
    await assert.rejects(solverFor(2).solve({ beta: 1, maxStates: 20, comm }), { code: 'LIMIT_EXCEEDED' });
    if (comm.size === 1) return;
    await assert.rejects(solverFor(2 + comm.rank * 1e-9).solve({ beta: 10, comm }), {
      code: 'RANK_MISMATCH',
    });
  },
});
