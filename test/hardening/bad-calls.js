// A program: spoils the calls in the examples of the doc comments, and prints what does not end in a result or a
// FockspaceError. Usage: node bad-calls.js <calls for each function> [pattern of names], in an empty folder.
const fc = require('fast-check');
const { BAD_VALUES, isContainer, placesIn, replaced } = require('./bad-values');
const { attempt, eachFunction, record, seedOf, thrownByCaller } = require('./trials');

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

/** The options of a function, which it lists when it meets an unknown one. */
async function optionPlaces(name, call, args) {
  const last = args.length - 1;
  const places = [];
  for (const at of isContainer(args[last]) && !Array.isArray(args[last]) ? [last, last + 1] : [last + 1]) {
    const error = await attempt(
      `${name}: an unknown option at ${at}`,
      call,
      replaced(args, [at, 'unheardOf'], () => 1),
    );
    const names = /It takes (.*)\.$/.exec(error?.message)?.[1].split(', ');
    places.push(...(names ?? []).map((option) => [at, option]));
  }
  return places;
}

async function spoil(name, call, others, count) {
  process.chdir(call.folder);
  const args = call.args.map((arg) => guarded(arg));
  const further = Array.from({ length: Math.max(1, call.target.length - args.length) }, (_, k) => [
    args.length + k,
  ]);
  const places = [...placesIn(args), ...further, ...(await optionPlaces(name, call, args))];
  // Odd but valid input may take long. That is no hang as long as a signal stops it.
  const signalPlace = places.find(([, option]) => option === 'signal');
  const stoppable = () => (signalPlace ? replaced(args, signalPlace, () => AbortSignal.timeout(5000)) : args);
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
  const seed = seedOf(name, count);
  const cases = fc.sample(fc.tuple(fc.constantFrom(...places), kinds), {
    seed,
    numRuns: count,
    unbiased: true,
  });
  for (const [place, kind] of new Map(cases.map((entry) => [entry.join(), entry])).values()) {
    await attempt(`${name}: ${kind} at ${place.join('.')}`, call, replaced(stoppable(), place, makers[kind]));
  }
}

/** For a function without an example: the arguments of its asynchronous twin, or the first guess that it takes. */
async function guessedCall(name, call, calls, values) {
  const twin = calls.get(name.replace(/Sync$/, ''))?.[0];
  if (twin) return { ...call, self: twin.self, args: twin.args, folder: twin.folder };
  process.chdir(call.folder);
  const guesses = [call.self, 0, 1, 'up', [0], (x) => x, ...[...values.values()].flat()];
  const lists = [[], ...guesses.map((a) => [a]), ...guesses.flatMap((a) => [0, 1, a].map((b) => [a, b]))];
  for (const [k, args] of lists.entries()) {
    if (args.length === 0 && call.target.length > 0) continue;
    if (!(await attempt(`${name}: guess ${k}`, call, guarded(args)))) return { ...call, args };
  }
  return call;
}

async function main(count, pattern = '') {
  const { calls, known, values } = await record();
  const others = Object.fromEntries(
    [...values].flatMap(([kind, some]) => some.map((value, k) => [`${kind} ${k}`, () => value])),
  );
  await eachFunction([...known.keys()], pattern, async (name) => {
    const valid = calls.get(name) ?? [await guessedCall(name, known.get(name), calls, values)];
    for (const call of valid) await spoil(name, call, others, Math.ceil(count / valid.length));
  });
}

main(Number(process.argv[2]), process.argv[3]);
