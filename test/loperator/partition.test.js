const fs = require('fockspace');
const { failure } = require('../support/matchers');
const systems = require('../support/systems');

const { c, cDag, hc, HilbertSpace, LOperator, n, SpacePartition } = fs;

function partitionOf(H, options) {
  const space = new HilbertSpace(H, options);
  return {
    partition: new SpacePartition(new LOperator(H, space), space),
    on: (e) => new LOperator(e, space),
  };
}

function isOneToOne(connections) {
  return [0, 1].every((side) => new Set(connections.map((pair) => pair[side])).size === connections.length);
}

test('finds the connections of an operator', () => {
  const { partition, on } = partitionOf(cDag(0).mul(c(1)).add(hc));
  expect([partition.dim, partition.nSubspaces, [...partition.subspaceBasis(1)]]).toEqual([4, 3, [1n, 2n]]);
  expect(partition.findConnections(on(cDag(0)))).toEqual([
    [0, 1],
    [1, 2],
  ]);
  const visited = [];
  partition.forEach((state, subspace) => visited.push([state, subspace]));
  expect(visited).toEqual([
    [0n, 0],
    [1n, 1],
    [2n, 1],
    [3n, 2],
  ]);
});

test('merging goes on until both operators connect one to one', () => {
  const { partition, on } = partitionOf(
    cDag(0)
      .mul(c(1))
      .add(n(0).mul(n(1)).mul(cDag(2)).mul(c(3)))
      .add(hc),
  );
  const merged = partition.mergeSubspaces(on(cDag(1)), on(c(1)));
  expect(merged.subspaceOf(4)).toBe(merged.subspaceOf(8));
  expect([cDag(1), c(1)].map((e) => isOneToOne(merged.findConnections(on(e))))).toEqual([true, true]);
  expect(merged.subspaceBases().map((states) => Array.from(states, Number))).toEqual([
    [0],
    [1, 2],
    [3],
    [4, 8],
    [5, 6, 9, 10],
    [7, 11],
    [12],
    [13, 14],
    [15],
  ]);
  expect(partition.subspaceOf(4)).not.toBe(partition.subspaceOf(8));
});

test('knows every state of a sparse space, and no other', () => {
  const { partition } = partitionOf(systems.boseRing(3), { bosonDim: 3 });
  expect(partition.subspaceOf(0b101010)).toBe(6);
  expect(() => partition.subspaceOf(3)).toThrow(failure('INVALID_ARGUMENT', /3 is not a state/));
});

test('a partition and a view outlive all other references to their space', () => {
  require('node:v8').setFlagsFromString('--expose-gc');
  const collect = require('node:vm').runInNewContext('gc');
  const { partition } = partitionOf(systems.heisenbergRing(6));
  const view = new fs.BasisMapper([2, 1], new HilbertSpace(n(0).add(n(1)))).view(new Float64Array(2));
  collect();
  systems.range(50).forEach(() => fs.sector(n(0)));
  expect([partition.subspaceOf(0b111), view.mapIndex(1)]).toEqual([3, 1]);
});
