// A program: makes a call just past each size in docs/limits.md, and prints those that are not refused.
const fs = require('node:fs');
const f = require('fockspace');
const { updateArchive } = require('fockspace/archive');
const dft = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { andersonModel, defaultBath, ImpuritySolver, readEdipackInput } = require('fockspace/impurity');
const { fockSpace, reducedDensityMatrix } = require('fockspace/subsystem');
const SYMBOLIC_CALLS = require('./past-symbolic-limits');
const { range, reportRefusals } = require('./refusals');

const ring = (L) => f.heisenberg(f.Lattice.chain(L).couplings(-1));
const total = (count, operator) => f.sum(range(count, (i) => operator(i)));
const fixed = (count, value) =>
  f.sector(total(count, f.n), { fix: [{ operator: total(count, f.n), value }] });
const copy = (x, y) => y.set(x);

function file(name, text, size) {
  fs.writeFileSync(name, text);
  // Sparse, so it takes no room.
  if (size) fs.truncateSync(name, size);
  return name;
}

function wannier(name, inp, hr = 'x\n1\n1\n1\n0 0 0 1 1 0 0\n') {
  file(`${name}.inp`, inp);
  file(`${name}_hr.dat`, hr);
  return name;
}

const atom = async () =>
  new dft.SumkDFT(await dft.readHk(file('atom.hk', '1 1.0 1 1 1 0 1 1 1 1 0 1 0 0 1 1 0.3 0')));
const swap = (i, j) => ({ map: ([k]) => [k === i ? j : k === j ? i : k], eigenvalue: 1 });
const ONE_SHELL = '1.0\n1\n1 1 0 1 0 0\n';

const CALLS = {
  'indices of a mode': () => f.c(...range(1001)),
  'size of a spin': () => f.spin(1e9 + 1),
  exponent: () => f.a(0).pow(10_001),
  'exponent in text': () => f.parseExpression('a(0)^10001'),
  'generators in a monomial': () => f.a(0).pow(10_000).pow(11),
  'terms of a product': () => total(30_000, f.c).mul(total(30_000, f.a)),
  'nesting in text': () => f.parseExpression(`${'('.repeat(101)}1${')'.repeat(101)}`),
  'terms of a text': () => f.parseExpression(range(40, (i) => `(1 + n(${i}))`).join(' * ')),
  'terms of a text of small products': () =>
    f.parseExpression(range(100, () => '(1 + n(0) / 1000)^10000').join(' + ')),
  "orbitals of Kanamori's interaction": () => f.kanamoriInt(501, 1, 0),
  "L of Slater's interaction": () => f.slaterInt(range(14)),
  'sites of a lattice': () => f.Lattice.chain(100_001),
  'sites of dense couplings': () => f.Lattice.chain(4097).couplings(1),
  'neighbour shells': () => f.Lattice.chain(100).bonds(21),
  'sectors of a wide space': () => f.groundState(total(64, f.n)),
  'memory of a wide solve': () => f.groundState(total(100, f.n), { basis: fixed(100, 10) }),
  'states of a mode': () => new f.HilbertSpace(f.a(0), { bosonDim: 2 ** 24 + 1 }),
  'length of a vector': () => new f.ComplexArray(2 ** 31),
  'memory of a solve': () => f.groundState(total(36, f.n), { basis: fixed(36, 18) }),
  'a list of states': () => f.nFermionSectorBasisStates(new f.HilbertSpace(total(36, f.n)), 18),
  'a symmetric basis': () => f.sector(ring(41), { symmetries: f.Lattice.chain(41).translations() }).dim,
  'a partition': () =>
    new f.SpacePartition(
      new f.LOperator(ring(33), new f.HilbertSpace(ring(33))),
      new f.HilbertSpace(ring(33)),
    ),
  'a symmetry group': () => f.sector(total(9, f.Sz), { symmetries: range(8, (i) => swap(i, i + 1)) }).dim,
  'coefficients in fix': () =>
    f.sector(total(2, f.n), { fix: [{ operator: f.n(0).add(f.n(1).mul(2 ** 33)), value: 1 }] }),
  'largest term': () => f.groundState(f.Sx(0).mul(1e71)),
  'dimension in ARPACK': () => new f.SymmetricSolver(716e6).solve(copy),
  ncv: () => new f.SymmetricSolver(1e5).solve(copy, { ncv: 26_754 }),
  'dimension in eigh': () => f.eigh(new f.SparseMatrix(33_000, 33_000, [])),
  'dimension in eig': () => f.eig(new f.SparseMatrix(46_341, 46_341, [])),
  'norm of a vector': () => f.resolvent(f.Sx(0), Float64Array.of(1e-150, 0)),
  temperature: () => f.thermalAverages(f.Sx(0), [1e-13]),
  'states of a FockSpace': () => fockSpace(range(31)),
  'a reduced density matrix': () =>
    reducedDensityMatrix(new Float64Array(20).fill(1), fixed(20, 1), range(19)),
  'points of a mesh': () => new RealMesh(0, 1, 2 ** 28 + 1, 0.1),
  "memory of a Green's function": () => GreensFunction.frequency(new MatsubaraMesh(1, 2 ** 26), 10),
  'levels of a default bath': () => defaultBath(1001),
  'orbitals of an impurity': () => andersonModel({ norb: 65 }),
  'bits of an impurity problem': () => ImpuritySolver.fromParameters({ bath: defaultBath(31) }),
  'memory of an impurity problem': () =>
    ImpuritySolver.fromParameters({ interaction: { U: 1 }, bath: defaultBath(20) }).solve({ beta: 10 }),
  "size of EDIpack's files": () => readEdipackInput(file('huge.conf', 'NORB=1\n', 2 ** 31 + 1)),
  "orbitals in EDIpack's files": () => readEdipackInput(file('many.conf', 'NORB=1000000\n')),
  'values in an update': () => updateArchive('many.h5', { list: new Array(1_000_001).fill('x') }),
  'size of a DFT file': () => dft.readHk(file('huge.hk', '1\n', 2 ** 31 + 1)),
  'k-points in a header': () =>
    dft.readHk(file('short.hk', '999999999 1.0 1 1 1 0 1 1 1 1 0 1 0 0 1 1 0.3 0')),
  'l of a shell': () => dft.readWannier90(wannier('l', '0 1 1 1\n1.0\n1\n1 1 7 1 0 0\n')),
  'components of R': () =>
    dft.readWannier90(
      wannier(
        'far',
        `0 1 1 1\n${ONE_SHELL}`,
        'x\n1\n3\n1 1 1\n-65536 0 0 1 1 1 0\n0 0 0 1 1 0 0\n65536 0 0 1 1 1 0\n',
      ),
    ),
  'a k-mesh': () => dft.readWannier90(wannier('fine', `0 2000 2000 2000\n${ONE_SHELL}`)),
  'size of a cfg file': () => dft.plovasp(file('huge.cfg', '[General]\n', 2e6)),
  'beta times the energies': async () => (await atom()).totalDensity({ mu: 1e16 }),
  'orbitals of a U matrix': () => dft.uMatrixKanamori(65, 1, 0),
  'bath levels of the ED solver': () => new dft.EdSolver({ nbath: 31 }),
  ...SYMBOLIC_CALLS,
};

reportRefusals(CALLS);
