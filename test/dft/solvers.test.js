const { c, cDag, Expression, Matrix, sum } = require('fockspace');
const { EdSolver, hIntDensity, hIntKanamori, HubbardISolver, uMatrixKanamori } = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { ImpuritySolver } = require('fockspace/impurity');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const mesh = new MatsubaraMesh(10, 200);
const hubbard = (U) => hIntDensity(uMatrixKanamori(1, U, 0));
const exact = { cutoff: 1e-12, tolerance: 1e-12, fit: { tolerance: 1e-12 } };

/** V (z − e)⁻¹ V† */
function hybridizationOf(V, energies) {
  const levels = energies.map((e, p) => energies.map((_, q) => (p === q ? e : 0)));
  return GreensFunction.frequency(mesh, energies.length).sub(levels).inverse().transform(V);
}

test('Hubbard-I gives the self-energy of the atom, on both axes', async () => {
  const [U, level, beta] = [3, -0.2, mesh.beta];
  const solution = await new HubbardISolver({ cutoff: 1e-14 }).solve({
    levels: Matrix.identity(2).mul(level),
    hybridization: hybridizationOf(
      [
        [1, 0],
        [0, 1],
      ],
      [0, 0],
    ),
    interaction: hubbard(U),
    blocks: [[0], [1]],
  });
  const [single, double] = [Math.exp(-beta * level), Math.exp(-beta * (2 * level + U))];
  const n = (single + double) / (1 + 2 * single + double);
  const atomic = (on) =>
    GreensFunction.frequency(on, 2)
      .sub(level + U * (1 - n))
      .inverse()
      .mul(U * U * n * (1 - n))
      .add(U * n);
  const real = new RealMesh(-4, 4, 41, 0.1);
  expect(solution.sigma.distance(atomic(mesh))).toBeLessThan(1e-9);
  expect((await solution.realSigma(real, {})).distance(atomic(real))).toBeLessThan(1e-8);
  expect(solution.densityMatrix.get(1, 1).re).toBeCloseTo(n, 12);
});

describe('with a hybridization of three levels for each spin', () => {
  const V = [
    [0.3, 0.2, 0.4, 0, 0, 0],
    [0, 0, 0, 0.3, 0.25, 0.4],
  ];
  const problem = {
    levels: Matrix.identity(2).mul(-0.3),
    hybridization: hybridizationOf(V, [-0.6, 0.05, 0.8, -0.5, 0.1, 0.7]),
    interaction: hubbard(1.5),
    blocks: [[1], [0]],
  };

  test('three levels are found, in the order of the blocks, and leave nothing to warn of', async () => {
    const solver = new EdSolver({ nbath: 3, ...exact });
    const { baths, chi2, fittedHybridization, bathError, state } = await solver.solve(problem);
    expect([...baths[0].energies[0]].sort((a, b) => a - b)).toEqual(
      [-0.5, 0.1, 0.7].map((e) => expect.closeTo(e, 5)),
    );
    expect(fittedHybridization.distance(problem.hybridization)).toBeLessThan(1e-7);
    expect(Math.max(...chi2, bathError)).toBeLessThan(1e-7);
    await expectNoWarning(() => solver.solve({ ...problem, state }));
  });

  test('listed sectors hold the electrons of impurity and bath', async () => {
    const { densityMatrix } = await new EdSolver({ nbath: 3, sectors: [[4, 0]] }).solve(problem);
    expect([0, 1].map((i) => densityMatrix.get(i, i).re)).toEqual([expect.closeTo(1, 12), 0]);
  });

  test('two levels give the size of their own error, and warn once when they have settled', async () => {
    const right = await new EdSolver({ nbath: 3, ...exact }).solve(problem);
    const solver = new EdSolver({ nbath: 2, ...exact });
    const { densityMatrix, sigma, bathError, state } = await expectNoWarning(() => solver.solve(problem));
    const Z = (self, i) => 1 / (1 - (self.get(0).get(i, i).im * mesh.beta) / Math.PI);
    const error = Math.max(
      ...[0, 1]
        .flatMap((i) => [
          densityMatrix.get(i, i).re - right.densityMatrix.get(i, i).re,
          Z(sigma, i) - Z(right.sigma, i),
        ])
        .map(Math.abs),
    );
    expect(Math.abs(Math.log10(bathError / error))).toBeLessThan(0.7);
    await expectWarning(() => solver.solve({ ...problem, state }), 'UNRESOLVED', /nbath = 2.*Raise nbath/);
    await expectNoWarning(() => solver.solve({ ...problem, state }));
  });
});

describe('with a complex hybridization that mixes the spins', () => {
  const V = [
    [0.5, { re: 0.1, im: 0.3 }],
    [{ re: 0.2, im: -0.2 }, 0.6],
  ];
  const energies = [-0.7, 0.4];
  const levels = new Matrix([
    [-0.8, { re: 0.1, im: 0.2 }],
    [{ re: 0.1, im: -0.2 }, -0.5],
  ]);
  const problem = { levels, hybridization: hybridizationOf(V, energies), blocks: [[0, 1]] };

  test('the solver finds the bath, and the self-energy of that model', async () => {
    const [impurity, bath] = [
      ['up', 'dn'],
      ['B_up', 'B_dn'],
    ];
    const hopping = sum(impurity.flatMap((s, i) => bath.map((t, p) => cDag(s, 0).mul(c(t, 0)).mul(V[i][p]))));
    const hamiltonian = sum([
      ...[hubbard(2), hopping, hopping.conj()],
      ...impurity.flatMap((s, i) => impurity.map((t, j) => cDag(s, 0).mul(c(t, 0)).mul(levels.get(i, j)))),
      ...bath.map((t, p) => cDag(t, 0).mul(c(t, 0)).mul(energies[p])),
    ]);
    const modes = {
      impurityUp: [['up', 0]],
      impurityDn: [['dn', 0]],
      bathUp: [['B_up', 0]],
      bathDn: [['B_dn', 0]],
    };
    const reference = new ImpuritySolver({ hamiltonian, ...modes }).solveSync({ beta: mesh.beta });
    const { sigma } = await new EdSolver({ nbath: 1, ...exact }).solve({
      ...problem,
      interaction: hubbard(2),
    });
    expect(sigma.distance(reference.sigma.on(mesh))).toBeLessThan(1e-7);
  });

  test('the density matrix without interaction is that of G0', async () => {
    const { densityMatrix, sigma } = await new EdSolver({ nbath: 1, ...exact }).solve({
      ...problem,
      interaction: new Expression(),
    });
    const g0 = GreensFunction.frequency(mesh, 2).sub(levels).sub(problem.hybridization).inverse();
    expect(Math.max(...densityMatrix.sub(g0.density()).data.map(Math.abs))).toBeLessThan(1e-7);
    expect(sigma.distance(0)).toBeLessThan(1e-8);
  });
});

test('equal blocks get one bath, and a state of another length is no harm', async () => {
  const hybridization = hybridizationOf(Matrix.identity(4).mul(0.4), [0.3, 0.3, 0.3, 0.3]);
  const problem = {
    levels: Matrix.identity(4).mul(-1),
    hybridization,
    interaction: hIntKanamori(uMatrixKanamori(2, 3, 0.5)),
    blocks: [[0], [1], [2], [3]],
    state: [1, 2],
  };
  const { state } = await new EdSolver({ nbath: 1 }).solve(problem);
  expect(state.slice(0, 3).map(Math.abs)).toEqual([expect.closeTo(0.3, 8), expect.closeTo(0.4, 8), 0]);
  expect(state).toEqual([0, 1, 2, 3].flatMap(() => state.slice(0, 3)));
});

test('a shell without hybridization is the atom', async () => {
  const hybridization = GreensFunction.constant(mesh, [
    [0, 0],
    [0, 0],
  ]);
  const problem = {
    levels: Matrix.identity(2).mul(-0.3),
    hybridization,
    interaction: hubbard(2),
    blocks: [[0], [1]],
  };
  const atom = await new HubbardISolver().solve(problem);
  expect((await new EdSolver({ nbath: 1, ...exact }).solve(problem)).sigma.distance(atom.sigma)).toBeLessThan(
    1e-7,
  );
});

test('bad input names its cause', async () => {
  const hybridization = hybridizationOf(Matrix.identity(2), [0, 0]);
  const problem = { levels: Matrix.identity(2), hybridization, interaction: hubbard(1), blocks: [[0], [1]] };
  const solve = (change) => new EdSolver().solve({ ...problem, ...change });
  expect(() => new EdSolver({ nBath: 2 })).toThrow(failure('UNKNOWN_OPTION', /nbath/));
  expect(() => new EdSolver({ fit: { weight: 'heavy' } })).toThrow(failure('INVALID_ARGUMENT', /weight/));
  await expect(solve({ blocks: [[0]] })).rejects.toThrow(failure('INVALID_ARGUMENT', /each of the 2 rows/));
  await expect(
    solve({
      levels: [
        [0, 1],
        [0, 0],
      ],
    }),
  ).rejects.toThrow(failure('NOT_HERMITIAN', /levels/));
  await expect(solve({ hybridization: 0 })).rejects.toThrow(failure('INVALID_ARGUMENT', /hybridization/));
});
