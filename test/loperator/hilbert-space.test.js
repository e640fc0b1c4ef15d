const { inspect } = require('node:util');
const fs = require('fockspace');
const { failure } = require('../support/matchers');
const { range } = require('../support/systems');

const { HilbertSpace, makeSpaceBoson, makeSpaceFermion, makeSpaceSpin } = fs;

const modes = [
  makeSpaceSpin(1, 0),
  makeSpaceBoson(5, 'x'),
  makeSpaceFermion(0, 'up'),
  makeSpaceSpin(0.5, 3),
  makeSpaceFermion(0, 'dn'),
];
const space = new HilbertSpace(modes);

test('sorts its modes and gives each its bits', () => {
  expect(space.elementarySpaces.join(' ')).toBe(
    "fermion(0, 'dn') fermion(0, 'up') boson('x') spin-1/2(3) spin-1(0)",
  );
  expect(modes.map((mode) => space.bitRange(mode))).toEqual([
    [6, 7],
    [2, 4],
    [1, 1],
    [5, 5],
    [0, 0],
  ]);
  expect(modes.map((mode) => space.index(mode))).toEqual([4, 2, 1, 3, 0]);
  expect([space.size, space.dim, space.vecSize, space.totalNBits, space.isSparse]).toEqual([
    5,
    120,
    256,
    8,
    true,
  ]);
  expect(space.algebraBitRange(fs.SPIN)).toEqual([5, 7]);
  expect(space.basisStateIndex(modes[1], 3)).toBe(12n);
  expect(inspect(space)).toBe('HilbertSpace(5 modes, dim 120)');
});

test('knows a boson by its indices alone', () => {
  expect(makeSpaceBoson(2, 'x').equals(modes[1])).toBe(true);
  expect(space.esDim(makeSpaceBoson(2, 'x'))).toBe(5);
  expect(space.has(makeSpaceSpin(1.5, 0))).toBe(false);
  expect(space.equals(new HilbertSpace(modes.toReversed()))).toBe(true);
  expect(space.equals(new HilbertSpace(modes.with(1, makeSpaceBoson(6, 'x'))))).toBe(false);
});

test('visits the physical states in ascending order', () => {
  const visited = [];
  new HilbertSpace([makeSpaceBoson(3, 0), makeSpaceSpin(1, 0)]).forEach((state) => visited.push(state));
  expect(visited).toEqual([0n, 1n, 2n, 4n, 5n, 6n, 8n, 9n, 10n]);
});

test('an extended space keeps its bit ranges, and the original stays as it was', () => {
  const extended = new HilbertSpace([makeSpaceFermion(1), makeSpaceSpin(0.5, 0)]);
  const larger = extended.add(makeSpaceFermion(0));
  expect([extended.size, larger.algebraBitRange(fs.FERMION), larger.hasAlgebra(fs.BOSON)]).toEqual([
    2,
    [0, 1],
    false,
  ]);
  expect(fs.nFermionSectorSize(larger, 1)).toBe(4);
});

test('a 64th bit is refused and changes nothing', () => {
  const full = new HilbertSpace(range(63).map((i) => makeSpaceFermion(i)));
  expect(full.add(makeSpaceFermion(63)).basisStateIndex(makeSpaceFermion(63), 1)).toBe(1n << 63n);
  expect(full.totalNBits).toBe(63);
});

test('the empty space has one state', () => {
  const empty = new HilbertSpace();
  expect([empty.dim, empty.vecSize, [...empty]]).toEqual([1, 1, [0n]]);
  expect(fs.makeMatrix(new fs.LOperator(fs.constant(2.5), empty)).toArray()).toEqual([[2.5]]);
  expect(fs.nFermionSectorSize(empty, 0)).toBe(0);
});

test.each([
  ['spin 0', () => makeSpaceSpin(0, 0), /spin/],
  ['spin -1', () => makeSpaceSpin(-1, 0), /spin/],
  ['spin 0.7', () => makeSpaceSpin(0.7, 0), /0\.7/],
  ['boson dimension 0', () => makeSpaceBoson(0, 0), /dimension/],
  ['an occupation out of range', () => space.basisStateIndex(modes[1], 5), /from 0 to 4/],
  ['a mode twice', () => space.add(makeSpaceBoson(2, 'x')), /boson\('x'\).*twice/],
  ['an absent mode', () => space.bitRange(makeSpaceFermion(9)), /no mode fermion\(9\)/],
  ['an absent algebra', () => space.algebraBitRange(4), /algebra 4/],
  ['a second boson dimension', () => new HilbertSpace(modes, { bosonDim: 3 }), /already has dimension 5/],
])('refuses %s', (_, attempt, message) => {
  expect(attempt).toThrow(failure('INVALID_ARGUMENT', message));
});
