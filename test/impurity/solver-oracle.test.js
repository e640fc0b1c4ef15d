const { c, cDag, hc, n, product, sum } = require('fockspace');
const { MatsubaraMesh } = require('fockspace/greens');
const { andersonModel, defaultBath, ImpuritySolver } = require('fockspace/impurity');
const { bathOf, oracleCases, parametersOf } = require('../support/edipack');
const { expectScalarsClose, failure } = require('../support/matchers');
const { expressionFrom } = require('../support/oracle');
const { range } = require('../support/systems');

const flat = (matrix) => matrix.toArray().flat();
const z = { re: 0.3, im: 0.4 };

/** Numbers by their path, such as 'energies.eint' or 'gIw.0.1.1'. */
function leavesOf(value, path) {
  if (value === null) return [];
  if (typeof value === 'number' || 're' in value) return [[path, value]];
  return Object.entries(value).flatMap(([key, part]) => leavesOf(part, path ? `${path}.${key}` : key));
}

/** The paths at which the two differ by more than 1e-7. */
function disagreements(actual, expected) {
  const found = new Map(leavesOf(actual));
  const parts = (x) => (typeof x === 'object' ? [x.re, x.im] : [x, 0]);
  return leavesOf(expected)
    .map(([path, wanted]) => ({ path, wanted, got: found.get(path) }))
    .filter(({ wanted, got }) => !(Math.hypot(...parts(got).map((x, k) => x - parts(wanted)[k])) <= 1e-7));
}

async function bosonicFields(solution, options) {
  const mesh = new MatsubaraMesh(solution.beta, 4, { statistics: 'boson' });
  const sample = (f) => range(4).map((k) => f.on(mesh).get(k).toArray());
  const chi = async (channel) => sample(await solution.susceptibility(channel, options));
  return {
    chiSpinIv: await chi('spin'),
    chiDensIv: await chi('charge'),
    chiPairIv: await chi('pair'),
    chiExctIv: {
      singlet: await chi('excitonSinglet'),
      tripletXY: await chi('excitonTripletXY'),
      tripletZ: await chi('excitonTripletZ'),
    },
    ...(solution.phonon && { dIv: sample(await solution.phononPropagator(options)).flat(2) }),
  };
}

/** Under the oracle's names. Its matrices may be the upper left blocks of these. */
function fieldsOf(solution, { norb, beta, expected }) {
  const { energies, twoBody } = solution;
  const mesh = new MatsubaraMesh(beta, 8);
  const [g, sigma, g0, delta] = ['g', 'sigma', 'g0', 'delta'].map((name) =>
    range(8).map((k) => solution[name].on(mesh).get(k).toArray()),
  );
  const gW = expected.gWFrequencies.map((point) => solution.g.at(point).toArray());
  const anomalous = (list) => list.map((rows) => rows.map((row) => row.slice(norb)));
  return {
    groundStateEnergy: solution.groundStateEnergy,
    dens: solution.density,
    docc: solution.doubleOccupancy,
    mag: solution.magnetization,
    phi: solution.pairing.toArray(),
    energies: {
      epot: energies.potential,
      eint: energies.interaction,
      ehartree: energies.hartree,
      eknot: energies.local,
    },
    doubles: {
      dust: twoBody.oppositeSpin,
      dund: twoBody.parallelSpin,
      dse: twoBody.spinExchange,
      dph: twoBody.pairHopping,
    },
    phonon: solution.phonon ?? null,
    densityMatrix: solution.densityMatrix.transpose().toArray(),
    ...{ gIw: g, sigmaIw: sigma, g0Iw: g0, deltaIw: delta, gW },
    ...{
      fIw: anomalous(g),
      sigmaAnomalousIw: anomalous(sigma),
      f0Iw: anomalous(g0),
      deltaAnomalousIw: anomalous(delta),
      fW: anomalous(gW),
    },
  };
}

test('there are 13 cases', () => expect(oracleCases).toHaveLength(13));

describe.each(oracleCases.map((oracle) => [oracle.name, oracle]))('%s', (_, oracle) => {
  const { beta, zeroTemperature, expected, peerDefects = {}, withoutThermalFactor } = oracle;

  test('agrees in every field, with the exact values where EDIpack is wrong', async () => {
    const solution = await ImpuritySolver.fromParameters(parametersOf(oracle)).solve({
      beta,
      zeroTemperature,
      cutoff: 1e-13,
    });
    const actual = {
      ...fieldsOf(solution, oracle),
      ...(expected.chiSpinIv && (await bosonicFields(solution, { thermalFactor: true }))),
    };
    const exact = Object.fromEntries(
      Object.entries(peerDefects).map(([path, defect]) => [path, defect.exact]),
    );
    expect(
      disagreements(actual, { ...expected, gWFrequencies: null, defaultBathArray: null, ...exact }),
    ).toEqual([]);
    if (withoutThermalFactor)
      expect(disagreements(await bosonicFields(solution), withoutThermalFactor)).toEqual([]);
  });

  test('from its bare Hamiltonian, gives the mode, the bath and G', () => {
    const { impurityUp, impurityDn, bathUp, bathDn, bosonDim } = andersonModel(parametersOf(oracle));
    const hamiltonian = expressionFrom(oracle.hamiltonian);
    const solver = new ImpuritySolver({ hamiltonian, impurityUp, impurityDn, bathUp, bathDn, bosonDim });
    expect([solver.mode, solver.nspin]).toEqual([oracle.mode, oracle.nspin]);
    expect(solver.bath.topology).toBe(oracle.bathType === 'replica' ? 'general' : oracle.bathType);
    expectScalarsClose(flat(solver.bath.hybridization(z)), flat(bathOf(oracle).hybridization(z)), 1e-13);
    const { gIw, gW, groundStateEnergy, dens, docc } = expected;
    const solution = solver.solveSync({ beta, zeroTemperature });
    expect(disagreements(fieldsOf(solution, oracle), { gIw, gW, groundStateEnergy, dens, docc })).toEqual([]);
  });
});

describe('from parameters', () => {
  test('a complex local Hamiltonian or pairing enters H and G0 alike', () => {
    const t = (im) => ({ re: 0.2, im });
    for (const parameters of [
      {
        local: [
          [0.1, t(0.3)],
          [t(-0.3), -0.2],
        ],
        bath: defaultBath(1, { norb: 2 }),
      },
      { pairing: t(0.3), chemicalPotential: 0.4, bath: defaultBath(2, { mode: 'superc' }) },
    ]) {
      const { sigma, g } = ImpuritySolver.fromParameters(parameters).solveSync({ beta: 5 });
      expectScalarsClose(flat(sigma.at(z)), Array(g.dim ** 2).fill(0), 1e-11);
    }
  });

  test('the local energy holds a complex pairing, and not the chemical potential', () => {
    // The empty and the full state mix, with the gap √(|A|² + μ²) = 1.3.
    const solver = ImpuritySolver.fromParameters({
      norb: 1,
      pairing: { re: 0.3, im: 0.4 },
      chemicalPotential: 1.2,
    });
    expect(solver.solveSync({ beta: 5, zeroTemperature: true }).energies.local).toBeCloseTo(-0.25 / 1.3, 13);
  });

  test('a bath with zero pairing still gives Nambu matrices', () => {
    const bath = defaultBath(2, { mode: 'superc', pairing: 0 });
    const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, chemicalPotential: 0.3, bath });
    expect(solver.bath).toBe(bath);
    expectScalarsClose(flat(solver.localHamiltonian), [-0.3, 0, 0, 0.3], 1e-15);
    const { g } = solver.solveSync({ beta: 5 });
    const { re, im } = g.at({ re: -z.re, im: -z.im }).get(0, 0);
    expectScalarsClose([g.at(z).get(1, 1)], [{ re: -re, im: -im }], 1e-12);
  });

  test('a mode cannot be narrower than the Hamiltonian', () => {
    const model = andersonModel({ bath: defaultBath(1, { mode: 'superc' }) });
    expect(() => new ImpuritySolver({ ...model, mode: 'normal' })).toThrow(
      failure('INVALID_ARGUMENT', /'superc'/),
    );
  });
});

describe('the bath of an expression', () => {
  /** Hoppings are [orbital, level, v], and links [level, level, t]. */
  function bathFor(energies, hoppings, links = []) {
    const hop = (t, from, to) => product([t, cDag(...from), c(...to)]).add(hc);
    const terms = ['up', 'dn'].flatMap((s) => [
      ...energies.map((e, k) => n(`B_${s}`, k).mul(e)),
      ...hoppings.map(([orbital, k, v]) => hop(v, [s, orbital], [`B_${s}`, k])),
      ...links.map(([k, l, t]) => hop(t, [`B_${s}`, k], [`B_${s}`, l])),
    ]);
    const modes = (name, count) => range(count).map((k) => [name, k]);
    const [impurityUp, impurityDn] = ['up', 'dn'].map((name) => modes(name, 2));
    const [bathUp, bathDn] = ['B_up', 'B_dn'].map((name) => modes(name, energies.length));
    return new ImpuritySolver({ hamiltonian: sum(terms), impurityUp, impurityDn, bathUp, bathDn }).bath;
  }

  test('is normal in any order of the levels, with uncoupled ones in the gaps', () => {
    const bath = bathFor(
      [1, 2, 3, 4],
      [
        [1, 0, 0.1],
        [0, 2, 0.3],
        [1, 3, 0.4],
      ],
    );
    expect([bath.topology, bath.energies, bath.hoppings]).toEqual([
      'normal',
      [
        [
          [2, 3],
          [1, 4],
        ],
      ],
      [
        [
          [0, 0.3],
          [0.1, 0.4],
        ],
      ],
    ]);
  });

  test('is hybrid if an orbital has more than its share', () => {
    expect(
      bathFor(
        [1, 2],
        [
          [0, 0, 0.1],
          [0, 1, 0.2],
        ],
      ).topology,
    ).toBe('hybrid');
  });

  test('is general if levels are linked within replicas', () => {
    const bath = bathFor(
      [1, 2, 3, 4],
      [
        [1, 0, 0.1],
        [1, 1, 0.2],
        [0, 2, 0.3],
        [0, 3, 0.4],
      ],
      [[0, 3, { re: 0, im: 0.5 }]],
    );
    expect([bath.topology, bath.coefficients, bath.hoppings]).toEqual([
      'general',
      [
        [4, -0.5, 1],
        [3, 0, 2],
      ],
      [
        [0.4, 0.1],
        [0.3, 0.2],
      ],
    ]);
  });

  test('is undefined for a chain, and for complex hoppings', () => {
    expect(
      bathFor(
        [1, 2, 3, 4],
        [[0, 0, 1]],
        [
          [0, 1, 1],
          [1, 2, 1],
        ],
      ),
    ).toBeUndefined();
    expect(bathFor([1, 2], [[0, 0, { re: 0, im: 1 }]])).toBeUndefined();
  });
});
