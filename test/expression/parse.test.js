const f = require('fockspace/expression');
const { expectError } = require('../support/errors');
const { range } = require('../support/systems');

const { a, aDag, c, cDag, constant, hc, n, op, parseExpression, spin, Sx, Sy, Sz } = f;
const i = { re: 0, im: 1 };

test.each([
  ['0', constant(0)],
  ['-2^2 + 3*4/8 - -1', constant(-1.5)],
  ['1/3*n(0)', n(0).mul(1 / 3)],
  ['n(0)/(2i) / 2', n(0).mul({ re: 0, im: -0.25 })],
  ['(1+i)*(1-i) + i^2 + .5e1', constant(6)],
  ['2 c(0) cDag(0)', c(0).mul(cDag(0)).mul(2)],
  ['c(0) (1 + n(1)) cDag(0)', c(0).mul(n(1).add(1)).mul(cDag(0))],
  ['cDag(-1, "a\'") + c()', cDag(-1, "a'").add(c())],
  ['(a(0) + aDag(0))**3', a(0).add(aDag(0)).pow(3)],
  ['a(0)^20 * n(1)^0', a(0).pow(20)],
  [
    'Sx(0)*Sy(1) − spin(3/2).Sx(0) + spin(1.5).Sz(0)^2',
    Sx(0).mul(Sy(1)).sub(spin(1.5).Sx(0)).add(spin(1.5).Sz(0).pow(2)),
  ],
  ['n(2) + (i*c(0) + c(1) - H.c.)', n(2).add(c(0).mul(i).add(c(1)).sub(hc))],
  ['c(0) + hc + a(0)', c(0).add(hc).add(a(0))],
  ['\ufeff\tn(0)\r\n + n(1)\n', n(0).add(n(1))],
  [
    '(0,-1e-05)*C+(0,up)[A(1)]^2 + -1*S3/2-(2p)Sz(a)',
    cDag(0, 'up')
      .mul(a(1).pow(2))
      .mul({ re: 0, im: -1e-5 })
      .sub(spin(1.5).Sm('2p').mul(Sz('a'))),
  ],
])('reads %j', (text, expected) => {
  expect(String(parseExpression(text))).toBe(String(expected));
});

test.each([
  ['', 1, /found the end/],
  ['n(0) +', 7, /found the end/],
  ['n(0) + * 2', 8, /found "\*"/],
  ['(n(0) + 1', 10, /Expected '\)'/],
  ['n(0))', 5, /found "\)"/],
  ['n(0) 2', 6, /found "2"/],
  ['2 * cdag(0)', 5, /Did you mean 'cDag'/],
  ['constructor(0)', 1, /Unknown operator/],
  ['U * n(0)', 1, /no variables/],
  ['c(0, up)', 6, /in quotes/],
  ['Sz(1.5)', 4, /an index/],
  ["c('up)", 3, /closing quote/],
  ['n(0)^-1', 6, /exponent/],
  ['n(0)^1.5', 6, /exponent/],
  ['1/n(0)', 3, /divisor/],
  ['2 * h.c.', 5, /stands alone/],
  ['g^0(1)', 1, /option operators/],
])('refuses %j at column %i', (text, column, message) => {
  expectError(
    () => parseExpression(text),
    'PARSE_ERROR',
    new RegExp(`^At column ${column}: .*${message.source}`),
  );
});

test('an error shows its place, whatever its code', () => {
  expect(() => parseExpression('n(0)\r\n + 1e999')).toThrow(
    /^At line 2, column 4: .*\n {3}\+ 1e999\n {5}\^$/,
  );
  expectError(() => parseExpression('1 + spin(0.7).Sz(0)'), 'INVALID_ARGUMENT', /^At column 5/);
  expectError(() => parseExpression('1/0'), 'INVALID_ARGUMENT', /^At column 3/);
  expectError(() => parseExpression('1e200*1e200'), 'NOT_FINITE', /^At column 7/);
  expectError(() => parseExpression(3), 'INVALID_ARGUMENT');
});

describe('limits', () => {
  test('nesting and powers', () => {
    const nested = (depth) => `${'('.repeat(depth)}n(0)${')'.repeat(depth)}`;
    expect(parseExpression(nested(100)).size).toBe(1);
    expectError(() => parseExpression(nested(1e5)), 'LIMIT_EXCEEDED', /column 101.* 100 deep/);
    expectError(() => parseExpression('n(0)^10001'), 'LIMIT_EXCEEDED', /10000/);
    expect(parseExpression(`${'-'.repeat(1e5)}1`).equals(1)).toBe(true);
    const long = a(0).pow(10000).pow(3);
    expect(parseExpression(String(long)).equals(long)).toBe(true);
  });

  test.each([
    `(${range(12)
      .map((k) => `a(${k})`)
      .join('+')})^1000`,
    range(40)
      .map((k) => `(1+c(${k}))`)
      .join(''),
    range(40)
      .map((k) => `c(${k})cDag(${k})`)
      .join(''),
    '((a(0)^10000)^10000)^10000',
    'spin(9000).Sz(0)^10000*spin(9000).Sp(0)',
  ])('a short text cannot expand without bound (%#)', (text) => {
    expectError(() => parseExpression(text), 'LIMIT_EXCEEDED', /^At column/);
  });

  test('maxTerms covers the whole text, and terms that are written out are free', () => {
    const cube = '(a(0)+a(1)+a(2))^3';
    expect(parseExpression(cube, { maxTerms: 50 }).size).toBe(10);
    expectError(
      () => parseExpression(Array(3).fill(cube).join('+'), { maxTerms: 50 }),
      'LIMIT_EXCEEDED',
      /maxTerms/,
    );
    expectError(() => parseExpression(cube + '+h.c.'.repeat(20), { maxTerms: 50 }), 'LIMIT_EXCEEDED');
    expect(
      parseExpression(
        range(5000)
          .map((k) => `(1+2i)*n(${k})`)
          .join('+'),
        { maxTerms: 1 },
      ).size,
    ).toBe(5000);
  });
});

describe('op', () => {
  test('takes values as factors, indices, exponents and spins', () => {
    const [t, other] = [0.1, n(0).add(1)];
    const hop = cDag(0, 'up').mul(c(1, 'up'));
    expect(
      op`${-t} * (cDag(${0}, 'up') * c(${1}, 'up') + h.c.) + ${other}^2`.equals(
        hop.add(hc).mul(-t).add(other.pow(2)),
      ),
    ).toBe(true);
    expect(
      op`${i} spin(${1}).Sz(${[0, 'x']})^${2} - ${hc}`.equals(
        spin(1).Sz(0, 'x').pow(2).mul({ re: 0, im: 2 }),
      ),
    ).toBe(true);
    expect(op`${-2}^2 * ${f.makeBoson(true, 0)}`.equals(aDag(0).mul(4))).toBe(true);
  });

  test('never reads a value as text', () => {
    expect(op`c(${"0') + c('1"})`.equals(c("0') + c('1"))).toBe(true);
    expect(op`c(${'1'})`.equals(c(1))).toBe(false);
    expectError(() => op`1 + ${'n(0)'}`, 'INVALID_ARGUMENT', /^At column 5/);
    expectError(() => op`c('${'up'}')`, 'PARSE_ERROR', /inside quotes/);
    expectError(() => op`1e${3}`, 'PARSE_ERROR');
    expectError(() => op`2${3}`, 'PARSE_ERROR');
  });

  test('catches a forgotten ${}, and a call with a string', () => {
    expectError(() => op`Sz(i)`, 'PARSE_ERROR', /an index/);
    expectError(() => op`${undefined} * n(0)`, 'INVALID_ARGUMENT', /undefined/);
    expectError(() => op('n(0)'), 'INVALID_ARGUMENT', /parseExpression/);
  });
});
