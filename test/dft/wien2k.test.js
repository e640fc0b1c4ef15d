const fc = require('fast-check');
const { FockspaceError, Matrix } = require('fockspace');
const { checkDftData, readWien2k } = require('fockspace/dft');
const { caseFolder, mutated, MUTATIONS, savedAs, SAVINGS } = require('../support/dft-files');
const { failure } = require('../support/matchers');

const save = caseFolder();
const times = (n, make) => Array.from({ length: n }, (_, i) => make(i));

// Each number spells its indices, so that one read into a wrong place shows.
const entry = (...indices) => ({ re: Number(`1${indices.join('')}`), im: -Number(`2${indices.join('')}`) });
const block = (rows, cols, ...indices) => times(rows, (i) => times(cols, (j) => entry(...indices, i, j)));
const padded = (rows, height, width) =>
  times(height, (i) => times(width, (j) => rows[i]?.[j] ?? { re: 0, im: 0 }));
const parts = (...blocks) =>
  ['re', 'im'].map((part) => blocks.flat().map((row) => row.map((z) => `${z[part]}.0E+000`).join(' ')));
const text = (...lines) => `${lines.flat(Infinity).join('\n')}\n`;

const DIMS = [1, 2, 2];
const RADIAL = [2, 1, 1];
const bandsAt = (k, s) => 2 + ((k + s) % 2);

/** Three shells, of which the two last are correlated and equivalent; two k-points, and three on the path. */
function filesOf(SP, SO) {
  const spins = (make) => times(SP + 1 - SO, make);
  const flags = (...values) => (SP ? values : []);
  const counts = (nK) => spins((s) => times(nK, (k) => bandsAt(k, s)));
  const projectors = (nK) =>
    times(nK, (k) => times(2, (c) => parts(...spins((s) => block(2, bandsAt(k, s), k, s, c)))));
  const energies = (nK) => spins((s) => times(nK, (k) => times(bandsAt(k, s), (n) => entry(k, s, n).re)));
  const partial = (nK, c) =>
    times(nK, (k) =>
      times(RADIAL[c], (r) => parts(...spins((s) => block(DIMS[c], bandsAt(k, s), k, s, c, r)))),
    );
  const symmetries = (dims) =>
    text(
      '2 3',
      '1 2 3',
      '1 3 2',
      flags(0, 1),
      times(SP ? 2 : 3, (g) => dims.map((dim, c) => parts(block(dim, dim, g, c)))),
    );
  const velocities = (k, s) =>
    times(2, (i) => times(2 - i, (d) => times(3, (a) => `(${Object.values(entry(k, s, i, i + d, a))})`)));
  const perSpin = (ending, make) =>
    Object.fromEntries(spins((s) => [ending + (SP ? ['up', 'dn'][s + SO] : ''), make(s)]));
  return {
    '.ctqmcout': text(
      [
        '2.0',
        2,
        SP,
        SO,
        '4.0',
        '5.0',
        3,
        '1 1 0 1',
        '2 2 1 2',
        '3 2 1 2',
        2,
        `2 2 1 2 ${SO} 1`,
        `3 2 1 2 ${SO} 1`,
      ],
      times(2, (c) => [parts(block(2, 2, c)), flags(c)]),
      [
        '2 1 2',
        parts(block(3 * (SO + 1), 3 * (SO + 1))),
        counts(2),
        projectors(2),
        '0.5',
        '1.5',
        energies(2),
      ],
    ),
    '.symqmc': symmetries([2, 2]),
    '.sympar': symmetries(DIMS),
    '.parproj': text(
      RADIAL,
      DIMS.map((dim, c) => [
        partial(2, c),
        parts(...spins((s) => block(dim, dim, s, c))),
        parts(block(dim, dim, c)),
        flags(c % 2),
      ]),
    ),
    '.outband': text(
      3,
      counts(3),
      projectors(3),
      energies(3),
      RADIAL,
      times(3, (c) => partial(3, c)),
      '1 1GAMMA',
      '2 3 X',
    ),
    '.struct': text(
      'B doped',
      'H   LATTICE,NONEQUIV.ATOMS:  2',
      'MODE OF CALC=RELA',
      '  5.000000  5.000000112.500000 90.000000 90.000000120.000000',
    ),
    '.outputs': text(
      ['Title', ' PGBSYM: ORDER OF SPACE GROUP =  2', ' PGBSYM: SYMMORPHIC'],
      [1, -1].map((x) => [' Symmetry operation', `${x} 0 0`, `0 0 ${x}`, '0 1 0 0.5', '0 0 0']),
    ),
    ...perSpin('.oubwin', (s) =>
      text(
        2,
        SO,
        times(2, (k) => [1, `7 ${6 + bandsAt(k, s)}`, '1.0']),
      ),
    ),
    ...perSpin('.pmat', (s) => text(times(2, (k) => [`${k + 1} 8 9`, '0.0 0.0 0.5 X', velocities(k, s)]))),
  };
}

describe.each([
  [0, 0],
  [1, 0],
  [1, 1],
])('with SP = %i and SO = %i', (SP, SO) => {
  const spins = (make) => times(SP + 1 - SO, make);
  const perBand = (nK, make) => times(nK, (k) => spins((s) => make(k, s, bandsAt(k, s))));
  const matrix = (dim, ...indices) => new Matrix(block(dim, dim, ...indices));
  const expectBands = ({ nK, nOrbitals, projMat, hopping }, count) => {
    expect([nK, nOrbitals.toArray()]).toEqual([count, perBand(count, (k, s, n) => n)]);
    expect(projMat.toArray()).toEqual(
      perBand(count, (k, s, n) => times(2, (c) => padded(block(2, n, k, s, c), 2, 3))),
    );
    const energy = (k, s, i, j) => ({ re: i === j ? 2 * entry(k, s, i).re : 0, im: 0 });
    expect(hopping.toArray()).toEqual(
      perBand(count, (k, s, n) =>
        padded(
          times(n, (i) => times(n, (j) => energy(k, s, i, j))),
          3,
          3,
        ),
      ),
    );
  };
  const expectPartial = ({ nParproj, projMatAll }, count) => {
    expect(nParproj.toArray()).toEqual(RADIAL);
    const shells = (k, s, n) =>
      DIMS.map((dim, c) => times(2, (r) => padded(r < RADIAL[c] ? block(dim, n, k, s, c, r) : [], 2, 3)));
    expect(projMatAll.toArray()).toEqual(perBand(count, shells));
  };
  let data;
  beforeAll(async () => (data = await readWien2k(save(filesOf(SP, SO)))));

  test('reads the projectors and their symmetries', () => {
    const { input, symmCorr, symmPar } = data;
    expect(input).toMatchObject({
      SP,
      SO,
      chargeBelow: 4,
      densityRequired: 5,
      corrToInequiv: [0, 0],
      dimReps: [[1, 2]],
    });
    expect(input).toMatchObject({
      rotMat: [matrix(2, 0), matrix(2, 1)],
      rotMatTimeInv: [0, SP],
      T: [matrix(3 + 3 * SO)],
    });
    expect(input.bzWeights.toArray()).toEqual([0.25, 0.75]);
    expectBands(input, 2);
    expect(symmCorr).toMatchObject({ nSymm: 2, nAtoms: 3, timeInv: [0, SP], orbits: input.corrShells });
    expect([symmCorr.perm[1], symmCorr.mat[1][0]]).toEqual([[1, 3, 2], matrix(2, 1, 0)]);
    expect(symmPar.matTinv).toEqual(DIMS.map((dim, c) => (SP ? Matrix.identity(dim) : matrix(dim, 2, c))));
  });

  test('reads the partial projectors and the path', () => {
    expectPartial(data.parproj, 2);
    expect(data.parproj).toMatchObject({
      densMatBelow: spins((s) => DIMS.map((dim, c) => matrix(dim, s, c).mul(SP ? 1 : 0.5))),
      rotMatAll: DIMS.map((dim, c) => matrix(dim, c)),
      rotMatAllTimeInv: [0, SP, 0],
    });
    expectBands(data.bands, 3);
    expectPartial(data.bands, 3);
  });

  test('reads the input of transport', () => {
    const { misc, transport } = data;
    expect(misc.bandWindow.map((window) => window.toArray())).toEqual(
      spins((s) => times(2, (k) => [7, 6 + bandsAt(k, s)])),
    );
    expect([misc.latticeType, misc.latticeConstants.toArray()]).toEqual(['H', [5, 5, 112.5]]);
    expect(misc.latticeAngles.get(2).re).toBeCloseTo((2 * Math.PI) / 3, 14);
    expect([...misc.rotSymmetries[1].data]).toEqual([-1, 0, 0, 0, 0, -1, 0, 1, 0]);
    spins((s) => {
      const { re, im } = entry(1, s, 0, 1, 2);
      expect(transport.bandWindowOptics[s].toArray()[1]).toEqual([8, 9]);
      expect(transport.velocitiesK[s][1].get(0, 1, 2)).toEqual({ re, im });
      expect(transport.velocitiesK[s][1].get(1, 0, 2)).toEqual({ re, im: -im });
    });
  });
});

const FILES = filesOf(0, 0);

test.each(Object.entries(SAVINGS))('reads files with %s', async (_, saving) => {
  expect(await readWien2k(save(savedAs(FILES, saving)))).toEqual(await readWien2k(save(FILES)));
});

test('reads the optional files that are there, unless told otherwise', async () => {
  const stem = save({ ...FILES, '.parproj': undefined, '.pmat': '', '.outband': 'stale' });
  expect(Object.keys(await readWien2k(stem, { bands: false }))).toEqual(['input', 'symmCorr', 'misc']);
  await expect(readWien2k(stem)).rejects.toEqual(
    failure('PARSE_ERROR', /outband, line 1: .* bands to false/),
  );
  await expect(readWien2k(stem, { parproj: true })).rejects.toEqual(failure('FILE_FAILED', /parproj/));
});

test.each(['.ctqmcout', '.symqmc', '.sympar', '.parproj', '.outband', '.oubwin', '.pmat'])(
  'notices when %s is cut short or goes on',
  async (ending) => {
    const whole = FILES[ending].replace(/1 1GAMMA[^]*/, '');
    for (const [content, cause] of [
      [whole.replace(/\S+\n$/, ''), 'ends before'],
      [`${whole}0.5\n`, 'goes on'],
    ]) {
      const message = new RegExp(`${ending}, line \\d+: the file ${cause}`);
      await expect(readWien2k(save({ ...FILES, [ending]: content }))).rejects.toEqual(
        failure('PARSE_ERROR', message),
      );
    }
  },
);

test.each([
  [
    '.ctqmcout',
    '2.0\n2\n',
    '2.0\n2000000000\n',
    /ctqmcout, line \d+: the band counts of 2000000000 k-points/,
  ],
  ['.symqmc', '1 3 2', '1 3 3', /symqmc, line 3: operation 2 is no permutation/],
  ['.symqmc', '1 3 2', '2 1 3', /symqmc, line 3: operation 2 takes atom 2 to atom 1, which lacks/],
  ['.oubwin', '7 9', '7 8', /oubwin, line 7: the number of bands at k-point 2 is 2 here, but 3/],
  ['.pmat', '1 8 9', '1 8 90000', /pmat, line 2: the velocities of the bands 8 to 90000/],
  ['.struct', 'H  ', 'Q  ', /struct, line 2: expected the lattice type/],
  ['.outputs', '=  2', '=  3', /outputs, line 13: the file ends before symmetry operation 3/],
])('names line and cause in %s', async (ending, from, to, message) => {
  const stem = save({ ...FILES, [ending]: FILES[ending].replace(from, to) });
  await expect(readWien2k(stem)).rejects.toEqual(failure('PARSE_ERROR', message));
});

test('answers a damaged file with data or a FockspaceError', async () => {
  const damage = [fc.constantFrom(...Object.keys(FILES)), fc.nat(150), fc.constantFrom(...MUTATIONS)];
  const property = fc.asyncProperty(...damage, (ending, position, change) =>
    readWien2k(save({ ...FILES, [ending]: mutated(FILES[ending], position, change) })).then(
      (data) => checkDftData(data),
      (error) => error instanceof FockspaceError,
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
