// The judge is the dense spectrum of H + S²/100, whose shifts from that of H tell the spins.
const fs = require('fockspace');
const { expectError } = require('../support/errors');
const { antiferromagnet, hubbard, range } = require('./models');

const { eigenstatesSync, expectationValuesSync, Lattice, sector, totalN, totalS2, totalSz } = fs;

/** Ascending, as far as `basis` holds them. */
function energiesOfSpin(H, S2, basis, S) {
  const { states } = eigenstatesSync(H.add(S2.mul(Math.PI / 100)), {
    basis,
    count: basis.dim,
    method: 'dense',
  });
  const isOfSpin = (state) => Math.abs(expectationValuesSync([S2], state)[0].re - S * (S + 1)) < 1e-6;
  return states.filter(isOfSpin).map(({ energy }) => energy - (Math.PI / 100) * S * (S + 1));
}

function expectStates(H, S2, S, options, exact) {
  const { states, energies } = eigenstatesSync(H, { totalSpin: S, count: exact.length, ...options });
  expect([...energies]).toEqual(exact.map((energy) => expect.closeTo(energy, 8)));
  for (const state of states) {
    if (options.basis) expect(state.basis).toBe(options.basis);
    const values = expectationValuesSync([H, S2], state).map(({ re }) => re);
    expect(values).toEqual([state.energy, S * (S + 1)].map((x) => expect.closeTo(x, 7)));
  }
}

const chain = Lattice.chain(10);
const [ring, S2] = [antiferromagnet(chain), totalS2(10, 'spins')];
const atSz = (value, symmetries) =>
  sector(ring, { fix: [{ operator: totalSz(10, 'spins'), value }], symmetries });

describe.each([
  ['an antiferromagnet', ring],
  ['a ferromagnet, in which every other spin lies lower', ring.neg()],
])('%s', (_, H) => {
  test.each([0, 1, 3])('has its states of spin %i', (S) => {
    const exact = energiesOfSpin(H, S2, atSz(S), S);
    for (const count of [1, 4]) expectStates(H, S2, S, { method: 'lanczos' }, exact.slice(0, count));
    expect([...eigenstatesSync(H, { totalSpin: S, count: exact.length, vectors: false }).energies]).toEqual(
      exact.map((x) => expect.closeTo(x, 9)),
    );
  });
});

test.each([
  ['a lower Sz', () => atSz(-1), 2],
  ['a momentum', () => atSz(0, chain.translations(3)), 2],
  ['a flip', () => atSz(0, [...chain.translations(5), { flip: true, eigenvalue: 1 }]), 1],
  ['a reflection with a flip', () => atSz(0, [{ map: ([i]) => [9 - i], flip: true, eigenvalue: -1 }]), 3],
])('states come in a basis with %s', (_, build, S) => {
  const basis = build();
  expectStates(ring, S2, S, { basis }, energiesOfSpin(ring, S2, basis, S).slice(0, 2));
});

test('a basis that leaves Sz free gets the highest member', () => {
  const [state] = eigenstatesSync(ring, { basis: sector(ring), count: 1, totalSpin: 2 }).states;
  expect(expectationValuesSync([totalSz(10, 'spins')], state)[0].re).toBeCloseTo(2, 10);
  expect(state.energy).toBeCloseTo(energiesOfSpin(ring, S2, atSz(2), 2)[0], 9);
});

test('several singlets of a larger ring are those that energyLevels labels so', () => {
  const H = antiferromagnet(Lattice.chain(14));
  const singlets = fs
    .energyLevelsSync(H, { vectors: false })
    .flatMap(({ multiplets }) => multiplets)
    .filter(({ totalSpin }) => totalSpin === 0);
  const exact = singlets.flatMap(({ energy, degeneracy }) => new Array(degeneracy).fill(energy));
  expectStates(H, totalS2(14, 'spins'), 0, {}, exact.slice(0, 6));
});

test('spins of 3/2', () => {
  const options = { spin: 1.5 };
  const [H, S2] = [
    antiferromagnet(Lattice.chain(3, { boundary: 'open' }), options),
    totalS2(3, 'spins', options),
  ];
  const basis = sector(H, { fix: [{ operator: totalSz(3, 'spins', options), value: 0.5 }] });
  expectStates(H, S2, 2.5, {}, energiesOfSpin(H, S2, basis, 2.5));
});

describe('electrons', () => {
  const lattice = Lattice.chain(5);
  const S2 = totalS2(5, 'electrons');
  const fix = [
    { operator: totalN(5, 'electrons'), value: 4 },
    { operator: totalSz(5, 'electrons'), value: 0 },
  ];
  const exchangeOfSpins = { map: ([i, s]) => [i, s === 'up' ? 'dn' : 'up'], eigenvalue: -1 };

  test.each([
    ['free ones, whose levels mix spins', 0, {}, 0],
    ['with the exchange of spins', 4, { symmetries: [exchangeOfSpins] }, 1],
    ['without double occupancy', 0, { forbid: range(5).map((i) => fs.n(i, 'up').mul(fs.n(i, 'dn'))) }, 1],
  ])('%s', (_, U, conditions, S) => {
    const H = hubbard(lattice, U);
    const basis = sector(H, { fix, ...conditions });
    expectStates(H, S2, S, { basis, method: 'lanczos' }, energiesOfSpin(H, S2, basis, S).slice(0, 3));
  });

  test('of any number', () => {
    const [H, S2] = [hubbard(Lattice.chain(3), 2), totalS2(3, 'electrons')];
    const basis = sector(H, { fix: [{ operator: totalSz(3, 'electrons'), value: 0.5 }] });
    expectStates(H, S2, 0.5, {}, energiesOfSpin(H, S2, basis, 0.5).slice(0, 7));
  });
});

test('a field shifts the members of a multiplet', () => {
  const H = ring.add(totalSz(10, 'spins').mul(0.3));
  expectStates(H, S2, 2, { basis: atSz(-1) }, energiesOfSpin(H, S2, atSz(-1), 2).slice(0, 1));
  expectError(() => eigenstatesSync(H, { count: 1, totalSpin: 2 }), 'INVALID_ARGUMENT', /fixes Sz/);
});

test('what has no answer is refused', () => {
  const solve =
    (options, H = ring) =>
    () =>
      eigenstatesSync(H, { count: 1, totalSpin: 1, ...options });
  expectError(solve({}, ring.add(fs.Sz(0))), 'NOT_CONSERVED', /rotation/);
  expectError(solve({ totalSpin: 0.5 }), 'EMPTY_SECTOR', /total spin 0.5/);
  expectError(solve({ basis: atSz(2) }), 'EMPTY_SECTOR', /basis/);
  expectError(solve({ basis: atSz(0, [{ flip: true, eigenvalue: -1 }]) }), 'EMPTY_SECTOR', /basis/);
  expectError(solve({ totalSpin: 4, count: 10 }), 'INVALID_ARGUMENT', /only 9 multiplets/);
  expectError(solve({ totalSpin: -1 }), 'INVALID_ARGUMENT', /totalSpin/);
  expectError(solve({ near: 0 }), 'INVALID_ARGUMENT', /near/);
  expectError(
    solve({ basis: sector(ring, { forbid: [fs.Sz(0).add(0.5)] }) }),
    'INVALID_ARGUMENT',
    /does not commute/,
  );
});
