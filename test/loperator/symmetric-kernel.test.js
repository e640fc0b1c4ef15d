// Symmetric bases that are large enough to be listed by rows, against the sector without the symmetries.
const fs = require('fockspace');
const { BoundOperator } = require('../../dist/loperator/bound-operator');
const { native } = require('../../dist/runtime/native');
const { expectClose } = require('../support/matchers');
const { inner, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const { c, cDag, hc, LOperator, n, sector, sum, Sz } = fs;
const { fixElectrons, fixSz, heisenbergRing, hubbardRing, phase, range, ringBonds, translation } = systems;

const shift = (sites, step, k) => ({
  map: ([i, ...rest]) => [(i + step) % sites, ...rest],
  eigenvalue: phase((2 * Math.PI * k * step) / sites),
});
const reflection = (sites, eigenvalue) => ({
  map: ([i, ...rest]) => [(sites - i) % sites, ...rest],
  eigenvalue,
});
const exchange = (eigenvalue) => ({ map: ([i, s]) => [i, s === 'up' ? 'dn' : 'up'], eigenvalue });
const flip = (eigenvalue) => ({ flip: true, eigenvalue });
const particleHole = (eigenvalue) => ({ particleHole: true, phase: ([i]) => (-1) ** i, eigenvalue });
const spinExchange = (sites) =>
  sum(ringBonds(sites).map(([i, j]) => cDag(i, 'up').mul(c(i, 'dn')).mul(cDag(j, 'dn')).mul(c(j, 'up')))).add(
    hc,
  );
const spinless = sum(
  ringBonds(18).map(([i, j]) =>
    cDag(i)
      .mul(c(j))
      .add(n(i).mul(n(j))),
  ),
).add(hc);
const half = { fix: fixElectrons(8, 4, 4) };
const nine = { fix: fixElectrons(9, 4, 4) };

const cases = [
  ['a flip', heisenbergRing(14), { fix: fixSz(14) }, [flip(-1)]],
  ['a flip without a charge', heisenbergRing(12).add(sum(range(12).map((i) => fs.Sx(i)))), {}, [flip(1)]],
  ['a flip and a reflection', heisenbergRing(16), { fix: fixSz(16) }, [flip(1), reflection(16, -1)]],
  ['a third of a turn', heisenbergRing(15), { fix: fixSz(15, 0.5) }, [shift(15, 5, 1)]],
  ['spins 1 with a flip', heisenbergRing(9, 1), { fix: fixSz(9, 0, 1) }, [flip(-1)]],
  ['spins in two sublattices', heisenbergRing(14), {}, [translation(14, 3)]],
  [
    'bosons',
    systems.boseRing(9),
    { fix: [{ operator: systems.bosons(9), value: 8 }], bosonDim: 4 },
    [shift(9, 3, 2)],
  ],
  [
    'spinless fermions',
    spinless,
    { fix: [{ operator: sum(range(18).map((i) => n(i))), value: 9 }] },
    [shift(18, 3, 1)],
  ],
  ['electrons with momentum π', hubbardRing(8), half, [translation(8, 4)]],
  ['electrons with a flux and a momentum', hubbardRing(9, 4, phase(0.3)), nine, [translation(9, 3)]],
  ['the exchange of the spins', hubbardRing(8), half, [exchange(-1)]],
  ['the same with odd numbers', hubbardRing(8), { fix: fixElectrons(8, 3, 3) }, [exchange(1)]],
  ['the same in all sectors', hubbardRing(6), {}, [exchange(-1)]],
  ['the exchange and a momentum', hubbardRing(9), nine, [exchange(-1), shift(9, 3, 1)]],
  [
    'the exchange with terms across the cut',
    hubbardRing(8).add(spinExchange(8)),
    half,
    [exchange(1), reflection(8, -1)],
  ],
  ['a momentum with terms across the cut', hubbardRing(9).add(spinExchange(9)), nine, [translation(9, 2)]],
  ['particles and holes', hubbardRing(8), half, [particleHole(-1), exchange(1)]],
  [
    'no neighbours up',
    sum(range(20).map((i) => fs.Sx(i))),
    { forbid: ringBonds(20).map(([i, j]) => Sz(i).add(0.5).mul(Sz(j).add(0.5))) },
    [reflection(20, -1)],
  ],
];

const preferences = [
  { kind: 'lookup', instructionSet: 0 },
  ...native.instructionSets().map((_, instructionSet) => ({ kind: 'factored', instructionSet })),
];

describe.each(cases)('%s', (_, H, conditions, symmetries) => {
  const whole = sector(H, conditions);
  const basis = sector(H, { ...conditions, symmetries });
  const inWhole = (vector) => whole.project(basis.expand(vector));
  const onWhole = new LOperator(H, whole);

  test('every kernel acts as H does on the whole sector', () => {
    for (const isComplex of [false, true]) {
      const x = randomVector(basis.dim, isComplex);
      const spread = inWhole(x);
      expect(inner(spread, spread).re / inner(x, x).re).toBeCloseTo(1, 12);
      const expected = basis.project(whole.expand(onWhole.apply(spread)));
      for (const preference of preferences) {
        const bound = new BoundOperator(H, basis, basis, 0, preference);
        const first = bound.apply(x);
        expectClose(first, expected, 1e-12);
        // Later applications use further tables, which must change no digit.
        expectClose(range(4).map(() => bound.apply(x))[3], first, 0);
      }
    }
  });

  test('the ground state is an eigenstate in the whole sector', () => {
    const { energy, vector } = fs.groundStateSync(H, { basis });
    const spread = inWhole(vector);
    const image = onWhole.apply(spread);
    expect(inner(spread, image).re).toBeCloseTo(energy, 9);
    expect(inner(image, image).re).toBeCloseTo(energy ** 2, 7);
  });
});

test('the sectors of a group have all the states', () => {
  const H = hubbardRing(10);
  const fix = fixElectrons(10, 5, 5);
  const dims = range(10).flatMap((k) =>
    [1, -1].map((sign) => sector(H, { fix, symmetries: [translation(10, k), exchange(sign)] }).dim),
  );
  expect(dims.reduce((total, dim) => total + dim)).toBe(252 ** 2);
});

test('the order does not depend on the generators', () => {
  const H = hubbardRing(10);
  const statesWith = (symmetries) => sector(H, { fix: fixElectrons(10, 5, 5), symmetries }).states();
  expect(statesWith([shift(10, 3, 2), exchange(1)]).join()).toBe(
    statesWith([exchange(1), shift(10, 5, 2), shift(10, 2, 2)]).join(),
  );
});
