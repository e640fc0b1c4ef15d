const { ComplexArray } = require('fockspace');
const S = require('fockspace/symbolic');
const { expectError } = require('../support/errors');
const { node } = require('../support/programs');
const { a, aDag, f, I, γ, range, x, z } = require('./support');

const { heisenbergEom, heisenbergEomSystem, normalForm, param, product, realParam, sumOver, toExpression } =
  S;
const n = aDag().mul(a());
const wave = sumOver('i', param('g', 'i').mul(a('i')));
const kerr = n.pow(2);
const ode = () => heisenbergEomSystem(n, 1).compile();
const twoRanges = { ranges: { a: 2, σ: 3 } };

test.each([
  [() => a(0.5), /integer or a symbol/],
  [() => a('#1'), /integer or a symbol/],
  [() => S.bosonOps('a}\\input{b'), /name/],
  [() => S.fermionGroup(['c', 'c']), /different names/],
  [() => S.majoranaOps('γ', { square: 2 }), /1 or 0.5/],
  [() => S.tlsxyzOps('σ', { basis: 'z' }), /'xyz', 'pm'/],
  [() => a().mul(aDag), /a\(\) rather than a/],
  [() => a().add(require('fockspace').a(0)), /SymbolicExpression/],
  [() => a().div(0), /other than 0/],
  [() => a().pow(-1), /exponent/],
  [() => new S.SymbolicExpression(), /factory/],
  [() => sumOver(1, a()), /symbol/],
  [() => S.sum(a()), /one list/],
  [() => normalForm(x().add(S.tlspmOps('σ', { basis: 'pm' })[0]())), /both bases/],
  [() => normalForm(f().mul(S.fermionGroup(['f', 'g'])[0][0]())), /two different ways/],
  [() => S.Avac(a(), { modesInVacuum: [a(1)] }), /without indices/],
  [() => S.Avac(a(), { modesInVacuum: [γ] }), /without indices/],
  [() => heisenbergEom(a(), n, { lindblad: [[1, a()]] }), /\{ operator, rate, sumOver \}/],
  [() => heisenbergEom(a(), n, { lindblad: [{ operator: a(), rate: n }] }), /rate/],
  [() => heisenbergEomSystem(n), /filter/],
  [() => heisenbergEomSystem(n, () => a()), /bare operators/],
  [() => heisenbergEomSystem(n, 2, { seeds: f(), cumulants: true }), /even number/],
  [() => heisenbergEomSystem(n, 1, { seeds: new Array(2 ** 31) }), /seeds\[0\]/],
  [() => toExpression(wave), /ranges/],
  [() => toExpression(wave, { ranges: 2 }), /parameter g has no value/],
  [() => toExpression(param('toString')), /parameter toString has no value/],
  [() => toExpression(a('n')), /index n has no value/],
  [() => toExpression(wave, { ranges: [1, 2] }), /count or \{ from, to \}/],
  [() => toExpression(wave, { ranges: { a: [1, 2] } }), /each of its 1 indices/],
  [
    () => toExpression(wave, { ranges: { from: 1, to: 2 }, parameters: { g: [1, 2] } }),
    /no entry for the parameter g\(2\)/,
  ],
  [() => toExpression(wave.mul(aDag(2)), { ranges: 2, parameters: { g: 1 } }), /outside its range/],
  [() => toExpression(sumOver('i', a('i').mul(z('i'))), twoRanges), /0…1 or 0…2/],
  [() => toExpression(sumOver('i', 1), twoRanges), /'#'/],
  [() => toExpression(realParam('ω'), { parameters: { ω: I } }), /real number/],
  [() => toExpression(S.expval(a())), /no matrix/],
  [() => toExpression(a(1).add(a(2)), { modeLabel: () => [0] }), /different modes/],
  [() => ode().rhs(0, new Float64Array(1)), /ComplexArray of 1/],
  [() => ode().observable(n), /no variable ⟨a†\(\) a\(\)⟩/],
  [() => ode().initialState((A) => A), /a number/],
])('invalid argument %#', (work, message) => expectError(work, 'INVALID_ARGUMENT', message));

test.each([
  [() => a().add(aDag()).pow(30), /autoNormalForm/],
  [() => a().pow(10000).mul(a()), /factors/],
  [() => a().add(1).pow(10000), /pairs of terms/],
  [() => wave.pow(25), /sums/],
  [() => S.scalar(2n ** 99n).pow(1000), /bits/],
  [() => normalForm(a('i').pow(3).mul(aDag('j').pow(3)), { maxTerms: 2 }), /maxTerms/],
  [() => S.expvalAsCorrs(product(range(1, 20).map((i) => a(i)))), /maxTerms/],
  [() => toExpression(wave, { ranges: 1e12 }), /maxTerms/],
  [() => heisenbergEomSystem(kerr, (e) => e), /maxLength/],
  [() => heisenbergEomSystem(kerr, 99, { maxEquations: 10 }), /10 equations.*maxEquations/],
  [() => heisenbergEomSystem(0, 1, { seeds: a('i') }).compile({ ranges: 1e9 }), /maxTerms/],
  [() => S.parseSymbolic('a()⁹⁹⁹⁹⁹⁹⁹⁹⁹', [a]), /factors/],
])('limit %#', (work, message) => expectError(work, 'LIMIT_EXCEEDED', message));

test('other codes', () => {
  expectError(() => normalForm(a(), { bases: 'pm' }), 'UNKNOWN_OPTION', /basis/);
  expectError(() => a().mul(NaN), 'NOT_FINITE');
  expectError(() => a().mul(1e200).mul(1e200), 'NOT_FINITE');
  expectError(() => toExpression(S.scalar(10n ** 400n)), 'NOT_FINITE');
  const overflowed = new ComplexArray(1);
  overflowed.data[0] = Infinity;
  expectError(() => ode().rhs(0, overflowed), 'NOT_FINITE', /⟨a\(\)⟩/);
  expectError(
    () => heisenbergEomSystem(param('ω').mul(n), 1).compile({ parameters: { ω: I } }),
    'NOT_HERMITIAN',
  );
  for (const text of ['', 'a() +', 'b()', '⟨a()', 'a(#1)', '∑(#2) a()', '(1 + a())', 'δ[i]', 'a() )']) {
    expectError(() => S.parseSymbolic(text, [a]), 'PARSE_ERROR', /column/);
  }
});

test('every function answers wrong arguments with a FockspaceError', () => {
  const junk = [
    undefined,
    null,
    NaN,
    -1,
    1e300,
    'i',
    '',
    Symbol('s'),
    [],
    [null],
    {},
    { re: 1 },
    () => 1,
    a(),
    5n,
  ];
  const system = heisenbergEomSystem(n, 1);
  const methods = [
    a(),
    S.rational(1, 3),
    system,
    system.compile(),
    new S.FactorAlgebra(() => 0).product('x'),
  ].flatMap((object) =>
    [
      'add',
      'sub',
      'mul',
      'div',
      'pow',
      'equals',
      'transform',
      'withAutoNormalForm',
      'compile',
      'rhs',
      'initialState',
      'observable',
    ]
      .filter((name) => name in object)
      .map((name) => object[name].bind(object)),
  );
  const functions = Object.entries(S)
    .filter(([, value]) => typeof value === 'function')
    .map(([, value]) => (/^class/.test(value) ? (...args) => new value(...args) : value));
  const strays = [];
  for (const call of [...functions, ...methods]) {
    for (const args of junk.flatMap((first) => [[first], ...[a(), 1, 'i'].map((valid) => [valid, first])])) {
      try {
        call(...args);
      } catch (error) {
        if (error.name !== 'FockspaceError') strays.push([call.name, args, error.message]);
      }
    }
  }
  expect(strays).toEqual([]);
});

test('a full heap is an error, not the end of the process', () => {
  const program = `
    const { bosonOps, corrAsExpvals, product, sum } = require('fockspace/symbolic');
    const [a] = bosonOps('a');
    const words = Array.from({ length: 2000 }, (_, k) => product([0, 1, 2, 3, 4].map((i) => a(k, i))));
    try { corrAsExpvals(sum(words)); } catch (error) { console.log(error.code); }`;
  expect(node('--max-old-space-size=48', '-e', program).trim()).toBe('OUT_OF_MEMORY');
});
