// A program: damages the files and texts that the examples of the doc comments read, and prints what does not end in
// a result or a FockspaceError. Usage: node bad-files.js <damages for each file> [pattern of names], in an empty folder.
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { damage, mutations } = require('./mutations');
const { furtherSamples } = require('./samples');
const { attempt, eachFunction, record, seedOf } = require('./trials');

const READERS = /^(read|list|plovasp|parse|Expression\.fromJSON|SumkDFT\.open)/;

/** Files and texts, each with the call that reads a changed copy. */
function* inputsOf(call) {
  for (const name of fs.readdirSync(call.folder, { recursive: true }).sort()) {
    const file = path.join(call.folder, name);
    if (!fs.statSync(file).isFile()) continue;
    const bytes = fs.readFileSync(file);
    yield { name, bytes, argsFor: (changed) => (fs.writeFileSync(file, changed), call.args) };
    fs.writeFileSync(file, bytes);
  }
  if (call.isOfText) {
    const [text, ...rest] = call.args;
    const bytes = Buffer.from(typeof text === 'string' ? text : JSON.stringify(text));
    yield { name: 'the text', bytes, argsFor: (changed) => [changed.toString(), ...rest] };
  }
}

async function main(count, pattern) {
  const { calls } = await record(furtherSamples);
  await eachFunction(
    [...calls.keys()].filter((name) => READERS.test(name)),
    pattern,
    async (name) => {
      for (const [k, call] of calls.get(name).entries()) {
        process.chdir(call.folder);
        for (const input of inputsOf({ ...call, isOfText: /^parse|JSON/.test(name) })) {
          const seed = seedOf(`${name} ${k} ${input.name}`, count);
          for (const list of fc.sample(mutations, { seed, numRuns: count, unbiased: true })) {
            const args = input.argsFor(list.reduce(damage, input.bytes));
            await attempt(`${name}: ${JSON.stringify(list)} in ${input.name} of sample ${k}`, call, args);
          }
        }
      }
    },
  );
}

main(Number(process.argv[2]), process.argv[3]);
