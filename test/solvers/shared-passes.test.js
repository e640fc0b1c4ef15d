// Many short operators in a large plain sector are measured together, by other loops than a single one.
const fs = require('fockspace');

const { a, aDag, c, cDag, n, Sm, Sp, Sx, Sy, Sz, sector, spin, sum, ComplexArray } = fs;

const range = (count) => Array.from({ length: count }, (_, i) => i);
const pairsOf = (left, right) => left.flatMap((first) => right.map((second) => first.mul(second)));
const fixed = (operators, value) => ({ operator: sum(operators), value });

function stateIn(basis, isComplex, seed) {
  const part = (k) => Math.sin(seed + 1.7 * k * k) / Math.sqrt(basis.dim);
  const vector = isComplex
    ? ComplexArray.from(range(basis.dim).map((k) => ({ re: part(2 * k), im: part(2 * k + 1) })))
    : Float64Array.from(range(basis.dim), part);
  return { basis, vector };
}

const spins = range(14);
const spinSector = (value) =>
  sector(sum(spins.map((i) => Sz(i))), {
    fix: [
      fixed(
        spins.map((i) => Sz(i)),
        value,
      ),
    ],
  });
const electronModes = (sites) =>
  range(sites).flatMap((i) => [
    [i, 'up'],
    [i, 'dn'],
  ]);
function electronSector(sites, up, dn, forbid) {
  const fix = Object.entries({ up, dn }).map(([s, value]) =>
    fixed(
      range(sites).map((i) => n(i, s)),
      value,
    ),
  );
  return sector(sum(fix.map(({ operator }) => operator)), { fix, forbid });
}
const ladders = (modes) => [modes.map((mode) => cDag(...mode)), modes.map((mode) => c(...mode))];

const systems = {
  spins() {
    const components = [Sx, Sy, Sz].flatMap((S) => [0, 3, 6, 7, 13].map((i) => S(i)));
    return { from: spinSector(0), operators: pairsOf(components, components) };
  },
  'terms of three spins, without a charge'() {
    const sites = range(12);
    const triples = sites.flatMap((i) => range(i).flatMap((j) => range(j).map((k) => [i, j, k])));
    const operators = triples.flatMap(([i, j, k]) =>
      [Sz, Sp].map((S) =>
        Sz(i)
          .mul(S(j))
          .mul(Sm(k).mul(Sp(i))),
      ),
    );
    return { from: sector(sum(sites.map((i) => Sz(i)))), operators };
  },
  'spins between two sectors'() {
    const operators = pairsOf(
      spins.map((i) => Sp(i)),
      [Sz(2), Sz(11)],
    );
    return { from: spinSector(0), to: spinSector(1), operators };
  },
  electrons() {
    const hops = pairsOf(...ladders(electronModes(8)));
    const twoBody = range(150).map((k) => hops[(37 * k) % 256].mul(hops[(101 * k + 7) % 256]));
    return { from: electronSector(8, 4, 3), operators: [...hops, ...twoBody] };
  },
  'spinless fermions'() {
    const modes = spins.map((i) => [i]);
    const fix = [
      fixed(
        spins.map((i) => n(i)),
        6,
      ),
    ];
    return { from: sector(fix[0].operator, { fix }), operators: pairsOf(...ladders(modes)) };
  },
  'an added electron'() {
    const [creators] = ladders(electronModes(8));
    const operators = [...creators, ...pairsOf(creators, [n(1, 'dn'), n(5, 'up')])];
    return { from: electronSector(8, 3, 3), to: electronSector(8, 4, 3), operators };
  },
  'the t-J space'() {
    const doubles = sum(range(9).map((i) => n(i, 'up').mul(n(i, 'dn'))));
    return { from: electronSector(9, 3, 3, [doubles]), operators: pairsOf(...ladders(electronModes(9))) };
  },
  'a blockade across the cut'() {
    const sites = range(17);
    const neighbours = sum(sites.map((i) => n(i).mul(n((i + 1) % 17))));
    const operators = pairsOf(...ladders(sites.map((i) => [i])));
    return { from: sector(neighbours, { forbid: [neighbours] }), operators };
  },
  'bosons beside spins 1'() {
    const { Sp: raise, Sz: z } = spin(1);
    const factors = range(4).flatMap((i) => [a(i), aDag(i), raise(i), z(i)]);
    return { from: sector(sum(factors), { bosonDim: 3 }), operators: pairsOf(factors, factors) };
  },
};

describe.each(Object.keys(systems))('%s', (name) => {
  test.each([false, true])('together equals one by one, with complex vectors: %s', (isComplex) => {
    const { from, to, operators } = systems[name]();
    const ket = stateIn(from, isComplex, 1);
    const bra = stateIn(to ?? from, isComplex, 2);
    expect(from.dim).toBeGreaterThan(1500);

    let steps = 0;
    const onProgress = ({ iteration }) => (steps = iteration);
    const together = fs.matrixElementsSync(operators, bra, ket, { onProgress });
    expect(steps).toBeLessThan(operators.length / 2);
    const apart = operators.map((operator) => fs.matrixElementsSync([operator], bra, ket)[0]);
    const distances = together.map(({ re, im }, k) => Math.hypot(re - apart[k].re, im - apart[k].im));
    expect(Math.max(...distances)).toBeLessThan(1e-13);
    expect(Math.max(...apart.map(({ re }) => Math.abs(re)))).toBeGreaterThan(1e-4);
    expect(fs.matrixElementsSync(operators, bra, ket, { threads: 1 })).toEqual(together);
  });
});

test('the Fermi sea of an open chain has its closed form', async () => {
  const [L, N] = [14, 5];
  const H = sum(range(L - 1).map((i) => cDag(i).mul(c(i + 1))))
    .add(fs.hc)
    .neg();
  const sea = await fs.groundState(H, {
    basis: sector(H, {
      fix: [
        fixed(
          range(L).map((i) => n(i)),
          N,
        ),
      ],
    }),
  });
  const matrix = (await fs.correlationMatrix(...ladders(range(L).map((i) => [i])), sea)).toArray();
  const orbital = (k, i) => Math.sqrt(2 / (L + 1)) * Math.sin((Math.PI * (k + 1) * (i + 1)) / (L + 1));
  for (const i of range(L)) {
    for (const j of range(L)) {
      const exact = range(N).reduce((total, k) => total + orbital(k, i) * orbital(k, j), 0);
      expect(matrix[i][j]).toBeCloseTo(exact, 8);
    }
  }
});

test('long operators in the list keep their places', () => {
  const state = stateIn(spinSector(0), false, 3);
  const short = spins.map((i) => Sp(i).mul(Sm((i + 5) % 14)));
  const values = fs
    .expectationValuesSync([short[0], sum(short), ...short.slice(1)], state)
    .map(({ re }) => re);
  const [total] = values.splice(1, 1);
  expect(values.reduce((x, y) => x + y)).toBeCloseTo(total, 13);
});
