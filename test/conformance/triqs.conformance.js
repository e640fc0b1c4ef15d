// Real TRIQS as the judge of the files that we write. FOCKSPACE_TRIQS names its conda environment.
const { execFileSync, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { constant, op } = require('fockspace');
const { fromCompactForm, readArchive, updateArchive } = require('fockspace/archive');
const {
  BlockStructure,
  HubbardISolver,
  solveDftDmft,
  sphericalToCubic,
  SumkDFT,
  writeDftData,
} = require('fockspace/dft');
const { MatsubaraMesh } = require('fockspace/greens');
const { range, wannierData } = require('../support/dft-models');
const { failure } = require('../support/matchers');
const { temporaryFolder } = require('./support');

const environment = process.env.FOCKSPACE_TRIQS;
if (!environment)
  process.stderr.write(
    'Skipping the checks by TRIQS: set FOCKSPACE_TRIQS to a conda environment that has it.\n',
  );

const program = (name) => path.join(environment, 'bin', name);
const JUDGE = path.join(__dirname, 'triqs_judge.py');
const triqs = (...args) => execFileSync(program('python'), [JUDGE, ...args], { stdio: 'pipe' });
const hasCthyb = environment && spawnSync(program('python'), ['-c', 'import triqs_cthyb']).status === 0;
if (environment && !hasCthyb)
  process.stderr.write(`Skipping the check of a solver: ${environment} lacks triqs_cthyb.\n`);
const newFile = () => path.join(temporaryFolder(), 'archive.h5');

async function copied(command) {
  const [original, copy] = [newFile(), newFile()];
  triqs(command, original);
  await updateArchive(copy, await readArchive(original));
  return [copy, original];
}

(environment ? describe : describe.skip)('TRIQS', () => {
  test('finds its values, with their types, in a copy', async () => {
    const files = await copied('write');
    expect(() => triqs('compare', ...files)).not.toThrow();
  });

  (hasCthyb ? test : test.skip)('finds a CT-HYB solver in a copy', async () => {
    const files = await copied('write_solver');
    expect(() => triqs('compare_solvers', ...files)).not.toThrow();
  });

  test('makes the same of its Legendre and DLR functions as fromCompactForm', async () => {
    const file = newFile();
    triqs('write_compact_forms', file);
    const cases = Object.values((await readArchive(file)).cases);
    expect(cases).toHaveLength(5);
    for (const { forms, plain } of cases) {
      for (const form of forms)
        for (const g of plain) expect(fromCompactForm(form, g.mesh).distance(g)).toBeLessThan(1e-9);
    }
  });

  test('reads our operators, and has our p shell of Wien2k', async () => {
    const file = newFile();
    await updateArchive(file, {
      constant: constant(2.5),
      operator: op`0.5i * cDag('up', 1) * c('dn', 0) + 2 * n('up', 1) * n('up', 0)`,
      ragged: op`cDag('b') * cDag('a', 1) * c('b') * c('a', 0) + 3 * cDag('b') * cDag('a', 0)`,
      p_shell: sphericalToCubic(1, { basis: 'wien2k' }),
    });
    expect(() => triqs('judge_operators', file)).not.toThrow();
  });

  test('rebuilds G_loc from the archive of a loop', async () => {
    const archive = newFile();
    await writeDftData(
      archive,
      wannierData(
        range(8).map((k) => [[Math.cos((Math.PI * k) / 4)]]),
        { densityRequired: 0.8 },
      ),
    );
    const sumk = await SumkDFT.open(archive, { mesh: new MatsubaraMesh(2, 200) });
    await solveDftDmft(sumk, {
      interaction: { U: 1 },
      solver: new HubbardISolver(),
      tolerance: 1e-6,
      archive,
    });
    expect(() => triqs('judge_loop', archive)).not.toThrow();
  });

  test('finds a unitary for each correlated shell in a block structure that replaces an old one', async () => {
    const file = newFile();
    const sample = path.join(__dirname, '../fixtures/formats/block-structure-1.h5');
    const old = await readArchive(sample, { path: 'user_data/block_structure' });
    await updateArchive(file, { structure: old });
    await updateArchive(file, { structure: BlockStructure.fromArchive(old).toArchive() });
    expect(() => triqs('judge_structure', file)).not.toThrow();
  });

  test('loses no write to a file that it holds open', async () => {
    const file = newFile();
    await updateArchive(file, { early: 1 });
    const child = spawn(program('python'), [JUDGE, 'hold_open', file]);
    await once(child.stdout, 'data');
    const outcome = await updateArchive(file, { ours: 1 }).catch((error) => error);
    child.stdin.end();
    await once(child, 'exit');
    expect(outcome).toEqual(failure('FILE_FAILED', /locked/));
    expect(await readArchive(file)).toEqual({ early: 1, late: 1 });
  });

  test.each(['0', '2'])(
    'reads an updated file with a user block from h5jam, after h5repack --low=%s',
    async (low) => {
      const [original, repacked, file, note] = range(4).map(newFile);
      triqs('write', original);
      fs.writeFileSync(note, 'a note');
      execFileSync(program('h5repack'), [`--low=${low}`, '--high=2', original, repacked]);
      execFileSync(program('h5jam'), ['-i', repacked, '-u', note, '-o', file]);
      const { values } = await readArchive(file);
      for (const key of ['scalar', 'zero']) {
        await updateArchive(file, { [`values/${key}`]: 'gone' });
        await updateArchive(file, { [`values/${key}`]: values[key] });
      }
      expect(fs.readFileSync(file, 'latin1').slice(0, 6)).toBe('a note');
      expect(() => triqs('compare', file, original)).not.toThrow();
    },
  );
});
