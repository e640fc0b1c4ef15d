const fc = require('fast-check');
const { eighSync, Matrix, Poles } = require('fockspace');
const {
  BlockGreensFunction,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  maxEnt,
  pade,
  RealMesh,
} = require('fockspace/greens');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');
const { i, levels } = require('./closed-forms');
const { gaussians, MESH, METAL, ofBands, spectralError, withNoise } = require('./spectra');

const REAL = new RealMesh(-6, 6, 241, 0.05);
const ZERO = 120;
const quietly = (...args) => expectNoWarning(() => maxEnt(...args));
const weightBetween = (g, from, to) =>
  g
    .spectralFunction()
    .reduce((sum, a, k) => sum + (g.mesh.point(k) >= from && g.mesh.point(k) < to ? a : 0), 0) *
  (g.mesh.point(1) - g.mesh.point(0));
const lowestLevel = (g) =>
  Math.min(
    ...Array.from(g.mesh.points(), (_, k) => {
      const spectrum = g.get(k).sub(g.get(k).adjoint()).mul(i(1));
      return eighSync(spectrum, { vectors: false }).eigenvalues[0];
    }),
  );
// Two bands whose orbitals are complex and do not commute.
const MIXED = [
  [
    [
      [0.5, i(0.3, 0.2)],
      [i(-0.3, 0.2), 0.5],
    ],
    -1,
    1,
  ],
  [
    [
      [0.7, -0.2],
      [-0.2, 0.2],
    ],
    1.2,
    1.5,
  ],
];

describe('maxEnt', () => {
  test('finds the peak and the Hubbard bands of a metal, and does better with better data', async () => {
    const exact = ofBands(REAL, METAL);
    const errorsOfSpectrum = [];
    for (const size of [1e-2, 1e-3]) {
      const { noisy } = withNoise(ofBands(MESH, METAL), () => size);
      const { continued, fits } = await quietly(noisy, size, REAL, { moments: [0, 1] });
      expect(Math.abs(fits[0].chiSquared - 1)).toBeLessThan(0.4);
      expect(continued.get(ZERO).get(0, 0).im / exact.get(ZERO).get(0, 0).im).toBeCloseTo(1, 0.8);
      for (const [from, to] of [
        [-6, -0.7],
        [-0.7, 0.8],
        [0.8, 6],
      ])
        expect(Math.abs(weightBetween(continued, from, to) - weightBetween(exact, from, to))).toBeLessThan(
          0.03,
        );
      errorsOfSpectrum.push(spectralError(continued, exact));
    }
    expect(errorsOfSpectrum[1]).toBeLessThan(Math.min(0.25, errorsOfSpectrum[0]));
  });

  test('does not ring at ω = 0, and does not blur a pole there', async () => {
    const centre = new RealMesh(-0.2, 0.2, 21, 0.02);
    for (const seed of [1, 2, 3]) {
      const { noisy } = withNoise(ofBands(MESH, METAL), () => 1e-3, seed);
      const { continued } = await quietly(noisy, 1e-3, centre);
      expect(spectralError(continued, ofBands(centre, METAL))).toBeLessThan(0.06);
    }
    const mott = new Poles([-3, 0, 3], [0.5, 3, 0.5]);
    const { noisy } = withNoise(GreensFunction.fromPoles(MESH, mott), () => 1e-2);
    const { continued, fits } = await quietly(noisy, 1e-2, centre);
    expect(fits[0].blur).toBe(0);
    expect(spectralError(continued, GreensFunction.fromPoles(centre, mott))).toBeLessThan(0.05);
  });

  test('keeps the gap of an insulator empty', async () => {
    const { noisy, errors } = withNoise(
      ofBands(MESH, [
        [0.5, -2, 1],
        [0.5, 2, 1],
      ]),
      () => 1e-4,
    );
    const { continued } = await quietly(noisy, errors, new RealMesh(-6, 6, 241, 0));
    expect(weightBetween(continued, -0.7, 0.7)).toBeLessThan(1e-3);
    expect(weightBetween(continued, -6, 0)).toBeCloseTo(0.5, 2);
  });

  test('finds the constant and the slope of a Σ whose noise grows with ω, on a mesh narrower than its spectrum', async () => {
    const bands = [
      [2, -2, 1.5],
      [4, 3, 2],
    ];
    const { noisy, errors } = withNoise(ofBands(MESH, bands).add(2.5), (w) => 1e-3 * (1 + w * w));
    const narrow = new RealMesh(-0.2, 0.2, 5, 0);
    const { continued } = await quietly(noisy, errors, narrow);
    expect(continued.distance(ofBands(narrow, bands).add(2.5))).toBeLessThan(0.01);
  });

  test('does not fit noise that all frequencies share', async () => {
    const gauss = gaussians(5);
    const energies = [-5, -3, -2, -1, -0.5, -0.1, 0.1, 0.5, 1, 2, 3, 5];
    const sizes = energies.map((e) => 1e-3 * (0.1 + Math.abs(e)));
    const noise = GreensFunction.fromPoles(
      MESH,
      new Poles(
        energies,
        sizes.map((size) => size * gauss()),
      ),
    );
    const errors = GreensFunction.fromFunction(MESH, ({ im: w }) => {
      const spread = (part) => Math.hypot(...energies.map((e, k) => (sizes[k] * part(e)) / (e * e + w * w)));
      return { re: spread((e) => e), im: spread(() => w) };
    });
    const { continued } = await quietly(ofBands(MESH, METAL).add(noise), errors, REAL);
    expect(spectralError(continued, ofBands(REAL, METAL))).toBeLessThan(0.35);
  });

  test('continues a complex matrix to a positive one, in any basis', async () => {
    const { noisy, errors } = withNoise(ofBands(MESH, MIXED), () => 1e-4);
    const { continued, fits } = await quietly(noisy, errors, REAL);
    expect(fits.map(({ rows }) => rows)).toEqual([[0, 1]]);
    expect(spectralError(continued, ofBands(REAL, MIXED))).toBeLessThan(0.15);
    expect(lowestLevel(continued)).toBeGreaterThan(0);

    const turn = new Matrix([
      [0.6, i(0.8)],
      [i(0.8), 0.6],
    ]);
    const turned = await quietly(noisy.transform(turn), errors, REAL);
    expect(spectralError(turned.continued, continued.transform(turn))).toBeLessThan(0.05);
  });

  test('fits uncoupled rows and blocks apart, and leaves a constant as it is', async () => {
    const [metal, band] = [METAL, [[1, 0.5, 1]]].map((bands) => ofBands(MESH, bands));
    const g = new BlockGreensFunction({
      a: GreensFunction.fromBlocks([
        [metal, 0],
        [0, band],
      ]),
      b: band.mul(0).add(3),
    });
    const { continued, fits } = await quietly(g, 1e-3, REAL);
    expect(fits.map(({ block, rows }) => [block, rows])).toEqual([
      ['a', [0]],
      ['a', [1]],
      ['b', [0]],
    ]);
    expect(
      continued
        .block('a')
        .submatrix([1])
        .distance((await maxEnt(band, 1e-3, REAL)).continued),
    ).toBe(0);
    expect((await quietly(g.block('b'), 0, REAL)).continued.distance(3)).toBeLessThan(1e-12);
  });

  test('is causal and near the truth at ω = 0 for any bands, in any unit of energy', async () => {
    const number = (min, max) => fc.double({ min, max, noNaN: true });
    const bands = fc.array(fc.tuple(number(0.1, 1), number(-3, 3), number(1, 2)), {
      minLength: 1,
      maxLength: 3,
    });
    const holds = async (list, unit, seed) => {
      const scaled = list.map(([weight, centre, radius]) => [weight, centre * unit, radius * unit]);
      const { noisy, errors } = withNoise(
        ofBands(new MatsubaraMesh(40 / unit, 200), scaled),
        () => 1e-4 / unit,
        seed,
      );
      const mesh = new RealMesh(-6 * unit, 6 * unit, 13, 0.05 * unit);
      const { continued } = await quietly(noisy, errors, mesh);
      expect(lowestLevel(continued)).toBeGreaterThan(0);
      expect(
        continued
          .sub(ofBands(mesh, scaled))
          .get(6)
          .data.map((x) => Math.abs(x * unit))
          .every((x) => x < 0.03),
      ).toBe(true);
    };
    const property = fc.asyncProperty(
      bands,
      fc.constantFrom(1e-6, 1, 1e5),
      fc.integer({ min: 1, max: 999 }),
      holds,
    );
    await fc.assert(property, { seed: 3, numRuns: 8 });
  });

  test('takes an alpha and a default model, and gives the same on any number of threads', async () => {
    const { noisy } = withNoise(ofBands(MESH, [[1, 0, 1]]), () => 1e-2);
    const chosen = await quietly(noisy, 1e-2, REAL, { threads: 1 });
    expect((await maxEnt(noisy, 1e-2, REAL, { threads: 2 })).continued.distance(chosen.continued)).toBe(0);
    const again = await quietly(noisy, 1e-2, REAL, {
      alpha: chosen.fits[0].alpha,
      blur: chosen.fits[0].blur,
    });
    expect(again.continued.distance(chosen.continued)).toBeLessThan(1e-2);
    const defaultModel = (omega) => Math.sqrt(Math.max(0, 1 - omega * omega));
    const informed = await quietly(noisy, 1e-2, REAL, { defaultModel, blur: 0 });
    expect(spectralError(informed.continued, ofBands(REAL, [[1, 0, 1]]))).toBeLessThan(0.04);
  });

  test('warns of a χ² that cannot be reached, and of data that say nothing', async () => {
    const { noisy } = withNoise(ofBands(MESH, METAL), () => 1e-2);
    await expectWarning(
      () => maxEnt(noisy, 1e-3, REAL),
      'UNRESOLVED',
      /cannot fit.*χ² is \d\d.*errors are too small/,
    );
    await expectWarning(
      () => maxEnt(noisy, 1e-2, REAL, { moments: [0, 0.5] }),
      'UNRESOLVED',
      /moments are wrong/,
    );
    const acausal = ofBands(MESH, [
      [1, -1, 1],
      [-0.2, 1, 0.5],
    ]);
    await expectWarning(() => maxEnt(acausal, 1e-4, REAL), 'UNRESOLVED', /not causal/);
    await expectWarning(() => maxEnt(ofBands(MESH, METAL), 0.2, REAL), 'UNRESOLVED', /default model/);
  });

  test('refuses what it cannot continue', async () => {
    const g = ofBands(MESH, METAL);
    const refused = (message, ...args) =>
      expect(maxEnt(...args)).rejects.toEqual(failure('INVALID_ARGUMENT', message));
    await refused(/check its sign/, g.neg(), 1e-3, REAL);
    await refused(/MatsubaraMesh/, GreensFunction.constant(new ImaginaryTimeMesh(1, 9), 1), 1e-3, REAL);
    await refused(
      /use pade/,
      GreensFunction.constant(new MatsubaraMesh(1, 9, { statistics: 'boson' }), 1),
      1,
      REAL,
    );
    await refused(/RealMesh/, g, 1e-3, MESH);
    await refused(/at least 0/, g, -1, REAL);
    await refused(/different meshes/, g, GreensFunction.constant(new MatsubaraMesh(40, 9), 1), REAL);
    await refused(/moments/, g, 1e-3, REAL, { moments: [0, 1, 0] });
    await expect(maxEnt(g, 1e-3, REAL, { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
    await expect(maxEnt(g, 1e-3, REAL, { memoryLimit: 100 })).rejects.toEqual(failure('OUT_OF_MEMORY'));
  });
});

describe('pade', () => {
  test('is exact for a few poles: a complex matrix, a Σ with its constant, and bosons', async () => {
    const { poles } = levels([-1.3, 0.4, 2]);
    const bosons = new MatsubaraMesh(40, 400, { statistics: 'boson' });
    for (const [mesh, sum, constant] of [
      [MESH, poles, 0],
      [MESH, new Poles([-2, 1], [3, 1]), 4],
      [bosons, new Poles([-1, 1], [-0.5, 0.5]), 0],
    ]) {
      const continued = await expectNoWarning(() =>
        pade(GreensFunction.fromPoles(mesh, sum).add(constant), REAL),
      );
      expect(continued.distance(GreensFunction.fromPoles(REAL, sum).add(constant))).toBeLessThan(1e-6);
    }
  });

  test('finds a semicircle from exact data, and its centre from noisy ones', async () => {
    const [g, exact] = [MESH, REAL].map((mesh) => ofBands(mesh, [[1, 0, 1]]));
    const blocks = await expectNoWarning(() => pade(new BlockGreensFunction({ up: g }), REAL));
    expect(spectralError(blocks.block('up'), exact)).toBeLessThan(1e-3);
    const centre = new RealMesh(-0.2, 0.2, 9, 0);
    const { noisy, errors } = withNoise(g, () => 1e-4);
    const continued = await expectNoWarning(() => pade(noisy, centre, { errors }));
    expect(continued.distance(ofBands(centre, [[1, 0, 1]]))).toBeLessThan(0.02);
  });

  test('warns where noise spoils it', async () => {
    for (const seed of [1, 2, 3]) {
      const { noisy } = withNoise(ofBands(MESH, METAL), () => 1e-3, seed);
      const { warnings } = await withWarnings(() => pade(noisy, REAL));
      expect(warnings).toContainEqual({
        code: 'UNRESOLVED',
        message: expect.stringMatching(/changes by|not causal/),
      });
    }
  });

  test('warns of a matrix that is not causal, though its diagonal is', async () => {
    const [diagonal, off] = [1, 2].map((weight) => new Poles([0.5], [weight]));
    const g = GreensFunction.fromPoles(MESH, [
      [diagonal, off],
      [off, diagonal],
    ]);
    await expectWarning(() => pade(g, REAL), 'UNRESOLVED', /not causal.*ω = 0.5/);
  });
});
