// A program: spoils the calls in the examples of the doc comments, and prints what does not end in a result or a
// FockspaceError. Usage: node bad-calls.js <calls for each function> [pattern of names], in an empty folder.
const fs = require('node:fs');
const fc = require('fast-check');
const { FockspaceError } = require('fockspace');
const { commentExamples, publicModules } = require('../docs/snippets');
const { BAD_VALUES, isContainer, placesIn, replaced } = require('./bad-values');
const { Recorder } = require('./recorder');

const AsyncFunction = (async () => {}).constructor;
const report = (event) => fs.writeSync(1, `${JSON.stringify(event)}\n`);

async function record() {
  const [recorder, home] = [new Recorder(), process.cwd()];
  const exports = recorder.wrap(Object.assign({}, ...publicModules().map((name) => require(name))));
  const scope = { ...exports, require, console: { log() {} } };
  for (const { code } of commentExamples()) {
    process.chdir(fs.mkdtempSync(`${home}/example-`));
    await new AsyncFunction(...Object.keys(scope), `{\n${code}\n}`)(...Object.values(scope));
  }
  recorder.isRecording = false;
  return recorder;
}

/** What the caller's own functions throw is passed on, and rightly so. */
const thrownByCaller = new WeakSet();

function guarded(value, depth = 4) {
  if (typeof value === 'function') {
    return (...args) => {
      try {
        return value(...args);
      } catch (error) {
        thrownByCaller.add(error);
        throw error;
      }
    };
  }
  if (!isContainer(value) || depth === 0 || value.raw) return value;
  const entries = Object.entries(value).map(([key, part]) => [key, guarded(part, depth - 1)]);
  return Object.assign(Array.isArray(value) ? [] : {}, Object.fromEntries(entries));
}

/** The error of a call, if it has one. */
async function errorOf({ target, self }, args) {
  try {
    const result = await target.apply(self, args);
    if (result?.[Symbol.toStringTag] === 'Generator') result.next();
  } catch (error) {
    return error;
  }
}

/** The options of a function, which it lists when it meets an unknown one. */
async function optionPlaces(call, args) {
  const last = args.length - 1;
  for (const at of isContainer(args[last]) && !Array.isArray(args[last]) ? [last, last + 1] : [last + 1]) {
    const error = await errorOf(
      call,
      replaced(args, [at, 'unheardOf'], () => 1),
    );
    const names = /It takes (.*)\.$/.exec(error?.message)?.[1].split(', ');
    if (names) return names.map((name) => [at, name]);
  }
  return [];
}

async function spoil(name, call, others, count) {
  process.chdir(call.folder);
  const args = call.args.map((arg) => guarded(arg));
  report({ call: `${name}: looking for its options` });
  const further = Array.from({ length: Math.max(1, call.target.length - args.length) }, (_, k) => [
    args.length + k,
  ]);
  const places = [...placesIn(args), ...further, ...(await optionPlaces(call, args))];
  const makers = {
    ...BAD_VALUES,
    ...Object.fromEntries(args.map((arg, k) => [`argument ${k} again`, () => arg])),
    ...others,
  };
  // The library's own objects are many, and would crowd out the rest.
  const kinds = fc.oneof(
    { arbitrary: fc.constantFrom(...Object.keys(makers).filter((kind) => !(kind in others))), weight: 4 },
    { arbitrary: fc.constantFrom(...Object.keys(others)), weight: 1 },
  );
  const seed = [...name].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) | 0, count);
  const cases = fc.sample(fc.tuple(fc.constantFrom(...places), kinds), {
    seed,
    numRuns: count,
    unbiased: true,
  });
  for (const [place, kind] of new Map(cases.map((entry) => [entry.join(), entry])).values()) {
    const description = `${name}: ${kind} at ${place.join('.')}`;
    if (skipped.has(description)) continue;
    report({ call: description });
    const error = await errorOf(call, replaced(args, place, makers[kind]));
    const isClear = error instanceof FockspaceError && error.code !== 'INTERNAL';
    if (error !== undefined && !isClear && !thrownByCaller.has(error)) {
      report({
        failure: `${description}: ${String(error.stack ?? error)
          .split('\n')
          .slice(0, 3)
          .join(' ')}`,
      });
    }
  }
}

/** For a function without an example: the arguments of its asynchronous twin, or the first guess that it takes. */
async function guessedCall(name, call, calls, values) {
  const twin = calls.get(name.replace(/Sync$/, ''))?.[0];
  if (twin) return { ...call, self: twin.self, args: twin.args, folder: twin.folder };
  process.chdir(call.folder);
  report({ call: `${name}: looking for valid arguments` });
  const guesses = [call.self, 0, 1, 'up', [0], (x) => x, ...[...values.values()].flat()];
  const lists = [[], ...guesses.map((a) => [a]), ...guesses.flatMap((a) => [0, 1, a].map((b) => [a, b]))];
  for (const args of lists.filter(({ length }) => length > 0 || call.target.length === 0)) {
    if (!(await errorOf(call, args))) return { ...call, args };
  }
  return call;
}

const skipped = new Set(JSON.parse(process.env.FOCKSPACE_SKIPPED_CALLS ?? '[]'));

async function main(count, pattern = '') {
  const { calls, known, values } = await record();
  const others = Object.fromEntries(
    [...values].flatMap(([kind, some]) => some.map((value, k) => [`${kind} ${k}`, () => value])),
  );
  const names = [...known.keys()].filter((name) => new RegExp(pattern).test(name)).sort();
  for (const name of names.filter((name) => name >= (process.env.FOCKSPACE_FIRST_NAME ?? ''))) {
    const valid = calls.get(name) ?? [await guessedCall(name, known.get(name), calls, values)];
    for (const call of valid) await spoil(name, call, others, Math.ceil(count / valid.length));
  }
  report({ functions: names.length });
}

main(Number(process.argv[2]), process.argv[3]);
