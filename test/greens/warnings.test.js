const { Poles } = require('fockspace');
const { BlockGreensFunction, GreensFunction, ImaginaryTimeMesh, MatsubaraMesh } = require('fockspace/greens');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');

const mesh = new MatsubaraMesh(10, 200);
const withSatellites = (energy, weight) =>
  GreensFunction.fromPoles(mesh, new Poles([0.3, -energy, energy], [1 - 2 * weight, weight, weight]));

test.each([1e3, 1e4, 1e5, 1e6, 1e9])('satellites at ±%d give an error or a warning', async (energy) => {
  for (const weight of [1e-2, 1e-5]) {
    const g = withSatellites(energy, weight);
    const codes = await withWarnings(() => g.density()).then(
      ({ warnings }) => warnings.map(({ code }) => code),
      ({ code }) => [code],
    );
    expect(codes).toEqual([expect.stringMatching(/^(UNRESOLVED|NOT_CONVERGED)$/)]);
  }
});

test('linear operations pass the far weight on', async () => {
  const g = withSatellites(1e9, 1e-3);
  const derived = [
    g.neg().add(withSatellites(1, 0).mul(3)),
    g
      .adjoint()
      .transpose()
      .mul([[2]]),
    GreensFunction.fromBlocks([
      [g, 0],
      [0, g],
    ])
      .transform([[0.6, 0.8]])
      .trace(),
  ];
  for (const h of derived) await expectWarning(() => h.toImaginaryTime(11), 'UNRESOLVED');
});

test('weight within the tolerance does not warn', async () => {
  await expectNoWarning(() => withSatellites(1e9, 1e-8).mul(1e6).density());
  await expectNoWarning(() => withSatellites(1e9, 1e-3).density({ tolerance: 0.01 }));
  await expectNoWarning(() => withSatellites(5, 0.1).density());
});

test('a density on a time mesh has no use for its options', async () => {
  const g = GreensFunction.fromPoles(new ImaginaryTimeMesh(10, 2), new Poles([0], [1]));
  await expectWarning(() => g.density({ moments: [0, 1] }), 'NO_EFFECT', /time mesh/);
  const blocks = new BlockGreensFunction({ up: g, down: g });
  await expectWarning(() => blocks.totalDensity({ tolerance: 1e-3 }), 'NO_EFFECT');
  await expectNoWarning(() => blocks.totalDensity());
});
