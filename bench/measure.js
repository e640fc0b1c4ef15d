// Each measurement runs in a process of its own, so that its peak memory is its own and nothing is warm.
const { execFileSync } = require('node:child_process');

const THREADS = 2;

/** Runs `probes[name](...args)` of a file in a new process, and adds `peakBytes` above the idle process. */
function measure(file, name, ...args) {
  return JSON.parse(
    execFileSync(process.execPath, [__filename, file, name, JSON.stringify(args)], {
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
}

/** The run of median `seconds` among three. */
function medianOfThree(run) {
  return [0, 1, 2].map(() => run()).sort((a, b) => a.seconds - b.seconds)[1];
}

const medianRun = (file, name, ...args) => medianOfThree(() => measure(file, name, ...args));

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

/** The shortest of several calls, in seconds. */
function shortest(rounds, work) {
  let best = Infinity;
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return best / 1000;
}

/** A wrong number ends the benchmark. */
function requireClose(name, actual, expected, tolerance) {
  if (!(Math.abs(actual - expected) <= tolerance))
    throw new Error(`${name} gave ${actual}, not ${expected}.`);
}

module.exports = { measure, medianOfThree, medianRun, requireClose, shortest, THREADS, timed };

if (require.main === module) {
  const [file, name, args] = process.argv.slice(2);
  const { probes } = require(file);
  const idle = process.memoryUsage.rss();
  Promise.resolve(probes[name](...JSON.parse(args))).then((result) => {
    console.log(
      JSON.stringify({ ...result, idleBytes: idle, peakBytes: 1024 * process.resourceUsage().maxRSS - idle }),
    );
  });
}
