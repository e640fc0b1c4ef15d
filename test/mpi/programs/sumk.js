const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { densityOfStates, spaghettis, SumkDFT, writeDftData } = require('fockspace/dft');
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
