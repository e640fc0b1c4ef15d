const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');
const { AsymmetricSolver, ComplexSolver, SymmetricSolver } = require('fockspace');
const { distance, range, withCode } = require('../linalg/reference');
const { asCallback, diagonal, tridiagonal } = require('./problems');

const n = 200;
const solver = new SymmetricSolver(n);
const levels = (offset) => diagonal(range(n, (i) => i + offset));
const expectLowest = ({ eigenvalues }, offset) =>
  expect(distance(eigenvalues, [offset, offset + 1])).toBeLessThan(1e-11);

// Its lowest levels are too close to converge in the time of a test.
const endless = tridiagonal(50000, -1, 2, -1);

/** Starts a solve that holds ARPACK until `stop` is called. */
async function occupy(operator) {
  const controller = new AbortController();
  let ending;
  await new Promise((onProgress) => {
    ending = new SymmetricSolver(endless.rows)
      .solve(operator, { signal: controller.signal, onProgress })
      .catch((reason) => reason);
  });
  return () => {
    controller.abort('stopped');
    return ending;
  };
}

const PRELUDE = `
  const { SparseMatrix, SymmetricSolver } = require(${JSON.stringify(require.resolve('fockspace'))});
  const { parentPort, workerData } = require('node:worker_threads');
  const diagonal = (n, level) => new SparseMatrix(n, n, Array.from({ length: n }, (_, i) => [i, i, level(i)]));
  const operatorOf = (a) => (workerData?.isCallback ? (x, y) => a.apply(x, y) : a);`;
const startWorker = (code, workerData) => new Worker(PRELUDE + code, { eval: true, workerData });

describe('shared state', () => {
  test.each([
    ['distinct levels', (i) => i],
    ['the zero operator, where every step breaks down', () => 0],
    ['three levels, where the Krylov space runs out', (i) => i % 3],
  ])('one solve gives the same bits ten times: %s', async (_, level) => {
    const a = diagonal(range(n, level));
    for (const Solver of [SymmetricSolver, AsymmetricSolver, ComplexSolver]) {
      const first = new Solver(n).solveSync(a, { count: 3, seed: 5 });
      for (let k = 0; k < 10; k++) {
        new Solver(30 + k).solveSync(() => {}, { count: 2, seed: k });
        expect(await new Solver(n).solve(a, { count: 3, seed: 5 })).toEqual(first);
      }
      expect(new Solver(n).solveSync(a, { count: 3, seed: 6 })).not.toEqual(first);
    }
  });

  test('the bits do not depend on the number of threads', () => {
    const a = diagonal([-5, -5, -4, ...range(40000, (i) => Math.sin(i))]);
    const bits = (threads) => {
      const { eigenvectors } = new SymmetricSolver(a.rows).solveSync(a, { count: 3, threads });
      return Buffer.concat(eigenvectors.map((x) => Buffer.from(x.buffer)));
    };
    expect(bits(1).equals(bits(2))).toBe(true);
  });

  test('a solve keeps its own copy of the matrix', async () => {
    const a = levels(3);
    const solving = solver.solve(a, { count: 2 });
    structuredClone(a.values, { transfer: [a.values.buffer] });
    expectLowest(await solving, 3);
  });
});

test('concurrent solves are right, on this thread and in workers', async () => {
  const code = `
    const solve = (k) => new SymmetricSolver(200)[workerData.method](operatorOf(diagonal(200, (i) => i + k)), { count: 2 });
    Promise.all([0, 1, 2, 3].map(solve)).then((results) => parentPort.postMessage(results));`;
  const workers = [
    { method: 'solveSync', isCallback: true },
    { method: 'solve', isCallback: true },
    { method: 'solveSync' },
  ];
  const remote = workers.map(async (data) => (await once(startWorker(code, data), 'message'))[0]);
  const local = Promise.all(
    range(12, (k) => solver.solve(k % 2 ? levels(k) : asCallback(levels(k)), { count: 2 })),
  );
  for (const results of await Promise.all([local, ...remote])) results.forEach(expectLowest);
});

describe('nesting', () => {
  const nestedIn = (inner) => {
    let calls = 0;
    const a = levels(0);
    return (x, y) => {
      if (++calls === 15) inner();
      a.apply(x, y);
    };
  };

  test.each(['solve', 'solveSync'])('solveSync within a callback of %s is refused', async (method) => {
    const inner = jest.fn(() => expect(() => solver.solveSync(levels(1))).toThrow(withCode('SOLVER_BUSY')));
    expectLowest(await solver[method](nestedIn(inner), { count: 2 }), 0);
    expect(inner).toHaveBeenCalled();
  });

  test.each(['solve', 'solveSync'])('solve within a callback of %s waits its turn', async (method) => {
    let inner;
    const outer = nestedIn(() => (inner = solver.solve(asCallback(levels(1)), { count: 2 })));
    expectLowest(await solver[method](outer, { count: 2 }), 0);
    expectLowest(await inner, 1);
  });

  test('solveSync is refused while a solve needs this thread', async () => {
    const stop = await occupy(asCallback(endless));
    expect(() => solver.solveSync(levels(0))).toThrow(withCode('SOLVER_BUSY', 'asynchronous'));
    expect(await stop()).toBe('stopped');
    expectLowest(solver.solveSync(levels(0), { count: 2 }), 0);
  });

  test('solveSync waits for a solve that does not', async () => {
    let solving;
    await new Promise((onProgress) => {
      solving = new SymmetricSolver(1500).solve(tridiagonal(1500, -1, 2, -1), { onProgress });
    });
    expectLowest(solver.solveSync(levels(0), { count: 2 }), 0);
    expect((await solving).eigenvalues[0]).toBeCloseTo(2 - 2 * Math.cos(Math.PI / 1501), 14);
  });
});

test('waiting solves hold no core, and can be aborted', async () => {
  const stop = await occupy(endless);
  const controller = new AbortController();
  const waiting = range(8, () =>
    solver.solve(levels(0), { signal: controller.signal }).catch((reason) => reason),
  );
  const patient = solver.solve(levels(4), { count: 2 });
  expectLowest(await new SymmetricSolver(3).solve(diagonal([7, 8, 9]), { count: 2 }), 7);
  controller.abort('left');
  expect(await Promise.all(waiting)).toEqual(range(8, () => 'left'));
  await stop();
  expectLowest(await patient, 4);
});

test('progress counts the iterations and approaches the lowest level', async () => {
  const steps = [];
  const { stats } = await solver.solve(levels(2), { count: 2, onProgress: (step) => steps.push(step) });
  expect(steps[0]).toMatchObject({ stage: 'arpack', iteration: 1, converged: 0 });
  expect(steps[0].energy).toBeGreaterThan(2);
  expect(steps.at(-1)).toMatchObject({
    iteration: stats.iterations,
    converged: 2,
    energy: expect.closeTo(2, 11),
  });
});

const ENDLESS_SOLVE = `
  const a = operatorOf(diagonal(5000, (i) => (i / 5000) ** 4));
  const solve = (method, onProgress) => new SymmetricSolver(5000)[method](a, { onProgress });`;

test('terminating a worker in mid-solve frees ARPACK', async () => {
  for (let k = 0; k < 8; k++) {
    const code = `${ENDLESS_SOLVE} solve(workerData.method, () => parentPort.postMessage('running'));`;
    const worker = startWorker(code, { method: k & 1 ? 'solve' : 'solveSync', isCallback: Boolean(k & 2) });
    await once(worker, 'message');
    await worker.terminate();
    expectLowest(solver.solveSync(levels(k), { count: 2 }), k);
  }
});

test('the process can exit while solves run and wait', () => {
  const code = `${PRELUDE}${ENDLESS_SOLVE}
    for (let k = 0; k < 4; k++) solve('solve', () => { process.stdout.write('leaving'); process.exit(0); });`;
  expect(execFileSync(process.execPath, ['-e', code], { encoding: 'utf8', timeout: 30000 })).toBe('leaving');
});
