const { inspect } = require('node:util');
const { eighSync, Matrix } = require('fockspace');
const { NdArray } = require('fockspace/archive');
const { readHk, SumkDFT, transport } = require('fockspace/dft');
const { BlockGreensFunction, GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { caseFolder } = require('../support/dft-files');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');

const save = caseFolder();
const times = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const array = (shape, values, type) =>
  new NdArray(shape, { type, data: Float64Array.from(values.flat(Infinity)) });
const parts = (matrix, i, j) => [matrix.get(i, j).re, matrix.get(i, j).im];
const expectRatio = (actual, expected, tolerance) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(tolerance);

/** H(k) with one correlated shell of all orbitals, and the velocities [k][axis] of the bands from `firstBand` on. */
async function modelOf(hamiltonians, velocities, { firstBand = 1, misc } = {}) {
  const [nK, size, bands] = [hamiltonians.length, hamiltonians[0].rows, velocities[0][0].rows];
  const elements = hamiltonians.map((H) => times(size, (i) => times(size, (j) => parts(H, i, j))));
  const text = `${nK} 1 1 1 1 2 ${size} 1 1 1 2 ${size} 0 0 1 ${size}\n${elements.flat(Infinity).join('\n')}`;
  const { input } = await readHk(`${save({ '.hk': text })}.hk`, { firstRealPartMatrix: false });
  const window = (first, count) => [
    array(
      [nK, 2],
      times(nK, () => [first, first + count - 1]),
      'integer',
    ),
  ];
  const stacked = (v) =>
    array(
      [bands, bands, 3],
      times(bands, (i) => times(bands, (j) => v.map((x) => parts(x, i, j)))),
      'complex',
    );
  const cell = {
    latticeType: 'P',
    latticeConstants: array([3], [5, 6, 7]),
    latticeAngles: array(
      [3],
      times(3, () => Math.PI / 2),
    ),
  };
  return {
    input,
    misc: { bandWindow: window(1, size), ...cell, rotSymmetries: [Matrix.identity(3)], ...misc },
    transport: { bandWindowOptics: window(firstBand, bands), velocitiesK: [velocities.map(stacked)] },
  };
}

describe('chains along x, with ε = −2 cos k and v = 2 sin k', () => {
  const [beta, eta, mu, volume] = [200, 0.05, 0.7, 210];
  const mesh = new RealMesh(-0.5, 0.5, 201, eta);
  let data, result;
  beforeAll(async () => {
    const angles = times(2500, (k) => (2 * Math.PI * k) / 2500);
    const velocities = angles.map((k) => [2 * Math.sin(k), 0, 0].map((v) => new Matrix([[v]])));
    data = await modelOf(
      angles.map((k) => new Matrix([[-2 * Math.cos(k)]])),
      velocities,
    );
    result = await transport(new SumkDFT(data, { beta }), { mesh, mu, photonEnergies: [0.101, 0, 0.3] });
  });

  // Σ_k v²/(z − ε) = F(z) = z − √(z² − 4), and a product of two G is a difference quotient of F.
  const F = (w) => {
    const [re, im] = [w * w - eta * eta - 4, 2 * w * eta];
    const [radius, angle] = [Math.hypot(re, im) ** 0.5, (Math.atan2(im, re) / 2 + Math.PI) % Math.PI];
    return { re: w - radius * Math.cos(angle), im: eta - radius * Math.sin(angle) };
  };
  const gammaAt = (w, shift) => {
    const [upper, lower] = [F(mu + w + shift), F(mu + w)];
    const mixed =
      -((upper.re - lower.re) * shift + 2 * eta * (upper.im + lower.im)) / (shift ** 2 + 4 * eta ** 2);
    // At Ω = 0 the quotient is F′ = 1 − z/(z − F).
    const [x, y] = [mu + w - lower.re, eta - lower.im];
    const same = shift > 0 ? (upper.re - lower.re) / shift : 1 - ((mu + w) * x + eta * y) / (x * x + y * y);
    return (mixed + same) / (2 * Math.PI ** 2 * volume);
  };
  const staticGamma = (w) => gammaAt(w, 0);

  test('have the distribution of the closed form', () => {
    const { frequencies, distribution, photonEnergies } = result;
    expect(Array.from(photonEnergies, (x) => Number(x.toFixed(12)))).toEqual([0.1, 0, 0.3]);
    expect([frequencies.length, distribution.xx[1][59], distribution.yy[0][80]]).toEqual([161, 0, 0]);
    for (const n of [60, 80, 100]) {
      expectRatio(distribution.xx[0][n], gammaAt(frequencies[n], 0.1), 1e-11);
      expectRatio(distribution.xx[1][n], staticGamma(frequencies[n]), 1e-11);
    }
  });

  test('conduct as Drude says, in SI units', () => {
    const [e, hbar, bohr, speed] = [1.602176634e-19, 1.054571817e-34, 5.29177211e-11, 2.18769126e6];
    // σ = 2e² τ Σ_k v² δ(μ − ε)/V with τ = ħ/2η, up to terms in (η/bandwidth)² and (Ω/bandwidth)².
    const drude =
      (2 * e * e * (hbar / (2 * eta * e)) * speed ** 2 * Math.sqrt(4 - mu * mu)) /
      (Math.PI * e * volume * bohr ** 3);
    expectRatio(1e6 * result.conductivity.xx, drude, 1e-3);
    expectRatio(1e6 * result.opticalConductivity.xx[0], drude / (1 + (0.1 / (2 * eta)) ** 2), 3e-3);
    expect(result.opticalConductivity.xx[1]).toBe(result.conductivity.xx);
  });

  test("obey Mott's formula and that of Wiedemann and Franz", () => {
    const slope = Math.log(staticGamma(1e-3) / staticGamma(-1e-3)) / 2e-3;
    expectRatio(result.seebeck.xx, (-86.173 * (Math.PI ** 2 / 3) * slope) / beta, 1e-3);
    expectRatio(result.kappa.xx / (1e6 * result.conductivity.xx * (11604.518 / beta)), 2.443e-8, 2e-3);
    expect([result.seebeck.yy, result.kappa.zz, result.conductivity.xy].map(Math.abs)).toEqual([0, 0, 0]);
    expect(inspect(result).split('\n')).toHaveLength(4);
  });

  test.each([
    [{ mesh: new RealMesh(-1, 1, 101, eta) }, /too coarse/],
    [{ mesh: new RealMesh(-1, 1, 401, 0) }, /broadening above 0/],
    [{ mesh: new MatsubaraMesh(beta, 10) }, /no spectrum/],
    [{ mesh, photonEnergies: [0.45] }, /from -0.55 to 0.55, beyond/],
    [{ mesh, photonEnergies: [1e300] }, /beyond/],
    [{ mesh, photonEnergies: [-0.1] }, /not negative/],
    [{ mesh, photonEnergies: 0.1 }, /an array/],
    [{ mesh, energyWindow: [0.2, 0.1] }, /min < 0 < max/],
  ])('refuse the options %#', async (options, message) => {
    await expect(transport(new SumkDFT(data, { beta }), options)).rejects.toEqual(
      failure('INVALID_ARGUMENT', message),
    );
  });

  test('warn of a window, a mesh or k-points that do not resolve the sum', async () => {
    const run = (options) => () => transport(new SumkDFT(data, { beta }), { mesh, mu, ...options });
    await expectNoWarning(run({}));
    await expectWarning(run({ energyWindow: [-0.02, 0.1] }), 'UNRESOLVED', /cuts off the Fermi function/);
    await expectWarning(run({ broadening: 0.002 }), 'UNRESOLVED', /step 0.0050 .* 0.0020/);
    // The levels lie 0.0047 apart.
    const fine = (broadening) => ({ mesh: new RealMesh(-0.1, 0.1, 401, broadening) });
    await expectWarning(run(fine(0.002)), 'UNRESOLVED', /2500 k-points/);
    await expectNoWarning(run(fine(0.005)));
  });

  test('say which file is missing, and stop when aborted', async () => {
    const bare = new SumkDFT({ input: data.input }, { beta });
    await expect(transport(bare, { mesh })).rejects.toEqual(failure('INVALID_ARGUMENT', /case.pmat/));
    const controller = new AbortController();
    const options = { mesh, signal: controller.signal, onProgress: () => controller.abort('enough') };
    await expect(transport(new SumkDFT(data, { beta }), options)).rejects.toBe('enough');
  });
});

describe('three complex bands, of which the optics has the last two', () => {
  const hermitian = (n, seed) => {
    const half = new Matrix(
      times(n, (i) =>
        times(n, (j) => ({ re: Math.sin(seed + 7 * i * i + 3 * j), im: Math.cos(seed * j + i) })),
      ),
    );
    return half.add(half.adjoint()).mul(0.2);
  };
  const H = times(3, (k) => hermitian(3, k + 1));
  const v = times(3, (k) => times(3, (axis) => hermitian(4, 5 + 3 * k + axis)));
  const mesh = new RealMesh(-3, 3, 301, 0.02);
  const [beta, mu] = [10, 0.1];
  // Σ = S + (0.1 ω − iγ) 1, so that A follows from the eigenvectors of H + S.
  const spins = { up: { S: hermitian(3, 20), rate: 0.1 }, down: { S: hermitian(3, 30), rate: 0.3 } };
  const spectral = (k, { S, rate }, w) => {
    const { eigenvalues, eigenvectors } = eighSync(H[k].add(S));
    const width = rate + mesh.broadening;
    const peaks = times(3, (i) =>
      times(3, (j) => (i === j ? width / Math.PI / ((0.9 * w + mu - eigenvalues[i]) ** 2 + width ** 2) : 0)),
    );
    const U = new Matrix(new Matrix(eigenvectors).transpose().toArray().slice(1));
    return U.mul(peaks).mul(U.adjoint());
  };
  const run = async (misc, options) => {
    const sumk = new SumkDFT(await modelOf(H, v, { firstBand: 2, misc }), { beta });
    const sigmaOf = ({ S, rate }) =>
      GreensFunction.fromFunction(mesh, ({ re }) =>
        S.add(Matrix.identity(3).mul({ re: 0.1 * re, im: -rate })),
      );
    sumk.setSigma([new BlockGreensFunction({ up: sigmaOf(spins.up), down: sigmaOf(spins.down) })]);
    const all = { mu, photonEnergies: [0, ...times(10, (n) => 0.06 * (n + 1))], ...options };
    // Three k-points resolve nothing, and may say so.
    return (await withWarnings(() => transport(sumk, all))).result;
  };

  test('agree with dense matrices, in a rhombohedral cell with an oblique threefold axis', async () => {
    const axes = new Matrix(
      eighSync([
        [1, 2, 3],
        [2, 0, 1],
        [3, 1, 5],
      ]).eigenvectors,
    );
    const rotSymmetries = times(3, (n) => {
      const [cos, sin] = [Math.cos, Math.sin].map((f) => f((2 * Math.PI * n) / 3));
      return axes
        .mul([
          [cos, -sin, 0],
          [sin, cos, 0],
          [0, 0, 1],
        ])
        .mul(axes.transpose());
    });
    const misc = {
      latticeType: 'R',
      latticeAngles: array(
        [3],
        [3, 3, 4].map((n) => (n * Math.PI) / 6),
      ),
      rotSymmetries,
    };
    const volume = (210 * Math.sqrt(0.75)) / 3;
    const result = await run(misc);
    const rotated = (k, R, a) =>
      new Matrix(
        times(2, (i) =>
          times(2, (j) =>
            v[k]
              .map((x, c) => new Matrix([[x.get(i, j)]]).mul(R.get(a, c)))
              .reduce((p, q) => p.add(q))
              .get(0, 0),
          ),
        ),
      );
    for (const [direction, t, n] of [
      ['xx', 0, 130],
      ['xy', 3, 125],
      ['zz', 10, 0],
      ['yx', 9, 140],
    ]) {
      const [a, b] = [...direction].map((axis) => 'xyz'.indexOf(axis));
      const [w, shift] = [result.frequencies[n], result.photonEnergies[t]];
      const trace = (k, spin, R) =>
        rotated(k, R, a)
          .mul(spectral(k, spin, w + shift))
          .mul(rotated(k, R, b))
          .mul(spectral(k, spin, w))
          .trace().re;
      const terms = Object.values(spins).flatMap((spin) =>
        rotSymmetries.flatMap((R) => times(3, (k) => trace(k, spin, R))),
      );
      expectRatio(result.distribution[direction][t][n], sum(terms) / terms.length / volume, 1e-10);
    }
    expect(await run(misc, { threads: 1 })).toEqual(result);
  });

  test('without symmetry have tensors with σ S = −A₁', async () => {
    const { coefficients, seebeck } = await run();
    for (const [a, b] of ['xx', 'xz', 'zy']) {
      const product = sum([...'xyz'].map((c) => coefficients[a + c][0] * seebeck[c + b]));
      expectRatio(product, -86.17 * coefficients[a + b][1], 1e-10);
    }
  });
});
