// Options that do nothing, and parts of a target that no fit sees.
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const {
  andersonModel,
  defaultBath,
  DmftLattice,
  fitBathSync,
  Mixer,
  solveDmft,
} = require('fockspace/impurity');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const mesh = new MatsubaraMesh(10, 16);
/** Δ = (z − h)⁻¹ */
const deltaOf = (h) => GreensFunction.frequency(mesh, h.length).sub(h).inverse();
const i = (im) => ({ re: 0, im });
const replicas = { topology: 'replica', basis: [[[1]]] };
const fit = (bath, h, options) => () =>
  fitBathSync(defaultBath(1, bath), deltaOf(h), { maxIterations: 2, ...options });

test.each([
  [/pairing.*mode 'normal'/, () => defaultBath(2, { pairing: 0.1 })],
  [/offset.*normal bath/, () => defaultBath(2, { offset: 0.3 })],
  [/halfBandwidth.*takes offset/, () => defaultBath(2, { ...replicas, halfBandwidth: 1 })],
  [/offset.*equal coefficients/, () => defaultBath(2, { ...replicas, coefficients: [[0], [1]], offset: 1 })],
  [/\(J, Up\).*one orbital/, () => andersonModel({ norb: 1, interaction: { U: 2, J: 0.3, Up: 1, Jx: 0 } })],
  [/history/, () => new Mixer({ method: 'linear', history: 3 })],
  [/local.*'weiss'/, fit({}, [[0.5]], { local: 0.2 })],
  [/chemicalPotential.*'weiss'/, fit({}, [[0.5]], { chemicalPotential: 0.2 })],
  [
    /pairing.*'weiss'/,
    fit(
      { mode: 'superc' },
      [
        [0.5, 0],
        [0, -0.5],
      ],
      { pairing: 0.2 },
    ),
  ],
  [/allElements/, fit({}, [[0.5]], { allElements: false })],
])('NO_EFFECT: %s', (message, work) => expectWarning(work, 'NO_EFFECT', message));

test.each([
  [
    /mixes the spins/,
    {},
    [
      [0, 0.3],
      [0.3, 0],
    ],
    { mode: 'nonsu2' },
  ],
  [
    /tells the spins apart/,
    {},
    [
      [0.3, 0],
      [0, -0.3],
    ],
    { nspin: 2 },
  ],
  [
    /couples orbitals 0 and 1/,
    { norb: 2 },
    [
      [0, 0.3],
      [0.3, 0],
    ],
    { norb: 2, topology: 'hybrid' },
  ],
  [
    /complex hopping/,
    { norb: 2, topology: 'hybrid' },
    [
      [0, i(0.3)],
      [i(-0.3), 0],
    ],
    {
      topology: 'replica',
      basis: [
        [
          [0, i(1)],
          [i(-1), 0],
        ],
      ],
    },
  ],
  [
    /without magnetism/,
    { mode: 'superc' },
    [
      [0.3, 0],
      [0, 0.3],
    ],
    { nspin: 2 },
  ],
])('a fit warns of a target that %s, unless the bath can follow', async (message, bath, h, able) => {
  await expectWarning(fit(bath, h), 'DROPPED_ELEMENTS', message);
  await expectNoWarning(fit(able, h));
});

test('a fit does not warn of what it uses', async () => {
  await expectNoWarning(
    fit({ mode: 'superc' }, [
      [0.3, 0.2],
      [0.2, -0.3],
    ]),
  );
  await expectNoWarning(fit({}, [[0.5]], { scheme: 'weiss', local: 0.2, chemicalPotential: 0.1 }));
  await expectNoWarning(fit(replicas, [[0.5]], { allElements: false, local: 0 }));
});

describe('a loop warns once', () => {
  const loop =
    (impurity, options, lattice = DmftLattice.bethe(1)) =>
    () =>
      solveDmft(
        lattice,
        { interaction: { U: 1 }, bath: defaultBath(2), ...impurity },
        { beta: 10, frequencyCount: 16, tolerance: 1e-2, threads: 1, ...options },
      );
  const twoSites = DmftLattice.bethe(1, { bipartite: true });
  const staggered = { bath: defaultBath(2).breakSymmetry(0.2) };
  const magnetic = { bath: defaultBath(2, { nspin: 2 }) };
  const inField = DmftLattice.bethe(1, {
    basis: 'nambu',
    local: [
      [0.2, 0],
      [0, 0.2],
    ],
  });

  test.each([
    ['NO_EFFECT', /\(J\)/, loop({ interaction: { U: 1, J: 0.2 }, ...staggered }, {}, twoSites)],
    ['NO_EFFECT', /allElements/, loop(staggered, { fit: { allElements: false } }, twoSites)],
    ['NO_EFFECT', /started alike.*breakSymmetry/, loop({}, {}, twoSites)],
    ['UNRESOLVED', /first guess/, loop(magnetic, { fit: { spin: 0 } })],
    ['UNRESOLVED', /first guess/, loop({}, { fit: { maxIterations: 0 } })],
    ['DROPPED_ELEMENTS', /particle-hole/, loop({ chemicalPotential: 0.3 }, { fit: { particleHole: true } })],
    ['DROPPED_ELEMENTS', /magnetism/, loop({ bath: defaultBath(2, { mode: 'superc' }) }, {}, inField)],
  ])('%s: %s', (code, message, work) => expectWarning(work, code, message));

  test('and not in ordinary use', async () => {
    await expectNoWarning(loop({ chemicalPotential: 0.3 }));
    await expectNoWarning(loop({ bath: defaultBath(2, { mode: 'superc' }), chemicalPotential: 0.3 }));
    await expectNoWarning(loop({}, { fit: { particleHole: true } }));
    await expectNoWarning(loop(magnetic, { fit: { spin: 0 }, symmetrize: (bath) => bath.symmetrizeSpin() }));
  });
});
