// Pole files in EDIpack's layout, written here from sums over all eigenstates.
const {
  a,
  aDag,
  c,
  cDag,
  eigenstatesSync,
  groundStateSync,
  makeMatrix,
  LOperator,
  Matrix,
  sector,
  sum,
} = require('fockspace');
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const { andersonModel, defaultBath, ImpuritySolver, readEdipackBosonicPoles } = require('fockspace/impurity');
const { parametersOf, readCase } = require('../support/edipack');
const { folderWith } = require('../support/folders');
const { boltzmannWeights } = require('../support/lehmann');
const { expectScalarsClose, failure } = require('../support/matchers');
const { range } = require('../support/systems');

const hop = (i, j, s, t = s) => cDag(s, i).mul(c(t, j));
const OPERATORS = {
  spinChi: (i) =>
    hop(i, i, 'up')
      .sub(hop(i, i, 'dn'))
      .mul(0.5),
  densChi: (i) => hop(i, i, 'up').add(hop(i, i, 'dn')),
  pairChi: (i) => c('up', i).mul(c('dn', i)),
};
const EXCITONS = {
  singlet: (i, j) => hop(i, j, 'up').add(hop(i, j, 'dn')),
  tripletXY: (i, j) => hop(i, j, 'up', 'dn').add(hop(i, j, 'dn', 'up')),
  tripletZ: (i, j) => hop(i, j, 'up').sub(hop(i, j, 'dn')),
};

/** (O, whether it has a second channel for O†) ↦ its record. At T = 0, O must keep the sector of the ground state. */
function recordWriter(parameters, temperature) {
  const { hamiltonian, bosonDim } = andersonModel(parameters);
  const basis = temperature > 0 ? sector(hamiltonian) : groundStateSync(hamiltonian, { bosonDim }).basis;
  const { states } = eigenstatesSync(hamiltonian, { basis, count: basis.dim, method: 'dense' });
  const rotation = new Matrix(states.map(({ vector }) => vector));
  const populations = temperature > 0 ? boltzmannWeights(states, temperature) : [1];
  const kept = range(populations.length).filter((m) => populations[m] > 1e-14);
  return (operator, hasTwoChannels) => {
    const elements = rotation
      .mul(makeMatrix(new LOperator(operator, basis)))
      .mul(rotation.transpose())
      .toArray();
    const channel = (m, sign) => {
      const weightOf = (n) => populations[m] * (sign > 0 ? elements[n][m] : elements[m][n]) ** 2;
      const reached = range(states.length).filter((n) => weightOf(n) > 1e-20);
      const poles = reached.map((n) => sign * (states[n].energy - states[m].energy));
      return [reached.length, poles.join(' '), reached.map((n) => `(${weightOf(n)},0)`).join(' ')];
    };
    const signs = hasTwoChannels ? [1, -1] : [1];
    const lines = kept.flatMap((m) => [signs.length, ...signs.flatMap((sign) => channel(m, sign))]);
    return ['T', kept.length, ...lines, ''].join('\n');
  };
}

const upperTriangle = (record) => [record(0, 0), record(0, 1), 'F', record(1, 1)].join('\n');
const bosonicMesh = (beta) => new MatsubaraMesh(beta, 4, { statistics: 'boson' });

function filesOf(record) {
  const files = Object.entries(OPERATORS).map(([name, O]) => [
    `${name.toLowerCase()}matrix.restart`,
    upperTriangle((i, j) => record(sum([...new Set([i, j])].map(O)), name === 'pairChi')),
  ]);
  const excitons = Object.values(EXCITONS).map((O) => upperTriangle((i, j) => record(O(i, j), true)));
  return folderWith({ ...Object.fromEntries(files), 'exctchimatrix.restart': excitons.join('\n') });
}

describe('at a temperature, the files give the susceptibilities of the solver', () => {
  const beta = 3;
  const bath = defaultBath(1, { topology: 'hybrid', norb: 2 });
  const parameters = {
    bath,
    local: [
      [0.3, 0.1],
      [0.1, -0.4],
    ],
    interaction: { U: 1.5, J: 0.2 },
  };
  let folder, solution;
  beforeAll(async () => {
    folder = filesOf(recordWriter(parameters, 1 / beta));
    solution = await ImpuritySolver.fromParameters(parameters).solve({ beta, cutoff: 1e-13 });
  });

  test.each([
    ['spinChi', 'spin'],
    ['densChi', 'charge'],
    ['pairChi', 'pair'],
    ['exctChi_singlet', 'excitonSinglet'],
    ['exctChi_tripletXY', 'excitonTripletXY'],
    ['exctChi_tripletZ', 'excitonTripletZ'],
  ])('%s', async (name, channel) => {
    const ours = (await solution.susceptibility(channel)).on(bosonicMesh(beta));
    const theirs = GreensFunction.fromPoles(
      ours.mesh,
      await readEdipackBosonicPoles(folder, name, beta, bath),
    );
    expect(theirs.distance(name.startsWith('exct') ? ours.submatrix([0], [1]) : ours)).toBeLessThan(1e-9);
  });
});

test("dfmatrix.restart gives EDIpack's D", async () => {
  const oracle = readCase('normal-normal-1orb-phonon-t0');
  const [parameters, beta] = [parametersOf(oracle), oracle.beta];
  const folder = folderWith({ 'dfmatrix.restart': recordWriter(parameters, 0)(a(0).add(aDag(0)), false) });
  const d = GreensFunction.fromPoles(
    bosonicMesh(beta),
    await readEdipackBosonicPoles(folder, 'impDph', beta, parameters.bath),
  );
  expectScalarsClose(
    range(4).map((n) => d.get(n).get(0, 0)),
    oracle.expected.dIv,
    1e-7,
  );
});

const level = 'T 1 1 1 0.5 (1,0)\n';

test.each([
  [`${level}F F ${level}`, /spinChi\[0\]\[1\] is absent/],
  [level.repeat(4), /line 3.*complex build/],
  [`${level.repeat(2)}F ${level.repeat(2)}`, /goes on/],
  [level, /ends before/],
])('refuses %j', (text, message) => {
  const folder = folderWith({ 'spinchimatrix.restart': text });
  return expect(readEdipackBosonicPoles(folder, 'spinChi', 10, defaultBath(1, { norb: 2 }))).rejects.toEqual(
    failure('PARSE_ERROR', message),
  );
});
