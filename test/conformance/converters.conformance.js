const fs = require('node:fs');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { checkDftData, readDftData, readHk, readWannier90, readWien2k } = require('fockspace/dft');
const { corpusFile, describeCorpus, expectSameTree, temporaryFolder } = require('./support');

jest.setTimeout(60_000);

const reference = (...parts) => readDftData(corpusFile(...parts));
const matrixAt = ({ hopping }, k) => new Matrix(hopping.toArray()[k][0]);

describeCorpus('wien2k-srvo3', () => {
  let data;
  beforeAll(async () => (data = await readWien2k(corpusFile('wien2k-srvo3', 'SrVO3'))));

  test('gives the five groups of the archive', async () => {
    checkDftData(data);
    expectSameTree(
      { ...data, transport: undefined },
      await reference('wien2k-srvo3', 'wien2k_convert.ref.h5'),
    );
  });

  test('gives the windows and velocities of the optics', async () => {
    expectSameTree(data.transport, (await reference('sumk-srvo3', 'SrVO3.ref.h5')).transport);
  });
});

describeCorpus('wien2k-soc-sriro3: text files', () => {
  test('give the projectors and their symmetries', async () => {
    const data = await readWien2k(corpusFile('wien2k-soc-sriro3', 'derived', 'SrIrO3'));
    const { input, symmCorr } = await reference('wien2k-soc-sriro3', 'SrIrO3_rot.h5');
    checkDftData(data);
    expectSameTree(data, { input: { dftCode: 'wien2k', ...input }, symmCorr });
  });
});

describeCorpus('spectral-srvo3: outband', () => {
  test('gives the bands along the path', async () => {
    // The corpus has no text of this case. The path needs only its shells and its energy unit: the rest is filler.
    const { input, bands } = await reference('spectral-srvo3', 'SrVO3_spectral.h5');
    const shells = input.shells.map(({ atom, sort, l, dim }) => `${atom} ${sort} ${l} ${dim}`);
    const header = [input.energyUnit, '1 0 0 0 1', shells.length, ...shells, '1 2 2 2 3 0 2'].join('\n');
    const stem = path.join(temporaryFolder(), 'SrVO3');
    fs.writeFileSync(`${stem}.ctqmcout`, `${header}\n${'1 '.repeat(18 + 2 + 50 + 1 + 6 + 2)}`);
    fs.writeFileSync(`${stem}.symqmc`, `1 2 1 2 ${'1 '.repeat(2 * 18)}`);
    fs.copyFileSync(corpusFile('spectral-srvo3', 'derived', 'SrVO3.outband'), `${stem}.outband`);
    expectSameTree((await readWien2k(stem)).bands, bands);
  });
});

describeCorpus('hk-t2g', () => {
  test('gives the archive', async () => {
    const data = await readHk(corpusFile('hk-t2g', 'hk_convert_hamiltonian.hk'));
    expectSameTree(data, await reference('hk-t2g', 'hk_convert.ref.h5'));
  });
});

describeCorpus('w90-srvo3', () => {
  test('has no rotation, and the published levels', async () => {
    const { input } = await readWannier90(corpusFile('w90-srvo3', 'svo'));
    expectSameTree(input.rotMat, [Matrix.identity(3)]);
    expect([input.nK, input.kpts.toArray()[1]]).toEqual([125, [0, 0, 0.2]]);
    const diagonal = (k) => Float64Array.from([0, 1, 2], (i) => matrixAt(input, k).get(i, i).re);
    expectSameTree(diagonal(0), Float64Array.of(11.449419, 11.449419, 11.449419), { arrays: 1e-9 });
    expectSameTree(diagonal(1), Float64Array.of(11.488495391, 12.250048503, 12.250048503), { arrays: 1e-9 });
  });
});

describeCorpus('w90-lavo3-pnma', () => {
  const read = (seed, options) =>
    readWannier90(corpusFile('w90-lavo3-pnma', seed), { rotMatType: 'wannier', ...options });
  const archive = () => reference('w90-lavo3-pnma', 'LaVO3-Pnma_wannier.ref.h5');

  test("gives the archive with LAPACK's phases", async () => {
    expectSameTree(await read('LaVO3-Pnma', { alignPhases: false }), await archive());
  });

  test('by default differs from it only in the signs of eigenvectors, and makes the four sites alike', async () => {
    const [{ input }, { input: expected }] = [await read('LaVO3-Pnma'), await archive()];
    expectSameTree({ ...input, rotMat: undefined }, { ...expected, rotMat: undefined });
    const moment = ({ rotMat }, c, power) => {
      const P = rotMat[c].adjoint().mul(input.projMat.toArray()[0][0][c]);
      const terms = input.bzWeights.toArray().map((weight, k) => {
        const H = matrixAt(input, k).sub(Matrix.identity(12).mul(15.5));
        return Array(power)
          .fill(H)
          .reduce((product, factor) => product.mul(factor), P)
          .mul(P.adjoint())
          .mul(weight);
      });
      return terms.reduce((sum, term) => sum.add(term));
    };
    for (const c of [1, 2, 3]) {
      expectSameTree(moment(input, c, 1), moment(expected, c, 1));
      for (const power of [1, 2, 3, 4]) expectSameTree(moment(input, c, power), moment(input, 0, power));
    }
  });

  test('subtracts the Fermi energy', async () => {
    const [plain, shifted] = [await read('LaVO3-Pnma'), await read('LaVO3-Pnma_ef')];
    expect(shifted.misc.dftFermiEnergy).toBe(10.3);
    for (let k = 0; k < 18; k++) {
      const expected = matrixAt(plain.input, k).sub(Matrix.identity(12).mul(10.3));
      expectSameTree(matrixAt(shifted.input, k), expected, { arrays: 1e-12 });
    }
  });
});
