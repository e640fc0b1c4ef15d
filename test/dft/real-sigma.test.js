// From CT-HYB to the real axis, beside exact diagonalization of the same discrete bath.
const { Matrix, Poles } = require('fockspace');
const {
  CtHybSolver,
  densityOfStates,
  EdSolver,
  hIntDensity,
  SumkDFT,
  uMatrixKanamori,
} = require('fockspace/dft');
const { BlockGreensFunction, GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { range, wannierData } = require('../support/dft-models');
const { expectNoWarning, withWarnings } = require('../support/warnings');

const delta = GreensFunction.fromPoles(new MatsubaraMesh(10, 200), new Poles([-0.6, 0.5], [0.15, 0.1]));
const problemAt = (U) => ({
  levels: Matrix.identity(2).mul(-0.7),
  hybridization: GreensFunction.fromBlocks([
    [delta, 0],
    [0, delta],
  ]),
  interaction: hIntDensity(uMatrixKanamori(1, U, 0)),
  blocks: [[0], [1]],
});
const MESH = new RealMesh(-5, 5, 101, 0.3);

async function realSigmaOf(solver, U) {
  const { result } = await withWarnings(() => solver.solve(problemAt(U), { threads: 1 }));
  return expectNoWarning(() => result.realSigma(MESH, { threads: 1 }));
}

async function dosWith(sigma) {
  const sumk = new SumkDFT(wannierData(range(40).map((k) => [[Math.cos((Math.PI * k) / 20) - 0.7]])));
  sumk.setSigma([new BlockGreensFunction({ up: sigma.submatrix([0]), down: sigma.submatrix([1]) })]);
  return (await densityOfStates(sumk)).total.up;
}

test('the continued Σ of CT-HYB gives the exact DOS at the Fermi level, and the weight of either band', async () => {
  const exact = await dosWith(await realSigmaOf(new EdSolver({ nbath: 2 }), 2));
  const sampled = await dosWith(await realSigmaOf(new CtHybSolver({ cycles: 100_000 }), 2));
  // Errors of 0.01 in Σ do not resolve its single poles, which lie at |ω| ≥ 1.
  expect(Math.abs(sampled[50] / exact[50] - 1)).toBeLessThan(0.05);
  const weight = (dos, from) => dos.slice(from, from + 50).reduce((sum, value) => sum + 0.1 * value, 0);
  for (const from of [0, 51])
    expect(Math.abs(weight(sampled, from) - weight(exact, from))).toBeLessThan(0.02);
});

test('without interaction it is 0', async () => {
  expect((await realSigmaOf(new CtHybSolver({ cycles: 5000 }), 0)).distance(0)).toBeLessThan(1e-12);
});
