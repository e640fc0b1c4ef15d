// npm run bench -- [--json] [--peer timings.json] [--large] [section ...]
const os = require('node:os');
const { parseArgs } = require('node:util');
const { THREADS } = require('./measure');
const { readPeers } = require('./peers');
const { findPython } = require('./references');
const { printSection } = require('./report');

const SECTIONS = [
  'ground-states',
  'kernel',
  'excited-states',
  'plain-calls',
  'two-body',
  'symmetries',
  'levels',
  'interior',
  'wide',
  'dense',
  'correlations',
  'expressions',
  'symbolic',
  'krylov',
  'entanglement',
  'impurity',
  'cthyb',
  'readers',
  'sumk',
  'locproj',
  'server',
  'limits',
  'mpi',
];
const OPT_IN = ['methods', 'large', 'interior-large', 'two-body-large', 'dmft'];

function readArguments() {
  const options = { json: { type: 'boolean' }, large: { type: 'boolean' }, peer: { type: 'string' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const unknown = positionals.find((name) => ![...SECTIONS, ...OPT_IN].includes(name));
  if (unknown)
    throw new Error(`There is no section '${unknown}'. Choose from ${[...SECTIONS, ...OPT_IN].join(', ')}.`);
  const names = new Set([
    ...(positionals.length > 0 ? positionals : SECTIONS),
    ...(values.large ? ['large', 'interior-large', 'two-body-large'] : []),
  ]);
  try {
    return { names, json: values.json, peers: values.peer ? readPeers(values.peer) : {} };
  } catch (error) {
    throw new Error(`Cannot read the timings in ${values.peer}: ${error.message}`, { cause: error });
  }
}

async function main() {
  const { names, json, peers } = readArguments();
  const report = { version: 1, processor: os.cpus()[0].model, threads: THREADS, sections: {} };
  console.error(`${report.processor}, ${THREADS} threads. Every energy is checked.`);
  if (!findPython())
    console.error('SciPy is left out. To include it: apt-get install python3-scipy libopenblas0');
  for (const name of names) {
    const { title, run } = require(`./sections/${name}`);
    report.sections[name] = await run(peers);
    if (!json) printSection(title, report.sections[name]);
  }
  if (json) console.log(JSON.stringify(report, null, 2));
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
