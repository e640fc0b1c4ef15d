const fs = require('node:fs');
const path = require('node:path');
const { op } = require('fockspace');
const { readArchive, updateArchive } = require('fockspace/archive');
const { EdSolver, HubbardISolver, solveDftDmft, SumkDFT } = require('fockspace/dft');
const { MatsubaraMesh } = require('fockspace/greens');
const { range, wannierData } = require('../support/dft-models');
const { temporaryFolder } = require('../support/folders');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const mesh = new MatsubaraMesh(2, 64);
const newFile = () => path.join(temporaryFolder(), 'run.h5');

function chain(densityRequired, hopping = 0.5) {
  const bands = range(8).map((k) => [[2 * hopping * Math.cos((Math.PI * k) / 4)]]);
  return new SumkDFT(wannierData(bands, { densityRequired }), { mesh });
}

/** Two iterations, whether or not they converge. */
const steps = (sumk, options) =>
  solveDftDmft(sumk, {
    interaction: { U: 1 },
    solver: new HubbardISolver(),
    maxIterations: 2,
    ...options,
  }).catch((error) => error.cause ?? Promise.reject(error));

test('other data get their own double counting, and the result of a fresh run', async () => {
  const options = { doubleCounting: { occupation: 'dft' }, tolerance: 1e-6, maxIterations: 50 };
  const [archive, sumk] = [newFile(), chain(0.6)];
  await steps(chain(0.8), { ...options, archive, maxIterations: 2 });
  const state = await expectWarning(
    () => steps(sumk, { ...options, archive }),
    'STALE_CHECKPOINT',
    /in: data\./,
  );
  expect(sumk.dcImp[0].up.get(0, 0).re).toBeCloseTo(0.6 - 0.5, 5);
  const fresh = await steps(chain(0.6), options);
  expect([state.converged, state.chemicalPotential]).toEqual([
    true,
    expect.closeTo(fresh.chemicalPotential, 4),
  ]);
});

test("the occupation 'dft' is that without Σ, also if the SumkDFT holds one", async () => {
  const bands = [-0.5, 0.5].map((e) => [
    [e, 0],
    [0, 0.3 - e],
  ]);
  const sumk = new SumkDFT(wannierData(bands), { mesh });
  sumk.setBlockStructure(sumk.blockStructure.pickGfStructSumk([{ up: [0], down: [0] }]));
  await steps(sumk, { doubleCounting: { occupation: 'dft' } });
  const first = sumk.dcImp[0].up.get(0, 0).re;
  await steps(sumk, { doubleCounting: { occupation: 'dft' } });
  expect(sumk.dcImp[0].up.get(0, 0).re).toBeCloseTo(first, 5);
});

describe('a checkpoint', () => {
  const original = newFile();
  beforeAll(() => steps(chain(0.8), { archive: original }));
  const resume = (sumk, options) => {
    const archive = newFile();
    fs.copyFileSync(original, archive);
    return steps(sumk, { archive, maxIterations: 1, ...options });
  };

  test('goes on when the same settings are spelled in another way', async () => {
    const spelled = {
      interaction: [{ type: 'kanamori', J: 0, U: 1 }],
      doubleCounting: { formula: 0, J: 0, occupation: 'impurity' },
      mixing: { history: 5, method: 'anderson', quantity: 'sigma' },
      solver: new HubbardISolver({ cutoff: 1e-9 }),
      tolerance: 1e-9,
    };
    expect((await expectNoWarning(() => resume(chain(0.8), spelled))).iterations).toBe(3);
  });

  test.each([
    ['data', chain(0.8, 0.4), {}],
    ['solver', chain(0.8), { solver: new HubbardISolver({ cutoff: 1e-3 }) }],
    ['mixing', chain(0.8), { mixing: { factor: 0.3 } }],
    ['doubleCounting', chain(0.8), { doubleCounting: { formula: 'AMF' } }],
  ])('is only a guess with other %s', async (part, sumk, options) => {
    const state = await expectWarning(
      () => resume(sumk, options),
      'STALE_CHECKPOINT',
      new RegExp(`in: ${part}\\.`),
    );
    expect(state.iterations).toBe(1);
  });

  test('knows every option of the bath fit', async () => {
    const [archive, solver] = [newFile(), (fit) => new EdSolver({ nbath: 1, fit })];
    await steps(chain(0.8), { archive, solver: solver({}), maxIterations: 1 });
    const run = () => steps(chain(0.8), { archive, solver: solver({ count: 9 }), maxIterations: 1 });
    await expectWarning(run, 'STALE_CHECKPOINT', /in: solver\./);
  });
});

test('a checkpoint of version 1, which has no hash, does not pass on the occupation of other data', async () => {
  const archive = newFile();
  const options = { archive, doubleCounting: { occupation: 'dft' }, maxIterations: 1 };
  await steps(chain(0.8), options);
  const { identity: _, ...checkpoint } = await readArchive(archive, { path: 'dmft_output/checkpoint' });
  const interaction = String(op`n('up', 0) * n('dn', 0)`);
  const asFirstVersion = (density) => {
    const shell = [interaction, { U: 1, shell: 0 }, false, 'HubbardISolver'];
    const settings = JSON.stringify(['sigma', {}, 0, [8, density], [shell]]);
    return updateArchive(archive, { 'dmft_output/checkpoint': { ...checkpoint, version: 1, settings } });
  };
  await asFirstVersion(0.8);
  expect((await expectNoWarning(() => steps(chain(0.8), options))).iterations).toBe(2);
  await asFirstVersion(0.6);
  const sumk = chain(0.6);
  await expectWarning(() => steps(sumk, options), 'STALE_CHECKPOINT', /in: data\./);
  expect(sumk.dcImp[0].up.get(0, 0).re).toBeCloseTo(0.1, 5);
});
