const { readArchive } = require('fockspace/archive');
const { SumkDFT, transport } = require('fockspace/dft');
const { corpusFile, describeCorpus, expectSameTree } = require('./support');

jest.setTimeout(60_000);

describeCorpus('transport-srvo3', () => {
  test('gives the Seebeck coefficient, kappa and the optical conductivity', async () => {
    const sumk = await SumkDFT.open(corpusFile('sumk-srvo3', 'SrVO3.ref.h5'), {
      beta: 40,
      useDftBlocks: true,
    });
    const saved = await readArchive(corpusFile('spectral-srvo3', 'SrVO3_Sigma.h5'), {
      path: 'dmft_transp_input',
    });
    sumk.setSigma([saved.Sigma_w]);
    sumk.setMu(saved.chemical_potential);
    sumk.setDc(saved.dc_imp);
    const result = await transport(sumk, {
      energyWindow: [-0.3, 0.3],
      photonEnergies: [0, 0.02],
      broadening: 0,
    });
    const { seebeck, kappa, opticalConductivity } = result;
    expectSameTree(
      { seebeck: { xx: seebeck.xx }, kappa: { xx: kappa.xx }, optic_cond: { xx: opticalConductivity.xx } },
      await readArchive(corpusFile('transport-srvo3', 'srvo3_transp.ref.h5'), { path: 'transp_output' }),
    );
  });
});
