const F = require('fockspace');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { Lattice, n, sector, Sz, tightBinding } = F;
const ring = Lattice.chain(4);
const twisted = Lattice.chain(4, { boundary: { twist: 1.5 } });
const symmetric = [
  [0, 1],
  [1, 0],
];
const antisymmetric = [
  [0, 1],
  [-1, 0],
];
const D = [0, 0, 1];

test('a twist with couplings warns, and gives the matrix without it', async () => {
  const matrix = await expectWarning(
    () => twisted.couplings([-1, -0.5]),
    'NO_EFFECT',
    /twist.*Only hoppings/,
  );
  expect(matrix).toEqual(ring.couplings([-1, -0.5]));
});

test('translations of labels that do not start with the site warn once', async () => {
  const indices = [0, 1, 2, 3].map((i) => ['up', i]);
  const H = tightBinding(Lattice.square(2, 2).hoppings(-1), { indices });
  const symmetries = Lattice.square(2, 2).translations([0, 0]);
  const basis = await expectWarning(
    () => sector(H, { symmetries }),
    'NO_EFFECT',
    /\[0, 1\] moves no mode.*first index/,
  );
  expect(basis.dim).toBe(16);
});

test.each([
  [/twist or a phase/, () => twisted.couplings(({ displacement }) => displacement[0])],
  [/twist or a phase/, () => Lattice.fromBonds(2, [[0, 1, 0.3]]).couplings(1)],
  [
    /no bond .* runs along it/,
    () => Lattice.square(4, 1, { boundary: ['periodic', { twist: 1 }] }).hoppings(1),
  ],
  [/no bonds of shell 3, so J/, () => Lattice.chain(3, { boundary: 'open' }).couplings([1, 2, 3])],
  [/no periodic direction/, () => Lattice.chain(4, { boundary: 'open' }).translations()],
  [/only the momentum 0/, () => Lattice.square(4, 1).translations([0, 1])],
  [/pairing gives 0.* a symmetric/, () => F.pairing(symmetric)],
  [
    /Moriya gives 0/,
    () =>
      F.dzyaloshinskiiMoriya([
        [[0, 0, 0], D],
        [D, [0, 0, 0]],
      ]),
  ],
  [/quarticInt gives 0.*statistics/, () => F.quarticInt([[[[4]]]])],
  ...[F.ising, F.heisenberg, F.tJInt, F.extendedHubbardInt].map((model) => [
    /an antisymmetric/,
    () => model(antisymmetric),
  ]),
  [/no bosons/, () => new F.HilbertSpace(Sz(0), { bosonDim: 3 })],
  [/fix\[0\] is the number 0/, () => sector(n(0), { fix: [{ operator: F.sum([]), value: 0 }] })],
  [/multiples of its modulo/, () => sector(n(0), { fix: [{ operator: n(0).mul(2), value: 0, modulo: 2 }] })],
  [/forbid\[0\] is the number 0/, () => sector(n(0), { forbid: [F.sum([])] })],
  [/forbid constrains no mode/, () => sector(n('up', 0), { forbid: [n(0, 'up').mul(n(0, 'dn'))] })],
])('an argument without effect warns: %s', (message, call) => expectWarning(call, 'NO_EFFECT', message));

test('a bond list with both directions warns', () =>
  expectWarning(
    () =>
      Lattice.fromBonds(3, [
        [0, 1],
        [1, 0],
        [1, 2],
        [2, 1],
      ]),
    'AMBIGUOUS_INPUT',
    /doubles/,
  ));

test('their ordinary uses are silent', () =>
  expectNoWarning(() => {
    twisted.hoppings(-1);
    twisted.couplings(({ phase }) => Math.cos(phase));
    Lattice.chain(2, { boundary: 'open' }).couplings([1, 0]);
    Lattice.fromBonds(2, symmetric);
    F.pairing(antisymmetric);
    const H = F.heisenberg(ring.couplings(-1)).add(F.ising(ring.couplings(0)));
    sector(H, { symmetries: [...ring.translations(), ...ring.pointGroup(), { flip: true, eigenvalue: 1 }] });
  }));
