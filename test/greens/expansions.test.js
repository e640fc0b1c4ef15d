const { Poles } = require('fockspace');
const { fromCompactForm, NdArray } = require('fockspace/archive');
const {
  fromDlr,
  fromLegendre,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  RealMesh,
} = require('fockspace/greens');
const { failure } = require('../support/matchers');
const { levels } = require('./closed-forms');

const BETA = 5;
const meshesOf = (statistics) => [
  new MatsubaraMesh(BETA, 1500, { statistics }),
  new ImaginaryTimeMesh(BETA, 51, { statistics }),
];
const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const reals = (values) => new NdArray([values.length], { data: Float64Array.from(values) });

/** ∫₋₁¹ P_l(x) e^(ax) dx / 2, by its power series. */
function legendreOfExp(l, a) {
  let [term, sum] = [1, 0];
  for (let k = 1; k <= l; k++) term *= a / (2 * k + 1);
  for (let k = 1; k < 60; k++) [sum, term] = [sum + term, (term * a * a) / (2 * k * (2 * l + 2 * k + 1))];
  return sum;
}

describe.each(['fermion', 'boson'])('%ss', (statistics) => {
  const energies = [-1.3, 0.4, 2];
  const { of, poles } = levels(energies);
  const half = (e) => (statistics === 'boson' ? Math.sinh : Math.cosh)((BETA * e) / 2);
  const expectExact = (make, tolerance = 1e-12) => {
    for (const mesh of meshesOf(statistics))
      expect(make(mesh).distance(GreensFunction.fromPoles(mesh, poles))).toBeLessThan(tolerance);
  };
  const stored = (mesh, matrices) => ({
    $format: 'Gf',
    mesh: { beta: BETA, statistic: statistics === 'boson' ? 'B' : 'F', ...mesh },
    data: new NdArray([matrices.length, 3, 3], {
      type: 'complex',
      data: Float64Array.from(
        matrices
          .flatMap((m) => list(9, (e) => m.get(Math.floor(e / 3), e % 3)))
          .flatMap(({ re, im }) => [re, im]),
      ),
    }),
  });

  test('Legendre coefficients give the function of three levels', () => {
    const coefficients = list(40, (l) =>
      of((e) => (-BETA * Math.sqrt(2 * l + 1) * legendreOfExp(l, (-BETA * e) / 2)) / (2 * half(e))),
    );
    expectExact((mesh) => fromLegendre(mesh, coefficients));
    const block = {
      $format: 'BlockGf',
      block_names: ['up'],
      up: stored({ $format: 'MeshLegendre' }, coefficients),
    };
    expectExact((mesh) => fromCompactForm(block, mesh).block('up'));
  });

  test('so do the three DLR forms', () => {
    const weightOf = (e) => Math.cosh((BETA * e) / 2) / half(e);
    const coefficients = energies.map((energy) => of((e) => (e === energy ? weightOf(e) : 0)));
    expectExact((mesh) => fromDlr(mesh, energies, coefficients));

    const dlr_freq = reals(energies.map((e) => BETA * e));
    const [atFrequency, atTime] = meshesOf(statistics).map((mesh) => GreensFunction.fromPoles(mesh, poles));
    const indices = [-3, 0, 1, 7];
    for (const group of [
      stored({ $format: 'MeshDLR', dlr_freq }, coefficients),
      stored(
        {
          $format: 'MeshDLRImTime',
          dlr_freq,
          dlr_it: { $format: 'cppdlr::imtime_ops', it: reals([0.1, 0.4, -0.2]) },
        },
        [5, 20, 40].map((k) => atTime.get(k)),
      ),
      stored(
        { $format: 'MeshDLRImFreq', dlr_freq, dlr_if: { $format: 'cppdlr::imfreq_ops', if: reals(indices) } },
        indices.map((n) => atFrequency.get(n)),
      ),
    ])
      expectExact((mesh) => fromCompactForm(group, mesh));
  });
});

test('a high Legendre polynomial has the transform that integration gives', () => {
  const coefficients = list(31, (l) => (l === 30 ? 1 : 0));
  const mesh = new MatsubaraMesh(BETA, 40);
  const integrated = fromLegendre(new ImaginaryTimeMesh(BETA, 8001), coefficients).toMatsubara(mesh);
  expect(fromLegendre(mesh, coefficients).distance(integrated)).toBeLessThan(1e-9);
});

test('a real mesh, another β and other groups are refused', () => {
  const [mesh] = meshesOf('fermion');
  const group = {
    $format: 'Gf',
    mesh: { $format: 'MeshLegendre', beta: 4, statistic: 'F' },
    data: reals([1]),
  };
  const refused = (call, message) => expect(call).toThrow(failure('INVALID_ARGUMENT', message));
  refused(() => fromLegendre(new RealMesh(-1, 1, 3, 0.1), [1]), /MatsubaraMesh or/);
  refused(() => fromDlr(mesh, [1, 2], [1]), /one for each energy/);
  refused(() => fromCompactForm(group, mesh), /beta = 4/);
  refused(
    () => fromCompactForm(GreensFunction.fromPoles(mesh, new Poles([1], [1])), mesh),
    /Legendre or DLR/,
  );
});
