const path = require('node:path');
const fs = require('fockspace');
const { NdArray, readArchive, updateArchive } = require('fockspace/archive');
const { fockSpace } = require('fockspace/subsystem');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');
const { distance } = require('../support/reference');
const { states } = require('../formats/values');

const newFile = () => path.join(temporaryFolder(), 'states.h5');

test('a state comes back with its basis, and with what a solver put beside it', async () => {
  const file = newFile();
  const H = fs.heisenberg(fs.Lattice.chain(6).couplings(-1));
  const ground = fs.groundStateSync(H);
  await updateArchive(file, { ground, ...states });
  const read = await readArchive(file);
  for (const [name, { vector, basis }] of Object.entries({ ground, ...states })) {
    expect(distance(read[name].vector, vector)).toBeLessThan(1e-15);
    expect(read[name].basis.space.equals(basis.space)).toBe(true);
  }
  expect(read.ground.energy).toBe(ground.energy);
  expect(read.ground.quantumNumbers[0].operator.equals(ground.quantumNumbers[0].operator)).toBe(true);
  expect(fs.groundStateSync(H, { basis: read.ground.basis, start: read.ground.vector }).energy).toBeCloseTo(
    ground.energy,
    12,
  );
  await updateArchive(file, { copy: read.polaron });
  expect(distance((await readArchive(file, { path: 'copy' })).vector, states.polaron.vector)).toBeLessThan(
    1e-15,
  );
});

test('a state in a list keeps its amplitudes', async () => {
  const file = newFile();
  const { basis } = fockSpace([2, 1], { states: [3, 1] });
  await updateArchive(file, { state: { vector: Float64Array.of(0.6, 0.8), basis } });
  const read = await readArchive(file, { path: 'state' });
  expect(read.basis.amplitudes(read.vector)).toEqual({
    states: [3n, 2n],
    values: Float64Array.of(-0.6, 0.8),
  });
});

describe('as its members', () => {
  const file = newFile();
  const member = (name) => readArchive(file, { path: `state/${name}` });
  const readWith = async (changes) => {
    await updateArchive(file, { state: states.electrons });
    const entries = await Promise.all(
      Object.entries(changes).map(async ([name, change]) => [`state/${name}`, change(await member(name))]),
    );
    await updateArchive(file, Object.fromEntries(entries));
    return readArchive(file, { path: 'state' });
  };
  const reversed = ({ shape, type, data }) => new NdArray(shape, { type, data: data.toReversed() });

  test('the order of the states plays no part', async () => {
    const { vector } = await readWith({ states: reversed, amplitudes: reversed });
    expect(distance(vector, states.electrons.vector)).toBe(0);
  });

  test.each([
    [{ version: () => 2 }, /version 2.*Upgrade/],
    [{ modes: (text) => text.slice(1) }, /not valid JSON/],
    [{ sector: (text) => text.replace('"value":2', '"value":1') }, /do not lie in its sector/],
    [
      {
        sector: (text) =>
          text.replace('"symmetries":[]', '"symmetries":[{"image":[9],"isReversed":[0],"phases":[]}]'),
      },
      /no map/,
    ],
    [{ states: () => Int32Array.of(1) }, /integers of 32 bits/],
  ])('damage %# is named', async (changes, message) => {
    await expect(readWith(changes)).rejects.toEqual(failure('PARSE_ERROR', message));
  });
});

test('a state without its vector is refused', async () => {
  const { basis } = states.electrons;
  await expect(updateArchive(newFile(), { state: { basis } })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /no vector/),
  );
});
