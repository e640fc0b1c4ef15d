const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { readArchive, updateArchive } = require('fockspace/archive');
const dft = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { defaultBath, DmftLattice, solveDmft } = require('fockspace/impurity');
const { failure } = require('../support/matchers');
const { expectWarning } = require('../support/warnings');
const { writeChain } = require('./tight-binding-files');

const { EdSolver, HubbardISolver, readWannier90, solveDftDmft, SumkDFT } = dft;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-loop-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const mesh = new MatsubaraMesh(10, 128);
const doped = { onSite: [[0.3]], hopping: [[-0.5]], density: 0.8 };

async function sumkOf(model, options, sumkOptions) {
  return new SumkDFT(await readWannier90(writeChain(folder, model), options), { mesh, ...sumkOptions });
}

const firstBlock = (g) => g.block(g.names[0]);

/** Σ = U n, with n the density of one spin that it leads to. */
const hartree = (U) => ({
  async solve({ levels, hybridization, state: [start] = [0.5] }) {
    const inverse = GreensFunction.frequency(mesh, 2).sub(levels).sub(hybridization);
    let n = start;
    for (let k = 0; k < 12; k++)
      n =
        (n +
          inverse
            .sub(U * n)
            .inverse()
            .density()
            .get(0, 0).re) /
        2;
    const unit = Matrix.identity(2);
    return { sigma: GreensFunction.constant(mesh, unit.mul(U * n)), densityMatrix: unit.mul(n), state: [n] };
  },
});

test.each(['sigma', 'delta'])(
  'the half-filled chain agrees with the model loop, mixing %s',
  async (quantity) => {
    const band = Array.from({ length: 24 }, (_, k) => Math.cos((Math.PI * k) / 12));
    const fit = { weight: 'inverseFrequency' };
    const { solutions } = await solveDmft(
      DmftLattice.fromHamiltonians(band),
      { interaction: { U: 1.5 }, bath: defaultBath(2) },
      { beta: 10, frequencyCount: 128, tolerance: 1e-8, fit },
    );
    const real = new RealMesh(-2, 2, 21, 0.2);
    const { shells, chemicalPotential } = await solveDftDmft(await sumkOf({ ...doped, density: 1 }), {
      interaction: { U: 1.5 },
      solver: new EdSolver({ cutoff: 1e-12, tolerance: 1e-12 }),
      mixing: { quantity },
      tolerance: 1e-7,
      precision: 1e-9,
      realMesh: real,
    });
    const expected = (on) => solutions[0].sigma.on(on).submatrix([0]).add(0.75);
    expect(chemicalPotential).toBeCloseTo(0.3, 5);
    expect(firstBlock(shells[0].sigma).distance(expected(mesh))).toBeLessThan(1e-5);
    expect(firstBlock(shells[0].realSigma).distance(expected(real))).toBeLessThan(1e-4);
    expect(shells[0].quasiparticleWeight.up_0[0]).toBeCloseTo(solutions[0].quasiparticleWeight[0], 5);
  },
);

test.each([
  [{ formula: 'AMF' }, 0],
  [{ formula: 'FLL' }, 2 * 0.4 - 2 * 0.3],
  [{ value: 0.25 }, 2 * 0.4 - 0.25],
])("a solver of one's own: Hartree's with %j shifts μ by Σ − dc", async (doubleCounting, shift) => {
  const sumk = await sumkOf(doped);
  const free = await sumk.calcMu({ precision: 1e-9 });
  const options = { interaction: { U: 2 }, solver: hartree(2), doubleCounting };
  const state = await solveDftDmft(sumk, { ...options, tolerance: 1e-6 });
  expect(state.chemicalPotential).toBeCloseTo(free + shift, 4);
  expect(sumk.chemicalPotential).toBe(state.chemicalPotential);
  expect(state.shells[0].density).toBeCloseTo(0.8, 5);
});

describe('with Hubbard-I', () => {
  const solver = new HubbardISolver({ cutoff: 1e-12 });
  const warm = new MatsubaraMesh(2, 64);
  const options = { solver, tolerance: 1e-7, precision: 1e-9 };
  const t2g = {
    onSite: [
      [0.1, 0.2, 0],
      [0.2, -0.1, 0.15],
      [0, 0.15, 0.3],
    ],
    hopping: [
      [-0.2, 0.05, 0],
      [0, -0.1, 0],
      [0.03, 0, -0.3],
    ],
    density: 1.3,
    shells: [[1, 2, 3]],
    points: 6,
  };
  const trace = ({ shells }) => shells[0].gLoc.trace();

  test('isolated atoms are exact', async () => {
    const sumk = await sumkOf({ ...doped, hopping: [[0]] }, {}, { mesh: warm });
    const { chemicalPotential } = await solveDftDmft(sumk, {
      ...options,
      interaction: { U: 1 },
      doubleCounting: { value: 0 },
    });
    const [x, y] = [Math.exp(2 * (chemicalPotential - 0.3)), Math.exp(-2)];
    expect((2 * x + 2 * x * x * y) / (1 + 2 * x + x * x * y)).toBeCloseTo(0.8, 6);
  });

  test.each([
    ['Kanamori', { U: 1, J: 0.2, Up: 0.3 }, {}],
    [
      'Slater, with spin-orbit coupling',
      { type: 'slater', U: 1, J: 0.3, orbitals: [0, 1, 4] },
      { addLambda: [0.2, 0.1, 0.3] },
    ],
  ])('the result does not depend on the local frame: %s', async (_, interaction, given) => {
    const run = async (rotMatType, change = (sumk) => sumk) => {
      const sumk = await sumkOf(t2g, { rotMatType, ...given }, { mesh: warm });
      await change(sumk);
      const loop = solveDftDmft(sumk, {
        ...options,
        interaction,
        maxIterations: 3,
        mixing: { method: 'linear' },
      });
      return trace((await loop.catch((error) => error)).cause);
    };
    const plain = await run('none');
    expect((await run('hloc_diag')).distance(plain)).toBeLessThan(1e-6);
    const turned = await run('none', (sumk) => sumk.calculateDiagonalizationMatrix());
    expect(turned.distance(plain)).toBeLessThan(1e-6);
  });

  test('two equal atoms are the same whether or not they are declared equivalent', async () => {
    const pair = {
      onSite: [
        [0, 0.2],
        [0.2, 0],
      ],
      hopping: [
        [0, 0.3],
        [0, 0],
      ],
      density: 1.7,
    };
    const run = async (sorts, U) =>
      solveDftDmft(await sumkOf({ ...pair, shells: sorts.map((sort) => [sort, 0, 1]) }, {}, { mesh: warm }), {
        ...options,
        interaction: U.map((value) => ({ U: value })),
      });
    const [one, two, unequal] = [
      await run([1, 1], [1]),
      await run([1, 2], [1, 1]),
      await run([1, 2], [1, 0]),
    ];
    expect(two.shells[1].sigma.distance(one.shells[0].sigma)).toBeLessThan(1e-6);
    expect(unequal.shells[1].sigma.distance(0)).toBeLessThan(1e-9);
    expect(unequal.shells[0].sigma.distance(0)).toBeGreaterThan(0.1);
  });

  test('a field polarizes the impurity, and orbitals that are left out get no Σ', async () => {
    const sumk = await sumkOf(t2g, { rotMatType: 'none' }, { mesh: warm, hField: 0.2 });
    sumk.setBlockStructure(sumk.blockStructure.pickGfStructSumk([{ up: [2], down: [2] }]));
    const { shells } = await solveDftDmft(sumk, { ...options, interaction: { U: 1, J: 0.1 } });
    const [up, down] = Object.values(shells[0].densityMatrix).map((n) => n.trace().re);
    expect(up).toBeGreaterThan(1.5 * down);
    expect(firstBlock(shells[0].sigma).fitTail().moments[0].toArray()).toEqual([[expect.closeTo(down, 6)]]);
  });
});

describe('in an archive', () => {
  const options = { interaction: { U: 2 }, solver: new EdSolver({ nbath: 1 }), tolerance: 1e-3 };
  const run = async (name, more, sumkOptions) =>
    solveDftDmft(await sumkOf(doped, {}, sumkOptions), {
      ...options,
      archive: path.join(folder, name),
      ...more,
    });

  test.each(['sigma', 'delta'])(
    'a run that stops and goes on ends with the same digits, mixing %s',
    async (quantity) => {
      const mixing = { quantity };
      const whole = await run('unused', { mixing, archive: undefined });
      await expect(run(quantity, { mixing, maxIterations: 3 })).rejects.toThrow(
        failure('NOT_CONVERGED', /3 iterations/),
      );
      for (const again of [await run(quantity, { mixing }), await run(quantity, { mixing })]) {
        expect(again.residuals).toEqual(whole.residuals);
        expect(again.shells[0].sigma.distance(whole.shells[0].sigma)).toBe(0);
      }
      const stored = await readArchive(path.join(folder, quantity), { path: 'dmft_output' });
      expect(stored).toMatchObject({
        converged: true,
        iterations: whole.iterations,
        chemical_potential: whole.chemicalPotential,
      });
      expect(stored.Sigma_iw.distance(whole.shells[0].sigma)).toBe(0);
      if (quantity === 'sigma')
        expect(stored.G_0.inverse().sub(stored.G_iw.inverse()).distance(stored.Sigma_iw)).toBeLessThan(1e-3);
    },
  );

  test('other settings start from the old Σ, and leave nothing stale', async () => {
    const file = path.join(folder, 'changed');
    const first = await run('changed', { tolerance: 1, realMesh: new RealMesh(-1, 1, 3, 0.1) });
    await updateArchive(file, { 'dmft_output/note': 'mine' });
    const second = await expectWarning(
      () => run('changed', { interaction: { U: 0 } }),
      'STALE_CHECKPOINT',
      /interaction, doubleCounting\./,
    );
    expect(second.iterations).toBeGreaterThan(first.iterations);
    expect(second.shells[0].sigma.distance(0)).toBeLessThan(1e-6);
    expect(await readArchive(file, { path: 'dmft_output' })).toMatchObject({ note: 'mine' });
    expect(await readArchive(file, { path: 'dmft_output/real_axis' })).toEqual({});

    const colder = { mesh: new MatsubaraMesh(12, 128) };
    await expect(run('changed', {}, colder)).rejects.toThrow(
      failure('INVALID_ARGUMENT', /12.*another group/),
    );
    expect((await run('changed', { restart: false, tolerance: 9 }, colder)).iterations).toBe(1);
    await updateArchive(file, { 'dmft_output/checkpoint/sigma': 3 });
    await expect(run('changed', {}, colder)).rejects.toThrow(failure('INVALID_ARGUMENT', /damaged/));
    await updateArchive(file, { 'dmft_output/checkpoint/version': 4 });
    await expect(run('changed', {}, colder)).rejects.toThrow(failure('INVALID_ARGUMENT', /Update fockspace/));
  });

  test("another program's results are never replaced", async () => {
    await updateArchive(path.join(folder, 'foreign'), { 'dmft_output/iterations': 15 });
    await expect(run('foreign', { restart: false })).rejects.toThrow(
      failure('INVALID_ARGUMENT', /another program/),
    );
  });
});

test('bad input names its cause', async () => {
  const sumk = await sumkOf(doped);
  const refuses = (options, message) =>
    expect(solveDftDmft(sumk, { interaction: { U: 1 }, ...options })).rejects.toThrow(
      failure('INVALID_ARGUMENT', message),
    );
  await refuses({ interaction: undefined }, /interaction/);
  await refuses({ interaction: [{ U: 1 }, { U: 2 }] }, /list of 1/);
  await refuses({ interaction: { U: 1, orbitals: [0] } }, /Leave orbitals out/);
  await refuses({ interaction: dft.hIntDensity(dft.uMatrixKanamori(1, 1, 0)) }, /doubleCounting/);
  await refuses({ solver: { solve: async () => ({ sigma: 1 }) } }, /solver's Σ/);
  await refuses(
    { solver: hartree(0), tolerance: 1e-300, maxIterations: 2, realMesh: new RealMesh(-1, 1, 3, 0.1) },
    /realSigma/,
  );

  const { input } = sumk.data;
  const projMat = new dft.NdArray(input.projMat.shape, {
    type: 'complex',
    data: input.projMat.data.map((x) => 0.9 * x),
  });
  const loose = new SumkDFT({ input: { ...input, projMat, rotMat: [Matrix.identity(1)] } }, { mesh });
  await expect(solveDftDmft(loose, { interaction: { U: 1 } })).rejects.toThrow(
    failure('INVALID_ARGUMENT', /not orthonormal/),
  );
});
