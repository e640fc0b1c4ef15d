// memoryLimit against the memory that the system sees.
const { execFileSync } = require('node:child_process');
const fs = require('fockspace');
const { failure } = require('../support/matchers');
const { kernels, landauLevel, solvers } = require('../support/memory-workloads');
const { root, runIsolated, uninstrumented } = require('../support/programs');
const systems = require('../support/systems');

const measuring = process.platform === 'linux' ? uninstrumented(test) : test.skip;

/** Beside the job: its bookkeeping, the stacks of its threads, code that is paged in, and V8's own heap. */
const OVERHEAD = 8e6;

/** Raises the limit by half until the solver runs, and notes the peak of each attempt. */
async function peaksUnderLimits(kernel, names, mostSteps) {
  const { readFileSync, writeFileSync } = require('node:fs');
  const { kernels, solvers } = require('./test/support/memory-workloads');
  const status = (key) =>
    1024 * RegExp(`${key}:\\s*(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))[1];
  const problem = kernels[kernel]();
  const { dim } = problem.basis;
  problem.vector = Float64Array.from({ length: dim }, (_, i) => Math.sin(i * i) / Math.sqrt(dim / 2));
  const attempts = [];
  for (const name of names) {
    for (let memoryLimit = 1e6, error = true; error && memoryLimit < 1e9; memoryLimit *= 1.5) {
      global.gc();
      writeFileSync('/proc/self/clear_refs', '5'); // resets the peak
      const before = status('VmRSS');
      let steps = 0;
      const onProgress = () => {
        if (++steps === mostSteps) throw new Error('Enough.');
      };
      error = await solvers[name](problem, { memoryLimit, onProgress }).then(
        () => undefined,
        ({ code, message }) => (message === 'Enough.' ? undefined : { code, message }),
      );
      attempts.push({ name, memoryLimit, peak: status('VmHWM') - before, error });
    }
  }
  return attempts;
}

measuring.each(Object.keys(kernels))('every solver keeps within the limit on the %s kernel', (kernel) => {
  // One kernel is enough to follow each solver to its end.
  const attempts = runIsolated(peaksUnderLimits, kernel, Object.keys(solvers), kernel === 'factored' ? 0 : 3);
  expect(attempts.filter(({ peak, memoryLimit }) => peak > memoryLimit + OVERHEAD)).toEqual([]);
  for (const { error } of attempts.filter(({ error }) => error))
    expect(error).toEqual({ code: 'OUT_OF_MEMORY', message: expect.stringMatching(/needs .*B of memory/) });
  expect(attempts.filter(({ error }) => !error).map(({ name }) => name)).toEqual(Object.keys(solvers));
});

test.each([...Object.keys(kernels).map((kernel) => [kernel, 1]), ['factored', 3], ['large tables', 3]])(
  'estimateSolve on the %s kernel gives a limit that is enough for %i states, and not twice what they need',
  async (kernel, count) => {
    const { H, basis } = kernels[kernel]();
    const [solve, wanted] = count === 1 ? [fs.groundState, { vector: false }] : [fs.eigenstates, { count }];
    const options = { basis, tolerance: 0.5, ...wanted };
    const { bytes } = fs.estimateSolve(H, options);
    await expect(solve(H, { ...options, memoryLimit: bytes / 2 })).rejects.toThrow(failure('OUT_OF_MEMORY'));
    expect((await solve(H, { ...options, memoryLimit: bytes })).iterations).toBeGreaterThan(0);
  },
);

test('estimateSolve counts the vectors that wait while other sectors are searched', async () => {
  const H = systems.heisenbergRing(16);
  const options = { count: 6, tolerance: 1e-3 };
  const memoryLimit = fs.estimateSolve(H, options).bytes;
  expect((await fs.eigenstates(H, { ...options, memoryLimit })).states.length).toBe(6);
});

test('the states that thermalStates has found count against the limit', async () => {
  const ising = fs.sum(systems.range(12).map((i) => fs.Sz(i).mul(fs.Sz((i + 1) % 12))));
  const basis = systems.range(13).map((up) => fs.sector(ising, { fix: systems.fixSz(12, up - 6) }));
  const options = { basis, method: 'dense', memoryLimit: 3e7 };
  expect((await fs.thermalStates(ising, 0, options)).states.length).toBe(2);
  await expect(fs.thermalStates(ising, 10, options)).rejects.toThrow(failure('OUT_OF_MEMORY', /memoryLimit/));
});

test('tables of gigabytes are foreseen, and refused before they are built', async () => {
  const { H: twoBody, basis } = landauLevel(30, 10);
  expect(fs.estimateSolve(twoBody, { basis, vector: false }).bytes).toBeLessThan(1e8);
  // A three-body term leaves only the general kernels.
  const H = twoBody.add(fs.product([fs.n(0), fs.n(1), fs.n(2)]));
  expect(fs.estimateSolve(H, { basis, vector: false }).bytes).toBeGreaterThan(1e9);
  await expect(fs.groundState(H, { basis, memoryLimit: 2e8 })).rejects.toThrow(
    failure('OUT_OF_MEMORY', /tables of the operator.* needs [\d.]+ GB .* 200 MB/),
  );
});

measuring('solves that fit alone but not together are told the sizes', () => {
  const solveTogether = async () => {
    const { H, basis } = require('./test/support/systems').spinRingAtRest(28);
    const controller = new AbortController();
    const solves = [0, 1, 2, 3].map(() =>
      require('./dist')
        .groundState(H, { basis, signal: controller.signal })
        .catch(({ code, message }) => (controller.abort(), { code, message })),
    );
    console.log(JSON.stringify((await Promise.all(solves)).filter(({ code }) => code === 'OUT_OF_MEMORY')));
  };
  const command = ['-c', 'ulimit -d 1800000; exec "$0" -e "$1"', process.execPath, `(${solveTogether})()`];
  const [refusal] = JSON.parse(execFileSync('sh', command, { cwd: root }));
  expect(refusal.message).toMatch(
    /needs 9\d\d MB of memory, but only .* is available, while other running jobs take 9\d\d MB/,
  );
});
