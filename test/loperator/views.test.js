const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { applyNaively, elementOf, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const {
  aDag,
  BasisMapper,
  c,
  cDag,
  hc,
  HilbertSpace,
  LOperator,
  makeMatrix,
  n,
  NFermionMultiSectorView,
  NFermionSectorView,
  sum,
} = fs;
const { range } = systems;

const fermions = (count) => new HilbertSpace(range(count).map((i) => fs.makeSpaceFermion(i)));

/** Places the view's elements by their states, without `expand`. */
function expectAction(expression, space, source, target, sourceStates, targetStates) {
  const plain = new fs.ComplexArray(space.vecSize);
  sourceStates.forEach((state, i) => plain.set(Number(state), elementOf(source.vector, i)));
  const naive = applyNaively(expression, space, plain);
  const expected = new fs.ComplexArray(targetStates.length);
  targetStates.forEach((state, i) => expected.set(i, naive.get(Number(state))));
  expectClose(new LOperator(expression, space).apply(source, target).vector, expected, 1e-13);
}

describe('a view', () => {
  const H = systems.hubbardRing(7, 4, systems.phase(0.2));
  const space = new HilbertSpace(H);
  const bySpin = (order, counts) =>
    order.map((s, k) => ({ indices: range(7).map((i) => [i, s]), N: counts[k] }));

  test.each([[['up', 'dn']], [['dn', 'up']]])('of a multisector keeps its order, with %j', (order) => {
    const sectors = bySpin(order, [3, 4]);
    const states = fs.nFermionMultiSectorBasisStates(space, sectors);
    const source = new NFermionMultiSectorView(randomVector(states.length, true), space, sectors);
    expectAction(H, space, source, undefined, states, states);
  });

  test('of one sector can lead to another', () => {
    const [from, to] = [8, 7].map((N) => fs.nFermionSectorBasisStates(space, N));
    const source = new NFermionSectorView(randomVector(from.length, false), space, 8);
    const target = new NFermionSectorView(new Float64Array(to.length), space, 7);
    expectAction(c(3, 'up').add(c(6, 'dn').mul(n(0, 'up'))), space, source, target, from, to);
  });

  test('of a large sector is right on the factored kernel', () => {
    const states = fs.nFermionSectorBasisStates(space, 8);
    expectAction(
      H,
      space,
      new NFermionSectorView(randomVector(states.length, true), space, 8),
      undefined,
      states,
      states,
    );
  });

  test('of a compressed vector skips the gaps', () => {
    const bose = systems.boseRing(7);
    const sparse = new HilbertSpace(bose, { bosonDim: 3 });
    const source = new fs.CompressedStateView(randomVector(sparse.dim, false), sparse);
    expectAction(bose, sparse, source, undefined, [...sparse], [...sparse]);
  });

  test('has a basis that solvers take', () => {
    const { basis } = new NFermionMultiSectorView(
      new Float64Array(35 * 35),
      space,
      bySpin(['up', 'dn'], [3, 4]),
    );
    const { energy } = fs.groundStateSync(H, { basis: fs.sector(H, { fix: systems.fixElectrons(7, 3, 4) }) });
    const { vector } = fs.groundStateSync(H, { basis });
    expect(new LOperator(H, basis).expectation(vector).re).toBeCloseTo(energy, 12);
  });

  test('refuses an operator that changes N, and a foreign state', () => {
    const view = new NFermionSectorView(new Float64Array(14), space, 1);
    expect(() => new LOperator(cDag(0, 'up'), space).apply(view)).toThrow(
      failure('NOT_CONSERVED', /cDag\(0, 'up'\)/),
    );
    expect(() => view.mapIndex(3)).toThrow(failure('INVALID_ARGUMENT', /not in the view/));
    expect(() => new LOperator(n(0), fermions(1)).apply(view)).toThrow(
      failure('INVALID_ARGUMENT', /another Hilbert space/),
    );
  });
});

describe('sector lists', () => {
  test('reach past bit 32', () => {
    const sectors = [
      { indices: [[0], [40]], N: 1 },
      {
        indices: range(63)
          .filter((i) => i % 40)
          .map((i) => [i]),
        N: 0,
      },
    ];
    expect([...fs.nFermionMultiSectorBasisStates(fermions(63), sectors)]).toEqual([1n, 1n << 40n]);
  });

  test('are counted without overflow', () => {
    expect(fs.nFermionSectorSize(fermions(63), 31)).toBe(Number(916312070471295267n));
    expect(fs.nFermionMultiSectorSize(fermions(40), [{ indices: [[0], [1]], N: 1 }])).toBe(2 ** 39);
    expect(() => fs.nFermionSectorBasisStates(fermions(63), 31)).toThrow(failure('OUT_OF_MEMORY', /EB/));
  });

  test('refuse what has no meaning', () => {
    const space = fermions(2);
    expect(fs.nFermionSectorSize(space, 3)).toBe(0);
    expect(() => fs.nFermionSectorBasisStates(space, 3)).toThrow(failure('EMPTY_SECTOR'));
    expect(() =>
      fs.nFermionMultiSectorSize(space, [
        { indices: [[0]], N: 1 },
        { indices: [[0]], N: 0 },
      ]),
    ).toThrow(failure('INVALID_ARGUMENT', /twice/));
    expect(() => fs.nFermionMultiSectorSize(space, [{ indices: [[5]], N: 1 }])).toThrow(
      failure('INVALID_ARGUMENT', /fermion\(5\)/),
    );
    expect(() => fs.nFermionSectorSize(space.add(fs.makeSpaceSpin(1, 0)), 1)).toThrow(
      failure('INVALID_ARGUMENT', /sector\(\)/),
    );
  });
});

describe('BasisMapper', () => {
  const space = fermions(4);
  const on = (expression) => new LOperator(expression, space);

  test('numbers a list, which may then change', () => {
    const states = BigUint64Array.of(8n, 1n, 4n, 2n);
    const mapper = new BasisMapper(states, space);
    states.fill(0n);
    expect([mapper.size, mapper.map.get(4n), mapper.inverseMap[0]]).toEqual([4, 2, 8n]);
    const ring = sum(
      systems.ringBonds(4).map(([i, j]) =>
        cDag(i)
          .mul(c(j))
          .mul(i + 1),
      ),
    );
    expectAction(ring, space, mapper.view(randomVector(4, false)), undefined, [8, 1, 4, 2], [8, 1, 4, 2]);
  });

  test('finds the states of O|0⟩', () => {
    const pairs = cDag(0)
      .mul(cDag(1).add(cDag(3)))
      .add(c(2));
    expect([...BasisMapper.fromOperator(on(pairs), space).inverseMap]).toEqual([3n, 9n]);
  });

  test('finds the states of all powers, with the first operator acting first', () => {
    expect([
      ...BasisMapper.fromPowers(
        range(4).map((i) => on(cDag(i))),
        space,
        2,
      ).inverseMap,
    ]).toEqual([3n, 5n, 6n, 9n, 10n, 12n]);
    const [create, move] = [on(cDag(0)), on(cDag(1).mul(c(0)))];
    expect([...BasisMapper.fromPowers([create, move], space, 2).inverseMap]).toEqual([2n]);
    expect(BasisMapper.fromPowers([move, create], space, 2).size).toBe(0);
    expect(BasisMapper.fromPowers([on(cDag(0).add(cDag(1)))], space, 2).size).toBe(0);
    const bosons = new HilbertSpace(systems.bosons(3), { bosonDim: 8 });
    expect(
      BasisMapper.fromPowers(
        range(3).map((i) => new LOperator(aDag(i), bosons)),
        bosons,
        5,
      ).size,
    ).toBe(21);
  });

  test('refuses repeated and foreign states', () => {
    expect(() => new BasisMapper([1, 1], space)).toThrow(failure('INVALID_ARGUMENT', /1 is listed twice/));
    expect(() => new BasisMapper([16], space)).toThrow(failure('INVALID_ARGUMENT', /16 is not a state/));
    expect(() => new BasisMapper([2 ** 53], space)).toThrow(failure('INVALID_ARGUMENT', /bigint/));
  });
});

describe('makeMatrix', () => {
  const space = fermions(3);

  test('between two lists', () => {
    const operator = new LOperator(cDag(1), space);
    expect(makeMatrix(operator, [6n, 3n, 5n], [1, 4]).toArray()).toEqual([
      [0, 1],
      [-1, 0],
      [0, 0],
    ]);
    expect(fs.makeSparseMatrix(operator, [6n, 3n, 5n], [1, 4]).toDense().toArray()).toEqual([
      [0, 1],
      [-1, 0],
      [0, 0],
    ]);
    expect(() => makeMatrix(operator, [6], [1, 4])).toThrow(
      failure('NOT_CONSERVED', /state 1 to 3.*cDag\(1\)/),
    );
  });

  test('accepts terms that leave the list but cancel', () => {
    const operator = new LOperator(
      cDag(0)
        .mul(c(1))
        .mul(fs.constant(1).sub(n(2)))
        .add(hc),
      space,
    );
    expect(makeMatrix(operator, [5]).toArray()).toEqual([[0]]);
  });

  test('refuses a matrix beyond memory', () => {
    expect(() => makeMatrix(new LOperator(n(0), fermions(30)))).toThrow(
      failure('OUT_OF_MEMORY', /dense matrix needs 9.22 EB/),
    );
  });
});
