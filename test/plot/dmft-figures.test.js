const { BlockGreensFunction, GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const {
  plotBands,
  plotCurves,
  plotDmftHistory,
  plotDos,
  plotFermiSurface,
  plotSelfEnergy,
} = require('fockspace/plot');
const { failure } = require('../support/matchers');
const { curves, placedTexts, shades, strokes, texts } = require('./svg');

const near = (points) => points.map((point) => point.map((x) => expect.closeTo(x, 1.5)));
const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const refused = (call, message) => expect(call).toThrow(failure('INVALID_ARGUMENT', message));

test('Im Σ shows the lowest frequencies, their bars and zero', () => {
  const mesh = new MatsubaraMesh(10 * Math.PI, 500);
  const up = GreensFunction.fromFunction(mesh, ({ im }) => ({ re: 7, im: -2 - im }));
  const [sigma, errors] = [up, GreensFunction.constant(mesh, { re: 9, im: 0.25 })].map(
    (g) => new BlockGreensFunction({ up: g }),
  );
  const figure = plotSelfEnergy(sigma, { errors });
  expect(curves(figure)[0].slice(0, 20)).toEqual(near(list(20, (n) => [0.1 + 0.2 * n, -2.1 - 0.2 * n])));
  expect(strokes(figure)).toContainEqual(
    near([
      [0, 0],
      [4, 0],
    ]),
  );
  expect(strokes(figure)).toContainEqual(
    near([
      [0.3, -2.55],
      [0.3, -2.05],
    ]),
  );
  refused(() => plotSelfEnergy(sigma, { errors: up }), /names and sizes/);
});

test('the bars of a curve widen its axis', () => {
  const figure = plotCurves({ x: [0, 1], y: [1, 2], errors: [0, 3] });
  expect(strokes(figure)).toContainEqual(
    near([
      [1, -1],
      [1, 5],
    ]),
  );
  refused(() => plotCurves({ x: [0], y: [1], errors: [-1] }), /at least 0/);
});

test('the DOS has its orbitals, DFT and the Fermi level', () => {
  const [total, xy, dft] = [
    [1, 3, 1],
    [0.5, 2, 1],
    [2, 4, 0.5],
  ];
  const figure = plotDos({ frequencies: [-1, 1, 2], total, orbitals: { xy }, dft });
  expect(texts(figure)).toEqual(expect.arrayContaining(['DFT', 'total', 'xy']));
  expect(curves(figure).slice(0, 3)).toEqual(
    [dft, total, xy].map((y) =>
      near([
        [-1, y[0]],
        [1, y[1]],
        [2, y[2]],
      ]),
    ),
  );
  expect(strokes(figure).some((line) => line.every(([x]) => Math.abs(x) < 0.01))).toBe(true);
  refused(() => plotDos({ frequencies: [0, 1], total }), /2 numbers/);
});

describe('A(k, ω)', () => {
  const frequencies = [-2, 0, 2];
  const points = [
    ['Γ', 0, 0],
    ['M', 1 / 2, 0],
    ['K', 1 / 3, 1 / 3],
  ].map(([label, ...k]) => ({ label, k: [...k, 0] }));
  const data = { frequencies, values: list(5, () => [1, 2, 3]), path: { points, pointsPerSegment: 2 } };
  const ratioOfSegments = (figure) => {
    const [a, b, c] = points.map(({ label }) => placedTexts(figure).find(({ text }) => text === label).x);
    return (b - a) / (c - b);
  };

  test('has segments of true length in a hexagonal cell, and equal ones without a cell', () => {
    const cell = [
      [1, 0, 0],
      [-0.5, Math.sqrt(0.75), 0],
      [0, 0, 5],
    ];
    expect(ratioOfSegments(plotBands({ ...data, cell }))).toBeCloseTo(Math.sqrt(3), 2);
    expect(ratioOfSegments(plotBands(data))).toBeCloseTo(1, 2);
    refused(() => plotBands({ ...data, cell: [cell[0], cell[0], cell[2]] }), /span a volume/);
    refused(() => plotBands({ ...data, values: [[1, 2, 3]] }), /5 spectra/);
  });

  test('has the Fermi level, and follows a band of DFT while another enters below it', () => {
    const lines = strokes(
      plotBands({ frequencies, values: data.values.slice(2), dft: [[1], [-2, 1.2], [-1, 1.5]] }),
    );
    expect(lines).toEqual(
      [
        [
          [0, 0],
          [2, 0],
        ],
        [
          [0, 1],
          [1, 1.2],
          [2, 1.5],
        ],
        [
          [1, -2],
          [2, -1],
        ],
      ].map(near),
    );
  });
});

test('a Fermi surface lies on the plane in its true shape', () => {
  // Bright only at the corner where both sides begin.
  const values = list(5, (i) => list(5, (j) => Number(i + j === 0)));
  const square = shades(plotFermiSurface({ values }));
  expect([square(0.002, 0.002) > 240, square(0.99, 0.01), square(0.01, 0.99)]).toEqual([true, 0, 0]);
  // The reciprocal vectors are (1, 0) and (−1, 1).
  const cell = [
    [1, 1, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const slanted = shades(plotFermiSurface({ values, cell }));
  const BLANK = 255;
  expect([slanted(0.1, 0.1), slanted(0.9, 0.9), slanted(0.9, 0.05), slanted(0.1, 0.95)]).toEqual([
    BLANK,
    BLANK,
    0,
    0,
  ]);
  expect(slanted(0.505, 0.01)).toBeGreaterThan(200);
});

test('the history has a panel for each quantity that it holds, and equal orbitals once', () => {
  const history = list(4, (k) => ({
    chemicalPotential: 2 + k,
    shells: [{ density: 1, quasiparticleWeight: { a: [1 / (k + 1)], b: [1 / (k + 1)], c: [0.5] } }],
  }));
  const figure = plotDmftHistory(history);
  const words = texts(figure).filter((text) => !/^[\d.]+$/.test(text));
  expect(words.sort()).toEqual(['Z', 'a', 'c', 'iteration', 'n', 'μ (eV)']);
  expect(figure.svg.match(/<svg/g)).toHaveLength(1);
  const alone = plotDmftHistory(history.map(({ chemicalPotential }) => ({ chemicalPotential })));
  expect(curves(alone)).toEqual([near(list(4, (k) => [k + 1, k + 2]))]);
  refused(() => plotDmftHistory([{}]), /chemicalPotential/);
});
