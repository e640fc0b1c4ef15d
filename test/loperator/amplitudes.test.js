const fc = require('fast-check');
const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { build, problems } = require('../support/random-operators');
const { distance, elementOf, randomVector } = require('../support/reference');
const { fixElectrons, hubbardRing, range } = require('../support/systems');

const { ComplexArray, expi, n, sector, sum, Sz } = fs;

test('are the elements of the plain vector, and lead back', () => {
  const property = fc.property(problems, (problem) => {
    const basis = build(problem).from;
    const vector = randomVector(basis.dim, problem.vectorIsComplex);
    const [{ states, values }, plain] = [basis.amplitudes(vector), basis.expand(vector)];
    expect(states).toEqual([...basis.states()]);
    expect(distance(values, ComplexArray.from(states.map((state) => elementOf(plain, Number(state)))))).toBe(
      0,
    );
    expect(distance(basis.fromAmplitudes({ states, values }), vector)).toBe(0);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test('of two free electrons on 20 sites are those of a determinant', () => {
  const H = hubbardRing(20, 0);
  const { vector, basis } = fs.groundStateSync(H, { basis: sector(H, { fix: fixElectrons(20, 1, 1) }) });
  const { states, values } = basis.amplitudes(vector);
  // The state is c†↑ c†↓|0⟩ of the uniform orbital, so the sign tells whether ↑ is the lower mode.
  const signs = states.map((state) =>
    basis.space.elementarySpaces[basis.space.occupations(state).indexOf(1)].indices.at(1) === 'up' ? 1 : -1,
  );
  expectClose(
    values,
    signs.map((sign) => (sign * signs[0] * Math.sign(values[0])) / 20),
    1e-8,
  );
  expect(() => basis.expand(vector)).toThrow(failure('OUT_OF_MEMORY', /amplitudes/));
});

describe('with symmetries', () => {
  const total = sum(range(4).map((i) => Sz(i)));
  const at = (k) =>
    sector(total, {
      fix: [{ operator: total, value: 0 }],
      symmetries: [{ map: ([i]) => [(i + 1) % 4], eigenvalue: expi((k * Math.PI) / 2) }],
    });

  test('every state of an orbit is listed', () => {
    const basis = at(1);
    const vector = randomVector(basis.dim, true);
    const { states, values } = basis.amplitudes(vector);
    expect(states.toSorted()).toEqual([0b0011n, 0b0110n, 0b1100n, 0b1001n].sort());
    expect(
      distance(values, ComplexArray.from(states.map((state) => basis.expand(vector).get(Number(state))))),
    ).toBe(0);
  });

  test('a product state is projected and normalized, in any of its forms', () => {
    for (const neel of [0b1010, 0b1010n, [0, 1, 0, 1], Uint8Array.of(0, 1, 0, 1), ([i]) => i % 2 === 1]) {
      const { states, values } = at(2).amplitudes(at(2).productState(neel));
      expectClose(
        [0b1010n, 0b0101n].map((state) => values[states.indexOf(state)]),
        [Math.SQRT1_2, -Math.SQRT1_2],
        1e-15,
      );
    }
    expect(() => at(1).productState(0b1010)).toThrow(
      failure('INVALID_ARGUMENT', /no part of the product state 10/),
    );
  });

  test('what lies outside the basis is dropped only if asked for', () => {
    const neel = { states: [0b1010], values: [2] };
    expect(() => at(0).fromAmplitudes(neel)).toThrow(failure('INVALID_ARGUMENT', /0\.50.*project: true/));
    expect(fs.norm(at(0).fromAmplitudes(neel, { project: true }))).toBeCloseTo(Math.SQRT2, 14);
  });
});

test.each([
  [(basis) => basis.fromAmplitudes({ states: [1, 1], values: [1, 1] }), /listed twice/],
  [(basis) => basis.fromAmplitudes({ states: [1, 3], values: [1, 1] }), /outside the basis/],
  [(basis) => basis.fromAmplitudes({ states: [1], values: [1, 1] }), /1 elements in values/],
  [(basis) => basis.productState([1]), /2 numbers/],
  [(basis) => basis.productState([2, 0]), /occupation of fermion\(0\)/],
  [(basis) => basis.space.occupations(4), /state of the space/],
])('refuses %s', (work, message) => {
  const N = n(0).add(n(1));
  expect(() => work(sector(N, { fix: [{ operator: N, value: 1 }] }))).toThrow(
    failure('INVALID_ARGUMENT', message),
  );
});
