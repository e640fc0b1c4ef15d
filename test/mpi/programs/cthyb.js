const assert = require('node:assert/strict');
const { CtHybSolver } = require('fockspace/impurity');
const { world } = require('fockspace/mpi');
const { CASES, diagonal, problemOf } = require('../../support/discrete-baths');
const { runChecks } = require('./checks');

const comm = world();
const problem = problemOf(CASES["Kanamori's terms and a complex bath"], 50);
const numbersOf = ({ sigma, errors, meanOrder }) => [...sigma.data, ...errors.sigma.data, meanOrder];

runChecks({
  async 'cycles give the digits of the serial run'() {
    const solver = new CtHybSolver({ cycles: 3000 });
    const shared = await solver.solve(problem, { comm, threads: 1 });
    assert.deepEqual(
      numbersOf(shared),
      await comm.onRoot(async () => numbersOf(await solver.solve(problem))),
    );
  },

  async 'seconds and a wanted error end on all ranks alike'() {
    for (const options of [{ seconds: 0.3 }, { error: 0.1 }]) {
      const own = numbersOf(await new CtHybSolver(options).solve(problem, { comm, threads: 1 }));
      for (const other of comm.allGather(own)) assert.deepEqual(other, own);
    }
  },

  async 'ranks with different problems fail together'() {
    if (comm.size === 1) return;
    const own = { ...problem, levels: diagonal(comm.rank, 0, 0, 0) };
    await assert.rejects(new CtHybSolver({ cycles: 1000 }).solve(own, { comm }), { code: 'RANK_MISMATCH' });
  },
});
