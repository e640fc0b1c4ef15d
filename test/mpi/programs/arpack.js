const assert = require('node:assert/strict');
const fockspace = require('fockspace');
const { world } = require('fockspace/mpi');
const { fixSz, heisenbergRing, range, spinRingAtRest } = require('../../support/systems');
const { assertClose, runChecks } = require('./checks');

const { AsymmetricSolver, ComplexArray, ComplexSolver, LOperator, Matrix, SymmetricSolver } = fockspace;
const { eigenstates, eigenstatesSync, sector, sum, Sx, Sy, Sz } = fockspace;
const comm = world();
const isLast = comm.rank === comm.size - 1;

/** diag(level(0), level(1), ...) on the rows from `first` on. */
const diagonal = (level, first) => (x, y) => x.forEach((value, k) => (y[k] = level(first + k) * value));

function solveDiagonal(dim, level, options) {
  return new SymmetricSolver(dim).solve(diagonal(level, comm.shareOf(dim).start), { comm, ...options });
}

/** A callback on shares, from the rows of a matrix. */
function onShares(entry, dim, isComplex) {
  const { start, end } = comm.shareOf(dim);
  const rows = new Matrix(range(dim).map((i) => range(dim).map((j) => entry(i, j))));
  return (x, y) => {
    const image = rows.apply(comm.allGather(x));
    if (isComplex) y.data.set(image.data.subarray(2 * start, 2 * end));
    else y.set(image.subarray(start, end));
  };
}

/** The shares must join to orthonormal eigenvectors. */
function assertEigenvectors(apply, values, shares) {
  const vectors = shares.map((share) => comm.allGather(share));
  const doubles = vectors.map((v) => v.data ?? v);
  vectors.forEach((v, k) => {
    assertClose(
      apply(v),
      doubles[k].map((x) => values[k] * x),
      1e-8,
    );
    const overlaps = doubles.map((w) => w.reduce((total, x, i) => total + x * doubles[k][i], 0));
    assertClose(
      overlaps,
      range(vectors.length).map((j) => Number(j === k)),
    );
  });
}

const band = (i, j) => (i === j ? 1 + i / 7 : Math.abs(i - j) === 1 ? -0.5 : 0);
// Pairs of complex eigenvalues, all well conditioned.
const skewed = (i, j) =>
  i === j ? i >> 1 : j === i + 1 ? [0.5, 0.1][i % 2] : j === i - 1 ? [-0.4, 0.2][j % 2] : 0;
const lossy = (i, j) => ({ re: band(i, j), im: i === j ? -(i % 5) / 9 : 0 });
const matrixOf = (entry, dim) => new Matrix(range(dim).map((i) => range(dim).map((j) => entry(i, j))));

runChecks({
  async 'zero and degenerate levels are all found'() {
    for (const [level, expected] of [
      [() => 0, [0, 0, 0]],
      [() => 1, [1, 1, 1]],
      [(k) => k, [0, 1, 2]],
      [(k) => k % 3, [0, 0, 0, 0]],
      [(k) => 1 + (k % 50), [1, 1, 1, 1, 2, 2]],
    ]) {
      const { eigenvalues, eigenvectors } = await solveDiagonal(200, level, { count: expected.length });
      assertClose(eigenvalues, expected);
      assertEigenvectors((v) => v.map((x, k) => level(k) * x), eigenvalues, eigenvectors);
    }
  },

  async 'the three solvers match their serial results, also with fewer rows than ncv or than ranks'() {
    for (const dim of [2, 9, 25, 60]) {
      for (const [Solver, entry] of [
        [SymmetricSolver, band],
        [AsymmetricSolver, skewed],
        [ComplexSolver, lossy],
      ]) {
        const [solver, count] = [new Solver(dim), 2];
        const serial = solver.solveSync(matrixOf(entry, dim), { count });
        const found = solver.solveSync(onShares(entry, dim, Solver === ComplexSolver), { count, comm });
        assertClose(found.eigenvalues, serial.eigenvalues);
        assert.equal(comm.allGather(found.eigenvectors[0]).length, dim);
        assertClose(
          found.residuals,
          found.residuals.map(() => 0),
          1e-11,
        );
        for (const other of comm.allGather([found.residuals])) assert.deepEqual(other, [found.residuals]);
      }
    }
  },

  async 'ranks may hold any numbers of rows, none included, and any part of the start'() {
    const localRows = isLast ? 90 : 0;
    const start = new Float64Array(localRows).fill(1);
    const options = { comm, localRows, start, count: 3 };
    const found = await new SymmetricSolver(90).solve(
      diagonal((k) => k % 45, 0),
      options,
    );
    assertClose(found.eigenvalues, [0, 0, 1]);
    assert.equal(found.eigenvectors[0].length, localRows);
    const hermitian = (x, y) => diagonal((k) => k >> 1, 0)(x.data, y.data);
    const complex = await new ComplexSolver(90).solve(hermitian, { comm, localRows, select: 'smallestReal' });
    assertClose(complex.eigenvalues, new ComplexArray(1));
  },

  async 'the spectral transformations work on matrices and on callbacks'() {
    const dim = 50;
    const weight = (k) => 1 + k / dim;
    const mass = matrixOf((i, j) => (i === j ? weight(i) : 0), dim);
    for (const [Solver, entry, options] of [
      [SymmetricSolver, band, { mass }],
      [SymmetricSolver, band, { mass, sigma: 2.1 }],
      [SymmetricSolver, band, { mass, sigma: 2.1, mode: 'cayley' }],
      [SymmetricSolver, band, { select: 'bothEnds' }],
      [AsymmetricSolver, skewed, { sigma: { re: 3.2, im: 1 } }],
      [ComplexSolver, lossy, { mass, sigma: { re: 2, im: 0.1 } }],
    ]) {
      const solve = (more) => new Solver(dim).solve(matrixOf(entry, dim), { count: 4, ...options, ...more });
      assertClose((await solve({ comm })).eigenvalues, (await solve()).eigenvalues);
    }
    const inverse = diagonal((k) => 1 / (k - 20.2), comm.shareOf(dim).start);
    assertClose(
      (await solveDiagonal(dim, (k) => k, { sigma: 20.2, inverse, count: 2 })).eigenvalues,
      [20, 21],
    );
    const shifts = ({ ritzValues, count }) => ritzValues.slice(0, count);
    assertClose((await solveDiagonal(dim, (k) => k, { shifts, count: 2 })).eigenvalues, [0, 1]);
  },

  async 'eigenstates and a distributed LOperator match the serial results'() {
    const twisted = heisenbergRing(10).add(
      sum(
        range(9).map((i) =>
          Sx(i)
            .mul(Sy(i + 1))
            .sub(Sy(i).mul(Sx(i + 1))),
        ),
      ),
    );
    const ferromagnet = heisenbergRing(10).neg().add(2.5);
    for (const { H, basis } of [
      spinRingAtRest(2),
      spinRingAtRest(12),
      { H: twisted, basis: sector(twisted, { fix: fixSz(10) }) },
      { H: ferromagnet, basis: sector(ferromagnet, { fix: fixSz(10) }) },
    ]) {
      const count = Math.min(5, basis.dim);
      const { energies } = eigenstatesSync(H, { basis, count });
      const whole = new LOperator(H, basis);
      for (const method of ['auto', 'arpack', 'lanczos']) {
        const found = await eigenstates(H, { basis, count, method, comm });
        assertClose(found.energies, energies);
        assertEigenvectors(
          (v) => whole.apply(v),
          energies,
          found.states.map(({ vector }) => vector),
        );
      }
      const found = await new SymmetricSolver(basis.dim).solve(new LOperator(H, basis, { comm }), {
        count,
        comm,
      });
      assertClose(found.eigenvalues, energies);
      assertEigenvectors((v) => whole.apply(v), energies, found.eigenvectors);
    }
    const field = heisenbergRing(6).add(sum(range(6).map((i) => Sz(i).mul(0.3))));
    assertClose(
      eigenstatesSync(field, { count: 6, comm }).energies,
      eigenstatesSync(field, { count: 6 }).energies,
    );
  },

  async 'a failure on one rank is a failure on all, and the world goes on'() {
    const solver = new SymmetricSolver(200);
    const levels = diagonal((k) => k, comm.shareOf(200).start);
    const failingWith = (fail) => {
      let calls = 0;
      return (x, y) => (isLast && ++calls === 30 ? fail(y) : void comm.barrier(levels(x, y)));
    };
    const melts = () => assert.fail('melted');
    await assert.rejects(solver.solve(failingWith(melts), { comm }), /melted/);
    assert.throws(() => solver.solveSync(failingWith(melts), { comm }), /melted/);
    const spoils = (y) => comm.barrier(y.fill(NaN));
    await assert.rejects(solver.solve(failingWith(spoils), { comm }), { code: 'NOT_FINITE' });
    const controller = new AbortController();
    const onProgress = () => isLast && controller.abort(new Error('out of time'));
    await assert.rejects(
      solver.solve(levels, { comm, onProgress, signal: controller.signal }),
      /out of time/,
    );
    await assert.rejects(solver.solve(levels, { comm, maxIterations: 1 }), { code: 'NOT_CONVERGED' });
    await assert.rejects(solver.solve(levels, { comm, localRows: 1 }), /ranks hold \d rows in all/);
    if (comm.size > 1) {
      await assert.rejects(solver.solve(levels, { comm, count: 1 + comm.rank }), { code: 'RANK_MISMATCH' });
    }
    const first = solver.solve(levels, { comm });
    await assert.rejects(solver.solve(levels, { comm }), { code: 'SOLVER_BUSY' });
    assertClose((await first).eigenvalues, [0]);
  },
});
