const { execFileSync } = require('node:child_process');
const f = require('fockspace/expression');
const { expectError } = require('../support/errors');

const { anticommutator, c, cDag, commutator, Expression, Generator, parseExpression, product, sum } = f;
const of = (generator) => new Expression(1, generator);

class Majorana extends Generator {
  algebraId = 0;
  swapWith() {
    return -1;
  }
  simplifyProd(g2, rule) {
    rule.constTerm = 1;
    return this.equal(g2);
  }
}

// [L_m, L_n] = (m - n) L_(m+n): its rules keep bringing in new generators.
class Witt extends Generator {
  algebraId = 1;
  swapWith(g2, rule) {
    const [m, n] = [this.indices.at(0), g2.indices.at(0)];
    rule.terms = [[new Witt([m + n]), m - n]];
    return 1;
  }
  conj(rule) {
    rule.terms = [[new Witt([-this.indices.at(0)]), 1]];
  }
}

// Z X = ω X Z and X³ = Z³ = 1.
const omega = { re: -0.5, im: Math.sqrt(3) / 2 };
class Clock extends Generator {
  algebraId = 2;
  swapWith(g2) {
    return this.indices.at(0) === g2.indices.at(0) ? omega : 1;
  }
  reducePower(power, rule) {
    rule.constTerm = 1;
    return power === 3;
  }
}

const gamma = (k) => of(new Majorana([k]));
const L = (m) => of(new Witt([m]));
const [X, Z] = ['X', 'Z'].map((name) => of(new Clock([0, name])));

test('the example finds the identities of the gamma matrices', () => {
  const output = execFileSync(process.execPath, [require.resolve('../../examples/gamma-matrices.js')], {
    encoding: 'utf8',
  });
  const results = output
    .trim()
    .split('\n')
    .map((line) => line.split(' = ')[1]);
  expect(results).toEqual(['1i*gamma(0)*gamma(1)*gamma(2)*gamma(3)', '1', '0', '0', '4', '-2*gamma(1)']);
});

test('a user-defined boson agrees with the closed form of the built-in one', () => {
  class Boson extends Generator {
    algebraId = 0;
    swapWith(_, rule) {
      rule.constTerm = 1;
      return 1;
    }
  }
  const [create, destroy] = [0, 1].map((k) => of(new Boson([k])));
  const coefficients = (e) => [...e].map(([, z]) => z.re);
  expect(coefficients(destroy.pow(12).mul(create.pow(12)))).toEqual(
    coefficients(f.a().pow(12).mul(f.aDag().pow(12))),
  );
});

test('rules may bring in new generators', () => {
  expect(String(commutator(L(2), L(-5)))).toBe('7*g^1(-3)');
  const [A, B, C] = [L(3).mul(L(-1)), L(2).add(L(-4)), L(1).mul(L(0))];
  expect(
    A.mul(B)
      .mul(C)
      .equals(A.mul(B.mul(C))),
  ).toBe(true);
  expect(A.mul(B).conj().equals(B.conj().mul(A.conj()))).toBe(true);
  const monomials = [...product([C, B, A])].map(([monomial]) => monomial);
  expect(monomials.every((m, k) => m.isOrdered && (k === 0 || monomials[k - 1].compare(m) < 0))).toBe(true);
});

test('rules may be complex and may reduce powers', () => {
  expect(Z.mul(X).equals(X.mul(Z).mul(omega))).toBe(true);
  expect(X.pow(7).equals(X)).toBe(true);
  const cube = X.add(Z).pow(3);
  expect([cube.size, cube.isComplex, cube.equals(2, { tolerance: 1e-15 })]).toEqual([1, false, true]);
});

test('different algebras commute, and mix with the built-in ones', () => {
  expect(String(product([X, L(1), gamma(1), c(0), gamma(0), cDag(0)]))).toBe(
    "-g^0(0)*g^0(1)*g^1(1)*g^2(0, 'X') + cDag(0)*c(0)*g^0(0)*g^0(1)*g^1(1)*g^2(0, 'X')",
  );
  expect(commutator(gamma(0), c(0)).size).toBe(0);
  expect(String(product([c(0), gamma(0), gamma(1), L(2)]).conj())).toBe('-cDag(0)*g^0(0)*g^0(1)*g^1(-2)');
});

test('each rule is asked for once', () => {
  const swapWith = jest.spyOn(Majorana.prototype, 'swapWith');
  const x = sum([0, 1, 2, 3].map(gamma));
  expect(x.pow(6).equals(64)).toBe(true);
  expect(anticommutator(x, x).equals(8)).toBe(true);
  expect(swapWith).toHaveBeenCalledTimes(6);
  swapWith.mockRestore();
});

test('text and JSON come back, given a way to rebuild the generators', () => {
  const e = gamma('a').mul(gamma(1)).mul(c(0)).add(gamma(2));
  expect(parseExpression(String(e), { operators: { 'g^0': gamma } }).equals(e)).toBe(true);
  expect(
    Expression.fromJSON(e.toJSON(), { generator: ({ indices }) => new Majorana(indices) }).equals(e),
  ).toBe(true);
  expectError(() => Expression.fromJSON(e.toJSON()), 'INVALID_ARGUMENT', /option generator/);
});

describe('faulty rules', () => {
  const pairOf = (methods) => {
    class Faulty extends Majorana {}
    Object.assign(Faulty.prototype, methods);
    return () => of(new Faulty([1])).mul(of(new Faulty([0])));
  };
  const both = /g\^0\([01]\) and g\^0\([01]\)/.source;

  test.each([
    [
      'throws',
      {
        swapWith() {
          throw new Error('no such rule');
        },
      },
      /no such rule/,
    ],
    ['is missing', { swapWith: undefined }, /swapWith/],
    ['returns nothing', { swapWith() {} }, /result of swapWith/],
    ['returns NaN', { swapWith: () => NaN }, /finite/],
    ['forgets to say whether it applies', { simplifyProd() {} }, /true or false/],
    [
      'names another algebra',
      { swapWith: (_, rule) => rule.terms.push([f.makeBoson(true), 1]) },
      /another algebra/,
    ],
    ['makes each less than the other', { less: () => true }, /loop/],
    [
      'needs its own result',
      {
        swapWith(g2) {
          return of(this).mul(of(g2)).size;
        },
      },
      /loop/,
    ],
  ])('one that %s gives an error that names the pair', (_, methods, message) => {
    expectError(pairOf(methods), 'INVALID_RULE', new RegExp(`${both}.*${message.source}`));
    expect(gamma(1).mul(gamma(1)).equals(1)).toBe(true);
  });

  test('an order that changes between questions is caught', () => {
    let isReversed = false;
    const work = pairOf({
      less(g) {
        return this.indices.compare(g.indices) < 0 !== isReversed;
      },
      swapWith() {
        isReversed = !isReversed;
        return 1;
      },
    });
    expectError(work, 'INVALID_RULE', new RegExp(`${both} loop`));
  });

  test('generators that differ only outside their indices are not merged', () => {
    class Named extends Majorana {
      constructor(name) {
        super([0]);
        this.name = name;
      }
    }
    expectError(() => of(new Named('x')).mul(of(new Named('y'))), 'INVALID_RULE', /override equal and less/);
    Named.prototype.equal = function (g) {
      return this.name === g.name;
    };
    Named.prototype.less = function (g) {
      return this.name < g.name;
    };
    expect(anticommutator(of(new Named('x')), of(new Named('y'))).size).toBe(0);
  });

  test('the ids of the built-in algebras are taken', () => {
    expectError(
      () => of(Object.assign(new Majorana([0]), { algebraId: f.FERMION })),
      'INVALID_RULE',
      /algebraId/,
    );
  });
});
