// What the lists of calls past a limit share.
const { attempt, report } = require('./trials');

const range = (length, entry = (k) => k) => Array.from({ length }, (_, k) => entry(k));

/** Makes each call, and reports how long it took and whether it was let through. */
async function reportRefusals(calls) {
  const seconds = {};
  for (const [name, target] of Object.entries(calls)) {
    const start = performance.now();
    if (!(await attempt(`${name}: past its limit`, { target }, [])))
      report({ failure: `${name} is not refused` });
    seconds[name] = (performance.now() - start) / 1000;
  }
  report({ functions: Object.keys(calls).length, seconds });
}

module.exports = { range, reportRefusals };
