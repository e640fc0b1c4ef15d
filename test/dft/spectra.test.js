const { NdArray } = require('fockspace/archive');
const { densityOfStates, partialCharges, spaghettis, SumkDFT } = require('fockspace/dft');
const { MatsubaraMesh, RealMesh } = require('fockspace/greens');
const {
  difference,
  packed,
  randomMatrices,
  randomModel,
  range,
  sandwich,
  sum,
  unit,
  wannierData,
} = require('../support/dft-models');
const { failure } = require('../support/matchers');

const [beta, mu] = [5, 0.2];
const mesh = new RealMesh(-2, 2, 13, 0.1);
const spectral = (g) => g.sub(g.adjoint()).mul({ re: 0, im: 0.5 / Math.PI });

describe.each([
  ['polarized bands', { SP: 1, hField: 0.1 }],
  ['spin-orbit coupling', { SP: 1, SO: 1 }],
])('spectra with %s', (_, options) => {
  const model = randomModel(options);
  const { input } = model.data;
  const { general, hermitian, unitary } = randomMatrices(2);
  const [dims, radialCounts] = [
    [2, 3, 2],
    [2, 1, 2],
  ];
  const radial = range(3).map((k) =>
    model.spins.map((spin) =>
      dims.map((dim) => range(2).map(() => general(dim, model.projector(k, spin, 0).cols))),
    ),
  );
  const nParproj = new NdArray([3], { type: 'integer', data: Float64Array.from(radialCounts) });
  const projMatAll = packed([3, model.spins.length, 3, 2, 3, input.hopping.shape[3]], radial);
  const parproj = {
    nParproj,
    projMatAll,
    densMatBelow: model.spins.map(() => dims.map((dim) => hermitian(dim))),
    rotMatAll: dims.map(unitary),
    rotMatAllTimeInv: [0, 0, 0],
  };
  const { nK, nOrbitals, hopping, projMat } = input;
  const inSphere = (k, s, shell, x) =>
    sandwich(
      parproj.rotMatAll[shell].adjoint(),
      sum(range(radialCounts[shell]).map((r) => sandwich(radial[k][s][shell][r], x))),
    );
  const overZone = (term) => sum(model.weights.map((w, k) => term(k).mul(w)));
  function prepared(on) {
    const data = { input, parproj, bands: { nK, nOrbitals, hopping, projMat, nParproj, projMatAll } };
    const sumk = new SumkDFT(data, { beta, hField: options.hField });
    sumk.setSigma(model.sigma(on));
    sumk.setDc(model.dc);
    sumk.setMu(mu);
    return sumk;
  }

  test('the DOS and A(k, ω) are those of dense inversion', async () => {
    const sumk = prepared(mesh);
    const [wannier, wien2k, path, wannierPath] = await Promise.all([
      densityOfStates(sumk, { projection: 'wannier' }),
      densityOfStates(sumk, { projection: 'wien2k' }),
      spaghettis(sumk, { projection: 'wien2k' }),
      spaghettis(sumk, { projection: 'wannier' }),
    ]);
    model.spins.forEach((spin, s) => {
      const A = range(3).map((k) => spectral(model.greens(k, spin, mesh.frequency(9), mu)));
      expect(wannier.total[spin][9]).toBeCloseTo(overZone((k) => unit(1, A[k].trace().re)).trace().re, 12);
      A.forEach((a, k) => expect(path.total[spin][k][9]).toBeCloseTo(a.trace().re, 12));
      for (const shell of range(3)) {
        const local = model.local(shell, spin, (k) => A[k]);
        expect(difference(wannier.shells[shell][spin].matrix.get(9), local)).toBeLessThan(1e-12);
        expect(wannier.shells[shell][spin].total[9]).toBeCloseTo(local.trace().re, 12);
        expect(wien2k.shells[shell][spin].orbitals[1][9]).toBeCloseTo(
          overZone((k) => inSphere(k, s, shell, A[k])).get(1, 1).re,
          11,
        );
        expect(path.shells[shell][spin][1][2][9]).toBeCloseTo(inSphere(2, s, shell, A[2]).get(1, 1).re, 11);
        const mean = model.weights.reduce(
          (total, w, k) => total + w * wannierPath.shells[shell][spin][0][k][9],
          0,
        );
        expect(mean).toBeCloseTo(local.get(0, 0).re, 12);
      }
    });
  });

  test('partial charges add the states below the window', async () => {
    const charges = await partialCharges(prepared(new MatsubaraMesh(beta, 50)));
    model.spins.forEach((spin, s) => {
      for (const shell of range(3)) {
        const within = overZone((k) => inSphere(k, s, shell, model.occupations(k, spin, beta, mu)));
        expect(difference(charges[shell][spin], within.add(parproj.densMatBelow[s][shell]))).toBeLessThan(
          1e-9,
        );
      }
    });
  });
});

describe('spectra without Σ', () => {
  const energies = range(70).map((k) => Math.cos(k / 10));
  const { input } = wannierData(energies.map((e) => [[e]]));
  const { nK, nOrbitals, hopping, projMat } = input;
  const sumk = new SumkDFT({ input, bands: { nK, nOrbitals, hopping, projMat } });

  test('are Lorentzians, also on a path that is taken in pieces', async () => {
    const { total, mesh: used } = await spaghettis(sumk, {
      mesh: new RealMesh(-1, 1, 20001, 0),
      broadening: 0.05,
      mu,
    });
    expect(used.broadening).toBe(0.05);
    energies.forEach((e, k) =>
      expect(total.down[k][10000]).toBeCloseTo(0.05 / Math.PI / ((e - mu) ** 2 + 0.0025), 12),
    );
  });

  test.each([
    [() => densityOfStates(sumk), /RealMesh/],
    [() => densityOfStates(sumk, { mesh, broadening: 0 }), /broadening above 0/],
    [() => densityOfStates(sumk, { mesh, projection: 'wien2k' }), /case.parproj/],
    [() => densityOfStates({}), /SumkDFT/],
    [() => spaghettis(new SumkDFT({ input }), { mesh }), /dft_bands_input/],
  ])('say what they lack, %#', (call, message) =>
    expect(call()).rejects.toThrow(failure('INVALID_ARGUMENT', message)),
  );
});
