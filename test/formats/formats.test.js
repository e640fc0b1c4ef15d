// The samples were written by the release that brought their format, and must open in every later one.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Expression, parseExpression } = require('fockspace');
const { readArchive } = require('fockspace/archive');
const { BlockStructure } = require('fockspace/dft');
const { fockspaceJson } = require('../cli/command');
const { writeChain } = require('../dft/tight-binding-files');
const { temporaryFolder } = require('../support/folders');
const { distance } = require('../support/reference');
const { archived, complexBath, expression, modelLoop, pair, states } = require('./values');

const sample = (name) => path.join(__dirname, '../fixtures/formats', name);
const textOf = (name) => fs.readFileSync(sample(name), 'utf8');

test('an expression as JSON and as text', () => {
  expect(Expression.fromJSON(textOf('expression-1.json')).equals(expression, { tolerance: 0 })).toBe(true);
  expect(parseExpression(textOf('expression-1.txt')).equals(expression, { tolerance: 0 })).toBe(true);
});

test('an archive of expressions, poles, baths and functions', async () => {
  const stored = await readArchive(sample('objects-1.h5'));
  for (const key of ['fermionic', 'expression'])
    expect(stored[key].equals(archived[key], { tolerance: 0 })).toBe(true);
  expect(stored.poles.at(2)).toEqual(archived.poles.at(2));
  archived.baths.forEach((bath, k) => {
    expect(`${stored.baths[k]}`).toBe(`${bath}`);
    expect(stored.baths[k].hybridization(3).toArray()).toEqual(bath.hybridization(3).toArray());
  });
  archived.functions.forEach((g, k) => expect(stored.functions[k].distance(g)).toBeLessThan(1e-14));
});

test.each(Object.keys(states))('the state of the %s', async (name) => {
  const [stored, { vector, basis }] = [await readArchive(sample('state-1.h5'), { path: name }), states[name]];
  expect(stored.basis.dim).toBe(basis.dim);
  expect(distance(basis.fromAmplitudes(stored.basis.amplitudes(stored.vector)), vector)).toBeLessThan(1e-13);
});

test('a bath with complex hoppings', async () => {
  expect(await readArchive(sample('bath-2.h5'), { path: 'bath' })).toEqual(complexBath);
});

test.each(['dmft-1.h5', 'dmft-2.h5'])(
  'settings and the checkpoint in %s go on to the result that they led to',
  async (name) => {
    const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-formats-'));
    try {
      fs.copyFileSync(sample('dmft-1.toml'), path.join(cwd, 'dmft-1.toml'));
      fs.copyFileSync(sample(name), path.join(cwd, 'dmft-1.h5'));
      const before = await readArchive(sample(name), { path: 'dmft_output/residuals' });
      const output = await fockspaceJson(['dmft', 'dmft-1.toml', '--no-plots'], { cwd });
      const after = await readArchive(path.join(cwd, 'dmft-1.h5'), { path: 'dmft_output/residuals' });
      expect(after.toArray().slice(0, 3)).toEqual(before.toArray());

      const { iterations: _, ...expected } = JSON.parse(textOf('dmft-1.json'), (_key, value) =>
        typeof value === 'number' && !Number.isInteger(value) ? expect.closeTo(value, 3) : value,
      );
      expect(output).toMatchObject({
        status: 0,
        ...expected,
        warnings: [expect.stringMatching(/nbath = 1/)],
      });
    } finally {
      fs.rmSync(cwd, { recursive: true });
    }
  },
);

test('dmft-3.h5 has its results, and its run goes on', async () => {
  const cwd = temporaryFolder();
  writeChain(cwd, pair);
  fs.writeFileSync(
    path.join(cwd, 'dmft-3.toml'),
    textOf('dmft-3.toml').replace('iterations = 3', 'iterations = 4'),
  );
  fs.copyFileSync(sample('dmft-3.h5'), path.join(cwd, 'dmft-3.h5'));
  const before = await readArchive(sample('dmft-3.h5'), { path: 'dmft_output' });
  const { dos_dft: dos, dos_orbitals: orbitals, A_k: plane } = before.real_axis;
  expect([dos.shape, orbitals[1].down.shape, plane.shape]).toEqual([[21], [1, 21], [3, 3]]);
  expect(
    before.history.Sigma_iw[3][0].add(before.history.Sigma_iw[2][0]).mul(0.5).distance(before.Sigma_iw),
  ).toBeLessThan(1e-12);
  const { band, interaction, double_counting: doubleCounting, total } = before.energy;
  expect(band + interaction - doubleCounting).toBeCloseTo(total, 12);

  const output = await fockspaceJson(['dmft', 'dmft-3.toml', '--no-plots'], { cwd });
  expect(output).toMatchObject({ status: 0, iterations: 4, averaged: 2, warnings: [] });
  const after = await readArchive(path.join(cwd, 'dmft-3.h5'), { path: 'dmft_output/history/observables' });
  expect([after[1], after[2]]).toEqual([1, 2].map((n) => before.history.observables[n]));
});

test.each(['baths', 'sampled'])('the loop %s of model-dmft-3.h5 goes on', async (group) => {
  const archive = path.join(temporaryFolder(), 'model.h5');
  fs.copyFileSync(sample('model-dmft-3.h5'), archive);
  const before = await readArchive(archive, { path: group });
  const [seen, onIteration] = [[], ({ iterations }) => seen.push(iterations)];
  const { history } = await modelLoop(group, { archive, iterations: 4, onIteration });
  expect(seen).toEqual([3, 4]);
  expect(history[2].chemicalPotential).toBeCloseTo(before.chemical_potential, 6);
});

test.each(['block-structure-1.h5', 'block-structure-2.h5'])(
  '%s turns each shell by its own matrix',
  async (name) => {
    const structure = BlockStructure.fromArchive(
      await readArchive(sample(name), { path: 'user_data/block_structure' }),
    );
    const first = [
      [1, 0],
      [0, 0],
    ];
    const weights = [0, 1].map((shell) =>
      Object.values(structure.convertMatrix({ up: first, down: first }, { shell })).map(
        (x) => x.get(0, 0).re,
      ),
    );
    const squares = (...values) => values.map((value) => expect.closeTo(value ** 2, 12));
    expect(weights).toEqual([squares(Math.cos(0.3), Math.cos(0.3)), squares(Math.sin(0.7), Math.cos(1.1))]);
  },
);
