// What the samples in test/fixtures/formats hold.
const { ComplexArray, expi, op, Poles, sector, spin, sum, totalN } = require('fockspace');
const {
  BlockGreensFunction,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  RealMesh,
} = require('fockspace/greens');
const {
  CtHybSolver,
  defaultBath,
  DmftLattice,
  GeneralBath,
  HybridBath,
  NormalBath,
  ReplicaBath,
  solveDmft,
} = require('fockspace/impurity');

const fermionic = op`-0.5 * (cDag(0, 'up') * c(1, 'up') + h.c.) + 4 * n(0, 'up') * n(0, 'dn')`;
const expression = op`${fermionic} + ${{ re: 0.1, im: -2 }} * aDag('ω')^2 * ${spin(1).Sp(3)} + 1e-20 * Sz() + 7`;
const poles = new Poles([-1, 0.25], ComplexArray.from([0.75, { re: 0.25, im: 0.5 }]));
const basis = [
  [
    [1, 0],
    [0, 1],
  ],
  [
    [0, { re: 0, im: -1 }],
    [{ re: 0, im: 1 }, 0],
  ],
];
const level = (mesh) => GreensFunction.fromPoles(mesh, new Poles([0.3], [1]));

const archived = {
  fermionic,
  expression,
  poles,
  baths: [
    new NormalBath({ energies: [-1, 0.5], hoppings: [0.3, 0.4], pairings: [0.02, 0.01] }),
    new HybridBath({
      energies: [-1, 1],
      hoppings: [
        [0.1, 0.2],
        [0.3, 0.4],
      ],
    }),
    new ReplicaBath({ basis, coefficients: [[1, 0.1]], hoppings: [0.5] }),
    new GeneralBath({ basis, coefficients: [[1, 0.1]], hoppings: [[0.5, 0.6]] }),
  ],
  functions: [
    new BlockGreensFunction({ up: level(new MatsubaraMesh(10, 4)) }),
    level(new ImaginaryTimeMesh(10, 5)),
    level(new RealMesh(-1, 1, 5, 0.1)),
  ],
};

const complexBath = new HybridBath({
  energies: [-1, 1],
  hoppings: [0.1, 0.2],
  imaginaryHoppings: [0.3, -0.4],
});

/** Each has amplitudes that depend on the product state alone, so that no order of a basis enters. */
function stateIn(basis, amplitudeOf) {
  const { states } = basis.amplitudes(new Float64Array(basis.dim));
  const values = states.map((state) => amplitudeOf(basis.space.occupations(state)));
  return { vector: basis.fromAmplitudes({ states, values }, { project: true }), basis };
}

const moment = (occupations) => occupations.reduce((total, n, k) => total + n * (k + 1) ** 2, 0);
const doubles = sum([0, 1, 2, 3].map((i) => op`n(${i}, 'up') * n(${i}, 'dn')`));
const [particles, phonons] = [totalN(24, 'fermions'), totalN(24, 'bosons')];

const states = {
  electrons: stateIn(
    sector(doubles.add(spin(1).Sz('x')), {
      fix: [{ operator: totalN(4, 'electrons'), value: 2 }],
      forbid: [doubles],
    }),
    (occupations) => Math.sin(moment(occupations)),
  ),
  polaron: stateIn(
    sector(particles.add(phonons), {
      fix: [{ operator: particles, value: 1 }],
      limit: [{ operator: phonons, max: 2 }],
      symmetries: [{ map: ([i]) => [(i + 1) % 24], eigenvalue: expi(Math.PI / 4) }],
    }),
    (occupations) => expi(moment(occupations)),
  ),
};

/** The chain of dmft-3.toml, for `writeChain`. */
const pair = {
  ...{
    onSite: [
      [0, -0.5],
      [-0.5, 0],
    ],
    hopping: [
      [0, -0.5],
      [0, 0],
    ],
    density: 2,
    points: 8,
  },
  ...{
    shells: [
      [1, 0, 1],
      [1, 0, 1],
    ],
    name: 'pair',
  },
};

/** The loops of model-dmft-3.h5, by their group. */
const modelLoop = (group, options) => {
  const solver = group === 'sampled' ? new CtHybSolver({ cycles: 8000 }) : undefined;
  const impurity = { interaction: { U: 2 }, bath: defaultBath(2) };
  return solveDmft(DmftLattice.bethe(1), impurity, {
    beta: 4,
    frequencyCount: 32,
    density: 0.8,
    solver,
    group,
    ...options,
  });
};

module.exports = { archived, complexBath, expression, modelLoop, pair, states };
