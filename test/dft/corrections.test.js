const { Matrix } = require('fockspace');
const { NdArray } = require('fockspace/archive');
const { constantEnergyMap, dftBands, readWannier90, SumkDFT } = require('fockspace/dft');
const { MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { difference, randomModel, range, sandwich, table, wannierData } = require('../support/dft-models');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning } = require('../support/warnings');
const { writeChain } = require('./tight-binding-files');

const BETA = 5;
const MESH = new MatsubaraMesh(BETA, 100);

function sumkOf(model, mesh, data = model.data) {
  const sumk = new SumkDFT(data, { beta: BETA });
  sumk.setSigma(model.sigma(mesh));
  sumk.setDc(model.dc);
  sumk.setMu(0.2);
  return sumk;
}

describe('calcDensityCorrection', () => {
  test.each([{}, { SP: 1 }, { SP: 1, SO: 1 }, { diagonal: true, bands: 16 }])(
    'agrees with dense Fermi functions: %j',
    async (options) => {
      const model = randomModel(options);
      const sumk = sumkOf(model, MESH);
      const { density, correction, electrons, bandEnergy, reference } = await sumk.calcDensityCorrection();
      const wanted = model.totalDensity(BETA, 0.2);
      const mu = await new SumkDFT(model.data, { beta: BETA }).calcMu({ density: wanted, precision: 1e-11 });
      let energy = 0;
      for (const spin of model.spins) {
        model.weights.forEach((weight, k) => {
          const exact = model.occupations(k, spin, BETA, 0.2);
          const change = exact.sub(model.occupations(k, spin, BETA, mu, false));
          expect(difference(density[spin][k], exact)).toBeLessThan(1e-8);
          expect(difference(correction[spin][k], change)).toBeLessThan(1e-8);
          energy += weight * model.shifted(k, spin, 0).mul(change).trace().re;
        });
      }
      expect(reference).toBe('fermi');
      expect(Object.values(electrons).reduce((a, b) => a + b)).toBeCloseTo(0, 9);
      expect(bandEnergy).toBeCloseTo(energy, 7);
    },
  );

  const levels = [-1, -0.2, 0.4, 1];
  const chain = wannierData(levels.map((energy) => [[energy]]));

  test('vanishes without Σ, and with a Σ that only shifts all levels', async () => {
    const sumk = new SumkDFT(chain, { mesh: MESH });
    for (const shift of [undefined, 1.7]) {
      if (shift) sumk.setSigma([sumk.blockStructure.createGf(MESH).add(shift)]);
      await sumk.calcMu();
      const { correction, bandEnergy } = await sumk.calcDensityCorrection();
      expect(Math.max(...correction.up.map((n) => Math.abs(n.get(0, 0).re)))).toBeLessThan(1e-9);
      expect(bandEnergy).toBeCloseTo(0, 9);
    }
  });

  test('subtracts stored occupations, and warns if they hold other electrons', async () => {
    const dftFermiWeights = new NdArray([4, 1, 1], {
      type: 'complex',
      data: Float64Array.of(1, 0, 1, 0, 0, 0, 0, 0),
    });
    const sumk = new SumkDFT({ ...chain, misc: { dftFermiWeights } }, { mesh: MESH });
    const mu = await sumk.calcMu({ precision: 1e-10 });
    const { bandEnergy, reference } = await expectNoWarning(() => sumk.calcDensityCorrection());
    const change = (energy) => 1 / (Math.exp(BETA * (energy - mu)) + 1) - Number(energy < 0);
    expect(reference).toBe('stored');
    expect(bandEnergy).toBeCloseTo(
      levels.reduce((sum, energy) => sum + (energy * change(energy)) / 2, 0),
      10,
    );
    await expectWarning(() => sumk.calcDensityCorrection({ mu: 1 }), 'INCONSISTENT_INPUT', /calcMu/);
  });

  test('passes over a k-point without bands', async () => {
    const nOrbitals = new NdArray([4, 1], { type: 'integer', data: Float64Array.of(1, 1, 0, 1) });
    const input = { ...chain.input, nOrbitals };
    const sumk = new SumkDFT({ input, bands: input }, { mesh: MESH });
    const { density, bandEnergy } = await sumk.calcDensityCorrection();
    expect([density.up[2].rows, bandEnergy]).toEqual([0, 0]);
    expect((await dftBands(sumk)).energies.up[2]).toHaveLength(0);
  });

  test('refuses a real mesh, and stored occupations that are missing', async () => {
    const sumk = new SumkDFT(chain);
    const refused = (options, message) =>
      expect(sumk.calcDensityCorrection(options)).rejects.toEqual(failure('INVALID_ARGUMENT', message));
    await refused({ mesh: new RealMesh(-1, 1, 3, 0.1) }, /MatsubaraMesh/);
    await refused({ reference: 'stored' }, /have none/);
  });
});

describe('constantEnergyMap', () => {
  test('is the spectral function of dense matrices, between the points of the mesh too', async () => {
    const model = randomModel({ SP: 1 });
    const sumk = sumkOf(model, new RealMesh(0.2, 0.4, 101, 0.3));
    for (const [energy, tolerance] of [
      [0.4, 1e-12],
      [0.3013, 1e-4],
    ]) {
      const map = await constantEnergyMap(sumk, model.data.input, { energy, rows: 1, projection: 'wannier' });
      for (const k of range(3)) {
        const g = model.greens(k, 'down', { re: energy, im: 0.3 }, 0.2);
        const local = sandwich(model.data.input.rotMat[1].adjoint().mul(model.projector(k, 'down', 1)), g);
        expect(Math.abs(map.total.down[0][k] + g.trace().im / Math.PI)).toBeLessThan(tolerance);
        expect(Math.abs(map.shells[1].down[2][0][k] + local.get(2, 2).im / Math.PI)).toBeLessThan(tolerance);
      }
    }
    const refused = (options, message) =>
      expect(constantEnergyMap(sumk, model.data.input, options)).rejects.toEqual(
        failure('INVALID_ARGUMENT', message),
      );
    await refused({ energy: 0.3 }, /divisor/);
    await refused({ rows: 1 }, /not known at the energy 0/);
  });

  test('follows the band on a slanted plane of Wannier90', async () => {
    const seed = writeChain(temporaryFolder(), { onSite: [[0.3]], hopping: [[-0.5]], density: 1 });
    const kPlane = {
      centre: [0.1, 0, 0],
      axes: [
        [0.5, 0, 1],
        [0.2, 1, 0],
      ],
      points: 5,
    };
    const data = await readWannier90(seed, { kPlane });
    const { total } = await constantEnergyMap(new SumkDFT(data), data.bands, {
      energy: 0.1,
      broadening: 0.2,
    });
    const exact = table(5, 5, (i, j) => {
      const energy = 0.3 - Math.cos(2 * Math.PI * (0.1 + 0.5 * (i / 4 - 0.5) + 0.2 * (j / 4 - 0.5)));
      return 0.2 / Math.PI / ((0.1 - energy) ** 2 + 0.04);
    });
    expect(difference(new Matrix(total.up), exact)).toBeLessThan(1e-12);
    const parallel = {
      axes: [
        [1, 1, 0],
        [2, 2, 0],
      ],
    };
    await expect(readWannier90(seed, { kPlane: parallel })).rejects.toEqual(
      failure('INVALID_ARGUMENT', /parallel/),
    );
  });
});

test('dftBands counts the eigenvalues from the Fermi level of DFT, whatever Σ and μ are', async () => {
  const { input } = wannierData(
    [
      [
        [2, 1],
        [1, 2],
      ],
    ],
    { densityRequired: 1 },
  );
  const sumk = new SumkDFT({ input, bands: input }, { beta: 40 });
  sumk.setSigma([sumk.blockStructure.createGf(new RealMesh(-1, 1, 3, 0.1)).add(5)]);
  const { chemicalPotential, energies } = await dftBands(sumk);
  expect(chemicalPotential).toBeCloseTo(1, 9);
  expect([...energies.down[0]]).toEqual([expect.closeTo(0, 9), expect.closeTo(2, 9)]);
  expect(sumk.chemicalPotential).toBe(0);
});
