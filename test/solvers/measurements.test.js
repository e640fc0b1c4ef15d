const fc = require('fast-check');
const fockspace = require('fockspace');
const { complexList, sandwich } = require('../support/lehmann');
const { expectClose, failure } = require('../support/matchers');
const { inner, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const {
  a,
  aDag,
  BasisMapper,
  c,
  cDag,
  HilbertSpace,
  LOperator,
  n,
  product,
  sector,
  Sm,
  Sp,
  sum,
  Sx,
  Sy,
  Sz,
} = fockspace;
const { correlationMatrix, correlationMatrixSync, expectationValues, expectationValuesSync } = fockspace;
const { groundStateSync, matrixElements, matrixElementsSync, NFermionSectorView } = fockspace;
const { bosons, electrons, fixElectrons, fixSz, heisenbergRing, hubbardRing, phase, range, translation } =
  systems;

const spinSpace = new HilbertSpace(heisenbergRing(6));
const electronSpace = new HilbertSpace(hubbardRing(4));
const reflection = (eigenvalue) => ({ map: ([i]) => [5 - i], eigenvalue });
const doubles = sum(range(4).map((i) => n(i, 'up').mul(n(i, 'dn'))));

const families = {
  spins: {
    space: spinSpace,
    factors: range(6).flatMap((i) => [Sx(i), Sy(i), Sz(i), Sp(i)]),
    bases: [
      {},
      { fix: fixSz(6) },
      { fix: fixSz(6, 1), symmetries: [translation(6, 1)] },
      { fix: fixSz(6), symmetries: [translation(6, 2)] },
      { fix: fixSz(6), symmetries: [translation(6, 3), reflection(-1), { flip: true, eigenvalue: -1 }] },
      { symmetries: [reflection(1)] },
    ]
      .map((options) => sector(spinSpace, options))
      .concat(new BasisMapper([7, 56, 21, 3, 42, 11], spinSpace).basis),
  },
  electrons: {
    space: electronSpace,
    factors: range(4).flatMap((i) => ['up', 'dn'].flatMap((s) => [c(i, s), cDag(i, s), n(i, s)])),
    bases: [
      { fix: fixElectrons(4, 2, 2), symmetries: [translation(4, 1)] },
      { fix: fixElectrons(4, 2, 1), symmetries: [translation(4, 2)] },
      { fix: fixElectrons(4, 2, 1), forbid: [doubles] },
      { fix: [{ operator: electrons(4, 'up').add(electrons(4, 'dn')), value: 0, modulo: 2 }] },
    ]
      .map((options) => sector(electronSpace, options))
      .concat(new NFermionSectorView(new Float64Array(56), electronSpace, 3).basis),
  },
};

test.each(Object.keys(families))('any operators between any two bases of %s', (name) => {
  const { space, factors, bases } = families[name];
  const word = fc.array(fc.constantFrom(...factors), { maxLength: 3 }).map(product);
  const operator = fc.array(word, { minLength: 1, maxLength: 4 }).map(sum);
  const state = fc
    .tuple(fc.constantFrom(...bases), fc.boolean(), fc.nat())
    .map(([basis, isComplex, seed]) => ({ basis, vector: randomVector(basis.dim, isComplex, seed) }));
  const plain = ({ basis, vector }) => basis.expand(vector);
  fc.assert(
    fc.property(fc.array(operator, { minLength: 1, maxLength: 3 }), state, state, (some, bra, ket) => {
      const operators = [...some, some[0].conj(), some[0]];
      const right = plain(ket);
      const naively = (left) => complexList(operators.map((O) => sandwich(plain(left), O, right, space)));
      expectClose(complexList(matrixElementsSync(operators, bra, ket)), naively(bra), 1e-12);
      expectClose(complexList(expectationValuesSync(operators, ket)), naively(ket), 1e-12);
    }),
    { seed: 1, numRuns: 120 },
  );
});

test('large sectors, which take the factored kernel, agree with LOperator in the whole space', () => {
  const H = hubbardRing(8);
  const space = new HilbertSpace(H);
  const [bra, ket] = [3, 4].map((up) => {
    const basis = sector(space, { fix: fixElectrons(8, up, 4) });
    return { basis, vector: randomVector(basis.dim, up === 3, up) };
  });
  const wave = sum(range(8).map((i) => c(i, 'up').mul(phase(i))));
  const operators = [c(5, 'up'), wave, H, H.mul(c(2, 'up')), cDag(1, 'dn').mul(c(6, 'dn')).add(c(0, 'dn'))];
  for (const left of [bra, ket]) {
    const expected = operators.map((O) => {
      const image = left.basis.project(new LOperator(O, space).apply(ket.basis.expand(ket.vector)));
      return inner(left.vector, image);
    });
    expectClose(complexList(matrixElementsSync(operators, left, ket)), complexList(expected), 1e-9);
  }
});

test('spin correlations of a ring in a momentum sector, whose operators LOperator refuses', async () => {
  const H = heisenbergRing(12);
  const basis = sector(H, { fix: fixSz(12), symmetries: [translation(12, 0)] });
  const state = groundStateSync(H, { basis });
  const steps = [];
  const onProgress = ({ stage }) => steps.push(stage);
  const zz = await correlationMatrix(
    range(12).map((i) => Sz(i)),
    range(12).map((i) => Sz(i)),
    state,
    { onProgress },
  );
  const xx = correlationMatrixSync(
    [Sx(0)],
    range(12).map((i) => Sx(i)),
    state,
  );
  expectClose(xx.data, zz.data.subarray(0, 12), 1e-9);
  expectClose([zz.get(3, 3).re, zz.get(7, 8).re], [0.25, state.energy / 36], 1e-9);
  expect(steps).toEqual(Array(7).fill('observables')); // one for each distance
  expect(await expectationValues([Sx(0)], state)).toEqual([{ re: 0, im: 0 }]);
  expect(() => new LOperator(Sz(0).mul(Sz(3)), basis)).toThrow(failure('NOT_CONSERVED'));
});

test('between sectors with different numbers of bosons', async () => {
  const hopping = aDag(0).mul(a(1)).add(fockspace.hc).neg();
  const [three, four] = [3, 4].map((value) =>
    groundStateSync(hopping, { basis: sector(hopping, { fix: [{ operator: bosons(2), value }] }) }),
  );
  const [added, removed] = await matrixElements([aDag(0), a(0)], four, three);
  expectClose([Math.abs(added.re), removed.re], [Math.SQRT2, 0], 1e-12);
  expectClose(correlationMatrixSync([a(0)], [aDag(0), aDag(1)], three).data, [2.5, 1.5], 1e-12);
});

test('bad input', async () => {
  const state = groundStateSync(heisenbergRing(4));
  const fails = (work, code, message) => expect(work).toThrow(failure(code, message));
  fails(() => expectationValuesSync(Sz(0), state), 'INVALID_ARGUMENT', /an array for operators/);
  fails(() => expectationValuesSync([Sz(0)], state.vector), 'INVALID_ARGUMENT', /\{ vector, basis \}/);
  fails(() => expectationValuesSync([Sz(0)], { basis: state.basis }), 'INVALID_ARGUMENT', /no vector/);
  fails(() => expectationValuesSync([Sz(9)], state), 'INVALID_ARGUMENT', /space lacks/);
  fails(
    () => expectationValuesSync([Sm(0)], { ...state, vector: state.vector.map(() => NaN) }),
    'NOT_FINITE',
  );
  fails(
    () => matrixElementsSync([Sz(0)], groundStateSync(Sz(0)), state),
    'INVALID_ARGUMENT',
    /different spaces/,
  );
  fails(() => expectationValuesSync([Sz(0)], state, { memoryLimit: 50 }), 'OUT_OF_MEMORY');
  expect(await expectationValues([], state)).toEqual([]);
});
