const {
  AsymmetricSolver,
  ComplexSolver,
  FockspaceError,
  IterationLimitError,
  SparseMatrix,
  SymmetricSolver,
} = require('fockspace');
const { distance, range, withCode, worstResidual } = require('../linalg/reference');
const { asCallback, diagonal, tridiagonal } = require('./problems');

const n = 100;
const solver = new SymmetricSolver(n);
const levels = diagonal(range(n));
const callback = asCallback(levels);

test.each([
  [levels, { count: 0.5 }, 'INVALID_ARGUMENT', 'an integer from 1 to 100 for count'],
  [levels, { cuont: 2 }, 'UNKNOWN_OPTION', "Did you mean 'count'"],
  [levels, { select: 'largestReal' }, 'INVALID_ARGUMENT', "'bothEnds'"],
  [levels, { count: 5, ncv: 5 }, 'INVALID_ARGUMENT', 'at least 6 for ncv'],
  [levels, { tolerance: -1 }, 'INVALID_ARGUMENT', 'tolerance'],
  [levels, { mode: 'cayley' }, 'INVALID_ARGUMENT', 'needs sigma'],
  [levels, { mode: 'buckling', sigma: 0 }, 'INVALID_ARGUMENT', 'other than 0'],
  [levels, { mode: 'standard', sigma: 1 }, 'INVALID_ARGUMENT', 'takes no sigma'],
  [levels, { mode: 'inverse' }, 'INVALID_ARGUMENT', 'needs mass'],
  [levels, { sigma: { re: 1, im: 1 } }, 'INVALID_ARGUMENT', 'a real number'],
  [levels, { sigma: NaN }, 'NOT_FINITE', 'sigma'],
  [levels, { start: new Float64Array(n) }, 'INVALID_ARGUMENT', 'zero vector'],
  [levels, { start: new Float64Array(n).fill(NaN) }, 'NOT_FINITE', 'start'],
  [levels, { start: new Float64Array(3) }, 'INVALID_ARGUMENT', '100 elements'],
  [levels, { mass: tridiagonal(n, 0, 2, 1) }, 'NOT_HERMITIAN', 'mass is not symmetric'],
  [callback, { sigma: 1.5 }, 'INVALID_ARGUMENT', 'the option inverse'],
  [diagonal([1, 2]), {}, 'INVALID_ARGUMENT', '2 × 2'],
  [null, {}, 'INVALID_ARGUMENT', 'the operator'],
  [async () => {}, {}, 'INVALID_ARGUMENT', 'must be synchronous'],
  [(x) => levels.apply(x), {}, 'INVALID_ARGUMENT', 'second argument'],
  [(x, y) => void (y[0] = x[0]), { complex: true }, 'INVALID_ARGUMENT', 'set(i, z)'],
  [(x, y) => void structuredClone(y, { transfer: [y.buffer] }), {}, 'INVALID_ARGUMENT', 'detached'],
])('bad input %#', async (operator, options, code, text) => {
  expect(() => solver.solveSync(operator, options)).toThrow(withCode(code, text));
  await expect(solver.solve(operator, options)).rejects.toEqual(withCode(code, text));
});

test('an operator of the wrong kind is refused', () => {
  const lopsided = new SparseMatrix(n, n, [...range(n, (i) => [i, i, i]), [3, 7, 1e-4]]);
  expect(() => solver.solveSync(lopsided)).toThrow(withCode('NOT_HERMITIAN', '[3][7]'));
  expect(() => solver.solveSync(asCallback(lopsided))).toThrow(withCode('NOT_HERMITIAN', 'AsymmetricSolver'));
  const decaying = diagonal(range(n, (i) => ({ re: i, im: -1 })));
  expect(() => solver.solveSync(decaying)).toThrow(withCode('NOT_HERMITIAN', 'ComplexSolver'));
  expect(() => new AsymmetricSolver(n).solveSync(decaying)).toThrow(/Use ComplexSolver/);
});

test('a sparse matrix whose arrays were changed is refused', () => {
  const broken = diagonal(range(n));
  broken.columns[5] = 1e9;
  expect(() => solver.solveSync(broken)).toThrow(withCode('INVALID_ARGUMENT', 'changed'));
});

test.each([1, 10, 30])(
  'NaN or an exception in call %i ends the solve, and the next one is right',
  async (when) => {
    for (const Solver of [SymmetricSolver, AsymmetricSolver, ComplexSolver]) {
      const failing = (fail) => {
        let calls = 0;
        return (x, y) => (++calls === when ? fail(y.data ?? y) : callback(x, y));
      };
      await expect(new Solver(n).solve(failing((y) => y.fill(NaN)))).rejects.toEqual(withCode('NOT_FINITE'));
      expect(() => new Solver(n).solveSync(failing(() => JSON.parse('{')))).toThrow(/JSON/);
      expect(
        distance(new Solver(n).solveSync(levels, { select: 'largestMagnitude' }).eigenvalues, [n - 1]),
      ).toBeLessThan(1e-12);
    }
  },
);

test.each([
  [SymmetricSolver, 'smallest'],
  [AsymmetricSolver, 'smallestReal'],
  [ComplexSolver, 'smallestReal'],
])('the error at the iteration limit carries the converged part (%#)', async (Solver, select) => {
  const a = diagonal([-20, -10, ...range(998, (i) => (i / 998) ** 2)]);
  const error = await new Solver(1000)
    .solve(a, { count: 4, select, maxIterations: 5 })
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(IterationLimitError);
  expect(error).toBeInstanceOf(FockspaceError);
  expect(error).toEqual(withCode('NOT_CONVERGED', '2 of 4'));
  expect(distance(error.partial.eigenvalues, [-20, -10])).toBeLessThan(1e-12);
  expect(worstResidual(a, error.partial)).toBeLessThan(1e-12);
  expect(error.partial.stats.iterations).toBe(5);
});

test('tolerance 0 means machine precision, not error bounds of exactly 0', () => {
  const work = (tolerance) => solver.solveSync(levels, { count: 4, tolerance }).stats;
  expect(work(0)).toEqual(work(2 ** -53));
  expect(work(1e-6).operatorApplications).toBeLessThan(work(0).operatorApplications);
  expect(work(0).reorthogonalizations).toBeGreaterThan(0);
});

test('what is too large is refused before the operator runs', async () => {
  const operator = jest.fn();
  const refusal = (size, options) => expect(new SymmetricSolver(size).solve(operator, options)).rejects;
  await refusal(2 ** 30).toEqual(withCode('LIMIT_EXCEEDED', '32 bits'));
  await refusal(1e5, { ncv: 3e4 }).toEqual(withCode('LIMIT_EXCEEDED', 'ncv'));
  await refusal(5e8, { count: 1000 }).toEqual(withCode('OUT_OF_MEMORY', '12 TB'));
  await refusal(1e5, { memoryLimit: 1e7 }).toEqual(withCode('OUT_OF_MEMORY', 'memoryLimit is 10 MB'));
  expect(operator).not.toHaveBeenCalled();
});

test('a factorization that would fill the memory is refused', () => {
  const size = 5000;
  const bond = (i, j) => [
    [i, j, 1],
    [j, i, 1],
  ];
  const tangled = new SparseMatrix(
    size,
    size,
    range(size).flatMap((i) => [7, 61, 499].flatMap((k) => bond(i, (i * k + 1) % size))),
  );
  expect(() => new SymmetricSolver(size).solveSync(tangled, { sigma: 0.1, memoryLimit: 2e7 })).toThrow(
    withCode('OUT_OF_MEMORY', 'Factorizing'),
  );
});
