// Operators on more than 63 bits, against the naive reference.
const fc = require('fast-check');
const fs = require('fockspace');
const { failure } = require('../support/matchers');
const { build, problems, SPACING } = require('../support/random-operators');
const { applyToAmplitudes, distance, randomVector } = require('../support/reference');
const { range } = require('../support/systems');

const { a, aDag, c, cDag, ComplexArray, hc, HilbertSpace, LOperator, n, sector, sum, Sm, Sp, Sx, Sz } = fs;

const count = (sites) => sum(sites.map((i) => n(i)));
const ring = (size, bond) => sum(range(size).map((i) => bond(i, (i + 1) % size)));

/** How far the result is from the reference, projected onto the target. */
function errorOf(operator, from, to = from, isComplex = false) {
  const vector = randomVector(from.dim, isComplex);
  const expected = applyToAmplitudes(operator, from.space, from.amplitudes(vector));
  const { states, values } = to.amplitudes(new LOperator(operator, from, { to }).apply(vector));
  return distance(values, ComplexArray.from(states.map((state) => expected.get(state) ?? 0)));
}

/** Fermions between those of a random problem, a third of them filled, and pinned in one of three ways. */
function idleModes(option) {
  const sites = range(7 * SPACING).filter((i) => i % SPACING !== 0);
  const [full, empty] = [sites.filter((i) => i % 3 === 0), sites.filter((i) => i % 3 !== 0)];
  const strays = count(empty).sub(count(full)).add(full.length);
  const conditions = {
    fix: [{ operator: strays, value: 0 }],
    limit: [{ operator: strays, max: 0 }],
    forbid: [...empty.map((i) => n(i)), ...full.map((i) => n(i).sub(1))],
  };
  return { modes: sites.map((i) => fs.makeSpaceFermion(i)), [option]: conditions[option] };
}

test.each(['fix', 'limit', 'forbid'])('random operators among idle modes that %s pins', (option) => {
  const idle = idleModes(option);
  const property = fc.property(problems, (problem) => {
    const { operator, from, to } = build(problem, idle);
    expect([from.dim, to.dim]).toEqual([build(problem).from.dim, build(problem).to.dim]);
    fc.pre(from.dim <= 150);
    expect(errorOf(operator, from, to, problem.vectorIsComplex)).toBeLessThan(1e-11);
  });
  fc.assert(property, { seed: option.length, numRuns: 15 });
});

test('random operators under a limit, on few modes and on many', () => {
  const idle = idleModes('fix');
  const bounds = fc.tuple(fc.nat(2), fc.nat(3));
  const property = fc.property(problems, bounds, fc.boolean(), (problem, [min, span], isWide) => {
    const some = problem.all.filter((_, k) => k % 3 !== 1);
    const limit = [{ operator: sum(some.map((site) => site.count.add(site.offset))), min, max: min + span }];
    const { operator, from, to } = build(problem, { ...(isWide && idle), limit });
    fc.pre(!isWide || from.dim <= 150);
    expect(errorOf(operator, from, to, problem.vectorIsComplex)).toBeLessThan(1e-11);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([64, 65, 128, 129])('two holes on %i modes hop across the words with the right signs', (size) => {
  const H = ring(size, (i, j) =>
    cDag(i)
      .mul(c(j))
      .add(hc)
      .add(
        n(i)
          .mul(n(j))
          .mul(0.3 + i / size),
      ),
  );
  const corners = count(
    [0, 1, 31, 32, 62, 63, size - 2, size - 1].filter((i, k, all) => all.indexOf(i) === k),
  );
  const fix = [{ operator: count(range(size)), value: size - 2 }];
  const basis = sector(H, { fix, limit: [{ operator: corners, max: corners.size - 2 }] });
  expect(errorOf(H, basis)).toBeLessThan(1e-11);
});

test('long strings and long sums of Sz above a polarized state', () => {
  const string = fs.product(range(70).map((i) => Sz(i).mul(2)));
  const H = ring(70, (i, j) => Sz(i).mul(Sz(j)).mul(i).add(Sx(i))).add(string.mul(Sp(80).add(Sz(80))));
  const basis = sector(H, { limit: [{ operator: sum([...range(70), 80].map((i) => Sz(i))), min: 34.5 }] });
  expect(basis.dim).toBe(72);
  expect(errorOf(H, basis)).toBeLessThan(1e-11);
});

test('many local charges count the dimer coverings of a 6 × 6 torus', () => {
  const link = (x, y, axis) => n((x + 6) % 6, (y + 6) % 6, axis);
  const stars = range(36).map((k) => {
    const [x, y] = [k % 6, Math.floor(k / 6)];
    return sum([link(x, y, 0), link(x, y, 1), link(x - 1, y, 0), link(x, y - 1, 1)]);
  });
  const fix = stars.map((operator) => ({ operator, value: 1 }));
  const [basis, reversed] = [fix, fix.toReversed()].map((list) => sector(sum(stars), { fix: list }));
  expect(basis.dim).toBe(90176); // Kasteleyn, Physica 27, 1209 (1961)
  expect(reversed.state(54321)).toBe(basis.state(54321));
});

test('an operator that leaves the sector is refused, unless it vanishes there', () => {
  const N = count(range(100));
  const basis = sector(N, { fix: [{ operator: N, value: 1 }] });
  expect(() => new LOperator(cDag(70), basis)).toThrow(failure('NOT_CONSERVED', /leaves the sector.*70/));
  expect(new LOperator(c(3).mul(c(70)), basis).apply(new Float64Array(100).fill(1))).toEqual(
    new Float64Array(100),
  );
});

test('the conserved charges of 2000 modes', () => {
  const chain = (label) => ring(1000, (i, j) => cDag(i, label).mul(c(j, label)));
  const H = sum([chain('up'), chain('dn'), c(0, 'up').mul(c(1, 'up')), Sx(0)]).add(hc);
  const [down, up] = fs.conservedCharges(H).sort((x, y) => (x.modulo ?? 0) - (y.modulo ?? 0));
  expect(down.operator.equals(sum(range(1000).map((i) => n(i, 'dn'))))).toBe(true);
  expect([up.operator.size, up.modulo]).toEqual([1000, 2]);
});

test('lists of states take bigints', () => {
  const space = new HilbertSpace(count(range(200)));
  const [x, y] = [(1n << 199n) | (1n << 100n), (1n << 100n) | 1n];
  const hop = cDag(0).mul(c(199)).add(hc);
  const mapper = new fs.BasisMapper([x, y], space);
  expect(mapper.map.get(y)).toBe(1);
  expect(fs.makeMatrix(new LOperator(hop, mapper.basis)).toArray()).toEqual([
    [0, -1],
    [-1, 0],
  ]);
  expect(() => new LOperator(hop, new fs.BasisMapper([x], space).basis)).toThrow(
    failure('NOT_CONSERVED', new RegExp(`${x} to ${y}`)),
  );
  expect(() => new fs.BasisMapper([x, x], space)).toThrow(failure('INVALID_ARGUMENT', /twice/));
  expect(() => new fs.BasisMapper([1n << 200n], space)).toThrow(failure('INVALID_ARGUMENT', /not a state/));
});

test('what exists only for short states says what to call', () => {
  const H = ring(100, (i, j) => Sp(i).mul(Sm(j)).add(hc)).add(aDag(0).mul(a(0)));
  const basis = sector(H, { fix: [{ operator: fs.totalSz(100, 'spins'), value: -49 }], bosonDim: 2 });
  const fermions = new HilbertSpace(count(range(100)));
  expect(() => basis.states()).toThrow(failure('LIMIT_EXCEEDED', /amplitudes.*state\(i\)/));
  expect(() => basis.expand(new Float64Array(200))).toThrow(failure('LIMIT_EXCEEDED', /amplitudes/));
  expect(() => basis.project(new Float64Array(200))).toThrow(failure('LIMIT_EXCEEDED', /fromAmplitudes/));
  expect(() => fs.nFermionSectorBasisStates(fermions, 2)).toThrow(failure('LIMIT_EXCEEDED', /sector\(\)/));
  expect(fs.nFermionSectorSize(fermions, 2)).toBe(4950);
});
