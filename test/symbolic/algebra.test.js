const { inspect } = require('node:util');
const { hc } = require('fockspace');
const S = require('fockspace/symbolic');
const { a, aDag, expectSame, f, fDag, I, γ, minus, plus, range, x, y, z } = require('./support');

const { anticommutator, commutator, delta, normalForm, param, product, rational, realParam, sum, sumOver } =
  S;
const text = (e) => String(normalForm(e));

describe('normal form', () => {
  test('bosons', () => {
    expect(text(a().mul(aDag()).pow(2))).toBe('1 + 3 a†() a() + a†()² a()²');
    expect(text(a('i').mul(aDag('j')))).toBe('δ[i,j] + a†(j) a(i)');
    expect(text(commutator(a('i', 1), aDag('j', 'k')))).toBe('δ[1,k] δ[i,j]');
    expect(text(commutator(a(1), aDag(1, 1)))).toBe('0');
  });

  test('a^30 a†^30 has the exact coefficients k! C(30, k)²', () => {
    const factorial = (n) => range(1, n).reduce((p, k) => p * BigInt(k), 1n);
    const expected = range(0, 30).map((k) => factorial(30) ** 2n / factorial(k) / factorial(30 - k) ** 2n);
    const terms = [...normalForm(a().pow(30).mul(aDag().pow(30)))];
    expect(terms.map(([, w]) => String(w))).toEqual(expected.toReversed().map(String));
  });

  test('like terms merge on the way, so (a a†)^40 is no exponential work', () => {
    const [[, first], [, second]] = normalForm(a().mul(aDag()).pow(40));
    expect([String(first), String(second)]).toEqual(['1', String(2n ** 40n - 1n)]);
  });

  test('fermions: species commute, and a group anticommutes in the order of its declaration', () => {
    expect(text(anticommutator(f('i'), fDag('j')))).toBe('δ[i,j]');
    expect(text(commutator(S.fermionOps('c')[1](), S.fermionOps('d')[0]()))).toBe('0');
    const [[d], [c, cDag]] = S.fermionGroup(['d', 'c']);
    expect(text(commutator(cDag(), d()))).toBe('2 c†() d()');
    expect(text(c(0).mul(d(1)))).toBe('-d(1) c(0)');
    expect(text(anticommutator(f(1), fDag(1, 2)))).toBe('0');
    expect(text(product([f(2), f(1), fDag(4), fDag(3)]))).toBe('f†(3) f†(4) f(1) f(2)');
  });

  test('the order of kinds and of indices', () => {
    const factors = [a(), f(), γ(), minus(), z(3), y(2), x(1), plus(1), fDag(1), aDag(1)];
    expect(text(product(factors))).toBe('-a†(1) f†(1) τ⁺(1) σˣ(1) σʸ(2) σᶻ(3) τ⁻() γ() f() a()');
    const indices = ['j', 'i_10', 'i_2', 'i', 'k', 10, 2];
    expect(text(sumOver('k', product(indices.map((i) => a(i)))))).toBe(
      '∑(#1) a(2) a(10) a(#1) a(i) a(i_2) a(i_10) a(j)',
    );
  });

  test('deltas', () => {
    expect(text(product([delta(1, 'k'), delta('k', 3), x('k')]))).toBe('0');
    expect(text(product([delta(1, 'k'), delta('k', 1), x('k')]))).toBe('δ[1,k] σˣ(1)');
    expect(text(sumOver(['j', 'k'], product([delta('j', 'k'), delta('j', 'i'), a('k')])))).toBe('a(i)');
    expect(text(sumOver('i', 3))).toBe('3 ∑(#1)');
  });

  test('sums', () => {
    expect(text(sumOver('i', a('i')).mul(aDag('n')))).toBe('1 + ∑(#1) a†(n) a(#1)');
    const H = sumOver('i', product([realParam('ω', 'i'), aDag('i'), a('i')]));
    const hop = aDag('n').mul(a('m'));
    expectSame(commutator(hop, H), realParam('ω', 'm').sub(realParam('ω', 'n')).mul(hop));
    expect(text(sumOver('i', a('i')).mul(a('i')))).toBe('∑(#1) a(#1) a(i)');
  });

  test('the form is unique under the renaming of sums', () => {
    expect(text(sumOver(['i', 'j'], f('i').mul(f('j'))))).toBe('0');
    const raised = plus('i').mul(plus('j'));
    expect(text(sumOver(['i', 'j'], raised.mul(minus('i').sub(minus('j')))))).toBe('0');
    expect(text(sumOver('i', γ('i')).pow(6))).toBe('∑(#1,#2,#3)');
    expect(normalForm(sumOver('i', param('g', 'i').mul(f('i'))).pow(2)).size).toBe(0);
    expect(normalForm(sumOver(['i', 'j'], product([param('g', 'i', 'j'), a('i'), a('j')])).pow(6)).size).toBe(
      1,
    );
  });

  test('two-level systems in both bases', () => {
    expect(text(product([x(), y(), z()]))).toBe('1i');
    expect(text(commutator(x('i'), y('j')))).toBe('2i δ[i,j] σᶻ(i)');
    const [lower, raise] = S.tlspmOps('σ');
    expect(text(raise().mul(lower()))).toBe('1/2 + 1/2 σᶻ()');
    expect(text(product([x(1), x(2), y(1), y(1)]))).toBe('σˣ(1) σˣ(2)');
    expect(text(product([x(1), x(2), y(1)]))).toBe('1i σˣ(2) σᶻ(1)');
    expect(text(product([x('i'), y('j'), z('i')]))).toBe('2i δ[i,j] - 1i σʸ(i) σʸ(j)');
    expect(String(S.tlsxyzOps('τ', { basis: 'pm' })[2]())).toBe('-1 + 2 τ⁺() τ⁻()');
    expect(text(minus('i').mul(plus('j')))).toBe('δ[i,j] - 2 δ[i,j] τ⁺(i) τ⁻(i) + τ⁺(j) τ⁻(i)');
  });

  test('all 1296 words of four Pauli operators on two sites equal their matrices', () => {
    const { Matrix } = require('fockspace');
    const pauli = {
      tlsX: [
        [0, 1],
        [1, 0],
      ],
      tlsY: [
        [0, { re: 0, im: -1 }],
        [I, 0],
      ],
      tlsZ: [
        [1, 0],
        [0, -1],
      ],
    };
    const matrixOf = ({ kind, indices: [site] }) => {
      const entry = (m, n) =>
        ((m ^ n) >> (1 - site)) & 1 ? 0 : pauli[kind][(m >> site) & 1][(n >> site) & 1];
      return new Matrix(range(0, 3).map((m) => range(0, 3).map((n) => entry(m, n))));
    };
    const evaluate = (e) => {
      const [[{ operators }, weight], ...others] = e;
      const matrix = operators.reduce((m, o) => m.mul(matrixOf(o)), Matrix.identity(4)).mul(weight);
      return JSON.stringify([others.length, range(0, 15).map((k) => matrix.get(k >> 2, k & 3))]);
    };
    const letters = [x, y, z].flatMap((make) => [make(0), make(1)]);
    const words = range(0, 1295).map((k) =>
      product(range(0, 3).map((p) => letters[Math.floor(k / 6 ** p) % 6])),
    );
    expect(words.map((word) => evaluate(normalForm(word)))).toEqual(words.map(evaluate));
  });

  test('Majorana operators', () => {
    expect(range(2, 5).map((n) => text(γ(1).pow(n)))).toEqual(['1', 'γ(1)', '1', 'γ(1)']);
    expect(text(product([γ(1), γ(2), γ(1)]))).toBe('-γ(2)');
    const c = γ(1).add(γ(2).mul(I)).div(2);
    expect(text(c.pow(2))).toBe('0');
    expectSame(c.conj().mul(c).pow(2), c.conj().mul(c));
    const [p, q] = S.majoranaGroup(['p', 'q'], { square: 0.5 });
    expect(
      [anticommutator(p(1), p(1)), anticommutator(p(1), q(1)), commutator(p(1), γ(1))].map(text),
    ).toEqual(['1', '0', '0']);
  });

  test('automatic ordering is an option that spreads to results, and can be switched', () => {
    const [b, bDag] = S.bosonOps('b', { autoNormalForm: true });
    expect(String(b().mul(bDag()))).toBe('1 + b†() b()');
    expect(String(a().mul(aDag()))).toBe('a() a†()');
    expect(String(a().mul(aDag()).add(b()))).toBe('1 + b() + a†() a()');
    expect(String(S.expval(sumOver('i', b('i')).mul(bDag(1))))).toBe('1 + ∑(#1) ⟨b†(1) b(#1)⟩');
    expect(String(b().withAutoNormalForm(false).mul(aDag()))).toBe('b() a†()');
    expect(b().add(bDag()).pow(30).size).toBe(256);
  });
});

describe('arithmetic', () => {
  test('the adjoint reverses products, conjugates, and keeps the order of indices', () => {
    const e = product([I, param('g', 'i', 'j'), realParam('ω'), S.expval(aDag(1).mul(a(2))), f(1), f(2)]);
    expect(String(e.conj())).toBe('-1i g*(i,j) ω ⟨a†(2) a(1)⟩ f†(2) f†(1)');
    expect(a().add(hc).equals(a().add(aDag()))).toBe(true);
    expect(a().sub(S.hc).equals(a().sub(aDag()))).toBe(true);
  });

  test('coefficients stay exact, and floats cancel only to within their rounding', () => {
    expect(
      a()
        .mul(1.5)
        .equals(a().mul(rational(3, 2))),
    ).toBe(true);
    expect(String(sum([1, 2, 3].map(() => a().div(3))))).toBe('a()');
    expect(
      String(
        S.scalar(10n ** 30n)
          .add(1)
          .sub(10n ** 30n),
      ),
    ).toBe('1');
    expect(a().mul(0.1).add(a().mul(0.2)).sub(a().mul(0.3)).size).toBe(0);
    expect(S.scalar(1000.1).sub(1000).sub(0.1).size).toBe(0);
    expect(String(a().add(aDag().mul(1e-20)))).toBe('1e-20 a†() + a()');
    expect([rational(1, 3), rational(1).mul(0.1)].map((w) => w.isExact)).toEqual([true, false]);
    expect(rational(3n * 10n ** 400n + 1n, 10n ** 400n).re).toBeCloseTo(3, 14);
  });

  test('equality is structural, with an optional tolerance', () => {
    expect(a().mul(aDag()).equals(aDag().mul(a()).add(1))).toBe(false);
    expect(a().mul(1.001).equals(a())).toBe(false);
    expect(a().mul(1.001).equals(a(), { tolerance: 0.01 })).toBe(true);
    expect(a().equals(a().add(1))).toBe(false);
  });

  test('earlier sums keep their value when a loop goes on from them', () => {
    const history = [S.scalar(0)];
    for (let k = 0; k < 60; k++) history.push(history[k].add(a(k % 40)));
    const branch = history[30].sub(a(0));
    expect([history[30].size, branch.size, history[60].size]).toEqual([30, 29, 40]);
    history.forEach((e, count) =>
      expect(String(e)).toBe(String(sum(range(1, count).map((k) => a((k - 1) % 40))))),
    );
  });

  test('coefficients are mapped, with a view of the term', () => {
    const e = a().add(sumOver('i', param('g', 'i').mul(aDag('i'))).mul(2));
    expect(String(e.transform((_, w) => w.div(3)))).toBe('2/3 ∑(#1) g(#1) a†(#1) + 1/3 a()');
    expect(String(e.transform((term, w) => (term.sums > 0 ? 0 : w)))).toBe('a()');
    expect([...e][0][0]).toEqual({
      sums: 1,
      deltas: [],
      parameters: [{ name: 'g', state: 'complex', indices: ['#1'] }],
      averages: [],
      cumulants: [],
      operators: [{ kind: 'bosonCreate', name: 'a', indices: ['#1'] }],
    });
  });

  test('external and exchange-symmetric indices', () => {
    expect(S.externalIndices(sumOver('k', product([aDag('i'), a('k'), a('i', 1), a('j')])))).toEqual([
      'i',
      'i',
      'j',
    ]);
    expect(S.symmetricIndexNums(product([aDag('i'), aDag('j'), a('k'), a('l')]))).toEqual([2, 2]);
    expect(S.symmetricIndexNums(S.expval(product([f('i'), f('j'), a('k')])))).toEqual([1, 1, 1]);
  });
});

describe('the vacuum', () => {
  test('kets, bras and chosen modes', () => {
    expect(String(S.Avac(a().mul(aDag().pow(2))))).toBe('2 a†()');
    expect(String(S.vacA(a().pow(2).mul(aDag())))).toBe('2 a()');
    const [b, bDag] = S.bosonOps('b');
    const A = product([aDag(), a(), b().pow(2), bDag().pow(2), f(), fDag()]);
    expect(String(S.vacExpVal(A, { modesInVacuum: [b, f()] }))).toBe('2 a†() a()');
    expect(String(S.vacExpVal(A, { modesInVacuum: ['b', 'f'] }))).toBe('2 a†() a()');
  });

  test.each(['xyz', 'pm'])('two-level systems in the basis %s', (basis) => {
    const [lower, raise] = S.tlspmOps('σ', { basis });
    expect(String(S.vacExpVal(lower('j').mul(raise('l'))))).toBe('δ[j,l]');
    expect([S.Avac(lower()), S.vacA(raise()), S.Avac(S.tlsxyzOps('σ', { basis })[2]())].map(String)).toEqual([
      '0',
      '0',
      '-1',
    ]);
  });

  test('a long string of Pauli operators is no exponential work', () => {
    expect(String(S.vacExpVal(product(range(1, 40).map((i) => x(i))).add(x('i').mul(y('j')))))).toBe(
      '-1i δ[i,j]',
    );
  });

  test('averages in a state are not divided by its norm', () => {
    const n = (i) => aDag(i).mul(a(i));
    expect(S.vacExpVal(n(0), { state: aDag(0).pow(4).div(Math.sqrt(24)) }).equals(4)).toBe(true);
    expect(String(S.vacExpVal(n(0), { state: aDag(0).pow(4) }))).toBe('96');
    const state = aDag('n').pow(3).div(Math.sqrt(12)).add(aDag('m').div(Math.SQRT2));
    expect(S.vacExpVal(1, { state }).equals(1)).toBe(true);
    expect(S.vacExpVal(n('n'), { state }).equals(delta('m', 'n').div(2).add(1.5))).toBe(true);
    expect(S.vacExpVal(aDag('n').pow(2).mul(a('n').pow(2)), { state }).equals(3)).toBe(true);
  });
});

describe('text', () => {
  const e = sumOver(
    'i',
    product([
      rational(-3, 2),
      delta('j', 1),
      param('g', 'i', 'α_2').conj(),
      S.corr(aDag('i').pow(2)),
      x('i'),
    ]),
  );

  test('loses no digit and no boundary between indices', () => {
    expect(String(e)).toBe('-3/2 ∑(#1) δ[1,j] g*(#1,α_2) ⟨a†(#1)²⟩c σˣ(#1)');
    expect(String(f(1, 2).add(f(12)).mul({ re: Math.PI, im: 2 }))).toBe(
      '(3.141592653589793 + 2i) f(1,2) + (3.141592653589793 + 2i) f(12)',
    );
  });

  test('LaTeX', () => {
    expect(e.toLatex()).toBe(
      String.raw`-\frac{3}{2}\, \sum_{\#_{1}}\, \delta_{1,j}\, {g}_{\#_{1},{\alpha_{2}}}^{*}\, ` +
        String.raw`\langle {{a}_{\#_{1}}^{\dagger}}^{2} \rangle_{c}\, {\sigma}_{\#_{1}}^{x}`,
    );
    expect(param('input_a_b').mul(realParam('Δω')).mul(1e-7).toLatex()).toBe(
      String.raw`1 \times 10^{-7}\, {\text{input\_a\_b}}\, {\Delta\omega}`,
    );
  });

  test('the console shows the first terms', () => {
    expect(inspect(sum(range(0, 99).map((i) => a(i))))).toBe(
      'SymbolicExpression(a(0) + a(1) + a(2) + a(3) + a(4) + a(5) + ... 100 terms in all)',
    );
  });
});
