const { inspect } = require('node:util');
const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { applyNaively, inner, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const { aDag, c, cDag, ComplexArray, hc, HilbertSpace, LOperator, n, sector, Sx, Sy, Sz } = fs;

const hop = cDag(0).mul(c(1)).add(hc);
const twoModes = new HilbertSpace(hop);

describe('apply', () => {
  test('takes every mix of real and complex that loses nothing', () => {
    const [real, complex] = [hop, hop.mul({ re: 0, im: 1 })].map((e) => new LOperator(e, twoModes));
    for (const operator of [real, complex]) {
      for (const source of [randomVector(4, false), randomVector(4, true)]) {
        const destination = randomVector(4, true, 5);
        expect(operator.apply(source, destination)).toBe(destination);
        expectClose(destination, applyNaively(operator.expression, twoModes, source), 0);
      }
    }
    expect(() => complex.apply(new Float64Array(4), new Float64Array(4))).toThrow(
      failure('INVALID_ARGUMENT', /must be a ComplexArray/),
    );
    expect(() => real.apply(new ComplexArray(4), new Float64Array(4))).toThrow(
      failure('INVALID_ARGUMENT', /must be a ComplexArray/),
    );
  });

  test('is right when source and destination overlap', () => {
    const operator = new LOperator(hop, twoModes);
    const same = Float64Array.of(1, 2, 3, 4);
    expect([...operator.apply(same, same)]).toEqual([0, 3, 2, 0]);
    const shared = Float64Array.of(1, 2, 3, 4, 5);
    expect([...operator.apply(shared.subarray(0, 4), shared.subarray(1))]).toEqual([0, 3, 2, 0]);
  });

  test('is linear at any scale', () => {
    const result = new LOperator(hop.mul(1e-20), twoModes).apply(Float64Array.of(0, 1e-30, 1, 0));
    expect([...result]).toEqual([0, 1e-20, 1e-20 * 1e-30, 0]);
  });

  test('checks both lengths, also of a diagonal operator', () => {
    const operator = new LOperator(n(0), twoModes);
    expect(() => operator.apply(new Float64Array(3))).toThrow(
      failure('INVALID_ARGUMENT', /4 elements.*received 3/),
    );
    expect(() => operator.apply(new Float64Array(4), new Float64Array(5))).toThrow(
      failure('INVALID_ARGUMENT', /destination/),
    );
    expect(() => operator.apply([1, 2, 3, 4])).toThrow(failure('INVALID_ARGUMENT', /Float64Array/));
  });

  test('ignores the elements of a plain vector that are no states', () => {
    const space = new HilbertSpace(aDag(0), { bosonDim: 3 });
    const operator = new LOperator(fs.a(0).add(1), space);
    expect([...operator.apply(Float64Array.of(0, 0, 0, 7), new Float64Array(4).fill(9))]).toEqual([
      0, 0, 0, 0,
    ]);
    expect(operator.expectation(Float64Array.of(1, 1, 0, 7))).toEqual({ re: 3, im: 0 });
  });

  test('works again after it is disposed of', () => {
    const operator = new LOperator(hop, twoModes);
    operator[Symbol.dispose]();
    expect([...operator.apply(Float64Array.of(0, 1, 0, 0))]).toEqual([0, 0, 1, 0]);
  });

  test('on a scrambled lattice keeps the order of the basis', () => {
    const sites = 14;
    const scrambled = (i) => (5 * i) % sites;
    const H = systems
      .heisenbergRing(sites, 0.5, scrambled)
      .add(systems.heisenbergRing(sites, 0.5, (i) => scrambled(3 * i)));
    const basis = sector(H, { fix: systems.fixSz(sites) });
    const operator = new LOperator(H, basis);
    const vector = randomVector(basis.dim, false);
    expectClose(operator.apply(vector), fs.makeSparseMatrix(operator).apply(vector), 1e-13);
  });
});

test('expectation is ⟨v|O|v⟩, with its imaginary part', () => {
  const operator = new LOperator(cDag(0).mul(c(1)), twoModes);
  const vector = randomVector(4, true);
  const expected = inner(vector, applyNaively(operator.expression, twoModes, vector));
  expectClose(Object.values(operator.expectation(vector)), [expected.re, expected.im], 1e-15);
});

test('prints briefly', () => {
  expect(inspect(new LOperator(hop, twoModes))).toBe('LOperator(2 real terms on Basis(2 modes, dim 4))');
});

test('names a mode that the space lacks', () => {
  expect(() => new LOperator(n(2), twoModes)).toThrow(failure('INVALID_ARGUMENT', /fermion\(2\)/));
});

describe('conservation', () => {
  const basis = sector(systems.totalSz(2), { fix: systems.fixSz(2) });

  test('is judged on the whole operator', () => {
    const H = Sx(0)
      .mul(Sx(1))
      .add(Sy(0).mul(Sy(1)))
      .add(Sz(0).mul(Sz(1)));
    expect(fs.makeMatrix(new LOperator(H, basis)).toArray()).toEqual([
      [-0.25, 0.5],
      [0.5, -0.25],
    ]);
  });

  test('allows terms whose sum vanishes on the sector', () => {
    const vanishing = Sx(0).mul(systems.totalSz(2));
    expect(fs.makeMatrix(new LOperator(vanishing, basis)).toArray()).toEqual([
      [0, 0],
      [0, 0],
    ]);
  });

  test('names a term that leaves the sector, however small', () => {
    const H = systems.heisenbergRing(12).add(fs.Sp(11).mul(1e-20));
    const large = sector(H, { fix: systems.fixSz(12) });
    expect(() => new LOperator(H, large)).toThrow(
      failure('NOT_CONSERVED', /leaves the sector.*1e-20.*Sp\(11\)/),
    );
  });

  test('holds for a target with other charges', () => {
    const ring = systems.hubbardRing(4);
    const from = sector(ring, { fix: systems.fixElectrons(4, 2, 2) });
    const total = systems.electrons(4, 'up').add(systems.electrons(4, 'dn'));
    const to = sector(ring, { fix: [{ operator: total, value: 4 }] });
    const flip = cDag(1, 'up').mul(c(3, 'dn'));
    const vector = randomVector(from.dim, false);
    expectClose(
      to.expand(new LOperator(flip, from, { to }).apply(vector)),
      applyNaively(flip, from.space, from.expand(vector)),
      0,
    );
    expect(() => new LOperator(flip, to, { to: from })).toThrow(failure('NOT_CONSERVED'));
  });

  test('needs both bases on one space', () => {
    expect(() => new LOperator(Sz(0), basis, { to: sector(Sz(0)) })).toThrow(
      failure('INVALID_ARGUMENT', /only one has spin-1\/2\(1\)/),
    );
  });
});

test('ARPACK takes an operator on a basis, but not one whose vectors have gaps', () => {
  const H = systems.heisenbergRing(4, 1);
  const space = new HilbertSpace(H);
  const options = { count: 1, select: 'smallest' };
  expect(
    new fs.SymmetricSolver(81).solveSync(new LOperator(H, sector(space)), options).eigenvalues[0],
  ).toBeCloseTo(-6, 11);
  expect(() => new fs.SymmetricSolver(256).solveSync(new LOperator(H, space), options)).toThrow(
    failure('INVALID_ARGUMENT', /sector\(space\)/),
  );
});
