const fockspace = require('fockspace');
const lehmann = require('../support/lehmann');
const { expectClose, failure } = require('../support/matchers');
const { randomVector } = require('../support/reference');
const systems = require('../support/systems');

const {
  a,
  aDag,
  BasisMapper,
  c,
  cDag,
  commutator,
  constant,
  hc,
  HilbertSpace,
  n,
  sector,
  Sm,
  Sp,
  sum,
  Sx,
  Sy,
  Sz,
} = fockspace;
const { dynamicalCorrelator, dynamicalCorrelatorSync, greensFunction, greensFunctionSync } = fockspace;
const { expectationValuesSync, groundStateSync, resolvent, resolventSync, thermalStatesSync } = fockspace;
const { boltzmannWeights, complexList, lehmannSum, plus, real, spectrumOf, times, total } = lehmann;
const { boseRing, bosons, fixElectrons, fixSz, heisenbergRing, hubbardRing, phase, range, translation } =
  systems;

const METHODS = ['lanczos', 'dense'];
const optionsOf = (method) => (method === 'dense' ? { method } : { method, broadening: 0.1 });
const POINTS = [-3.1, -0.4, 0, 0.9, 2.2, 6].map((re, k) => ({ re, im: k % 2 ? 0.1 : -0.3 }));
const expectFunction = (poles, exact, tolerance = 1e-8) =>
  expectClose(complexList(POINTS.map((z) => poles.at(z))), complexList(POINTS.map(exact)), tolerance);
const wave = (sites, m, local) =>
  sum(range(sites).map((j) => local(j).mul(phase((2 * Math.PI * m * j) / sites))));
const lowestIn = (H, basis) => {
  const state = groundStateSync(H, { basis });
  return { ...state, plain: basis.expand(state.vector) };
};

/** Every element, by both methods, against the sum over the whole spectrum. */
function expectLehmann(H, state, left, right, spectrum) {
  const exact = left.map((A) => right.map((B) => lehmannSum(spectrum, state.basis.space, [A, B], state)));
  for (const method of METHODS) {
    const matrix = dynamicalCorrelatorSync(H, left, right, state, optionsOf(method));
    expect(matrix.map((row) => row.length)).toEqual(left.map(() => right.length));
    matrix.forEach((row, i) => row.forEach((poles, j) => expectFunction(poles, exact[i][j])));
  }
}

describe('resolvent', () => {
  const H = heisenbergRing(6)
    .add(Sy(0).mul(0.7))
    .add(Sx(2).mul(Sz(3)));
  const basis = sector(H);

  test.each(METHODS)('of a complex Hamiltonian by %s', async (method) => {
    const spectrum = spectrumOf(H, basis.space);
    for (const plain of [randomVector(64, false), randomVector(64, true)]) {
      const poles = await resolvent(H, plain, { basis, method });
      expectFunction(
        poles,
        lehmannSum(spectrum, basis.space, [constant(1), constant(1)], { plain, energy: 0 }),
      );
      expect(poles.weights.every((weight) => weight > 0)).toBe(true);
    }
  });

  test.each(METHODS)('of an eigenvector, of 0, and of H = 0 by %s', (method) => {
    const single = resolventSync(Sz(0).add(Sz(1)), Float64Array.of(0, 3, 4, 0), { method });
    expectClose([...single.energies, ...single.weights], [0, 25], 1e-13);
    expect(resolventSync(H, new Float64Array(64), { method }).size).toBe(0);
    expect(resolventSync(constant(0), randomVector(64, true), { basis, method }).size).toBe(1);
  });

  describe('in a large basis', () => {
    const { H: ring, basis: large } = systems.spinRingAtRest(14);
    const vector = randomVector(large.dim, false).map((x) => x / 34);
    const run = (options) => resolventSync(ring, vector, { basis: large, ...options });

    test('the error bound holds, and values beyond it are refused', () => {
      const [fine, coarse] = [run({ broadening: 0.05 }), run({ broadening: 0.5, tolerance: 1e-4 })];
      expect(coarse.size).toBeLessThan(60);
      for (const re of range(60).map((k) => -7 + k / 5)) {
        const z = { re, im: 0.5 };
        const error = Math.hypot(fine.at(z).re - coarse.at(z).re, fine.at(z).im - coarse.at(z).im);
        expect(error).toBeLessThanOrEqual((coarse.errorAt(z) * coarse.moment(0).re) / 0.5 + 1e-13);
        expect(coarse.errorAt(z)).toBeLessThan(1.1e-4);
        expect(fine.errorAt({ re, im: 0.05 })).toBeLessThan(1.1e-10);
      }
      const refusal = failure('NOT_CONVERGED', /with broadening: 0.05/);
      expect(() => coarse.at({ re: 0, im: 0.05 })).toThrow(refusal);
      expect(() => coarse.mul(2).add(fine).spectralFunction([0], 0.05)).toThrow(refusal);
      expect(coarse.at(-20).re).toBeCloseTo(fine.at(-20).re, 14);
    });

    test('listed frequencies take few steps, and too few steps are an error', () => {
      const z = { re: -7, im: 0.001 };
      const poles = run({ frequencies: [z] });
      expect(poles.size).toBeLessThan(40);
      expect(poles.at(z).re).toBeCloseTo(run({ broadening: 0.2 }).at(z).re, 9);
      expect(() => run({ maxIterations: 30 })).toThrow(failure('NOT_CONVERGED', /within 30 iterations/));
    });

    test('a large constant only moves the poles', () => {
      const shifted = resolventSync(ring.add(1e6), vector, { basis: large, broadening: 0.1 });
      expectFunction(run({ broadening: 0.1 }), ({ re, im }) => shifted.at({ re: re + 1e6, im }), 1e-7);
    });
  });

  test('a broadening far below the spacing of the levels', () => {
    const vector = randomVector(64, true);
    const exact = resolventSync(H, vector);
    const z = { re: exact.energies[30] + 1e-4, im: 1e-6 };
    expect(
      resolventSync(H, vector, { method: 'lanczos', broadening: 1e-6 }).at(z).re / exact.at(z).re,
    ).toBeCloseTo(1, 8);
  });
});

describe('correlators of a spin ring', () => {
  const H = heisenbergRing(6).add(
    sum(
      range(6).map((i) =>
        Sz(i)
          .mul(Sz((i + 2) % 6))
          .mul(0.3),
      ),
    ),
  );
  const space = new HilbertSpace(H);
  const spectrum = spectrumOf(H, space);
  const [reflection, flip] = [
    { map: ([i]) => [5 - i], eigenvalue: -1 },
    { flip: true, eigenvalue: -1 },
  ];
  const operators = [Sz(0), Sx(1), Sy(3).add(Sz(0).mul(Sz(2))), wave(6, 1, Sp), wave(6, 3, Sz)];

  test.each([
    ['the whole space', {}],
    ['Sz = 1', { fix: fixSz(6, 1) }],
    ['a complex momentum', { fix: fixSz(6), symmetries: [translation(6, 1)] }],
    ['a momentum without charges', { symmetries: [translation(6, 2)] }],
    ['a group that is not abelian', { fix: fixSz(6), symmetries: [reflection, flip, translation(6, 3)] }],
    ['a parity', { fix: [{ ...fixSz(6, 1)[0], modulo: 2 }], symmetries: [flip] }],
  ])('from %s', (_, options) => {
    const state = lowestIn(H, sector(space, options));
    expectLehmann(H, state, operators.map((B) => B.conj()).slice(1), operators, spectrum);
    for (const B of operators) expectLehmann(H, state, [B.conj()], [B], spectrum);
  });

  test('from a list of states', () => {
    const list = sector(space, { fix: fixSz(6, 1) })
      .states()
      .reverse();
    expectLehmann(H, lowestIn(H, new BasisMapper(list, space).basis), operators, operators, spectrum);
  });

  test('the Heisenberg 4-ring has the weight 2/3 at q = π and none at q = 0', () => {
    const ring = heisenbergRing(4);
    const state = lowestIn(ring, sector(ring, { fix: fixSz(4), symmetries: [translation(4, 0)] }));
    const weights = [2, 0]
      .map((m) => wave(4, m, Sz).mul(0.5))
      .map((S) => dynamicalCorrelatorSync(ring, S.conj(), S, state).moment(0).re);
    expectClose(weights, [2 / 3, 0], 1e-12);
  });

  test('sum rules on 16 sites, where one momentum takes one Lanczos run', async () => {
    const ring = heisenbergRing(16);
    const state = groundStateSync(ring, {
      basis: sector(ring, { fix: fixSz(16), symmetries: [translation(16, 0)] }),
    });
    const S = wave(16, 5, Sz).mul(0.25);
    const steps = [];
    const onProgress = ({ iteration }) => steps.push(iteration);
    const poles = await dynamicalCorrelator(ring, S.conj(), S, state, { broadening: 0.2, onProgress });
    expect(steps).toEqual(range(steps.length).map((k) => k + 1));
    const fSum = ((-2 * state.energy) / 48) * (1 - Math.cos((2 * Math.PI * 5) / 16));
    expectClose(
      [poles.moment(0).re, poles.moment(1).re],
      [expectationValuesSync([S.conj().mul(S)], state)[0].re, fSum],
      1e-9,
    );
    expect(poles.weights.constructor.name).toBe('Float64Array');
  });
});

describe("Green's functions", () => {
  const orbitals = [
    [0, 'up'],
    [1, 'up'],
    [2, 'dn'],
  ];
  const [annihilators, creators] = [c, cDag].map((make) => orbitals.map((orbital) => make(...orbital)));
  const bothParts = (spectrum, space, [A, B], state, sign) => {
    const parts = [
      lehmannSum(spectrum, space, [A, B], state),
      lehmannSum(spectrum, space, [B, A], state, -1),
    ];
    return (z) => plus(parts[0](z), times(real(sign), parts[1](z)));
  };

  test('normal and anomalous, at a temperature', async () => {
    const pairing = cDag(0, 'up').mul(cDag(2, 'dn')).mul({ re: 0.3, im: 0.2 }).add(hc);
    const H = hubbardRing(3, 2, phase(0.4)).add(pairing);
    const space = new HilbertSpace(H);
    const spectrum = spectrumOf(H, space);
    const weights = boltzmannWeights(spectrum, 0.7);
    const [left, right] = [
      [...annihilators.slice(0, 2), creators[2]],
      [creators[1], annihilators[2]],
    ];
    const { states } = thermalStatesSync(H, 0.7);
    const results = await Promise.all(
      METHODS.map((method) => greensFunction(H, left, right, states, optionsOf(method))),
    );
    left.forEach((A, i) =>
      right.forEach((B, j) => {
        const terms = spectrum.map((state) => bothParts(spectrum, space, [A, B], state, 1));
        const exact = (z) => total(terms.map((term, k) => times(real(weights[k]), term(z))));
        for (const G of results) expectFunction(G[i][j], exact);
      }),
    );
  });

  test.each([
    ['at a momentum', { symmetries: [translation(3, 1)] }, () => true],
    [
      'without double occupancy',
      { forbid: range(3).map((i) => n(i, 'up').mul(n(i, 'dn'))) },
      (s) => !(s & (s >> 1) & 21),
    ],
  ])('of electrons %s', (_, options, isAllowed) => {
    const H = hubbardRing(3);
    const state = lowestIn(H, sector(H, { fix: fixElectrons(3, 1, 1), ...options }));
    const spectrum = spectrumOf(H, state.basis.space, isAllowed);
    for (const method of METHODS) {
      const G = greensFunctionSync(H, annihilators, creators, state, { method });
      annihilators.forEach((A, i) =>
        creators.forEach((B, j) =>
          expectFunction(G[i][j], bothParts(spectrum, state.basis.space, [A, B], state, 1)),
        ),
      );
    }
  });

  test('degenerate states weigh alike', () => {
    const atom = n('up').mul(n('dn')).mul(2).sub(n('up')).sub(n('dn'));
    const { states } = fockspace.eigenstatesSync(atom, { count: 2 });
    const G = greensFunctionSync(atom, c('up'), cDag('up'), states);
    expectClose([...G.energies, ...G.weights], [-1, 1, 0.5, 0.5], 1e-14);
  });

  test('moments on 8 sites, on the factored kernel and at Matsubara frequencies', () => {
    const H = hubbardRing(8).sub(systems.electrons(8, 'up').add(systems.electrons(8, 'dn')).mul(2));
    const state = groundStateSync(H, { basis: sector(H, { fix: fixElectrons(8, 4, 4) }) });
    const frequencies = range(50).map((k) => ({ re: 0, im: ((2 * k + 1) * Math.PI) / 1000 }));
    const [row] = greensFunctionSync(H, [c(0, 'up')], [cDag(0, 'up'), cDag(1, 'up')], state, { frequencies });
    const twice = commutator(commutator(c(0, 'up'), H), H);
    const second = expectationValuesSync(
      [0, 1].map((j) => fockspace.anticommutator(twice, cDag(j, 'up'))),
      state,
    );
    expectClose(
      row.flatMap((G) => [0, 1, 2].map((k) => G.moment(k).re)),
      [1, 0, second[0].re, 0, -1, second[1].re],
      1e-8,
    );
    // Particle-hole symmetry.
    expectClose([row[0].at(frequencies[0]).re, row[1].at(frequencies[0]).im], [0, 0], 1e-8);
  });

  test('bosons get room for one more, unless they were truncated on request', () => {
    const H = boseRing(3);
    const fix = [{ operator: bosons(3), value: 2 }];
    for (const bosonDim of [undefined, 3]) {
      const space = new HilbertSpace(H, { bosonDim: bosonDim ?? 4 });
      const plainState = lowestIn(H, sector(space, { fix }));
      const exact = bothParts(spectrumOf(H, space), space, [a(0), aDag(1)], plainState, -1);
      for (const symmetries of [[], [translation(3, 0)]]) {
        const state = groundStateSync(H, { basis: sector(H, { fix, bosonDim, symmetries }) });
        expectFunction(greensFunctionSync(H, a(0), aDag(1), state), exact);
      }
    }
  });

  test('adding to a full band gives no poles', () => {
    const H = n(0).add(n(1)).neg();
    expect(dynamicalCorrelatorSync(H, c(0), cDag(0), groundStateSync(H)).size).toBe(0);
  });
});

test('bad input', () => {
  const { H, basis } = systems.spinRingAtRest(4);
  const state = groundStateSync(H, { basis });
  const correlate =
    (...rest) =>
    () =>
      dynamicalCorrelatorSync(H, Sm(0), Sp(0), ...rest);
  expect(correlate([])).toThrow(failure('INVALID_ARGUMENT', /at least one state/));
  expect(correlate({ vector: state.vector, basis })).toThrow(
    failure('INVALID_ARGUMENT', /energy of the state/),
  );
  expect(correlate([state, { ...state, weight: 1 }])).toThrow(failure('INVALID_ARGUMENT', /all or to none/));
  expect(correlate(state, { eta: 0.1 })).toThrow(failure('UNKNOWN_OPTION'));
  expect(correlate(state, { frequencies: [] })).toThrow(failure('INVALID_ARGUMENT', /frequencies/));
  expect(() => dynamicalCorrelatorSync(H, Sm(0), [Sp(0)], state)).toThrow(
    failure('INVALID_ARGUMENT', /right/),
  );
  expect(() => dynamicalCorrelatorSync(H.add(Sx(0)), Sm(0), Sp(0), state)).toThrow(
    failure('NOT_CONSERVED', /The term is/),
  );
  expect(() => resolventSync(Sp(0), Float64Array.of(1, 0))).toThrow(failure('NOT_HERMITIAN'));
  expect(() => resolventSync(H, Float64Array.of(1), { basis })).toThrow(
    failure('INVALID_ARGUMENT', /6 elements/),
  );
  expect(() => greensFunctionSync(n(0), c(0), n(0), groundStateSync(n(0)))).toThrow(
    failure('INVALID_ARGUMENT', /statistics/),
  );
});
