// The HDF5 library walks a heap of strings by the sizes of its objects, and never leaves one of size 0.
const fs = require('node:fs');
const path = require('node:path');
const { readArchive, updateArchive } = require('fockspace/archive');
const { temporaryFolder } = require('../support/folders');

/** Of the heap, and of each object. */
const HEADER_BYTES = 16;

test('an archive that makes HDF5 loop is refused, and others still open', async () => {
  const folder = temporaryFolder();
  const [sound, damaged] = [path.join(folder, 'sound.h5'), path.join(folder, 'damaged.h5')];
  const values = { orbitals: ['xy', 'xz', 'yz'] };
  await updateArchive(sound, values);
  const bytes = fs.readFileSync(sound);
  const firstObject = bytes.indexOf('GCOL') + HEADER_BYTES;
  fs.writeFileSync(damaged, bytes.fill(0, firstObject, firstObject + HEADER_BYTES));

  const refusal = readArchive(damaged).catch((error) => error);
  expect(await readArchive(sound)).toEqual(values);
  expect(await refusal).toMatchObject({
    code: 'PARSE_ERROR',
    message: expect.stringMatching(/damaged\.h5: HDF5 made no progress/),
  });
  expect(await readArchive(sound)).toEqual(values);
}, 120_000);
