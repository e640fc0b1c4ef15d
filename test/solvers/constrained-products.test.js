// Each factor of a correlation matrix acts within the constrained space.
const fc = require('fast-check');
const fockspace = require('fockspace');
const { complexList } = require('../support/lehmann');
const { expectClose, failure } = require('../support/matchers');
const { inner, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const { a, aDag, c, cDag, hc, HilbertSpace, LOperator, n, product, sector, sum, Sm, Sp, Sx, Sz } = fockspace;
const { correlationMatrix, correlationMatrixSync, dynamicalCorrelatorSync, groundStateSync } = fockspace;
const { bosons, fixElectrons, heisenbergRing, hubbardRing, phase, range, translation } = systems;

const overRing = (sites, term) => sum(range(sites).map((i) => term(i, (i + 1) % sites)));
const entries = (matrix) => complexList(matrix.toArray().flat());

const spinFlip = (i) => cDag(i, 'up').mul(c(i, 'dn'));
const exchange = (i, j) =>
  spinFlip(i)
    .mul(spinFlip(j).conj())
    .add(hc)
    .sub(n(i, 'up').mul(n(j, 'dn')))
    .sub(n(i, 'dn').mul(n(j, 'up')))
    .mul(0.5);
const tJ = hubbardRing(6, 0).add(overRing(6, exchange).mul(0.4));
const noDoubles = { fix: fixElectrons(6, 2, 2), forbid: range(6).map((i) => n(i, 'up').mul(n(i, 'dn'))) };
const excited = (i) => Sz(i).add(0.5);
const blockade = { forbid: [overRing(8, (i, j) => excited(i).mul(excited(j)))] };
const hopping = overRing(4, (i, j) => aDag(i).mul(a(j)).add(hc).neg());
const twoBosons = { fix: [{ operator: bosons(4), value: 2 }] };

const models = {
  't-J': { H: tJ, sites: 6, options: noDoubles, ladder: (i) => [c(i, 'up'), cDag(i, 'up')] },
  blockade: { H: overRing(8, (i) => Sx(i)), sites: 8, options: blockade, ladder: (i) => [Sm(i), Sp(i)] },
  'hard-core bosons': {
    H: hopping,
    sites: 4,
    options: { ...twoBosons, bosonDim: 2 },
    ladder: (i) => [a(i), aDag(i)],
  },
};

describe.each(Object.entries(models))('%s', (_, { H, sites, options, ladder }) => {
  test.each([[[]], [[translation(sites, 1)]]])(
    'has the sum rules of dynamicalCorrelator, %#',
    async (symmetries) => {
      const state = groundStateSync(H, { basis: sector(H, { ...options, symmetries }) });
      const operators = [0, 1, 3].flatMap(ladder);
      const poles = dynamicalCorrelatorSync(H, operators, operators, state);
      const weights = complexList(poles.flat().map((element) => element.moment(0)));
      expectClose(entries(await correlationMatrix(operators, operators, state)), weights, 1e-10);
      expectClose(correlationMatrixSync([H], [H], state).get(0, 0).re, state.energy ** 2, 1e-9);
    },
  );

  test('agrees with projecting a plain vector after each factor', () => {
    const basis = sector(H, { ...options, symmetries: [translation(sites, 1)] });
    const allowed = sector(basis.space, { forbid: options.forbid });
    const factors = range(sites).flatMap((i) => [...ladder(i), product(ladder(i)).mul(phase(i))]);
    const word = fc.array(fc.constantFrom(...factors), { maxLength: 2 }).map(product);
    const list = fc.array(fc.array(word, { minLength: 1, maxLength: 3 }).map(sum), {
      minLength: 1,
      maxLength: 3,
    });
    fc.assert(
      fc.property(list, list, fc.boolean(), (left, right, isComplex) => {
        const vector = randomVector(basis.dim, isComplex);
        const image = (O) => allowed.project(new LOperator(O, basis.space).apply(basis.expand(vector)));
        const naive = left.flatMap((A) => right.map((B) => inner(image(A.conj()), image(B))));
        expectClose(
          entries(correlationMatrixSync(left, right, { vector, basis })),
          complexList(naive),
          1e-11,
        );
      }),
      { seed: 1, numRuns: 25 },
    );
  });
});

test.each([
  ['an electron goes only onto an empty site', tJ, noDoubles, c(0, 'up'), 1 / 3],
  ['and so does a hard-core boson', hopping, { ...twoBosons, bosonDim: 2 }, a(0), 0.5],
  ['bosons that only their number bounds are not truncated', hopping, twoBosons, a(0), 1.5],
])('%s', (_, H, options, lower, expected) => {
  const state = groundStateSync(H, {
    basis: sector(H, { ...options, symmetries: [translation(H === tJ ? 6 : 4, 0)] }),
  });
  expectClose(correlationMatrixSync([lower], [lower.conj()], state).data, [expected], 1e-10);
});

test('bosons beside a forbidden state get room for one more', () => {
  const H = aDag(0)
    .mul(a(0))
    .add(aDag(1).mul(a(1)).mul(2));
  const forbid = [aDag(0).mul(a(0)).mul(aDag(1)).mul(a(1))];
  const state = groundStateSync(H, {
    basis: sector(H, { fix: [{ operator: bosons(2), value: 3 }], forbid }),
  });
  expectClose(correlationMatrixSync([a(0), a(1)], [aDag(0), aDag(1)], state).data, [4, 0, 0, 0], 1e-12);
});

test('products too long to multiply out are applied factor by factor', () => {
  // Ordering this product would give 2^40 terms.
  const basis = sector(new HilbertSpace(sum(range(40).map((i) => n(i)))), {
    fix: [{ operator: sum(range(40).map((i) => n(i))), value: 0 }],
  });
  const filling = product(range(40).map((i) => cDag(i)));
  const vacuum = { basis, vector: Float64Array.of(1) };
  expect(correlationMatrixSync([filling.conj()], [filling], vacuum).toArray()).toEqual([[1]]);

  const H = heisenbergRing(10);
  const ground = groundStateSync(H);
  expectClose(correlationMatrixSync([H.pow(2)], [H.pow(2)], ground).data, [ground.energy ** 4], 1e-7);
});

test('little memory changes no value, and an overflow is an error', () => {
  const basis = sector(sum(range(16).map((i) => Sx(i))), { forbid: [excited(0).mul(excited(1))] });
  const state = { basis, vector: randomVector(basis.dim, false) };
  const flips = range(16).map((i) => Sx(i));
  const matrix = (options) => correlationMatrixSync(flips, flips.slice(0, 3), state, options).data;
  expectClose(matrix({ memoryLimit: 5e6 }), matrix(), 1e-9);
  const huge = [Sx(0).mul(1e200)];
  expect(() => correlationMatrixSync(huge, huge, state)).toThrow(failure('NOT_FINITE'));
});
