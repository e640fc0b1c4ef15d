// What the programs under supervisor.js share: valid calls to start from, and the report of each attempt.
const fs = require('node:fs');
const { FockspaceError } = require('fockspace');
const { commentExamples, publicModules, scopeOf } = require('../docs/snippets');
const { Recorder } = require('./recorder');

const AsyncFunction = (async () => {}).constructor;
const skipped = new Set(JSON.parse(process.env.FOCKSPACE_SKIPPED_CALLS ?? '[]'));

/** What the caller's own functions throw is passed on, and rightly so. */
const thrownByCaller = new WeakSet();

const report = (event) => fs.writeSync(1, `${JSON.stringify(event)}\n`);

/** Runs the examples of the doc comments, and first any further functions of the exports, each in a new folder. */
async function record(further = []) {
  const [recorder, home] = [new Recorder(), process.cwd()];
  const { 'fockspace/symbolic': symbolic, ...others } = Object.fromEntries(
    publicModules().map((name) => [name, require(name)]),
  );
  const exports = recorder.wrap(Object.assign({}, ...Object.values(others)));
  const byModule = { exports, 'fockspace/symbolic': recorder.wrap(symbolic, 'symbolic ') };
  const examples = commentExamples().map(({ place, code }) => () => {
    const scope = { ...scopeOf(place, byModule), require, console: { log() {} } };
    return new AsyncFunction(...Object.keys(scope), `{\n${code}\n}`)(...Object.values(scope));
  });
  for (const run of [...further, ...examples]) {
    process.chdir(fs.mkdtempSync(`${home}/example-`));
    await run(exports, recorder);
    report({});
  }
  recorder.isRecording = false;
  return recorder;
}

async function errorOf({ target, self }, args) {
  try {
    const result = await target.apply(self, args);
    if (result?.[Symbol.toStringTag] === 'Generator') result.next();
  } catch (error) {
    return error;
  }
}

/** The description starts with the name of the function and a colon. Returns the error, if there is one. */
async function attempt(description, call, args) {
  if (skipped.has(description)) return new Error('skipped');
  report({ call: description });
  const error = await errorOf(call, args);
  const isClear = error instanceof FockspaceError && error.code !== 'INTERNAL';
  if (error !== undefined && !isClear && error.name !== 'TimeoutError' && !thrownByCaller.has(error)) {
    report({
      failure: `${description}: ${String(error.stack ?? error)
        .split('\n')
        .slice(0, 3)
        .join(' ')}`,
    });
  }
  return error;
}

async function eachFunction(names, pattern = '', visit) {
  const chosen = names.filter((name) => new RegExp(pattern).test(name)).sort();
  for (const name of chosen) if (name >= (process.env.FOCKSPACE_FIRST_NAME ?? '')) await visit(name);
  report({ functions: chosen.length });
}

function seedOf(name, count) {
  return [...name].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) | 0, count);
}

module.exports = { attempt, eachFunction, record, report, seedOf, thrownByCaller };
