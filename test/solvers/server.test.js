// How the solvers behave beside other work. How long it takes is measured in bench/server.js.
const { execFileSync } = require('node:child_process');
const { readFile } = require('node:fs/promises');
const fs = require('fockspace');
const { root, runIsolated, uninstrumented } = require('../support/programs');
const { fixSz, spinRingAtRest, translation } = require('../support/systems');

const { H, basis } = spinRingAtRest(20);
const ENERGY = -8.9043865298764;

describe.each([
  ['groundState', (options) => fs.groundState(H, { basis, ...options })],
  ['groundStateSync', async (options) => fs.groundStateSync(H, { basis, ...options })],
  ['eigenstates', (options) => fs.eigenstates(H, { basis, count: 3, ...options })],
  ['eigenstatesSync', async (options) => fs.eigenstatesSync(H, { basis, count: 3, ...options })],
  [
    'eigenstates by ARPACK',
    (options) => fs.eigenstates(H, { basis, count: 2, method: 'arpack', ...options }),
  ],
])('%s', (_, solve) => {
  const reason = new Error('Enough.');

  test("fails with the signal's reason, before or during the work", async () => {
    await expect(solve({ signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    const controller = new AbortController();
    const onProgress = jest.fn(() => controller.abort(reason));
    await expect(solve({ signal: controller.signal, onProgress })).rejects.toBe(reason);
    expect(onProgress).toHaveBeenCalledTimes(1);
  });

  test('fails with what onProgress throws', async () => {
    const onProgress = () => {
      throw reason;
    };
    await expect(solve({ onProgress })).rejects.toBe(reason);
  });
});

test('progress shows the energy falling to its final value', async () => {
  const steps = [];
  const { iterations } = await fs.groundState(H, {
    basis,
    vector: false,
    onProgress: (step) => steps.push(step),
  });
  expect(steps.map(({ iteration }) => iteration)).toEqual(
    Array.from({ length: iterations }, (_, k) => k + 1),
  );
  expect(steps.every(({ energy }, k) => k === 0 || energy <= steps[k - 1].energy)).toBe(true);
  expect(steps.at(-1).energy).toBeCloseTo(ENERGY, 9);
});

test('file reads and a small solve get through while eight large ones are in flight', async () => {
  const large = spinRingAtRest(24);
  const controller = new AbortController();
  const solves = Array.from({ length: 8 }, () =>
    fs.groundState(large.H, { basis: large.basis, signal: controller.signal }),
  );
  await Promise.all(Array.from({ length: 8 }, () => readFile(__filename)));
  expect((await fs.groundState(fs.Sx(0))).energy).toBeCloseTo(-0.5, 14);
  controller.abort();
  expect((await Promise.allSettled(solves)).map(({ status }) => status)).toEqual(Array(8).fill('rejected'));
});

test('concurrent solves share one unbuilt basis, even if the one that builds it is aborted', async () => {
  const shared = fs.sector(H, { fix: fixSz(20), symmetries: [translation(20, 0)] });
  const controller = new AbortController();
  const aborted = fs.groundState(H, { basis: shared, signal: controller.signal }).catch(() => 'aborted');
  const solves = Array.from({ length: 6 }, (_, seed) => fs.groundState(H, { basis: shared, seed }));
  controller.abort();
  shared[Symbol.dispose]();
  for (const { energy } of await Promise.all(solves)) expect(energy).toBeCloseTo(ENERGY, 11);
  expect(await aborted).toBe('aborted');
});

test('a solve inside a progress callback works', () => {
  const inner = [];
  fs.groundStateSync(H, {
    basis,
    vector: false,
    onProgress: () => inner.push(fs.groundStateSync(fs.Sz(0)).energy),
  });
  expect(new Set(inner)).toEqual(new Set([-0.5]));
});

describe('in a process of its own,', () => {
  test('terminating the only worker that loaded the addon, in mid-solve, 20 times', () => {
    const energy = runIsolated(async () => {
      const { once } = require('node:events');
      const { Worker } = require('node:worker_threads');
      const start = (sites, solver, method) =>
        new Worker(
          `const { H, basis } = require('./test/support/systems').spinRingAtRest(${sites});
           const post = (message) => require('node:worker_threads').parentPort.postMessage(message);
           const onProgress = ${sites} > 16 ? post : undefined;
           Promise.resolve(require('./dist').${solver}(H, { basis, method: '${method}', onProgress }))
             .then(({ energy }) => post(energy));`,
          { eval: true },
        );
      for (let k = 0; k < 20; k++) {
        const worker = start(22, k % 2 ? 'groundState' : 'groundStateSync', k % 5 ? 'lanczos' : 'arpack');
        await once(worker, 'message');
        await worker.terminate();
      }
      return (await once(start(16, 'groundState', 'arpack'), 'message'))[0];
    });
    expect(energy).toBeCloseTo(-7.1422963606168, 11);
  });

  test.each([
    ['lanczos', 24],
    ['arpack', 22],
    ['dense', 14],
  ])('exiting during a solve by %s is clean', (method, sites) => {
    const exitEarly = (method, sites) => {
      const { H, basis } = require('./test/support/systems').spinRingAtRest(sites);
      require('./dist').groundState(H, { basis, method });
      setImmediate(setTimeout, () => process.exit(0), 300);
      return 'started';
    };
    expect(runIsolated(exitEarly, method, sites)).toBe('started');
  });

  uninstrumented(test).each(['groundState', 'groundStateSync'])(
    '10,000 small solves by %s leave memory flat',
    (solver) => {
      const growth = runIsolated(async (solver) => {
        const fockspace = require('./dist');
        const { fixSz, heisenbergRing } = require('./test/support/systems');
        const [H, fix] = [heisenbergRing(6), fixSz(6)];
        const memoryAfter = async (count) => {
          // Awaiting a plain value does not turn the event loop, so no finalizer runs in the Sync loop.
          for (let k = 0; k < count; k++) await fockspace[solver](H, { basis: fockspace.sector(H, { fix }) });
          // V8's young generation grows to its full size, some 17 MB more, in either round.
          const young = require('node:v8')
            .getHeapSpaceStatistics()
            .find((space) => space.space_name === 'new_space');
          return process.memoryUsage.rss() - young.physical_space_size;
        };
        const before = await memoryAfter(10000);
        return (await memoryAfter(10000)) - before;
      }, solver);
      expect(growth).toBeLessThan(25e6);
    },
  );

  (process.platform === 'linux' ? uninstrumented(test) : test.skip)(
    "the default memory limit follows the process's own",
    () => {
      const solve = `const { H, basis } = require('./test/support/systems').spinRingAtRest(30);
      require('./dist').groundState(H, { basis }).catch(({ message }) => console.log(message));`;
      const output = execFileSync(
        'sh',
        ['-c', 'ulimit -d 2000000; exec "$0" -e "$1"', process.execPath, solve],
        { cwd: root },
      );
      expect(String(output)).toMatch(/needs 3\.7\d GB of memory, but only .* is available/);
    },
  );

  uninstrumented(test)('an abort frees the memory', () => {
    const { during, after } = runIsolated(async () => {
      const { H, basis } = require('./test/support/systems').spinRingAtRest(26);
      const idle = process.memoryUsage.rss();
      const controller = new AbortController();
      let during;
      const onProgress = () => {
        during = process.memoryUsage.rss() - idle;
        controller.abort();
      };
      await require('./dist')
        .groundState(H, { basis, signal: controller.signal, onProgress })
        .catch(() => {});
      for (let k = 0; k < 100 && process.memoryUsage.rss() - idle > 40e6; k++)
        await new Promise((resolve) => setTimeout(resolve, 20));
      return { during, after: process.memoryUsage.rss() - idle };
    });
    expect(during).toBeGreaterThan(83e6); // two vectors of floats
    expect(after).toBeLessThan(40e6);
  });
});
