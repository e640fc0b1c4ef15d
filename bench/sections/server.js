const { readdirSync, readFileSync } = require('node:fs');
const { readFile } = require('node:fs/promises');
const { availableParallelism } = require('node:os');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const { eigenstates, groundState } = require('fockspace');
const { measure, timed } = require('../measure');
const { atMost } = require('../report');
const { checkEnergy } = require('../solve');
const { workloads } = require('../workloads');

async function solve(name, options, { H, basis } = workloads[name].build()) {
  checkEnergy(name, (await groundState(H, { basis, ...options })).energy);
}

async function longestStall(work) {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await sleep(5);
  const result = await work();
  await sleep(5);
  return { ...result, stall: delays.max / 1e6 };
}

/** Those that run or wait for a core, other than this one. Linux only. */
function busyThreads() {
  const isBusy = (id) => {
    try {
      return readFileSync(`/proc/self/task/${id}/stat`, 'utf8').includes(') R ');
    } catch {
      return false; // it has just ended
    }
  };
  return readdirSync('/proc/self/task').filter(isBusy).length - 1;
}

const probes = {
  stall: (name) => longestStall(() => solve(name)),

  async eightAtOnce() {
    const eight = Array.from({ length: 8 }, workloads.chain24.build);
    return longestStall(async () => {
      let [isRunning, longestRead] = [true, 0];
      const solves = eight.map((problem) => solve('chain24', { vector: false }, problem));
      const all = Promise.all(solves).finally(() => (isRunning = false));
      const busy = [];
      for (; isRunning; await sleep(10)) {
        if (process.platform === 'linux') busy.push(busyThreads());
        longestRead = Math.max(longestRead, (await timed(() => readFile(__filename))).seconds);
      }
      await all;
      return {
        longestRead: 1000 * longestRead,
        threads: busy.sort((a, b) => a - b)[busy.length >> 1],
      };
    });
  },

  async abort(name, options) {
    let longest = 0;
    for (const delay of [5, 50, 200, 500]) {
      const { H, basis } = workloads[name].build();
      const controller = new AbortController();
      const solving = eigenstates(H, { basis, ...options, signal: controller.signal }).catch(() => {});
      await sleep(delay);
      controller.abort();
      longest = Math.max(longest, (await timed(() => solving)).seconds);
    }
    return { longest: 1000 * longest };
  },
};

function run() {
  const busy = measure(__filename, 'eightAtOnce');
  const aborts = [
    ['hubbard14', { count: 1 }],
    ['chain28k', { count: 1 }],
    ['heisenberg6x6', { count: 1 }],
    ['chain24', { count: 10 }],
    ['chain24', { count: 4, method: 'arpack' }],
  ];
  const targets = [
    ...['hubbard14', 'tj4x4', 'chain28k'].map((name) =>
      atMost(`${name}, longest stall of the event loop in ms`, measure(__filename, 'stall', name).stall, 50),
    ),
    atMost('8 solves at once, longest stall in ms', busy.stall, 50),
    atMost('8 solves at once, longest file read in ms', busy.longestRead, 50),
    atMost('8 solves at once, median of the busy threads', busy.threads, availableParallelism()),
    ...aborts.map(([name, options]) =>
      atMost(
        `${name} ${JSON.stringify(options)}, longest abort in ms`,
        measure(__filename, 'abort', name, options).longest,
        200,
      ),
    ),
  ];
  return { targets };
}

module.exports = { title: 'In a server', probes, run };
