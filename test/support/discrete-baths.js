// Impurities in small baths, for CT-HYB and for the exact diagonalization that judges it.
const { c, cDag, hc, Matrix, n, sum } = require('fockspace');
const { hIntDensity, hIntKanamori, hIntSlater } = require('fockspace/dft');
const { slaterIntegrals, uMatrixKanamori, uMatrixSlater } = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const { ImpuritySolver } = require('fockspace/impurity');
const { range } = require('./systems');

const SPINS = ['up', 'dn'];
const complex = (x) => (typeof x === 'number' ? { re: x, im: 0 } : x);
const matrix = (size, entry) => new Matrix(range(size).map((i) => range(size).map((j) => entry(i, j))));
const diagonal = (...values) => matrix(values.length, (i, j) => (i === j ? values[i] : 0));
const bothSpins = (h) =>
  matrix(2 * h.length, (i, j) => (i < h.length === j < h.length ? h[i % h.length][j % h.length] : 0));
const hubbard = (U) => hIntDensity(uMatrixKanamori(1, U, 0));
const kanamori = (norb) => hIntKanamori(uMatrixKanamori(norb, 2, 0.4));
const slater = (orbitals) => hIntSlater(uMatrixSlater(slaterIntegrals(2, 2, 0.6)).submatrix(orbitals));

/** A bath level is [energy, hoppings to the orbitals], and serves both spins. */
const CASES = {
  'one band in a field': {
    beta: 8,
    levels: diagonal(-0.9, -0.6),
    interaction: hubbard(2),
    bath: [
      [-0.6, [0.5]],
      [0.4, [0.4]],
    ],
  },
  'an insulator': {
    beta: 30,
    levels: diagonal(-2, -2),
    interaction: hubbard(4),
    bath: [
      [-2, [0.4]],
      [2, [0.4]],
    ],
  },
  'nearly an atom': {
    beta: 6,
    levels: diagonal(-1, -0.7, -1, -0.7),
    interaction: kanamori(2),
    bath: [
      [0.3, [0.003, 0]],
      [-0.2, [0, 0]],
    ],
  },
  'density terms and an off-diagonal bath': {
    beta: 5,
    levels: diagonal(-1.2, -0.8, -1.2, -0.8),
    interaction: hIntDensity(uMatrixKanamori(2, 2, 0.4)),
    bath: [
      [-0.5, [0.6, 0.3]],
      [0.7, [-0.2, 0.6]],
    ],
  },
  "Kanamori's terms with one bath level each": {
    beta: 8,
    levels: diagonal(-2, -2, -2, -2),
    interaction: kanamori(2),
    bath: [
      [0.2, [0.5, 0]],
      [0.2, [0, 0.5]],
    ],
  },
  "Kanamori's terms and a complex bath": {
    beta: 4,
    levels: diagonal(-1.5, -1.2, -1.5, -1.2),
    interaction: kanamori(2),
    bath: [
      [-0.4, [0.6, { re: 0.2, im: 0.3 }]],
      [0.5, [{ re: 0, im: 0.2 }, 0.5]],
    ],
  },
  'off-diagonal levels and a diagonal bath': {
    beta: 5,
    levels: bothSpins([
      [-1.5, 0.3],
      [0.3, -1],
    ]),
    interaction: kanamori(2),
    bath: [
      [-0.3, [0.5, 0]],
      [0.4, [0, 0.6]],
    ],
  },
  'spin-orbit coupling': {
    beta: 4,
    levels: new Matrix([
      [-1.3, { re: 0, im: -0.2 }, 0, 0.25],
      [{ re: 0, im: 0.2 }, -1, -0.25, 0],
      [0, -0.25, -1.3, { re: 0, im: 0.2 }],
      [0.25, 0, { re: 0, im: -0.2 }, -1],
    ]),
    interaction: kanamori(2),
    bath: [
      [-0.3, [0.5, 0]],
      [0.4, [0, 0.6]],
    ],
  },
  "Slater's terms": {
    beta: 4,
    levels: bothSpins([
      [-1.6, 0, 0],
      [0, -1.6, 0],
      [0, 0, -1.6],
    ]),
    interaction: slater([1, 2, 4]),
    bath: [[0.3, [0.4, 0.5, 0.3]]],
  },
  'no interaction': {
    beta: 6,
    levels: bothSpins([
      [-0.3, 0.2],
      [0.2, 0.4],
    ]),
    interaction: hubbard(0),
    bath: [
      [-0.5, [0.6, 0.2]],
      [0.7, [0.1, 0.5]],
    ],
  },
};

/** A whole d shell, whose bath couples all orbitals to each other. */
const LARGE_CASES = {
  'a d shell': {
    beta: 8,
    levels: diagonal(...range(10).map((k) => [-2.2, -2.2, -1.9, -2.2, -1.9][k % 5])),
    interaction: slater(range(5)),
    bath: [[0.4, [0.3, 0.2, 0.4, 0.1, 0.3]]],
  },
};

function problemOf({ beta, levels, interaction, bath }, count = 200) {
  const mesh = new MatsubaraMesh(beta, count);
  const parts = bath.map(([energy, hoppings]) => {
    const level = GreensFunction.frequency(mesh, 2).sub(energy).inverse();
    return level.transform([...hoppings.map((v) => [v, 0]), ...hoppings.map((v) => [0, v])]);
  });
  return { levels, interaction, hybridization: parts.reduce((total, part) => total.add(part)) };
}

function solveExactly({ beta, levels, interaction, bath }) {
  const labels = (prefix, count) => SPINS.map((spin) => range(count).map((k) => [prefix + spin, k]));
  const [impurity, sites] = [labels('', levels.rows / 2), labels('B_', bath.length)];
  const modes = impurity.flat();
  const terms = modes.flatMap((a, i) =>
    modes.map((b, j) =>
      cDag(...a)
        .mul(c(...b))
        .mul(levels.get(i, j)),
    ),
  );
  for (const s of range(2)) {
    bath.forEach(([energy, hoppings], p) => {
      const hops = hoppings.map((v, a) =>
        cDag(...impurity[s][a])
          .mul(c(...sites[s][p]))
          .mul(complex(v)),
      );
      terms.push(n(...sites[s][p]).mul(energy), sum(hops).add(hc));
    });
  }
  const [[impurityUp, impurityDn], [bathUp, bathDn]] = [impurity, sites];
  const hamiltonian = sum([interaction, ...terms]);
  return new ImpuritySolver({ hamiltonian, impurityUp, impurityDn, bathUp, bathDn }).solve({
    beta,
    threads: 1,
  });
}

/** An operator whose average needs elements of the density matrix between the atom's blocks. */
function probeOf({ levels }) {
  const last = levels.rows / 2 - 1;
  return cDag('up', 0).mul(c('up', last)).mul(n('dn', 0)).mul({ re: 1, im: 0.5 }).add(hc);
}

/** (CT-HYB − exact) / error, as a list for each kind of result. `solution` has the observable `probe`. */
async function deviationsFrom(exact, solution, system) {
  const { errors, sigma } = solution;
  const scores = (values, spreads, truths) =>
    truths.map((truth, k) => (values[k] - truth) / Math.hypot(spreads[k], 1e-6 * (1 + Math.abs(truth))));
  const partsOf = (m) =>
    m
      .toArray()
      .flat()
      .flatMap((x) => [complex(x).re, complex(x).im]);
  const at = (indices, g) => indices.flatMap((k) => partsOf(g.get(k)));
  const compare = (indices, pick, truth) =>
    scores(at(indices, pick(solution)), at(indices, pick(errors)), at(indices, truth));

  const g = exact.g.on(sigma.mesh);
  const [energy, probe, ...totals] = await exact.averages([
    system.interaction,
    probeOf(system),
    ...totalsOf(system),
  ]);
  const probabilities = await exact.reducedDensityMatrix();
  const responses = {};
  for (const [k, channel] of ['spin', 'charge'].entries()) {
    const { mesh } = solution.susceptibilities[channel];
    responses[channel] = compare(
      [0, 1, 5],
      (x) => x.susceptibilities[channel],
      await responseOf(exact, channel, mesh, totals[k].re),
    );
  }
  return {
    low: compare([0, 1, 3, -1], (x) => x.sigma, exact.sigma.on(sigma.mesh)),
    high: compare([10, 40, sigma.mesh.last], (x) => x.sigma, exact.sigma.on(sigma.mesh)),
    g: compare([0, 5], (x) => x.g, g),
    gTau: compare([0, 20, 200, 390], (x) => x.gTau, g.toImaginaryTime(solution.gTau.mesh)),
    density: scores(...[solution, errors, exact].map((x) => partsOf(x.densityMatrix))),
    averages: scores(...[solution, errors].map((x) => [x.interactionEnergy, x.averages.probe]), [
      energy.re,
      probe.re,
    ]),
    // Rarer states are seen too seldom for an error bar.
    states: scores(
      solution.stateProbabilities,
      errors.stateProbabilities.map((e) => Math.hypot(e, 1e-5)),
      range(probabilities.rows).map((k) => probabilities.get(k, k).re),
    ),
    ...responses,
  };
}

function totalsOf({ levels }) {
  const [up, dn] = SPINS.map((spin) => sum(range(levels.rows / 2).map((a) => n(spin, a))));
  return [up.sub(dn).mul(0.5), up.add(dn)];
}

async function responseOf(exact, channel, mesh, mean) {
  const byOrbital = (await exact.susceptibility(channel)).on(mesh);
  const total = byOrbital.transform([range(byOrbital.dim).map(() => 1)]);
  return total.sub(GreensFunction.fromFunction(mesh, (_, m) => (m === 0 ? mesh.beta * mean ** 2 : 0)));
}

module.exports = {
  bothSpins,
  CASES,
  deviationsFrom,
  diagonal,
  hubbard,
  kanamori,
  LARGE_CASES,
  probeOf,
  problemOf,
  slater,
  solveExactly,
};
