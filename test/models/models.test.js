const f = require('fockspace');
const { expectError } = require('../support/errors');

const { commutator, ComplexArray, Lattice, Matrix, n, op, sum, totalN, totalS2, totalSz } = f;
const J = [
  [0, 1],
  [0.5, 0],
];

test('nested arrays, typed arrays and Matrix give one result', () => {
  const expected = f.heisenberg(J);
  for (const form of [
    new Matrix(J),
    J.map((row) => Float32Array.from(row)),
    J.map((row) => ComplexArray.from(row)),
  ]) {
    expect(f.heisenberg(form).equals(expected)).toBe(true);
  }
  expect(f.hubbardInt(Int32Array.of(4, 0)).equals(f.hubbardInt([4]))).toBe(true);
  expect(f.zeeman(new Matrix([[0, 0, 2]])).equals(f.zeeman(Float64Array.of(2)))).toBe(true);
  expect(f.dispersion([1], { statistics: f.BOSON }).equals(op`aDag(0) a(0)`)).toBe(true);
});

test('real Hamiltonians come out real', () => {
  const h = [
    [0.3, 0, 0.1],
    [0.7, 0, 0],
  ];
  const real = [
    f.ising(J, { hT: [1, 2] }),
    f.heisenberg(J, { h }),
    f.anisotropicHeisenberg([J, J, J]),
    f.zeeman(h),
    f.rabi([1], [1], [[0.2]]),
    f.spinBoson([1], [1], [1], [[1]]),
  ];
  expect(real.filter((H) => H.isComplex)).toEqual([]);
});

test('small units keep every term', () => {
  expect(f.slaterInt([4e-25, 8e-25, 5e-25, 4e-25]).size).toBe(325);
});

test('empty arrays give 0', () => {
  for (const H of [
    f.tightBinding([]),
    f.zeeman([]),
    f.quarticInt([]),
    f.rabi([], [], []),
    f.kanamoriInt(0, 1, 1),
  ])
    expect(H.size).toBe(0);
});

test.each([
  [() => f.heisenberg([[0, 1], [0]]), /shape 2 × 2 for J, but J\[1\] has length 1/],
  [() => f.tightBinding([1, 2]), /t\[0\] is not an array/],
  [() => f.tightBinding(1), /shape N × N for t/],
  [() => f.hubbardInt([[1]]), /U\[0\]/],
  [() => f.hubbardInt([1, undefined]), /U\[1\]/],
  [
    () =>
      f.heisenberg(J, {
        h: [
          [1, 2],
          [3, 4],
        ],
      }),
    /shape 2 × 3 for h/,
  ],
  [() => f.ising(J, { hT: [1] }), /length 2 for hT/],
  [() => f.anisotropicHeisenberg([J, J]), /three matrices/],
  [() => f.anisotropicHeisenberg([J, J, [[0]]]), /J\[2\] has length 1/],
  [() => f.rabi([1], [1, 2], [[1], [2]]), /shape 1 × 2 for g/],
  [() => f.dispersion([1, 2], { indices: [0] }), /2 labels for indices/],
  [() => f.hubbardInt([1], { indicesUp: [[0.5]] }), /indicesUp\[0\]/],
  [() => f.dispersion([1], { statistics: 'anyon' }), /'fermion', 'boson'/],
  [() => f.heisenberg(J, { spin: 0.7 }), /spin/],
  [() => f.kanamoriInt(2, 4, 1, { Jx: 1 }), /both Jx and Jp/],
  [() => f.kanamoriInt(1.5, 4, 1), /for M/],
  [() => f.slaterInt([]), /Slater integrals/],
  [() => totalN(4), /'electrons', 'fermions', 'bosons'/],
])('a bad argument is named (%#)', (work, message) => expectError(work, 'INVALID_ARGUMENT', message));

test('NaN and unknown options are refused', () => {
  expectError(() => f.heisenberg([[NaN]]), 'NOT_FINITE', /J\[0\]\[0\]/);
  expectError(() => f.ising(J, { ht: [1, 1] }), 'UNKNOWN_OPTION', /'hT'/);
  expectError(() => totalSz(2, 'electrons', { spin: 1 }), 'UNKNOWN_OPTION');
});

test.each([1, 2, 3, 5])('the Slater interaction of L = %i conserves spin and angular momentum', (L) => {
  const H = f.slaterInt([4.1, 8.3, 5.7, 4.3, 1.9, 0.7].slice(0, L + 1));
  const ms = Array.from({ length: 2 * L }, (_, k) => k - L);
  const raising = sum(
    ms.flatMap((m) =>
      ['up', 'dn'].map((s) => op`${Math.sqrt((L - m) * (L + m + 1))} cDag(${m + 1}, ${s}) c(${m}, ${s})`),
    ),
  );
  const labels = (s) => [...ms, L].map((m) => [m, s]);
  expect(commutator(H, raising).size).toBe(0);
  expect(
    commutator(H, totalS2(2 * L + 1, 'electrons', { indicesUp: labels('up'), indicesDn: labels('dn') })).size,
  ).toBe(0);
});

test('totals', () => {
  const ring = Lattice.chain(4);
  expect(totalN(1, 'electrons').equals(n(0, 'up').add(n(0, 'dn')))).toBe(true);
  expect(
    totalN(ring, 'fermions', { indices: ring.indices('up') })
      .sub(totalN(ring, 'electrons').mul(0.5))
      .equals(totalSz(ring, 'electrons')),
  ).toBe(true);
  expect(totalS2(2, 'spins').equals(op`1.5 + 2 (Sx(0) Sx(1) + Sy(0) Sy(1) + Sz(0) Sz(1))`)).toBe(true);
  expect(totalS2(1, 'electrons').equals(op`0.75 (n(0, 'up') - n(0, 'dn'))^2`)).toBe(true);
  expect(
    commutator(f.heisenberg(ring.couplings(-1), { spin: 1 }), totalS2(ring, 'spins', { spin: 1 })).size,
  ).toBe(0);
  expect(commutator(f.zeeman([1, 0]), totalS2(2, 'electrons')).size).toBeGreaterThan(0);
});
