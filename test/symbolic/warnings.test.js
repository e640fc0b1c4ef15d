const F = require('fockspace');
const S = require('fockspace/symbolic');
const { expectError } = require('../support/errors');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { hc, normalForm, param, realParam, substitute, sumOver, toExpression } = S;
const [a, aDag] = S.bosonOps('a');
const [b, bDag] = S.bosonOps('b');
const [f, fDag] = S.fermionOps('f');
const [d, dDag] = S.fermionOps('d');
const [, , z] = S.tlsxyzOps('σ');

describe('sums of different sizes that cancel', () => {
  const photons = sumOver('i', aDag('i').mul(a('i')).add(1));
  const atoms = sumOver('j', z('j').add(1));
  const unequal = { a: 2, σ: 3 };
  const weighted = (ω, g) =>
    sumOver('i', ω('i').mul(a('i').add(1))).sub(sumOver('j', g('j').mul(z('j').add(1))));
  const byParameters = weighted(
    (i) => realParam('ω', i),
    (j) => realParam('g', j),
  );
  const ones = { ω: 1, g: 1 };

  test.each([
    ['constants within them', () => photons.sub(atoms)],
    ['those times an operator', () => bDag().mul(photons).sub(atoms.mul(bDag()).withAutoNormalForm(true))],
    ['a constant and a contraction', () => normalForm(sumOver('i', a('i').mul(aDag('i'))).sub(atoms))],
    ['parameters that get their values first', () => substitute(byParameters, { parameters: ones })],
  ])('warn: %s', async (_, make) => {
    for (const convert of [substitute, toExpression]) {
      await expectWarning(() => convert(make(), { ranges: unequal }), 'INCONSISTENT_INPUT', /of a has 2/);
      await expectNoWarning(() => convert(make(), { ranges: { a: 3, σ: 3 } }));
    }
  });

  test('warn by their letters, and once in a system', async () => {
    const bare = sumOver('i', 1).sub(sumOver('j', 1));
    await expectWarning(() => substitute(bare, { ranges: { i: 2, j: 3 } }), 'INCONSISTENT_INPUT', /j has 3/);
    const system = S.heisenbergEomSystem(photons.sub(atoms).mul(bDag().add(b())), 1, { seeds: b() });
    await expectWarning(() => system.compile({ ranges: unequal }).initialState(), 'INCONSISTENT_INPUT');
  });

  test('are right by the remedy that the warning names', async () => {
    const result = await expectNoWarning(() =>
      toExpression(byParameters, { parameters: ones, ranges: unequal }),
    );
    expect([...result][0][1].re).toBe(2 - 3);
  });
});

describe('commuting fermions from separate calls', () => {
  const hopping = fDag(0).mul(d(0)).add(hc);

  test.each([
    ['a product', () => toExpression(f(0)).mul(toExpression(d(0)))],
    [
      'a sum',
      () =>
        toExpression(f(0))
          .add(toExpression(d(0)))
          .add(hc).size,
    ],
    ['a commutator with H', () => F.commutator(toExpression([hopping])[0], toExpression(d(0)))],
    ['lists with different modes', () => toExpression([d(0), f(0)])[0].mul(toExpression([d(0), f(1)])[1])],
    [
      'the space of H',
      () => new F.LOperator(toExpression(d(0)), new F.HilbertSpace(toExpression([hopping])[0])),
    ],
  ])('warn when they meet in %s', (_, meet) => expectWarning(meet, 'INCONSISTENT_INPUT', /one call/));

  test('are silent where the signs are right', () =>
    expectNoWarning(() => {
      const [f0, d0] = toExpression([f(0), d(0)]);
      expect(F.commutator(f0, d0).size).toBe(0);
      expect(F.commutator(f0, toExpression([d(0), f(0)])[0]).size).toBe(0);
      expect(F.commutator(toExpression(dDag(0).mul(d(0))), toExpression(f(0))).size).toBe(0);
      expect(F.anticommutator(toExpression(f(0)), toExpression(fDag(0))).equals(1)).toBe(true);
      const [[p], [q]] = S.fermionGroup(['p', 'q']);
      expect(F.anticommutator(toExpression(p(0)), toExpression(q(0))).size).toBe(0);
    }));
});

test('a drive that makes H non-Hermitian is refused when it does', () => {
  const system = S.heisenbergEomSystem(param('F').mul(aDag().add(a())), 1);
  const ode = system.compile({ timeDependent: { F: (time) => ({ re: 2, im: time }) } });
  expect(ode.rhs(0, ode.initialState()).get(0)).toEqual({ re: 0, im: -2 });
  expectError(() => ode.rhs(0.5, ode.initialState()), 'NOT_HERMITIAN', /At time 0.5/);
  const oneSided = S.heisenbergEomSystem(realParam('F').mul(aDag()), 1).compile({
    timeDependent: { F: Math.cos },
  });
  expectError(() => oneSided.rhs(0, oneSided.initialState()), 'NOT_HERMITIAN');
});

test('an odd observable under a fermionic loss warns, and an even one does not', async () => {
  const lindblad = [f(0)];
  await expectWarning(() => S.heisenbergEom(f(1), 0, { lindblad }), 'AMBIGUOUS_INPUT', /plus sign/);
  await expectWarning(() => S.heisenbergEomSystem(0, 2, { lindblad, seeds: f(1) }), 'AMBIGUOUS_INPUT');
  await expectNoWarning(() => S.heisenbergEom(fDag(1).mul(f(0)).add(d(0)), 0, { lindblad }));
});

test.each([
  [/names omega, but the expression has ω/, () => substitute(realParam('ω'), { parameters: { omega: 1 } })],
  [
    /indices.*names i, but the expression has n/,
    () => substitute(sumOver('i', a('i').mul(a('n'))), { indices: { i: 1 } }),
  ],
  [/names A, and the operators are a/, () => S.vacExpVal(aDag().mul(a()), { modesInVacuum: ['A'] })],
  [/Majorana/, () => S.Avac(S.majoranaOps('γ')(1), { modesInVacuum: ['γ'] })],
  [/Apply expval/, () => S.dropcorr(1)(aDag().mul(a()))],
  [
    /drives nothing/,
    () => S.heisenbergEomSystem(aDag().mul(a()), 1).compile({ timeDependent: { F: Math.cos } }),
  ],
])('an argument without effect warns: %s', (message, call) => expectWarning(call, 'NO_EFFECT', message));

test('values may be shared among expressions', () =>
  expectNoWarning(() => {
    for (const e of [a(), realParam('ω')]) substitute(e, { parameters: { ω: 1, g: 2 }, indices: { n: 0 } });
  }));
