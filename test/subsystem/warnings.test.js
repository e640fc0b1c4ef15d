const { HilbertSpace, Matrix, Sz } = require('fockspace');
const subsystem = require('fockspace/subsystem');
const { failure } = require('../support/matchers');
const { range } = require('../support/systems');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { embed, entanglementEntropy, fockSpace, numberConservation, partialTrace, reducedDensityMatrix } =
  subsystem;
const pair = Float64Array.of(0, 1, 2, 0);

test('phases: false has no effect without fermions', async () => {
  const calls = [
    (space) => entanglementEntropy(pair, space, [0], { phases: false }),
    (space) => reducedDensityMatrix(pair, space, [0], { phases: false }),
    (space) => partialTrace(Matrix.identity(4), space, [0], { phases: false }),
    (space) => embed(Matrix.identity(2), subsystem.subregion([0], space), space, { phases: false }),
  ];
  for (const call of calls) {
    await expectWarning(() => call(new HilbertSpace(Sz(0).add(Sz(1)))), 'NO_EFFECT', /no fermions/);
    await expectNoWarning(() => call(fockSpace([0, 1])));
  }
});

test('project has no effect in a complete space', async () => {
  const project = (options) =>
    embed(Matrix.identity(2), fockSpace([0]), fockSpace([0, 1], options), { project: true });
  await expectWarning(() => project(), 'NO_EFFECT', /all its states/);
  await expectNoWarning(() => project({ symmetry: numberConservation({ sectors: [1] }) }));
});

test('a low Rényi order warns if hidden weights would count', async () => {
  const entropy = (vector, order) => entanglementEntropy(vector, fockSpace([0, 1]), [0], { order });
  const faint = Float64Array.of(0.6, 0.8, 0.8e-9, -0.6e-9);
  await expectWarning(() => entropy(faint, 0.1), 'ILL_CONDITIONED', /order 0.1/);
  await expectNoWarning(() => [entropy(faint, 0.5), entropy(pair, 0.1)]);
});

test('many symmetries with listed sectors do not multiply their choices in vain', () => {
  const modes = range(60);
  const each = modes.map((mode) => numberConservation({ modes: [mode], sectors: [0, 1] }));
  expect(() => fockSpace(modes, { symmetry: each })).toThrow(failure('OUT_OF_MEMORY'));
  expect(fockSpace(modes, { symmetry: [...each, numberConservation({ sectors: [1] })] }).dim).toBe(60);
});
