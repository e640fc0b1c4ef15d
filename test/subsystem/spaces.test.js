const { inspect } = require('node:util');
const fockspace = require('fockspace');
const {
  fermionSparseMatrix,
  FockSpace,
  fockSpace,
  fockSymmetry,
  majoranaSparseMatrices,
  numberConservation,
  operatorMatrix,
  parityConservation,
  productSpace,
  removeFermion,
  subregion,
} = require('fockspace/subsystem');
const { expectError } = require('../support/errors');
const { expectClose } = require('../support/matchers');
const { randomVector } = require('../support/reference');
const { fixElectrons, hubbardRing, range, totalSz } = require('../support/systems');
const { dense, expectMatrix, f, tabulate, withParticles } = require('./formulas');

const { c, cDag, groundStateSync, LOperator, makeSpaceBoson, makeSpaceSpin, Matrix, n, sector } = fockspace;
const numbers = (space) => Array.from(space.states(), Number);

describe('single operators', () => {
  test('c₂ on two modes, and the sign f of the reference', () => {
    const lower = fermionSparseMatrix(2, fockSpace([1, 2]));
    expectMatrix(
      lower,
      tabulate(4, (m, n) => ({ '0,2': 1, '1,3': -1 })[[m, n]] ?? 0),
      0,
    );
    const negative = range(16)
      .map((k) => [k >> 2, k & 3])
      .filter(([m, n]) => f([0, 1], m, n) < 0);
    expect(negative.join(' ')).toBe('0,3 1,3 2,1 3,1');
  });

  test('removeFermion', () => {
    expect(removeFermion(1, 0b11)).toEqual({ state: 1n, sign: -1 });
    expect(removeFermion(1, 0b101)).toEqual({ state: 0n, sign: 0 });
    expect(removeFermion(62, (1n << 62n) | (1n << 40n) | 1n)).toEqual({ state: (1n << 40n) | 1n, sign: 1 });
    expectError(() => removeFermion(-1, 1), 'INVALID_ARGUMENT', /position/);
  });

  test('the strings follow the chosen order of the modes, not the sorted one', () => {
    const modes = ['z', [3, 'up'], 7, 'a', 0];
    const space = fockSpace(modes, { symmetry: (state) => state % 3n });
    modes.forEach((mode, j) => {
      const expected = tabulate(32, (row, column) => {
        const { state, sign } = removeFermion(j, space.state(column));
        return state === space.state(row) ? sign : 0;
      });
      expectMatrix(fermionSparseMatrix(mode, space), expected, 0);
    });
  });

  test('Majorana matrices square to 1, anticommute and give the parity', () => {
    const space = fockSpace([2, 1]);
    const [minus, plus] = majoranaSparseMatrices(1, space).map(dense);
    const i = { re: 0, im: 1 };
    expectMatrix(plus.mul(plus), Matrix.identity(4));
    expectMatrix(minus.mul(minus), Matrix.identity(4));
    expectMatrix(minus.mul(plus).mul(minus), plus.mul(-1));
    expectMatrix(minus.mul(plus).mul(i), operatorMatrix(n(1).mul(-2).add(1), space));
    expectMatrix(minus.sub(plus.mul(i)).mul(0.5), fermionSparseMatrix(1, space));
  });

  test('at a fixed number c†c has a matrix, and c one between sectors', () => {
    const [one, two] = [1, 2].map((count) => withParticles([3, 1, 2], count));
    const lower = (mode) => dense(fermionSparseMatrix(mode, two, { to: one }));
    expectMatrix(operatorMatrix(cDag(3).mul(c(2)), two), lower(3).adjoint().mul(lower(2)));
    expect(lower(1).get(0, 0).re).toBe(-1);
    expectError(() => fermionSparseMatrix(1, two), 'NOT_CONSERVED', /'to'/);
  });
});

describe('symmetries', () => {
  test('the odd sector comes first', () => {
    const space = fockSpace([1, 2], { symmetry: parityConservation() });
    expect([numbers(space), space.quantumNumbers]).toEqual([
      [1, 2, 0, 3],
      [-1, 1],
    ]);
    expectMatrix(
      operatorMatrix(n(1).add(n(2)), space),
      tabulate(4, (i, j) => (i === j ? [1, 1, 0, 2][i] : 0)),
    );
    expect([space.indexOf(0), space.indexOf(4), space.quantumNumberOf(3)]).toEqual([2, -1, 1]);
    expect(inspect(space)).toBe('FockSpace(2 modes, dim 4, 2 sectors)');
  });

  test('any function groups the states, and keeps their order within a group', () => {
    const states = [7, 2, 5, 0, 4];
    expect(numbers(fockSpace(range(3), { states, symmetry: (state) => state & 1n }))).toEqual([
      2, 0, 4, 7, 5,
    ]);
    const symmetry = fockSymmetry((state) => [state > 3n, -Number(state & 1n) / 2], {
      sectors: [
        [1, 0],
        [1, -0.5],
      ],
    });
    const space = fockSpace(range(3), { symmetry });
    expect([numbers(space), space.quantumNumbers]).toEqual([
      [5, 7, 4, 6],
      [
        [1, -0.5],
        [1, 0],
      ],
    ]);
  });

  test('products are ordered lexicographically', () => {
    const modes = [
      [0, 'up'],
      [0, 'dn'],
      [1, 'up'],
    ];
    const symmetry = [
      numberConservation({ index: 'up', sectors: [2, 1] }),
      parityConservation({ modes: [[0, 'dn']] }),
    ];
    const space = fockSpace(modes, { symmetry });
    expect(space.quantumNumbers).toEqual([
      [1, -1],
      [1, 1],
      [2, -1],
      [2, 1],
    ]);
    expect(numbers(space)).toEqual([3, 6, 1, 4, 7, 5]);
    expect(numbers(space.sector([1, 1]))).toEqual([1, 4]);
  });

  test.each([31, 32, 33, 53, 54, 63])('one particle on %i modes, in reverse', (count) => {
    const space = withParticles(range(count).reverse(), 1);
    expect([space.dim, space.state(count - 1)]).toEqual([count, 1n << BigInt(count - 1)]);
    expect(range(count).map((i) => space.indexOf(space.state(i)))).toEqual(range(count));
  });

  test('spins and bosons take their bits in the chosen order', () => {
    const space = withParticles([makeSpaceSpin(1, 0), 'f', makeSpaceBoson(3, 0)], 1);
    expect(numbers(space)).toEqual([1, 4, 8]);
    expectMatrix(operatorMatrix(fockspace.aDag(0).mul(c('f')), space), [
      [0, 0, 0],
      [0, 0, 0],
      [0, 1, 0],
    ]);
  });
});

test('subregions and products of spaces', () => {
  const space = withParticles([1, 2, 3, 4], 1);
  expect(numbers(subregion([1, 2], space))).toEqual([0, 1, 2]);
  expect(numbers(subregion([3, 1], fockSpace([1, 2, 3], { states: [3, 5] })))).toEqual([2, 3]);
  const product = productSpace([withParticles([5, 1], 1), fockSpace([2], { states: [1, 0] })]);
  expect([product.modes.join(), numbers(product)]).toEqual([
    'fermion(5),fermion(1),fermion(2)',
    [5, 6, 1, 2],
  ]);
});

test('the basis of a reordered sector works with operators and solvers', () => {
  const H = hubbardRing(7, 4, { re: -0.8, im: 0.6 });
  const modes = [4, 0, 6, 2, 5, 1, 3].flatMap((i) => [
    [i, 'up'],
    [6 - i, 'dn'],
  ]);
  const space = withParticles(modes, 5);
  const vector = randomVector(space.dim, true);
  const operator = new LOperator(H, space.basis);
  const plain = new LOperator(H, space.basis.space).apply(space.basis.expand(vector));
  expectClose(operator.apply(vector), space.basis.project(plain), 1e-12);

  const symmetry = [
    ['up', 3],
    ['dn', 3],
  ].map(([index, count]) => numberConservation({ index, sectors: [count] }));
  const { energy } = groundStateSync(H, { basis: fockSpace(modes, { symmetry }).basis });
  expect(energy).toBeCloseTo(
    groundStateSync(H, { basis: sector(H, { fix: fixElectrons(7, 3, 3) }) }).energy,
    9,
  );
  const ground = groundStateSync(H, { basis: space.basis });
  expect(operator.expectation(ground.vector).re).toBeCloseTo(ground.energy, 9);
});

test.each([
  [() => fockSpace([1, [1]]), 'INVALID_ARGUMENT', /fermion\(1\) is in the space twice/],
  [() => fockSpace(3), 'INVALID_ARGUMENT', /array of modes/],
  [() => fockSpace([null]), 'INVALID_ARGUMENT', /modes\[0\]/],
  [() => new FockSpace([1]), 'INVALID_ARGUMENT', /fockSpace\(\)/],
  [() => fockSpace(range(64)), 'OUT_OF_MEMORY', /Listing/],
  [() => fockSpace(range(50)), 'OUT_OF_MEMORY', /Listing \d+ Fock states needs/],
  [() => fockSpace([1], { states: [0, 2] }), 'INVALID_ARGUMENT', /2 is no state/],
  [() => fockSpace([1], { states: [1, 1] }), 'INVALID_ARGUMENT', /1 is listed twice/],
  [() => fockSpace([1], { symetry: 1 }), 'UNKNOWN_OPTION', /'symmetry'/],
  [() => fockSpace([1], { symmetry: 'parity' }), 'INVALID_ARGUMENT', /symmetry/],
  [() => fockSpace([1], { symmetry: parityConservation }), 'INVALID_ARGUMENT', /parityConservation/],
  [() => fockSpace([1], { symmetry: () => NaN }), 'INVALID_ARGUMENT', /finite number/],
  [() => fockSpace([1], { symmetry: (state) => (state ? [1, 2] : 1) }), 'INVALID_SYMMETRY', /but 2 for 1/],
  [() => fockSpace([1], { symmetry: numberConservation({ index: 'up' }) }), 'INVALID_ARGUMENT', /'up'/],
  [() => withParticles([1, 2], 1, 3), 'EMPTY_SECTOR', /particle number 3/],
  [() => withParticles([1, 2], 1).sector(2), 'EMPTY_SECTOR', /has \[ 1 \]/],
  [() => fockSpace([1]).sector(0), 'INVALID_ARGUMENT', /symmetry/],
  [() => parityConservation({ sectors: [0] }), 'INVALID_ARGUMENT', /odd/],
  [() => subregion([3], fockSpace([1, 2])), 'INVALID_ARGUMENT', /no mode \(3\)/],
  [() => subregion([0], sector(totalSz(33))), 'LIMIT_EXCEEDED', /2\^32/],
  [() => productSpace([fockSpace([1, 2]), fockSpace([2])]), 'INVALID_ARGUMENT', /twice/],
  [() => fermionSparseMatrix(0, fockSpace([makeSpaceSpin(1, 0)])), 'INVALID_ARGUMENT', /a fermion/],
])('refuses %s', expectError);
