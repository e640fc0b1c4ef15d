const { c, cDag, greensFunctionSync, groundStateSync, n, sector, sum } = require('fockspace');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const {
  andersonModel,
  defaultBath,
  fitBath,
  fitBathSync,
  HybridBath,
  NormalBath,
  writeEdipackBath,
} = require('fockspace/impurity');
const { bathOf, oracleCases, parametersOf, readCase } = require('../support/edipack');
const { expectError } = require('../support/errors');
const { expectClose } = require('../support/matchers');

const mesh = new MatsubaraMesh(20, 64);
const semicircleOn = (axis) =>
  GreensFunction.fromFunction(axis, ({ im }) => ({
    re: 0,
    im: (im - Math.sign(im) * Math.hypot(im, 1)) / 2,
  }));
const semicircle = semicircleOn(mesh);
const lopsided = semicircle.add(GreensFunction.frequency(mesh).sub(0.7).inverse().mul(0.1));
const methods = ['levenbergMarquardt', 'quasiNewton'];

function disturbed(bath) {
  const first = bath.basis ? 1 : 0;
  return bath.withArray(bath.toArray().map((x, k) => (k < first ? x : x + 0.03 * Math.sin(5 * k + 1))));
}

/** EDIpack's own G0, at its 8 frequencies. */
function weissFieldOf({ mode, beta, expected: { g0Iw, f0Iw } }) {
  const onMesh = (values) => new GreensFunction(new MatsubaraMesh(beta, 8), values, { mirror: true });
  if (mode !== 'superc') return onMesh(g0Iw);
  return GreensFunction.fromBlocks([
    [onMesh(g0Iw), onMesh(f0Iw)],
    [0, 0],
  ]);
}

describe.each(oracleCases)('$name', (oracleCase) => {
  const known = bathOf(oracleCase);

  test.each(methods)('is recovered from its Δ by %s', (method) => {
    const fit = fitBathSync(disturbed(known), known.hybridizationOn(mesh), { method });
    expect(fit.converged).toBe(true);
    expect(fit.chi2).toBeLessThan(1e-22);
    expectClose(fit.bath.toArray(), known.toArray(), 1e-7);
  });

  test("is recovered from EDIpack's Weiss field", () => {
    const { local, pairing, chemicalPotential } = parametersOf(oracleCase);
    const options = { scheme: 'weiss', local, pairing, chemicalPotential };
    const fit = fitBathSync(disturbed(known), weissFieldOf(oracleCase), options);
    expect(fit.chi2).toBeLessThan(1e-22);
    expectClose(fit.bath.toArray(), known.toArray(), 1e-6);
  });
});

describe('χ²', () => {
  const weights = { uniform: () => 1, inverseIndex: (k) => k + 1, inverseFrequency: (k) => mesh.point(k) };
  const basis = [
    [
      [1, 0],
      [0, 1],
    ],
    [
      [0, 1],
      [1, 0],
    ],
  ];
  const start = defaultBath(2, {
    topology: 'replica',
    basis,
    coefficients: [
      [-0.5, 0.1],
      [0.6, 0.2],
    ],
  });
  const target = GreensFunction.fromBlocks([
    [semicircle, lopsided.mul(0.2)],
    [lopsided.mul(0.2), lopsided],
  ]);

  function naiveChi2(bath, { weight = 'uniform', power = 2, norm, count = mesh.count }) {
    const deviation = bath.hybridizationOn(mesh).submatrix([0, 1]).sub(target);
    let total = 0;
    for (let k = 0; k < count; k++) {
      const sizes = [0, 1, 2, 3]
        .map((e) => deviation.get(k).get(e >> 1, e & 1))
        .map(({ re, im }) => Math.hypot(re, im));
      const term = norm ? Math.hypot(...sizes) ** power / 2 : sizes.reduce((s, x) => s + x ** power, 0) / 4;
      total += term / weights[weight](k) / count;
    }
    return total;
  }

  const variants = [
    {},
    { weight: 'inverseIndex', count: 20 },
    { weight: 'inverseFrequency', power: 3 },
    { power: 1.5 },
    { norm: 'frobenius', power: 1 },
    { norm: 'frobenius', power: 4 },
  ];
  test.each(methods.flatMap((method) => variants.map((options) => ({ ...options, method }))))(
    'is minimal for %j',
    (options) => {
      const { bath, chi2, converged } = fitBathSync(start, target, options);
      expect(converged).toBe(true);
      expect(chi2 / naiveChi2(bath, options)).toBeCloseTo(1, 11);
      const array = bath.toArray();
      for (let k = 1; k < array.length; k++) {
        for (const step of [-1e-5, 1e-5]) {
          expect(naiveChi2(bath.withArray(array.with(k, array[k] + step)), options)).toBeGreaterThan(chi2);
        }
      }
    },
  );

  test('can leave out the elements that the basis lacks', () => {
    const diagonal = defaultBath(2, { topology: 'replica', basis: [basis[0]] });
    const noisy = diagonal.hybridizationOn(mesh).submatrix([0, 1]).add(basis[1]);
    expect(fitBathSync(diagonal, noisy).chi2).toBeCloseTo(0.5, 12);
    expect(fitBathSync(diagonal, noisy, { allElements: false }).chi2).toBeLessThan(1e-28);
  });
});

describe.each(['U=2.0', 'U=3.5'])('the Bethe lattice at %s', (key) => {
  test('is fitted no worse than by EDIpack', () => {
    const { beta, settings, [key]: reference } = readCase('bethe-dmft');
    const theirs = defaultBath(7).withArray(reference.expected.bathArray);
    const model = andersonModel({ interaction: { U: reference.uloc }, bath: theirs });
    const half = (...modes) => ({ operator: sum(modes.map((mode) => n(...mode))), value: 4 });
    const fix = [half(...model.impurityUp, ...model.bathUp), half(...model.impurityDn, ...model.bathDn)];
    const H = model.hamiltonian;
    const state = groundStateSync(H, { basis: sector(H, { fix }), tolerance: 1e-13 });
    const axis = new MatsubaraMesh(beta, settings.lfit);
    const poles = greensFunctionSync(H, c('up', 0), cDag('up', 0), state, {
      frequencies: [axis.frequency(0)],
    });
    const target = GreensFunction.fromPoles(axis, poles).mul(0.25);

    const { chi2 } = fitBathSync(theirs, target, { maxIterations: 0 });
    expect(chi2 / reference.expected.chi2).toBeCloseTo(1, 1);
    for (const method of methods) {
      for (const particleHole of [false, true]) {
        const fit = fitBathSync(defaultBath(7), target, { method, particleHole });
        expect(fit.chi2).toBeLessThanOrEqual(chi2);
        if (particleHole) expect(fit.bath).toEqual(fit.bath.symmetrizeParticleHole());
      }
    }
  });
});

describe('fitBath', () => {
  test('leaves the saddles on which default and uncoupled baths lie', () => {
    const known = new HybridBath({
      energies: [-1, -1, 1, 1],
      hoppings: [
        [0.5, 0, 0.4, 0],
        [0, 0.5, 0, 0.4],
      ],
    });
    const start = defaultBath(4, { topology: 'hybrid', norb: 2 });
    expect(fitBathSync(start, known.hybridizationOn(mesh)).chi2).toBeLessThan(1e-20);
    const uncoupled = new NormalBath({ energies: [-1, 0, 1], hoppings: [0, 0, 0] });
    expect(
      fitBathSync(uncoupled, semicircle).chi2 / fitBathSync(defaultBath(3), semicircle).chi2,
    ).toBeCloseTo(1, 6);
  });

  test('does not depend on the unit of energy', () => {
    const plain = fitBathSync(defaultBath(3), lopsided).bath;
    for (const unit of [1e-6, 1e6]) {
      const scaled = new GreensFunction(
        new MatsubaraMesh(mesh.beta / unit, mesh.count),
        lopsided.mul(unit).values(),
      );
      expectClose(
        fitBathSync(defaultBath(3).mul(unit), scaled)
          .bath.mul(1 / unit)
          .toArray(),
        plain.toArray(),
        1e-6,
      );
    }
  });

  test('does not take a stale quasi-Newton curvature for convergence', () => {
    const target = semicircleOn(new MatsubaraMesh(200, 1024));
    const [a, b] = methods.map((method) => fitBathSync(defaultBath(5), target, { method, power: 16 }).chi2);
    expect(b / a).toBeCloseTo(1, 6);
  });

  test('changes only the chosen spin and orbital', () => {
    const start = defaultBath(2, { nspin: 2, norb: 2 });
    const target = start.mul(0.8).hybridizationOn(mesh);
    const { energies } = fitBathSync(start, target, { spin: 1, orbital: 0 }).bath;
    expectClose(energies.flat(2), [-2, 2, -2, 2, -1.6, 1.6, -2, 2], 1e-9);
  });

  test('fits the mean of the spins with a bath that they share', () => {
    const target = GreensFunction.fromBlocks([
      [semicircle, 0],
      [0, lopsided],
    ]);
    expect(fitBathSync(defaultBath(3), target)).toEqual(
      fitBathSync(defaultBath(3), semicircle.add(lopsided).mul(0.5)),
    );
  });

  test('reports running out of iterations, and survives a tolerance below rounding', () => {
    expect(fitBathSync(defaultBath(5), lopsided, { maxIterations: 2 })).toMatchObject({
      converged: false,
      iterations: 2,
    });
    for (const method of methods) {
      expect(fitBathSync(defaultBath(3), lopsided, { tolerance: 1e-18, method }).converged).toBe(true);
    }
  });

  test('runs in the background, with progress and abort', async () => {
    const steps = [];
    const fit = await fitBath(defaultBath(3), lopsided, { onProgress: (step) => steps.push(step) });
    expect(fit).toEqual(fitBathSync(defaultBath(3), lopsided));
    expect(steps.at(-1)).toMatchObject({ stage: 'fit', iteration: fit.iterations, residual: fit.chi2 });
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort('enough') };
    await expect(fitBath(defaultBath(5), lopsided, options)).rejects.toBe('enough');
  });

  test('refuses what it cannot fit', () => {
    const invalid = (bath, target, options, message) =>
      expectError(() => fitBathSync(bath, target, options), 'INVALID_ARGUMENT', message);
    const [one, two] = [defaultBath(2), defaultBath(2, { norb: 2 })];
    const hybrid = defaultBath(2, { topology: 'hybrid', norb: 2 });
    const wide = two.hybridizationOn(mesh);
    invalid(one, [1], {}, /GreensFunction/);
    invalid(one, wide, {}, /1 or 2 rows/);
    invalid(one, one.hybridizationOn(new RealMesh(-1, 1, 5, 0.1)), {}, /Matsubara/);
    invalid(
      one,
      GreensFunction.constant(new MatsubaraMesh(1, 5, { statistics: 'boson' }), 1),
      {},
      /fermionic/,
    );
    invalid(one, semicircle, { power: 0.5 }, /power/);
    invalid(
      one,
      semicircle,
      {
        scheme: 'weiss',
        local: [
          [1, 0],
          [0, -1],
        ],
      },
      /nspin 2/,
    );
    invalid(
      two,
      wide,
      {
        scheme: 'weiss',
        local: [
          [0, 1],
          [1, 0],
        ],
      },
      /mixes orbitals/,
    );
    invalid(hybrid, wide, { orbital: 1 }, /all orbitals/);
    invalid(
      defaultBath(2, { topology: 'replica', basis: [[[1]]] }),
      semicircle,
      { particleHole: true },
      /normal or hybrid/,
    );
    expectError(() => fitBathSync(defaultBath(1).mul(1e200), semicircle), 'NOT_FINITE', /Rescale/);
    expectError(
      () => fitBathSync(one, semicircle, { memoryLimit: 10 }),
      'OUT_OF_MEMORY',
      /4 bath parameters/,
    );
  });
});

describe('complex hoppings and fresh starts', () => {
  const components = {
    energies: [-0.8, 0.1, 0.9],
    hoppings: [
      [0.5, 0.3, 0.4],
      [0.1, -0.2, 0.3],
    ],
    imaginaryHoppings: [
      [0, 0.1, 0],
      [0.4, 0.2, -0.3],
    ],
  };
  const known = new HybridBath(components);
  const target = known.hybridizationOn(mesh);

  test('Δ_ab = Σ v_ap v*_bp / (z − e_p), and the Hamiltonian has v c† f', () => {
    const { energies, hoppings: x, imaginaryHoppings: y } = components;
    const sumOver = (term) => energies.reduce((total, e, p) => total + term(p) / (2 - e), 0);
    const { re, im } = known.hybridization(2).get(0, 1);
    expect(re).toBeCloseTo(
      sumOver((p) => x[0][p] * x[1][p] + y[0][p] * y[1][p]),
      14,
    );
    expect(im).toBeCloseTo(
      sumOver((p) => y[0][p] * x[1][p] - x[0][p] * y[1][p]),
      14,
    );
    const terms = ['up', 'dn'].flatMap((s) =>
      energies.flatMap((e, p) => {
        const hopping = sum(
          [0, 1].map((a) =>
            cDag(s, a)
              .mul(c(`B_${s}`, p))
              .mul({ re: x[a][p], im: y[a][p] }),
          ),
        );
        return [n(`B_${s}`, p).mul(e), hopping, hopping.conj()];
      }),
    );
    expect(andersonModel({ bath: known }).hamiltonian.equals(sum(terms))).toBe(true);
  });

  test.each([{}, { freshStarts: true }])('a real start finds a complex Δ, with %j', (options) => {
    const start = new HybridBath({
      ...components,
      imaginaryHoppings: [
        [0, 0, 0],
        [0, 0, 0],
      ],
    });
    expect(fitBathSync(start, target, options).bath.hybridizationOn(mesh).distance(target)).toBeLessThan(
      1e-7,
    );
  });

  test.each([{}, { particleHole: true }])('fresh starts leave a start that is stuck, with %j', (options) => {
    const wanted = new NormalBath({ energies: [-1, 0, 1], hoppings: [0.3, 0.2, 0.3] }).hybridizationOn(mesh);
    const stuck = new NormalBath({ energies: [1e9, 1e9, 1e9], hoppings: [1e-9, 1e-9, 1e-9] });
    expect(fitBathSync(stuck, wanted, options).chi2).toBeGreaterThan(1e-6);
    expect(fitBathSync(stuck, wanted, { ...options, freshStarts: true }).chi2).toBeLessThan(1e-16);
  });

  test('fresh starts keep a minimum that is as good as theirs', () => {
    const { bath } = fitBathSync(defaultBath(3), lopsided);
    expect(fitBathSync(bath, lopsided, { freshStarts: true })).toEqual(fitBathSync(bath, lopsided));
  });

  test('are refused where they do not apply', async () => {
    const { energies, hoppings, imaginaryHoppings } = components;
    const needsHybrid = ['INVALID_ARGUMENT', /need a hybrid bath/];
    expectError(() => new NormalBath({ energies: hoppings, hoppings, imaginaryHoppings }), ...needsHybrid);
    expectError(() => new HybridBath({ ...components, pairings: energies }), ...needsHybrid);
    expectError(
      () => known.add(new HybridBath({ energies, hoppings })),
      'INVALID_ARGUMENT',
      /complex hybrid/,
    );
    expectError(
      () => fitBathSync(known, target, { freshStarts: true, scheme: 'weiss' }),
      'INVALID_ARGUMENT',
      /freshStarts/,
    );
    await expect(writeEdipackBath('nowhere', known)).rejects.toThrow(/real hoppings only/);
  });
});
