const { inspect } = require('node:util');
const { groundStateSync, heisenberg, Lattice, Poles, sector } = require('fockspace');
const {
  BlockGreensFunction,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  RealMesh,
} = require('fockspace/greens');
const {
  plotConvergence,
  plotCurves,
  plotGreensFunction,
  plotLevels,
  plotSpectralMap,
  plotSpectrum,
} = require('fockspace/plot');
const { expectError } = require('../support/errors');
const { runIsolated } = require('../support/programs');
const { curves, shades, texts } = require('./svg');

const near = (points, digits = 2) =>
  points.map((point) => point.map((value) => expect.closeTo(value, digits)));
const highest = (points) => points.reduce((best, point) => (point[1] > best[1] ? point : best));
const grid = (length, f = (k) => k) => Float64Array.from({ length }, (_, k) => f(k));
const line = { x: [0, 1, 3], y: [2, -1, 4] };

describe('curves', () => {
  test('lie where the axes say, and end at the frame', () => {
    expect(curves(plotCurves(line))).toEqual([
      near([
        [0, 2],
        [1, -1],
        [3, 4],
      ]),
    ]);
    const cut = plotCurves(line, { xRange: [0, 2], yRange: [0, 3] });
    expect(curves(cut)).toEqual([
      near([
        [0, 2],
        [2 / 3, 0],
        [1.4, 0],
        [2, 1.5],
      ]),
    ]);
  });

  test('of many points give a small file that keeps a spike', () => {
    const figure = plotCurves({
      x: grid(3e5, (k) => k / 3e5),
      y: grid(3e5, (k) => (k === 1e5 ? 3 : Math.sin(k * k))),
    });
    expect(figure.svg.length).toBeLessThan(60e3);
    expect([highest(curves(figure)[0])]).toEqual(near([[1 / 3, 3]]));
  });

  test('have readable ticks at any scale', () => {
    const ticksOf = (y, options) => texts(plotCurves({ x: [0, 1], y }, options));
    expect(ticksOf([0, 3e-20])).toContain('2×10⁻²⁰');
    expect(ticksOf([-7.00000001, -7.00000004])).toContain('−7.00000002');
    expect(ticksOf([1e-12, 1], { yScale: 'log' })).toContain('10⁻⁸');
    expect(ticksOf([5, 5])).toContain('5');
    expect(plotCurves({ x: [], y: [] }).svg).not.toMatch(/NaN/);
    expect(plotCurves({ x: [0, 1, 2, 3], y: [1, 0, 2, 3] }, { yScale: 'log' }).svg).not.toMatch(/NaN/);
  });

  test('are the same each time, and print briefly', () => {
    expect(plotCurves({ line }).svg).toBe(plotCurves({ line }).svg);
    expect(inspect(plotCurves(line))).toMatch(/^Figure\(\d kB of SVG\)$/);
  });

  test('say how many names the legend has no room for', () => {
    expect(texts(plotCurves(new Map([...grid(30)].map((k) => [`run ${k}`, line]))))).toContain('and 13 more');
  });

  test('refuse bad input', () => {
    expectError(() => plotCurves({ a: { x: [0, 1], y: [0, NaN] } }), 'NOT_FINITE', /'a': y\[1\]/);
    expectError(() => plotCurves({ x: [0, 1], y: [0] }), 'INVALID_ARGUMENT', /2 numbers/);
    expectError(() => plotCurves(null), 'INVALID_ARGUMENT', /\{ x, y \}/);
    expectError(() => plotCurves(line, { xlabel: 't' }), 'UNKNOWN_OPTION', /'xLabel'/);
    expectError(() => plotCurves(line, { yRange: [1, 1] }), 'INVALID_ARGUMENT', /yRange/);
    expectError(() => plotCurves(line, { yRange: [0, 1], yScale: 'log' }), 'INVALID_ARGUMENT', /positive/);
    expectError(() => plotCurves({ x: [0, 1], y: [-1e308, 1e308] }), 'INVALID_ARGUMENT', /span/);
  });
});

test.each(['</text><b a="1">&amp;', "{a|b} {value} $& '", ' class="x" ]]>', '<style>a</style>'])(
  'the label %s stays text',
  (text) => {
    const options = { title: text, xLabel: text, yLabel: text, xTicks: [[1, text]] };
    const map = { x: [0, 1], y: [0], values: [[1], [2]] };
    for (const figure of [
      plotCurves({ [text]: line }, options),
      plotSpectralMap(map, { ...options, colorLabel: text }),
    ]) {
      expect(texts(figure).filter((shown) => shown === text)).toHaveLength(5);
      expect(figure.svg).not.toMatch(/<(?!\/?(svg|rect|path|text|image|defs|clipPath|g)\b)/);
    }
  },
);

test('characters that XML forbids are replaced', () => {
  expect(texts(plotCurves(line, { title: 'a\0b\ud800 𝜔' }))).toContain('a b\ufffd 𝜔');
});

describe('spectra', () => {
  const poles = new Poles([1, -1, 1], [0.3, 0.4, 0.3]);

  test('are sticks, with degenerate weights added up', () => {
    expect(curves(plotSpectrum(poles))).toEqual([
      near([
        [-1, 0],
        [-1, 0.4],
        [1, 0],
        [1, 0.6],
      ]),
    ]);
  });

  test('are the same Lorentzians from poles and from a mesh', () => {
    const g = GreensFunction.fromPoles(new RealMesh(-2, 2, 401, 0.1), poles);
    const peak = [1, 0.6 / (0.1 * Math.PI) + 0.04 / (4.01 * Math.PI)];
    expect(curves(plotSpectrum({ poles, g }, { broadening: 0.1 })).map(highest)).toEqual(near([peak, peak]));
  });

  test('keep peaks that are narrower than a pixel', () => {
    const figure = plotSpectrum(new Poles([0.123456], [1e-7 * Math.PI]), {
      broadening: 1e-7,
      xRange: [0, 1],
    });
    expect(curves(figure).map(highest)).toEqual(near([[0.123, 1]]));
  });

  test('of energies are columns of levels', () => {
    const figure = plotLevels({ 0: [-0.75], 1: [0.25, 0.25] });
    expect(curves(figure)).toEqual([
      near([
        [-0.3, -0.75],
        [0.3, -0.75],
      ]),
      near([
        [0.7, 0.25],
        [1.3, 0.25],
      ]),
    ]);
  });

  test('need real weights and real frequencies', () => {
    expectError(() => plotSpectrum(poles.mul({ re: 0, im: 1 })), 'INVALID_ARGUMENT', /complex/);
    expectError(
      () => plotSpectrum(GreensFunction.frequency(new MatsubaraMesh(1, 9))),
      'INVALID_ARGUMENT',
      /RealMesh/,
    );
  });
});

describe("Green's functions", () => {
  const g = GreensFunction.frequency(new MatsubaraMesh(Math.PI, 2), 2)
    .sub([
      [1, 0],
      [0, 0],
    ])
    .inverse();

  test('show both parts at positive Matsubara frequencies', () => {
    const figure = plotGreensFunction(g, { elements: [[0, 0]] });
    expect(curves(figure)).toEqual([
      near([
        [1, -0.5],
        [3, -0.1],
      ]),
      near([
        [1, -0.5],
        [3, -0.3],
      ]),
    ]);
    expect(curves(plotGreensFunction(g, { xRange: [-4, 4], part: 'im' }))[1]).toHaveLength(4);
  });

  test('name blocks and elements', () => {
    const figure = plotGreensFunction(new BlockGreensFunction({ up: g, down: g.trace() }));
    expect(texts(figure)).toEqual(expect.arrayContaining(['Re up (1, 1)', 'Im down', 'G(iωₙ)']));
  });

  test('are one curve in imaginary time, and do not share a plot with frequencies', () => {
    const inTime = GreensFunction.constant(new ImaginaryTimeMesh(2, 2), -0.5);
    expect(curves(plotGreensFunction(inTime))).toEqual([
      near([
        [0, -0.5],
        [2, -0.5],
      ]),
    ]);
    expectError(() => plotGreensFunction({ g, inTime }), 'INVALID_ARGUMENT', /kinds of mesh/);
    expectError(() => plotGreensFunction(g, { elements: [[0, 2]] }), 'INVALID_ARGUMENT', /column/);
  });
});

describe('convergence histories', () => {
  test("take a solver's records as they come", () => {
    const H = heisenberg(Lattice.chain(10).couplings(-1));
    const history = [];
    const { energy } = groundStateSync(H, { basis: sector(H), onProgress: (step) => history.push(step) });
    expect(texts(plotConvergence(history))).toEqual(expect.arrayContaining(['residual', 'lanczos', '10⁻⁴']));
    expect(curves(plotConvergence(history, { quantity: 'energy' }))[0].at(-1)[1]).toBeCloseTo(energy, 1);
  });

  test('count on when the iterations start again', () => {
    const records = [1, 2, 1, 2].map((iteration, k) => ({ stage: 'loop', iteration, change: 4 - k }));
    expect(curves(plotConvergence(records, { quantity: 'change' }))).toEqual([
      near([
        [1, 4],
        [2, 3],
        [3, 2],
        [4, 1],
      ]),
    ]);
    expectError(() => plotConvergence(records), 'INVALID_ARGUMENT', /'residual'.*change/);
    expectError(() => plotConvergence([]), 'INVALID_ARGUMENT', /onProgress/);
  });
});

describe('maps', () => {
  const map = {
    x: [0, 1, 5],
    y: [0, 1],
    values: [
      [0, 1],
      [2, 4],
      [3, 0],
    ],
  };

  test('have x across and y upwards, in cells that reach halfway to their neighbours', () => {
    const shade = shades(plotSpectralMap(map, { xRange: [0, 10], colorRange: [0, 254] }));
    expect([0.04, 0.06, 0.29, 0.31, 0.69, 0.71].map((x) => shade(x, 0.25))).toEqual([0, 2, 2, 3, 3, 255]);
    expect([0.04, 0.2, 0.5].map((x) => shade(x, 0.75))).toEqual([1, 4, 0]);
  });

  test('have a logarithmic scale', () => {
    const shade = shades(plotSpectralMap(map, { xRange: [0, 5], colorScale: 'log', colorRange: [1, 4] }));
    expect([shade(0.05, 0.25), shade(0.3, 0.25), shade(0.3, 0.75)]).toEqual([0, 127, 254]);
  });

  test('of noise stay small, however large the data', () => {
    const values = Array.from({ length: 2000 }, (_, i) => grid(1500, (j) => Math.sin(i * j + j * j)));
    expect(plotSpectralMap({ x: grid(2000), y: grid(1500), values }).svg.length).toBeLessThan(250e3);
  });

  test('keep a line that is thinner than a pixel', () => {
    const shade = shades(
      plotSpectralMap({ x: [0], y: grid(1e4), values: [grid(1e4, (j) => +(j === 5003))] }),
    );
    expect([shade(0.5, 0.5003), shade(0.5, 0.51)]).toEqual([254, 0]);
  });

  test('refuse bad input', () => {
    expectError(() => plotSpectralMap({ ...map, x: [0, 1] }), 'INVALID_ARGUMENT', /2 spectra/);
    expectError(() => plotSpectralMap({ ...map, y: [0, 1, 2] }), 'INVALID_ARGUMENT', /values\[0\]/);
    expectError(() => plotSpectralMap({ ...map, y: [1, 0] }), 'INVALID_ARGUMENT', /ascending/);
    expectError(() => plotSpectralMap({ x: [0], y: [0], values: [[NaN]] }), 'NOT_FINITE', /values\[0\]\[0\]/);
  });
});

test('echarts is loaded only by a plot, and its absence says what to install', () => {
  const outcome = runIsolated(() => {
    const { plotCurves } = require('fockspace/plot');
    const wasLoaded = Object.keys(require.cache).some((file) => /node_modules.echarts/.test(file));
    const Module = require('node:module');
    const load = Module.prototype.require;
    Module.prototype.require = function (id) {
      return load.call(this, id === 'echarts' ? './not-installed' : id);
    };
    try {
      return plotCurves({ x: [0], y: [0] });
    } catch ({ code, message }) {
      return { wasLoaded, code, message };
    }
  });
  expect(outcome).toEqual({
    wasLoaded: false,
    code: 'LOAD_FAILED',
    message: expect.stringMatching(/npm install echarts/),
  });
});
