const fs = require('node:fs');
const path = require('node:path');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const {
  defaultBath,
  ImpuritySolver,
  readEdipackBath,
  readEdipackFunction,
  readEdipackInput,
  readEdipackPoles,
  writeEdipackBath,
  writeEdipackFunction,
  writeEdipackPoles,
} = require('fockspace/impurity');
const { bathOf, oracleCases, parametersOf, readCase } = require('../support/edipack');
const { folderWith } = require('../support/folders');
const { failure } = require('../support/matchers');

const samples = path.join(__dirname, '../fixtures/edipack-files');
const textOf = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
const inputOf = (text, options) => readEdipackInput(path.join(folderWith({ in: text }), 'in'), options);
const single = { topology: 'normal', mode: 'normal', norb: 1, nspin: 1, nbath: 2 };

describe.each(['normal-hybrid-2orb-t0', 'superc-normal-1orb-t0', 'nonsu2-replica-1orb-t0'])('%s', (name) => {
  const folder = path.join(samples, name);
  let shape, meshes, bath, solution;
  beforeAll(async () => {
    const onWarning = jest.fn();
    const input = await readEdipackInput(path.join(folder, 'inputED.conf'), { onWarning });
    expect(onWarning).not.toHaveBeenCalled();
    ({ shape, meshes } = input);
    bath = await readEdipackBath(folder, shape);
    const { local, pairing } = parametersOf(readCase(name));
    solution = await ImpuritySolver.fromParameters({ ...input.parameters, local, pairing, bath }).solve(
      input.solveOptions,
    );
  });

  test('the files of the input give those of the output', async () => {
    for (const [file, ours, mesh] of [
      ['impG', solution.g, meshes.matsubara],
      ['impSigma', solution.sigma, meshes.matsubara],
    ]) {
      expect((await readEdipackFunction(folder, file, mesh, shape)).distance(ours.on(mesh))).toBeLessThan(
        1e-7,
      );
    }
    const poles = await readEdipackPoles(folder, shape);
    // Far out on the real axis EDIpack's Lanczos has not converged, so there its files are compared with each other.
    const real = await readEdipackFunction(folder, 'impG', meshes.real, shape);
    for (const g of [solution.g.on(meshes.matsubara), real]) {
      expect(GreensFunction.fromPoles(g.mesh, poles).distance(g)).toBeLessThan(1e-7);
    }
  });

  test('writes the bath as EDIpack does', async () => {
    const out = folderWith();
    await writeEdipackBath(out, bath);
    const unsigned = (place) => textOf(place, 'hamiltonian.restart').replaceAll('-0.00,', ' 0.00,');
    expect(unsigned(out)).toBe(unsigned(folder));
  });

  test('writes the files of G under their names, and reads its own', async () => {
    const [out, g] = [folderWith(), solution.g.on(meshes.matsubara)];
    await writeEdipackFunction(out, 'impG', g, bath, { site: 0 });
    const theirs = fs.readdirSync(folder).filter((file) => /^imp[GF]_.*_iw/.test(file));
    expect(fs.readdirSync(out)).toEqual(theirs.map((file) => file.replace('.ed', '_ineq0001.ed')));
    expect((await readEdipackFunction(out, 'impG', g.mesh, bath, { site: 0 })).distance(g)).toBeLessThan(
      1e-9,
    );
  });
});

test.each(oracleCases.map((c) => [c.name, c]))('bath, G and poles survive their files: %s', async (_, c) => {
  const [out, bath] = [folderWith(), bathOf(c)];
  await writeEdipackBath(out, bath, { suffix: '_x' });
  expect((await readEdipackBath(out, bath, { suffix: '_x' })).toArray()).toEqual(bath.toArray());
  const { g0 } = await ImpuritySolver.fromParameters({ ...parametersOf(c), interaction: undefined }).solve({
    beta: 20,
    zeroTemperature: true,
  });
  const g = g0.on(new RealMesh(-2, 2, 5, 0.3));
  await writeEdipackFunction(out, 'impG0', g, bath);
  expect((await readEdipackFunction(out, 'impG0', g.mesh, bath)).distance(g)).toBeLessThan(1e-10);
  await writeEdipackPoles(out, g0.poles, bath);
  expect(GreensFunction.fromPoles(g.mesh, await readEdipackPoles(out, bath)).distance(g)).toBeLessThan(1e-10);
});

test('the columns of a magnetic bath go by spin, then by orbital', async () => {
  const folder = folderWith({ 'hamiltonian.restart': '#\n1 2 3 4 5 6 7 8\n' });
  const bath = await readEdipackBath(folder, { ...single, norb: 2, nspin: 2, nbath: 1 });
  expect([bath.energies.flat(2), bath.hoppings.flat(2)]).toEqual([
    [1, 3, 5, 7],
    [2, 4, 6, 8],
  ]);
});

test('susceptibilities have bosonic meshes', async () => {
  const name = 'normal-hybrid-2orb-t0';
  const { shape, meshes } = await readEdipackInput(path.join(samples, name, 'inputED.conf'));
  const chi = await readEdipackFunction(
    path.join(samples, name),
    'exctChi_singlet',
    meshes.bosonicMatsubara,
    shape,
  );
  const expected = readCase(name).expected.chiExctIv.singlet[1][0][1];
  expect(chi.get(1).get(0, 0).re).toBeCloseTo(expected.re ?? expected, 10);
  const [out, spin] = [
    folderWith(),
    GreensFunction.constant(meshes.bosonicTime, [
      [1, 2],
      [3, 4],
    ]),
  ];
  await writeEdipackFunction(out, 'spinChi', spin, shape);
  expect(textOf(out, 'spinChi_l21_tau.ed').split('\n')[1].trim().split(/ +/).map(Number)).toEqual([1, 3]);
  expect((await readEdipackFunction(out, 'spinChi', spin.mesh, shape)).distance(spin)).toBe(0);
});

test('inputED.conf has defaults, and warns of what it ignores', async () => {
  const warnings = [];
  const text = 'norb = 2 % two\nUloc=1d0, 3\nBETTA=5\nNORB=3\nSPIN_FIELD_Z=0.1,0\nPAIR_FIELD=0,0\nNREAD=1.5';
  const input = await inputOf(text, { onWarning: (message) => warnings.push(message) });
  expect(input.variables).toMatchObject({ NORB: 2, ULOC: [1, 3], BETA: 1000, HFMODE: true });
  expect(input.dmftOptions).toMatchObject({ zeroTemperature: true, density: 1.5, fit: { scheme: 'weiss' } });
  expect(defaultBath(input.shape.nbath, input.bathOptions).levels).toBe(12);
  expect(warnings).toEqual(
    [/line 3.*BETTA.*BETA/, /line 4.*line 1/, /line 5/].map((text) => expect.stringMatching(text)),
  );
});

test('ED_USE_KANAMORI=F leaves the interaction to umatrix.restart', async () => {
  const onWarning = jest.fn();
  const { parameters } = await inputOf('ED_USE_KANAMORI=F\nED_READ_UMATRIX=T', { onWarning });
  expect(parameters).not.toHaveProperty('interaction');
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/line 2.*readEdipackInteraction/)]]);
});

test.each([
  ['NORB=1\nULOC=2,5', /line 2: expected NORB = 1 numbers/],
  ['BETA=20,5', /line 1.*decimal point/],
  ['BETA=-1', /must be positive/],
  ['NBATH 3', /NAME=value/],
  ['NORB=1e9', /at most 9/],
  ['ED_MODE=super', /one of normal/],
  ['ED_MODE=nonsu2', /NSPIN/],
  ['! nothing', /sets none/],
])('refuses the input %j', (text, message) =>
  expect(inputOf(text)).rejects.toEqual(failure('PARSE_ERROR', message)),
);

test('a file of another shape or mesh is an error', async () => {
  const [hybrid, replica] = ['normal-hybrid-2orb-t0', 'nonsu2-replica-1orb-t0'].map((name) =>
    path.join(samples, name),
  );
  const shape = { ...single, topology: 'hybrid', norb: 2, nbath: 3 };
  for (const [read, message] of [
    [() => readEdipackBath(hybrid, { ...shape, nbath: 2 }), /line 4: the file goes on/],
    [() => readEdipackBath(hybrid, { ...shape, nbath: 4 }), /ends before row 4/],
    [() => readEdipackBath(hybrid, { ...single, mode: 'superc', nbath: 3 }), /expected the columns/],
    [() => readEdipackBath(replica, { ...single, topology: 'replica', mode: 'nonsu2', nspin: 2 }), /goes on/],
    [() => readEdipackFunction(hybrid, 'impG', new MatsubaraMesh(21, 16), shape), /line 1: the point is/],
    [() => readEdipackFunction(hybrid, 'impG', new MatsubaraMesh(20, 17), shape), /ends before point 17/],
    [() => readEdipackPoles(hybrid, single), /goes on/],
    [() => readEdipackPoles(folderWith({ 'gfmatrix.restart': 'T 1 2 999999999999 1' }), single), /ends/],
  ]) {
    await expect(read()).rejects.toEqual(failure('PARSE_ERROR', message));
  }
});

test('writes nothing if the files cannot hold the function', async () => {
  const [out, g] = [
    folderWith(),
    GreensFunction.constant(new MatsubaraMesh(10, 4), [
      [1, 0],
      [0, 2],
    ]),
  ];
  await expect(writeEdipackFunction(out, 'impG', g, single)).rejects.toEqual(
    failure('INVALID_ARGUMENT', /nspin = 2/),
  );
  await expect(writeEdipackBath(out, defaultBath(2), { suffix: '/x' })).rejects.toEqual(
    failure('INVALID_ARGUMENT'),
  );
  expect(fs.readdirSync(out)).toEqual([]);
});
