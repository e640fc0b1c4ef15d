const S = require('fockspace/symbolic');
const { a, aDag, expectSame, f, fDag, I, range, x, y, z } = require('./support');

const { corr, corrAsExpvals, dropcorr, droplen, expval, expvalAsCorrs, normalForm, product, sum, sumOver } =
  S;
const mean = (...factors) => expval(product(factors));
const cumulant = (...factors) => corr(product(factors));
const [A, B, C] = [a(1), a(2), a(3)];
const pairs = sum([mean(A).mul(mean(B, C)), mean(B).mul(mean(A, C)), mean(C).mul(mean(A, B))]);
const singles = product([mean(A), mean(B), mean(C)]);

test('the third cumulant', () => {
  expectSame(corrAsExpvals(product([A, B, C])), mean(A, B, C).sub(pairs).add(singles.mul(2)));
});

test('symbols that may coincide add no terms for bosons', () => {
  const [p, q, r] = [aDag('n'), a('m'), a('n')];
  const blocks = [[[p, q, r]], [[p], [q], [r]], [[p], [q, r]], [[q], [p, r]], [[r], [p, q]]];
  expectSame(
    expvalAsCorrs(product([p, q, r])),
    sum(blocks.map((list) => product(list.map((block) => cumulant(...block))))),
  );
  expectSame(expvalAsCorrs(p.mul(r)), cumulant(p, r).add(cumulant(p).mul(cumulant(r))));
});

test('every set partition appears', () => {
  const expansion = (n) => expvalAsCorrs(product(range(1, n).map((i) => a(i))));
  expect(range(1, 7).map((n) => expansion(n).size)).toEqual([1, 2, 5, 15, 52, 203, 877]);
  expect(String(expansion(5))).toContain('+ ⟨a(1) a(2)⟩c ⟨a(3) a(4) a(5)⟩c');
  expect(corrAsExpvals(product(range(1, 6).map((i) => a(i)))).size).toBe(203);
});

test('fermions get signs, and no odd blocks', () => {
  const [p, q, r, s] = [fDag(1), fDag(2), f(3), f(4)];
  const wick = cumulant(p, q)
    .mul(cumulant(r, s))
    .sub(cumulant(p, r).mul(cumulant(q, s)))
    .add(cumulant(p, s).mul(cumulant(q, r)));
  expectSame(expvalAsCorrs(product([p, q, r, s])), cumulant(p, q, r, s).add(wick));
  expect(expvalAsCorrs(f().mul(a())).size).toBe(0);
});

test('commuting species keep their mixed pairs, and three of them convert both ways', () => {
  const [[c, cDag], [d]] = [S.fermionOps('c'), S.fermionOps('d')];
  expectSame(expvalAsCorrs(cDag().mul(d())), cumulant(cDag(), d()));
  const word = product([c(1), c(2), d(1), d(2), f(1), f(2)]);
  expectSame(corrAsExpvals(expvalAsCorrs(word)), expval(word));
  const symbolic = product([c('i'), c('j'), d('k'), d(2), f(1), f('l')]);
  const fix = (e) => S.substitute(e, { indices: { i: 2, j: 1, k: 3, l: 0 } });
  expectSame(fix(expvalAsCorrs(symbolic)), expvalAsCorrs(fix(symbolic)));
});

test("Wick's theorem holds in a Slater determinant", () => {
  const state = fDag(1)
    .add(fDag(2).mul(I))
    .add(fDag(3))
    .add(fDag(4))
    .mul(fDag(1).sub(fDag(3)).add(fDag(2).mul(I)).sub(fDag(4)))
    .div(4);
  const named = { fermionCreate: fDag, fermionDestroy: f };
  const average = (word) =>
    S.vacExpVal(product(word.map(({ kind, indices }) => named[kind](...indices))), { state });
  const evaluate = (e) =>
    sum([...e].map(([{ averages }, weight]) => product([weight, ...averages.map(average)])));
  const quartic = mean(fDag(1), fDag(3), f(2), f(4));
  expect(String(S.vacExpVal(1, { state }))).toBe('1');
  expect(evaluate(quartic).size).toBe(1);
  expectSame(evaluate(dropcorr(2)(quartic)), evaluate(quartic));
});

test('a commutator that is a number enters only the second cumulant', () => {
  expectSame(cumulant(a(), aDag()), cumulant(aDag(), a()).add(1));
  expect(String(normalForm(cumulant(a(), aDag(), B)))).toBe('⟨a†() a() a(2)⟩c');
  expect(String(normalForm(cumulant(a(), a(), aDag(), aDag())))).toBe('⟨a†()² a()²⟩c');
  expectSame(corrAsExpvals(product([a(), aDag(), B])), corrAsExpvals(product([aDag(), a(), B])));
});

test('brackets that are there already are converted, and constants pass', () => {
  expectSame(corrAsExpvals(cumulant(A, B)), mean(A, B).sub(mean(A).mul(mean(B))));
  expectSame(expvalAsCorrs(mean(A, B)), cumulant(A, B).add(cumulant(A).mul(cumulant(B))));
  expect([expval(2), corr(2), expvalAsCorrs(2)].map(String)).toEqual(['2', '2', '2']);
  expect(expval(A).equals(corr(A))).toBe(false);
});

test('where a sum meets a free index, the product contracts', () => {
  const expansion = (first) =>
    sumOver('i', cumulant(first('i'), y('n')).add(cumulant(first('i')).mul(cumulant(y('n')))));
  for (const first of [y, x]) {
    const expected = expansion(first).sub(cumulant(first('n')).mul(cumulant(y('n'))));
    expectSame(expvalAsCorrs(sumOver('i', first('i')).mul(y('n'))), expected);
  }
  expectSame(
    S.substitute(expvalAsCorrs(x('i').mul(y('n'))), { indices: { i: 1, n: 1 } }),
    cumulant(z(1)).mul(I),
  );
});

test('dropcorr', () => {
  expectSame(dropcorr(2)(mean(A, B, C)), pairs.sub(singles.mul(2)));
  expectSame(dropcorr(1)(mean(aDag(), a())), mean(aDag()).mul(mean(a())));
  expectSame(dropcorr(2)(cumulant(A, B, C).add(cumulant(A, B))), cumulant(A, B));
});

test('droplen looks at each bracket by itself, after contraction', () => {
  expectSame(droplen(1)(singles.add(pairs).add(cumulant(A, B))), singles);
  expect(String(droplen(2)(mean(x('i'), y('j'), a())))).toBe('1i δ[i,j] ⟨σᶻ(i) a()⟩');
});
