const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { NdArray } = require('fockspace/archive');
const {
  densityOfStates,
  solveDftDmft,
  spaghettis,
  SumkDFT,
  transport,
  writeDftData,
} = require('fockspace/dft');
const { MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { world } = require('fockspace/mpi');
const { difference, randomModel, range, wannierData } = require('../../support/dft-models');
const { assertClose, runChecks } = require('./checks');

const comm = world();
const beta = 5;
const { input } = wannierData(range(70).map((k) => [[Math.cos(k / 10)]]));

runChecks({
  async 'sums over three k-points match the serial ones'() {
    for (const options of [{}, { SP: 1, SO: 1 }]) {
      const model = randomModel(options);
      const resultsOf = async (sumk) => {
        sumk.setSigma(model.sigma(new MatsubaraMesh(beta, 43)));
        sumk.setDc(model.dc);
        return [
          await sumk.calcMu({ precision: 1e-12 }),
          await sumk.extractGLoc({ space: 'sumk' }),
          await sumk.densityMatrix({ space: 'sumk' }),
        ];
      };
      const [mu, local, density] = await resultsOf(new SumkDFT(model.data, { beta, comm }));
      const serial = await resultsOf(new SumkDFT(model.data, { beta }));
      assertClose(mu, serial[0]);
      assert.equal(new Set(comm.allGather(mu)).size, 1);
      for (const spin of model.spins) {
        local.forEach((g, shell) => assertClose(g.block(spin), serial[1][shell].block(spin)));
        density.forEach((n, shell) => assertClose(difference(n[spin], serial[2][shell][spin]), 0));
      }
    }
  },

  async 'spectra match the serial ones'() {
    const data = { input, bands: input };
    const [spread, serial] = [new SumkDFT(data, { comm }), new SumkDFT(data)];
    const options = { mesh: new RealMesh(-2, 2, 21, 0.05) };
    const dos = async (sumk) => (await densityOfStates(sumk, options)).total.up;
    assertClose(await dos(spread), await dos(serial));
    const bands = async (sumk) => (await spaghettis(sumk, options)).total.up.flatMap((row) => [...row]);
    assertClose(await bands(spread), await bands(serial));
  },

  async 'transport matches the serial one, with comm given to the call'() {
    const array = (shape, type, at) => {
      const length = shape.reduce((a, b) => a * b, type === 'complex' ? 2 : 1);
      return new NdArray(shape, { type, data: Float64Array.from(range(length), at) });
    };
    const bandWindow = [array([70, 2], 'integer', () => 1)];
    const cell = {
      latticeType: 'P',
      latticeConstants: array([3], 'real', () => 5),
      latticeAngles: array([3], 'real', () => Math.PI / 2),
    };
    const velocities = range(70).map((k) =>
      array([1, 1, 3], 'complex', (i) => (i % 2 ? 0 : Math.sin(k / 10 + i))),
    );
    const sumk = new SumkDFT(
      {
        input,
        misc: { bandWindow, ...cell, rotSymmetries: [Matrix.identity(3)] },
        transport: { bandWindowOptics: bandWindow, velocitiesK: [velocities] },
      },
      { beta },
    );
    const options = { mesh: new RealMesh(-6, 6, 601, 0.1) };
    const [spread, serial] = [await transport(sumk, { ...options, comm }), await transport(sumk, options)];
    assert.ok(serial.conductivity.xx > 0);
    assertClose(spread.conductivity.xx / serial.conductivity.xx, 1);
  },

  async 'the DFT+DMFT loop matches the serial one, and only rank 0 writes its archive'() {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-'));
    const archive = path.join(folder, 'loop.h5');
    const solve = (more) =>
      solveDftDmft(new SumkDFT({ input }, { mesh: new MatsubaraMesh(10, 100) }), {
        interaction: { U: 1 },
        tolerance: 1e-2,
        ...more,
      });
    const [spread, serial] = [await solve({ comm, archive }), await solve()];
    assertClose(spread.residuals, serial.residuals);
    assert.deepEqual(fs.readdirSync(folder), comm.rank === 0 ? ['loop.h5'] : []);
    fs.rmSync(folder, { recursive: true });
  },

  async 'only rank 0 saves, and different chemical potentials are refused'() {
    const folder = await comm.onRoot(() => fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-')));
    const file = path.join(folder, 'chain.h5');
    await comm.onRoot(() => writeDftData(file, { input }));
    const sumk = await SumkDFT.open(file, { comm });
    sumk.setMu(0.5 + comm.rank);
    await sumk.save(['chemicalPotential']);
    assert.deepEqual(await sumk.load(['chemicalPotential']), [0.5]);
    if (comm.size > 1) await assert.rejects(sumk.totalDensity(), { code: 'RANK_MISMATCH' });
    await comm.onRoot(() => fs.rmSync(folder, { recursive: true }));
  },
});
