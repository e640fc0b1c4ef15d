const { inspect } = require('node:util');
const fc = require('fast-check');
const { ComplexArray, Matrix, Poles } = require('fockspace');
const {
  BlockGreensFunction,
  evaluatePoles,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  RealMesh,
} = require('fockspace/greens');
const { expectError } = require('../support/errors');
const { bethe, gap, i, levels, occupation } = require('./closed-forms');

const boson = { statistics: 'boson' };
const mesh = new MatsubaraMesh(10, 100);
const z = GreensFunction.frequency(mesh);

describe('meshes', () => {
  test('have the points of their definitions', () => {
    expect([...new MatsubaraMesh(Math.PI, 2).points()]).toEqual([-3, -1, 1, 3]);
    expect([...new MatsubaraMesh(Math.PI, 2, boson).points()]).toEqual([-2, 0, 2]);
    expect([...new ImaginaryTimeMesh(10, 5).points()]).toEqual([0, 2.5, 5, 7.5, 10]);
    expect(new RealMesh(-1, 3, 5, 0.1).frequency(3)).toEqual(i(0.1, 2));
    expect(mesh).toMatchObject({ first: -100, last: 99, size: 200 });
    const points = [...new RealMesh(-0.7, 0.7, 98, 0).points()];
    expect(points.toReversed().map((x) => -x)).toEqual(points);
  });

  test('refuse bad parameters', () => {
    expectError(() => new MatsubaraMesh(0, 10), 'INVALID_ARGUMENT', /beta/);
    expectError(() => new MatsubaraMesh(Infinity, 10), 'NOT_FINITE', /beta/);
    expectError(() => new MatsubaraMesh(10, 2.5), 'INVALID_ARGUMENT', /count/);
    expectError(() => new MatsubaraMesh(10, 5, { statistic: 'boson' }), 'UNKNOWN_OPTION', /'statistics'/);
    expectError(() => new ImaginaryTimeMesh(10, 1), 'INVALID_ARGUMENT', /size/);
    expectError(() => new RealMesh(1, -1, 10, 0.1), 'INVALID_ARGUMENT', /above min/);
    expectError(() => new RealMesh(-1, 1, 10), 'INVALID_ARGUMENT', /broadening/);
    expectError(() => z.get(100), 'INVALID_ARGUMENT', /-100 to 99/);
    expectError(() => GreensFunction.frequency(mesh, 1e6), 'OUT_OF_MEMORY', /needs/);
  });

  test.each([
    new MatsubaraMesh(40, 100),
    new MatsubaraMesh(10, 101),
    new MatsubaraMesh(10, 100, boson),
    new ImaginaryTimeMesh(10, 200),
    new RealMesh(0, 10, 200, 0),
  ])('%s does not mix with another', (other) => {
    const g = GreensFunction.constant(other, 1);
    for (const verb of ['add', 'sub', 'mul', 'distance']) {
      expectError(() => z[verb](g), 'INVALID_ARGUMENT', /different meshes, MatsubaraMesh\(10, 100\) and/);
    }
    expectError(() => new BlockGreensFunction({ a: z, b: g }), 'INVALID_ARGUMENT', /'b'.*different meshes/);
    expectError(
      () =>
        GreensFunction.fromBlocks([
          [z, g],
          [0, z],
        ]),
      'INVALID_ARGUMENT',
      /different meshes/,
    );
    expect(z.distance(GreensFunction.frequency(new MatsubaraMesh(10, 100)))).toBe(0);
  });
});

describe('arithmetic', () => {
  const part = fc.integer({ min: -1000, max: 1000 }).map((k) => k / 317);
  const matrices = (dim, count) => {
    const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
    return list(list(list(fc.record({ re: part, im: part }), dim), dim).map(Matrix.from), count);
  };

  test('agrees with that of matrices at each point', () => {
    const points = new RealMesh(0, 1, 2, 0);
    const cases = fc.integer({ min: 1, max: 5 }).chain((dim) => matrices(dim, 4));
    const check = ([a0, a, b0, b]) => {
      const [f, g] = [new GreensFunction(points, [a0, a]), new GreensFunction(points, [b0, b])];
      const one = Matrix.identity(a.rows);
      const P = b.toArray().slice(0, 2);
      const pairs = [
        [f.add(g), a.add(b)],
        [f.sub(b0), a.sub(b0)],
        [f.add(i(2)), a.add(one.mul(i(2)))],
        [f.mul(g), a.mul(b)],
        [f.mul(b0), a.mul(b0)],
        [f.mul(i(2, 1)).neg(), a.mul(i(-2, -1))],
        [f.transpose(), a.transpose()],
        [f.adjoint(), a.adjoint()],
        [f.trace(), [[a.trace()]]],
        [f.transform(P), Matrix.from(P).mul(a).mul(Matrix.from(P).adjoint())],
        [f.add(0.001).inverse().mul(f.add(0.001)), one],
      ];
      for (const [actual, expected] of pairs) expect(gap(actual.get(1), expected)).toBeLessThan(1e-11);
    };
    fc.assert(fc.property(cases, check), { seed: 1, numRuns: 60 });
  });

  test('the Bethe lattice solves its self-consistency condition', () => {
    const g = GreensFunction.fromFunction(mesh, bethe);
    expect(z.sub(g.mul(0.25)).inverse().distance(g)).toBeLessThan(1e-14);
    expect(g.add(i(3, 4)).distance(g)).toBeCloseTo(5, 13);
  });

  test('a Nambu matrix is put together and taken apart', () => {
    const g = GreensFunction.fromBlocks([
      [z.sub(0.3), -0.4],
      [-0.4, z.add(0.3)],
    ]).inverse();
    const anomalous = GreensFunction.fromFunction(mesh, ({ im }) => -0.4 / (im * im + 0.25));
    expect(g.submatrix([0], [1]).distance(anomalous)).toBeLessThan(1e-15);
    expect(g.element(0, 1).get(100)).toEqual(g.get(0).get(0, 1));
    const lopsided = GreensFunction.fromBlocks([
      [
        g,
        [
          [1, 2],
          [3, 4],
        ],
      ],
      [0, 5],
    ]);
    expect(lopsided.submatrix([1, 3], [2, 3]).get(7).toArray()).toEqual([
      [3, 4],
      [0, 5],
    ]);
  });

  test('a singular point is named, and small numbers are not singular', () => {
    const real = GreensFunction.frequency(new RealMesh(-1, 1, 5, 0), 2);
    expectError(
      () =>
        real
          .sub([
            [0, 0.5],
            [0.5, 0],
          ])
          .inverse(),
      'SINGULAR_MATRIX',
      /point 1 \(ω = -0.5\)/,
    );
    expectError(() => z.sub(mesh.frequency(-3)).inverse(), 'SINGULAR_MATRIX', /n = -3 \(ω = -1.5708\)/);
    const constant = (rows) => GreensFunction.constant(mesh, rows);
    const rankTwo = [
      [0.1, 0.2, 0.3],
      [0.4, 0.5, 0.6],
      [0.7, 0.8, 0.9],
    ];
    expectError(() => constant(rankTwo).inverse(), 'SINGULAR_MATRIX');
    expect(
      constant([
        [0, 2 ** -600],
        [1, 0],
      ])
        .inverse()
        .get(0)
        .toArray(),
    ).toEqual([
      [0, 1],
      [2 ** 600, 0],
    ]);
  });

  test('functions share nothing with their callers', () => {
    const values = ComplexArray.from([1, 2]);
    const g = new GreensFunction(new ImaginaryTimeMesh(1, 2), values);
    for (const { data } of [values, g.values(), g.get(0), g.element(0, 0)]) data.fill(7);
    expect([...g.values().data]).toEqual([1, 0, 2, 0]);
    expect(Object.isFrozen(g) && Object.isFrozen(g.mesh) && Object.isFrozen(g.neg())).toBe(true);
  });

  test.each(['fermion', 'boson'])('mirror supplies the negative frequencies of a %s', (statistics) => {
    const g = GreensFunction.fromPoles(new MatsubaraMesh(3, 4, { statistics }), levels([0.5, 1, 2]).poles);
    const upper = [0, 1, 2, 3].map((n) => g.get(n));
    expect(new GreensFunction(g.mesh, upper, { mirror: true }).distance(g)).toBeLessThan(1e-15);
    expect(new GreensFunction(g.mesh, g.values()).distance(g)).toBe(0);
  });

  test('bad input is refused', () => {
    expectError(() => z.add(GreensFunction.frequency(mesh, 2)), 'INVALID_ARGUMENT', /1 × 1 .* 2 × 2/);
    expectError(() => z.add('1'), 'INVALID_ARGUMENT', /a number or a matrix/);
    expectError(() => z.mul(1e300).mul(1e300), 'NOT_FINITE', /n = -100.*overflows/);
    expectError(() => z.transform([[1, 2]]), 'INVALID_ARGUMENT', /1 columns/);
    expectError(() => z.submatrix([1]), 'INVALID_ARGUMENT', /rows\[0\]/);
    expectError(() => new GreensFunction(mesh, new ComplexArray(100)), 'INVALID_ARGUMENT', /200 × dim²/);
    expectError(() => new GreensFunction(mesh, new Float64Array(200).fill(NaN, 103)), 'NOT_FINITE', /n = 3/);
    expectError(() => GreensFunction.fromFunction(mesh, (_, n) => 1 / n), 'NOT_FINITE', /index 0/);
    expectError(() => GreensFunction.constant(mesh, []), 'INVALID_ARGUMENT');
    expectError(() => GreensFunction.constant({ beta: 10 }, 1), 'INVALID_ARGUMENT', /mesh/);
    expectError(() => GreensFunction.constant(new ImaginaryTimeMesh(1, 2), 1).inverse(), 'INVALID_ARGUMENT');
    expectError(() => z.spectralFunction(), 'INVALID_ARGUMENT', /RealMesh/);
  });
});

describe('poles', () => {
  const { H, of, poles } = levels([-1.3, 0.2, 0.9]);

  test.each([mesh, new MatsubaraMesh(7, 70, boson), new RealMesh(-2, 2, 131, 0.05)])(
    'give (z − H)⁻¹ on %s',
    (on) => {
      const g = GreensFunction.fromPoles(on, poles);
      expect(g.distance(GreensFunction.frequency(on, 3).sub(H).inverse())).toBeLessThan(1e-12);
      expect(gap(g.get(5), evaluatePoles(poles, on.frequency(5)))).toBeLessThan(1e-14);
    },
  );

  test.each(['fermion', 'boson'])('give the %s propagator in imaginary time', (statistics) => {
    const times = new ImaginaryTimeMesh(4, 150, { statistics });
    const exact = (tau) => of((e) => -Math.exp((4 - tau) * e) * occupation(e, 4, statistics));
    const g = GreensFunction.fromPoles(times, poles);
    expect(g.distance(GreensFunction.fromFunction(times, exact))).toBeLessThan(1e-13);
  });

  test('do not overflow at large β', () => {
    const g = GreensFunction.fromPoles(
      new ImaginaryTimeMesh(1e6, 1001),
      new Poles([-50, 0, 80], [0.5, 0.25, 0.25]),
    );
    expect([0, 1, 500, 1000].map((k) => g.get(k).get(0, 0).re)).toEqual([-0.375, -0.125, -0.125, -0.625]);
  });

  test('give a Lorentzian on the real axis', () => {
    const g = GreensFunction.fromPoles(new RealMesh(0, 1, 2, 0.5), new Poles([0], [Math.PI]));
    expect([...g.spectralFunction()]).toEqual([expect.closeTo(2, 14), expect.closeTo(0.4, 14)]);
  });

  test('on a point of the mesh are an error, unless they have no weight', () => {
    const atZero = new Poles([0], [1]);
    const bosonic = new MatsubaraMesh(1, 3, boson);
    expectError(
      () => GreensFunction.fromPoles(new RealMesh(-1, 1, 3, 0), atZero),
      'NOT_FINITE',
      /point 1.*broadening/,
    );
    expectError(() => GreensFunction.fromPoles(bosonic, atZero), 'NOT_FINITE', /n = 0.*pole at energy 0/);
    expectError(() => GreensFunction.fromPoles(new ImaginaryTimeMesh(1, 3, boson), atZero), 'NOT_FINITE');
    expect(GreensFunction.fromPoles(bosonic, atZero.mul(0)).distance(0)).toBe(0);
    expectError(() => GreensFunction.fromPoles(mesh, [[atZero, atZero]]), 'INVALID_ARGUMENT', /square/);
  });
});

describe('blocks', () => {
  const free = new BlockGreensFunction({ up: z, down: GreensFunction.frequency(mesh, 2) });

  test('are matched by name', () => {
    const g = free
      .sub({
        down: [
          [0.1, 0],
          [0, 0.2],
        ],
        up: -0.3,
      })
      .inverse();
    expect(g.density().down.get(1, 1).re).toBeCloseTo(occupation(0.2, 10), 11);
    expect(g.totalDensity()).toBeCloseTo(
      occupation(0.1, 10) + occupation(0.2, 10) + occupation(-0.3, 10),
      11,
    );
    expect(g.fitTail().up.moments[2].get(0, 0).re).toBeCloseTo(-0.3, 10);
    expect(g.toImaginaryTime(201).toMatsubara(mesh).distance(g)).toBeLessThan(1e-11);
    const reordered = new BlockGreensFunction(new Map([...g].reverse()));
    expect(reordered.names).toEqual(['down', 'up']);
    expect(g.add(reordered).mul(g.inverse()).neg().distance(-2)).toBeLessThan(1e-14);
    expect(free.trace().distance(z.mul(3))).toBe(0);
  });

  test('are named in errors', () => {
    expectError(() => free.mul({ up: 1, down: 0 }).inverse(), 'SINGULAR_MATRIX', /^Block 'down'.*n = -100/);
    expectError(() => free.add({ up: 1, dn: 1 }), 'INVALID_ARGUMENT', /blocks up, down/);
    expectError(() => free.block('dn'), 'INVALID_ARGUMENT', /'up', 'down'/);
    expectError(() => new BlockGreensFunction({ up: 1 }), 'INVALID_ARGUMENT', /block 'up'/);
    expectError(() => new BlockGreensFunction({}), 'INVALID_ARGUMENT');
  });

  test('print briefly', () => {
    expect(inspect(free)).toBe('BlockGreensFunction(up: 1 × 1, down: 2 × 2 on MatsubaraMesh(10, 100))');
    expect(inspect(z)).toBe('GreensFunction(1 × 1 on MatsubaraMesh(10, 100))');
  });
});
