const { execFile, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');
const { listArchive, NdArray, readArchive, updateArchive } = require('fockspace/archive');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');
const { root } = require('../support/programs');

const newFile = () => path.join(temporaryFolder(), 'run.h5');
const beside = (file) => fs.readdirSync(path.dirname(file));
const program = (main, ...args) => [
  '-e',
  `(${main})(require('fockspace/archive'), ...${JSON.stringify(args)})`,
];
const run = (...args) => promisify(execFile)(process.execPath, program(...args), { cwd: root });

test('any key of a large group can be replaced, and checkpoints do not make the file grow', async () => {
  const file = newFile();
  const expected = Object.fromEntries(Array.from({ length: 400 }, (_, k) => [`key${k}`, k]));
  await updateArchive(file, expected);
  const replaced = Object.fromEntries(
    Object.keys(expected)
      .slice(30, 330)
      .map((key) => [key, key]),
  );
  await updateArchive(file, replaced);
  expect(await readArchive(file)).toEqual({ ...expected, ...replaced });
  const checkpoint = (k) => ({
    'loop/state': { k, done: k > 1, name: 'x', g: new Float64Array(9999).fill(k) },
  });
  await updateArchive(file, checkpoint(1));
  const { size } = fs.statSync(file);
  await updateArchive(file, checkpoint(2));
  expect(fs.statSync(file).size).toBe(size);
  expect(await readArchive(file, { path: 'loop/state' })).toMatchObject({
    k: 2,
    done: true,
    g: { data: new Float64Array(9999).fill(2) },
  });
});

test('a kill in mid-write leaves the old file whole, and the next update tidies up', async () => {
  const file = newFile();
  await updateArchive(file, { kept: 'yes', big: 0 });
  const before = fs.readFileSync(file);
  const write = ({ updateArchive }, file) =>
    updateArchive(file, { big: new Float64Array(1e7).map(Math.random) });
  const child = spawn(process.execPath, program(write, file), { cwd: root });
  const sizeOf = (name) => fs.statSync(path.join(path.dirname(file), name), { throwIfNoEntry: false })?.size;
  while (child.exitCode === null && !beside(file).some((name) => sizeOf(name) > 1e6)) await sleep(5);
  child.kill('SIGKILL');
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  expect(fs.readFileSync(file).equals(before)).toBe(true);
  await updateArchive(file, { big: 1 });
  expect([await readArchive(file), beside(file)]).toEqual([{ kept: 'yes', big: 1 }, ['run.h5']]);
});

test('updates at once, in one process and in several, and through a link, lose nothing', async () => {
  const file = newFile();
  const link = path.join(temporaryFolder(), 'link.h5');
  fs.symlinkSync(file, link);
  const write = ({ updateArchive }, file, who) =>
    Promise.all(
      Array.from({ length: 8 }, (_, k) => updateArchive(file, { [`${who}/${k}`]: k, [`last/${who}`]: k })),
    );
  await Promise.all([run(write, file, 'a'), run(write, link, 'b'), write({ updateArchive }, file, 'c')]);
  const all = { ...[0, 1, 2, 3, 4, 5, 6, 7] };
  expect(await readArchive(link)).toEqual({ a: all, b: all, c: all, last: { a: 7, b: 7, c: 7 } });
  expect(beside(file)).toEqual(['run.h5']);
});

test('a damaged or foreign file is an error, stays as it is, and nothing is printed', async () => {
  const [cut, text] = [newFile(), newFile()];
  await updateArchive(cut, { x: new Float64Array(1000) });
  fs.truncateSync(cut, 3000);
  fs.writeFileSync(text, 'my notes');
  const attempt = async ({ readArchive, updateArchive }, cut, text) => {
    for (const work of [() => readArchive(cut), () => updateArchive(text, { x: 1 })]) {
      await work().catch((error) => console.log(error.code, error.message));
    }
  };
  const stdout = expect.stringMatching(
    /^PARSE_ERROR .*run.h5: it is damaged.*truncated.*\nPARSE_ERROR .*run.h5: it is not an HDF5 file/,
  );
  expect(await run(attempt, cut, text)).toEqual({ stdout, stderr: '' });
  expect([fs.readFileSync(text, 'utf8'), beside(text)]).toEqual(['my notes', ['run.h5']]);
});

test('a dataset that would not fit is refused, and the rest can be read', async () => {
  const file = newFile();
  await updateArchive(file, { small: 1, huge: new NdArray([1234567]) });
  await expect(readArchive(file, { memoryLimit: 1000 })).rejects.toEqual(
    failure('OUT_OF_MEMORY', /9876544 bytes/),
  );
  const [bytes, length] = [fs.readFileSync(file), Buffer.from(BigInt64Array.of(1234567n).buffer)];
  for (let at; (at = bytes.indexOf(length)) >= 0;) bytes.writeBigInt64LE(10n ** 14n, at);
  fs.writeFileSync(file, bytes);
  await expect(readArchive(file)).rejects.toEqual(failure('OUT_OF_MEMORY', /Reading \/ of .* needs/));
  expect(await readArchive(file, { path: 'small' })).toBe(1);
});

test('an abort or an error changes nothing', async () => {
  const file = newFile();
  await updateArchive(file, { x: 1 });
  const controller = new AbortController();
  const aborted = updateArchive(file, { y: 2 }, { signal: controller.signal });
  setImmediate(() => controller.abort('stop'));
  await expect(aborted).rejects.toBe('stop');
  await expect(updateArchive(file, { y: 2, 'x/z': 3 })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /\/x is no group/),
  );
  expect([await listArchive(file), beside(file)]).toEqual([['x'], ['run.h5']]);
});

test('a damaged number in an array is an error', async () => {
  for (const length of [3, 200_000]) {
    const file = newFile();
    await updateArchive(file, { x: new Float64Array(length).fill(Math.PI) });
    const bytes = fs.readFileSync(file);
    bytes[bytes.indexOf(Buffer.from(Float64Array.of(Math.PI).buffer))] ^= 1;
    fs.writeFileSync(file, bytes);
    await expect(readArchive(file)).rejects.toEqual(failure('PARSE_ERROR', /damaged/));
  }
});

const hasFlock = spawnSync('flock', ['--version']).status === 0;

(hasFlock ? test : test.skip)('a file that another program has locked for writing is refused', async () => {
  const file = newFile();
  await updateArchive(file, { x: 1 });
  const whileLocked = async (mode, work) => {
    const handle = await fs.promises.open(file, 'r+');
    spawnSync('flock', [mode, '3'], { stdio: ['ignore', 'ignore', 'ignore', handle.fd] });
    return work().finally(() => handle.close());
  };
  await expect(whileLocked('-x', () => updateArchive(file, { y: 2 }))).rejects.toEqual(
    failure('FILE_FAILED', /holds it locked/),
  );
  await whileLocked('-s', () => updateArchive(file, { z: 3 }));
  expect([await readArchive(file), beside(file)]).toEqual([{ x: 1, z: 3 }, ['run.h5']]);
});
