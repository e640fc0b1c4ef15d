// Narrow pulses, magnified rounding, and options that do nothing.
const fc = require('fast-check');
const fockspace = require('fockspace');
const { expectClose } = require('../support/matchers');
const { inner, randomVector } = require('../support/reference');
const { heisenbergRing } = require('../support/systems');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { constant, evolveSync, Sx, Sz, trajectory, trajectorySync } = fockspace;
const { abs, cos, exp, PI } = Math; // a global is slow to reach under jest
const up = Float64Array.of(0, 1);

describe('a pulse of 1e-4 of the way', () => {
  // Each has the area 1 and lies within |x| < 1/2.
  const shapes = {
    smooth: (x) => (abs(x) < 0.5 ? 2 * cos(PI * x) ** 2 : 0),
    square: (x) => (abs(x) < 0.5 ? 1 : 0),
    gaussian: (x) => (12 / PI ** 0.5) * exp(-((12 * x) ** 2)),
  };

  test.each(Object.keys(shapes))('is found anywhere, on a background, in either direction: %s', (shape) => {
    const place = fc.integer({ min: 51, max: 999949 }).map((k) => k / 1000);
    const [area, background] = [fc.constantFrom(Math.PI, 1e-5), fc.constantFrom(0, 0.3)];
    fc.assert(
      fc.property(place, area, background, fc.boolean(), (centre, area, background, isBackwards) => {
        const coupling = (t) => background * cos(t / 30) + 10 * area * shapes[shape](10 * (t - centre));
        const [startTime, end] = isBackwards ? [1000, 0] : [0, 1000];
        const drives = [
          { operator: Sz(0), coupling: () => 0 },
          { operator: Sx(0), coupling },
        ];
        const angle = (isBackwards ? -1 : 1) * (area + 30 * background * Math.sin(1000 / 30));
        const exact = [0, -Math.sin(angle / 2), Math.cos(angle / 2), 0];
        expectClose(evolveSync(constant(0), up, end, { drives, startTime }).data, exact, 1e-10);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test('is looked for in pieces, between which the event loop turns', async () => {
    let [calls, longestRun] = [0, 0];
    const coupling = (t) => {
      if (calls++ === 0) queueMicrotask(() => (calls = 0));
      longestRun = Math.max(longestRun, calls);
      return Math.PI * shapes.smooth(t - 417.5);
    };
    const drives = [{ operator: Sx(0), coupling }];
    const [, end] = await trajectory(Sz(0).mul(1e-12), up, [0, 1000], { drives, observables: [Sz(0)] });
    expect(end.averages[0].re).toBeCloseTo(-0.5, 9);
    expect(longestRun).toBeLessThanOrEqual(2048);
  });
});

test('a coupling is asked only for times on the way', () => {
  const drives = [{ operator: Sx(0), coupling: (t) => (t >= 1 && t <= 3 ? 1 : NaN) }];
  const path = trajectorySync(constant(0), up, [3, 1], { drives, startTime: 2, observables: [Sz(0)] });
  expect(path[1].averages[0].re).toBeCloseTo(Math.cos(1) / 2, 10);
});

describe('imaginary time', () => {
  const H = heisenbergRing(8);
  const basis = fockspace.sector(H);
  const [ground, triplet] = fockspace.eigenstatesSync(H, { basis, count: 2 }).states;
  const cool = (vector, tau) => evolveSync(H, vector, { re: 0, im: -tau }, { basis, normalize: true });

  test('warns when the rounding in a lower level takes over', async () => {
    const random = randomVector(basis.dim, false);
    const overlap = inner(ground.vector, random).re;
    const excited = random.map((x, i) => x - overlap * ground.vector[i]);
    await expectWarning(() => cool(excited, 200), 'ILL_CONDITIONED', /magnified a level/);
  });

  test('does not warn on the way to the ground state, or after a short time', async () => {
    const neel = new Float64Array(basis.dim);
    neel[basis.indexOf(0b01010101)] = 1;
    await expectNoWarning(() => [cool(neel, 200), cool(ground.vector, 200), cool(triplet.vector, 3)]);
  });
});

test('options without effect say why', async () => {
  await expectWarning(() => evolveSync(Sx(0), up, 1, { maxStep: 0.1 }), 'NO_EFFECT', /without drives/);
  const averagesOnly = { observables: [Sz(0)], normalize: true };
  await expectWarning(() => trajectorySync(Sx(0), up, [1], averagesOnly), 'NO_EFFECT', /no vectors/);
  await expectNoWarning(() => trajectorySync(Sx(0), up, [1], { ...averagesOnly, vectors: true }));

  const ground = fockspace.groundStateSync(Sz(0));
  const spectra = [
    (options) => fockspace.resolvent(Sx(0), up, options),
    (options) => fockspace.dynamicalCorrelator(Sz(0), Sx(0), Sx(0), ground, options),
    (options) => fockspace.greensFunctionSync(Sz(0), Sx(0), Sx(0), ground, options),
  ];
  for (const spectrum of spectra) {
    await expectWarning(
      () => spectrum({ method: 'dense', broadening: 0.1 }),
      'NO_EFFECT',
      /exact.*broadening/,
    );
    await expectNoWarning(() => spectrum({ broadening: 0.1 }));
  }
});
