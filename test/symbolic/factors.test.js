const fc = require('fast-check');
const S = require('fockspace/symbolic');
const { expectError } = require('../support/errors');
const { a, aDag, f, fDag, I, range } = require('./support');

const { commutator, FactorAlgebra, normalForm, product, rational, sum } = S;

class Fermion {
  constructor(label, dagger) {
    this.label = label;
    this.dagger = dagger;
  }

  toString() {
    return `f${this.dagger ? '†' : ''}(${this.label})`;
  }
}

function fermionRule(left, right, algebra) {
  const order = right.dagger - left.dagger || left.label - right.label;
  if (order <= 0) return order === 0 ? 0 : undefined;
  return algebra
    .product(right)
    .mul(algebra.product(left))
    .neg()
    .add(left.label === right.label ? 1 : 0);
}

const adjoint = ({ label, dagger }) => new Fermion(label, !dagger);
const lines = (e) => [...e].map(([factors, weight]) => `${weight} ${factors.join(' ')}`).sort();

test('products of fermions, sorted on request or automatically', () => {
  const [manual, automatic] = [false, true].map(
    (autoNormalForm) => new FactorAlgebra(fermionRule, { adjoint, autoNormalForm }),
  );
  const fields = (algebra, count, constant) =>
    product(range(1, count).map((k) => algebra.product(new Fermion(k, false)).add(S.hc).add(constant)));
  expect(lines(fields(manual, 4, 0))).toContain('1 f†(1) f†(2) f(3) f†(4)');
  expect(lines(normalForm(fields(manual, 4, 0)))).toEqual(lines(fields(automatic, 4, 0)));
  expect(fields(automatic, 4, 0).size).toBe(16);
  expect(lines(fields(automatic, 4, 0))).toContain('-1 f†(1) f†(2) f†(4) f(3)');
  const large = fields(automatic, 10, 1);
  const weights = new Map([...large].map(([factors, weight]) => [factors.join(' '), String(weight)]));
  expect(large.size).toBe(59049);
  expect(weights.get('f†(1) f†(2) f†(6) f(5) f(7) f(10)')).toBe('-1');
  expect(weights.get('f†(8) f(2) f(3) f(5) f(6) f(9) f(10)')).toBe('1');
  expect(weights.get('f†(1) f†(4) f†(6) f†(8) f†(10) f(2) f(5) f(9)')).toBe('1');

  const c = automatic.product(new Fermion(1, false));
  expect(String(c.mul(c.conj()))).toBe('1 - f†(1) f(1)');
  const loose = c.withAutoNormalForm(false);
  expect(String(loose.mul(loose.conj()))).toBe('f(1) f†(1)');
});

test('the built-in fermions agree with the rule', () => {
  const algebra = new FactorAlgebra(fermionRule);
  const words = fc.array(fc.tuple(fc.nat(3), fc.boolean()), { maxLength: 8, size: 'max' });
  const property = fc.property(words, (word) => {
    const byRule = normalForm(algebra.product(...word.map((parts) => new Fermion(...parts))));
    const builtIn = normalForm(product(word.map(([k, dagger]) => (dagger ? fDag : f)(k))));
    expect(S.parseSymbolic(String(byRule), [f]).equals(builtIn)).toBe(true);
  });
  fc.assert(property, { seed: 8 });
});

test('integers beyond 2^53, fractions and complex numbers stay exact', () => {
  const deformed = (q, constant) =>
    new FactorAlgebra((left, right, algebra) =>
      left === 'a()' && right === 'a†()' ? algebra.product(right, left).mul(q).add(constant) : undefined,
    );
  const power = (algebra, k) => normalForm(algebra.product('a()').pow(k).mul(algebra.product('a†()').pow(k)));
  expect(
    S.parseSymbolic(String(power(deformed(1, 1), 22)), [a]).equals(
      normalForm(a().pow(22).mul(aDag().pow(22))),
    ),
  ).toBe(true);
  // The constant of a³a†³ is c³ [3]_q! = c³ (1 + q)(1 + q + q²).
  expect(String([...power(deformed(rational(1, 3), I), 3)][0][1])).toBe('-52i/27');
  expect([...power(deformed(0.1, 1), 3)][0][1].re).toBeCloseTo(1.1 * 1.11, 14);
});

test('a rule may answer with a new factor, as in collecting powers', () => {
  const algebra = new FactorAlgebra(
    (left, right) => {
      if (left.name !== right.name) return null;
      return left.power + right.power === 0 ? 1 : { name: left.name, power: left.power + right.power };
    },
    { format: ({ name, power }) => `${name}^${power}` },
  );
  const [u, v, inverse] = [
    ['u', 1],
    ['v', 1],
    ['v', -1],
  ].map(([name, power]) => algebra.product({ name, power }));
  expect(String(normalForm(product([u, u, v, inverse, u, v])))).toBe('u^3 v^1');
});

test('a rule may answer with longer products', () => {
  const algebra = new FactorAlgebra((left, right) =>
    left + right === 'dx' ? algebra.product('x', 'd').add(algebra.product('x', 'x', 'x')) : undefined,
  );
  const [d, x] = [algebra.product('d'), algebra.product('x')];
  expect(normalForm(commutator(d, x.pow(5))).equals(x.pow(7).mul(5))).toBe(true);
});

test('the adjoint of a factor may be any sum', () => {
  const algebra = new FactorAlgebra(() => undefined, {
    adjoint: (factor) => (factor === 'p' ? algebra.product('p').neg().add(1) : factor),
  });
  expect(lines(algebra.product('x', 'p').mul(I).conj())).toEqual(['-1i x', '1i p x']);
});

test('factors are the same by class and fields, or by key', () => {
  const free = new FactorAlgebra(() => undefined);
  const factors = [
    new Fermion(1, true),
    new Fermion(1, true),
    { dagger: true, label: 1 },
    { label: 1, dagger: true },
    () => 1,
    () => 1,
  ];
  expect(sum(factors.map((factor) => free.product(factor))).size).toBe(4);

  class Hidden {
    #label;
    constructor(label) {
      this.#label = label;
    }
    get label() {
      return this.#label;
    }
  }
  expectError(() => free.product(new Hidden(1)), 'INVALID_ARGUMENT', /key/);
  const keyed = new FactorAlgebra(() => undefined, { key: ({ label }) => label });
  expect(sum([1, 2, 1].map((label) => keyed.product(new Hidden(label)))).size).toBe(2);
});

test('more than 65,536 factors keep their identities', () => {
  const algebra = new FactorAlgebra(() => undefined);
  const total = normalForm(sum(range(0, 66000).map((k) => algebra.product(`x${k}`))));
  expect(new Set([...total].map(([[factor]]) => factor)).size).toBe(66001);
});

test('rules that never end run out of steps, and the error names the pair', () => {
  const endless = [
    (left, right, algebra) => algebra.product(right, left),
    (left, right, algebra) => algebra.product(right, left).mul(0.999),
    (left, right, algebra) => algebra.product(right, left).add(1),
    (left, right, algebra) => algebra.product(left, right, right),
  ];
  for (const rule of endless) {
    const e = new FactorAlgebra(rule, { maxSteps: 1e4 }).product('p', 'q');
    expectError(() => normalForm(e), 'LIMIT_EXCEEDED', /[pq] and [pq].*maxSteps/);
  }
});

test('faulty rules are named, and the algebra stays usable', () => {
  const other = new FactorAlgebra(() => undefined);
  const faults = [
    () => JSON.parse('{'),
    () => NaN,
    () => false,
    async () => 1,
    (left, right) => [right, left],
    () => other.product('x'),
    (left, right, algebra) => normalForm(algebra.product(left, right)),
  ];
  for (const fault of faults) {
    const algebra = new FactorAlgebra((...args) => (args[0] === 'p' ? fault(...args) : 2), {
      autoNormalForm: true,
    });
    expectError(() => algebra.product('p', 'q'), 'INVALID_RULE', /p and q/);
    expect(String(algebra.product('q', 'p'))).toBe('2');
  }
  expectError(() => other.product('x').conj(), 'INVALID_ARGUMENT', /adjoint/);
  expectError(() => other.product('x').add(a()), 'INVALID_ARGUMENT', /same algebra/);
  expectError(() => other.product(2), 'INVALID_ARGUMENT', /factor/);
});

test('factors with detached buffers are told apart, or refused', () => {
  const detached = () => {
    const data = new Float64Array(1);
    structuredClone(data.buffer, { transfer: [data.buffer] });
    return { data };
  };
  const byKey = new FactorAlgebra(() => undefined, { key: () => 'v' });
  expect(byKey.product(detached()).add(byKey.product(detached())).size).toBe(1);
  // Whether such fields can be compared depends on the version of Node.
  const outcome = () => {
    try {
      return new FactorAlgebra(() => undefined).product(detached(), detached()).size;
    } catch (error) {
      return error.code;
    }
  };
  expect([1, 'INVALID_ARGUMENT']).toContain(outcome());
});
