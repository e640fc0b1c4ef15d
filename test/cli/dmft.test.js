const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: pause } = require('node:timers/promises');
const { listArchive, readArchive } = require('fockspace/archive');
const { defaultBath, DmftLattice, solveDmft } = require('fockspace/impurity');
const { writeChain } = require('../dft/tight-binding-files');
const { command, fockspace, fockspaceJson, start } = require('./command');

const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-dmft-'));
afterAll(() => fs.rmSync(cwd, { recursive: true }));
writeChain(cwd, { onSite: [[0.3]], hopping: [[-0.5]], density: 0.8 });

const SETTINGS = `beta = 10
frequencyCount = 128
[input]
code = "wannier90"
name = "chain"
kPath = "Γ=0,0,0 <X>=1/2,0,0"
pointsPerSegment = 4
[interaction]
U = 2
[solver]
nbath = 1
[realAxis]
size = 201
broadening = 0.1
`;

function settings(name, text) {
  fs.writeFileSync(path.join(cwd, `${name}.toml`), text);
  return ['dmft', `${name}.toml`];
}

let whole;
beforeAll(async () => (whole = await fockspaceJson(settings('whole', SETTINGS), { cwd })));

test('converts, converges, and writes spectra and plots', async () => {
  const warnings = [expect.stringMatching(/nbath = 1.*off by about 0.01,/)];
  expect(whole).toMatchObject({ status: 0, archive: 'whole.h5', warnings });
  expect(whole.residual).toBeLessThan(1e-4);
  expect(whole.shells[0].latticeDensity).toBeCloseTo(0.8, 3);
  expect(whole.shells[0].density).toBeCloseTo(0.8, 1);
  expect(whole.plots).toEqual(
    ['sigma', 'sigma-real', 'dos', 'convergence', 'bands'].map((name) => `whole-${name}.svg`),
  );
  expect(fs.readFileSync(path.join(cwd, 'whole-bands.svg'), 'utf8')).toContain('&lt;X&gt;');
  const { dos, A_kw: map } = await readArchive(path.join(cwd, 'whole.h5'), { path: 'dmft_output/real_axis' });
  // The Lorentzian tails hold the rest of the two states.
  expect(0.05 * dos.data.reduce((sum, x) => sum + x)).toBeCloseTo(1.97, 1);
  expect(map.shape).toEqual([5, 201]);
});

test('stores the DOS of the orbitals and of DFT, and draws a Fermi surface in the cell of the .win file', async () => {
  const win = 'Begin Unit_Cell_Cart\nBohr ! not Å\n 2d0, 0, 0\n 0 2 0\n 0 0 9\nEnd Unit_Cell_Cart\n';
  writeChain(cwd, { onSite: [[0.3]], hopping: [[-0.5]], density: 1, name: 'free' });
  fs.writeFileSync(path.join(cwd, 'free.win'), win);
  const text = `${SETTINGS.replace('"chain"', '"free"').replace('U = 2', 'U = 0').replace('nbath = 1', 'type = "hubbardI"')}
[fermiSurface]
points = 5`;
  expect(await fockspaceJson(settings('free', text), { cwd })).toMatchObject({ status: 0, warnings: [] });
  const stored = await readArchive(path.join(cwd, 'free.h5'), { path: 'dmft_output/real_axis' });
  const spectrum = (omega, k, eta) =>
    (2 * eta) / Math.PI / ((omega + Math.cos(2 * Math.PI * k)) ** 2 + eta ** 2);
  const dos = (omega, eta) =>
    Array.from({ length: 24 }, (_, k) => spectrum(omega, k / 24, eta) / 24).reduce((a, b) => a + b);
  expect(stored.dos_orbitals[0].down.get(0, 90).re).toBeCloseTo(dos(0.5, 0.1) / 2, 4);
  expect(stored.dos_dft.data[90]).toBeCloseTo(dos(0.5, 0.2), 6);
  expect(stored.A_k.toArray().map((row) => row[3])).toEqual(
    [-0.5, -0.25, 0, 0.25, 0.5].map((k) => expect.closeTo(spectrum(0, k, 0.1), 4)),
  );
  // The zone ends at π / 2 bohr = 2.97 Å⁻¹.
  const svg = fs.readFileSync(path.join(cwd, 'free-fermi-surface.svg'), 'utf8');
  expect(['Å⁻¹', '>−2<', '>−3<'].map((label) => svg.includes(label))).toEqual([true, true, false]);
});

test('a run that is killed and restarted ends at the same result', async () => {
  const args = [...settings('killed', SETTINGS), '--no-plots'];
  const { child, ended } = start([...command, ...args], { cwd });
  const groups = () => listArchive(path.join(cwd, 'killed.h5')).catch(() => []);
  while (child.exitCode === null && !(await groups()).includes('dmft_output')) await pause(5);
  child.kill('SIGKILL');
  await ended;
  const { iterations, chemicalPotential, shells } = whole;
  expect(await fockspaceJson(args, { cwd })).toMatchObject({
    status: 0,
    iterations,
    chemicalPotential,
    shells,
  });
});

test('settings as people type them read like clean ones, and no convergence has its exit code', async () => {
  const typed = `# a chain\nMAX_ITERATIONS = 2\n${SETTINGS}`
    .replace('[realAxis]', '[Real_Axis]\t# spectra')
    .replace('wannier90', 'Wannier90')
    .replace('U =', 'u\t=')
    .replaceAll('\n', '\r\n');
  const { status, stderr } = await fockspace(settings('typed', Buffer.from(`\ufeff${typed}`, 'utf16le')), {
    cwd,
  });
  expect([status, stderr]).toEqual([3, expect.stringContaining('not converged in 2 iterations')]);
  const residualsOf = async (name) =>
    (await readArchive(path.join(cwd, name), { path: 'dmft_output/residuals' })).toArray();
  expect(await residualsOf('typed.h5')).toEqual((await residualsOf('whole.h5')).slice(0, 2));
});

test.each([
  ['nbath = 1', 'nbaths = 1', /bad\.toml, line 11: unknown key 'nbaths'\. Did you mean 'nbath'\?/],
  ['U = 2', 'U = "2"', /line 9: expected a number for U/],
  ['"Γ=', '"\ufffd=', /line 6: kPath has characters of an old code page/],
  ['U = 2', 'U = 2,0', /line 9: /],
  ['U = 2', 'J = 2', /U in \[interaction\] is missing/],
  ['[solver]', '[fermiSurface]\nenergy = 7\n[solver]', /energy outside \[realAxis\]/],
  ['beta = 10', 'version = 2', /line 1: expected 1, the only version/],
  ['[interaction]\nU = 2', '[[interaction]]\nU = 2\n[[interaction]]\nU = true', /line 11: expected a number/],
])('%j as %j is an error that says where', async (from, to, message) => {
  const { status, stderr } = await fockspace(settings('bad', SETTINGS.replace(from, to)), { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(fs.existsSync(path.join(cwd, 'bad.h5'))).toBe(false);
});

describe('[input] passes on the options of its converter', () => {
  const convert = async (name, input) => {
    const text = `maxIterations = 1\nfrequencyCount = 64\n[input]\n${input}\n[interaction]\nU = 1\n[solver]\ntype = "hubbardI"`;
    const { stderr } = await fockspace([...settings(name, text), '--no-plots'], { cwd });
    const file = path.join(cwd, `${name}.h5`);
    return { stderr, stored: fs.existsSync(file) && (await readArchive(file, { path: 'dft_input' })) };
  };

  test('density, shells and spinOrbit', async () => {
    const rows = [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => `${i === j ? i % 2 : 0} 0`).join(' '));
    fs.writeFileSync(path.join(cwd, 'spinors.hk'), ['1 4 4', '0 0 0', ...rows, ''].join('\n'));
    const input =
      'code = "hk"\nname = "spinors.hk"\ndensity = 1.5\nspin_orbit = true\nshells = [{ l = 0, dim = 1 }]';
    expect((await convert('spinors', input)).stored).toMatchObject({
      density_required: 1.5,
      SO: 1,
      corr_shells: [{ l: 0, dim: 2 }],
    });
  });

  test('wsvec', async () => {
    const { stderr } = await convert('images', 'code = "wannier90"\nname = "chain"\nwsvec = true');
    expect(stderr).toMatch(/chain_wsvec\.dat/);
  });
});

test('two sublattices get a hint, and with moments they order', async () => {
  const cell = {
    onSite: [
      [0, -0.5],
      [-0.5, 0],
    ],
    hopping: [
      [0, -0.5],
      [0, 0],
    ],
    density: 2,
    points: 8,
  };
  writeChain(cwd, {
    ...cell,
    shells: [
      [1, 0, 1],
      [1, 0, 1],
    ],
    name: 'pair',
  });
  const text = `tolerance = 1e-2\n${SETTINGS.replace('"chain"', '"pair"').replace('nbath = 1', 'nbath = 2').replace('beta = 10', 'beta = 20')}`;
  const plain = await fockspace([...settings('plain', `iterations = 1\n${text}`), '--no-plots'], { cwd });
  expect(plain).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Ran 1 iterations[^]*moments such as \[1, -1\]/),
  });
  const args = [...settings('ordered', `${text}[magnetism]\nmoments = [1, -1]`), '--no-plots'];
  const { shells, hint } = await fockspaceJson(args, { cwd });
  const hamiltonians = Array.from({ length: 8 }, (_, k) => Math.cos((Math.PI * k) / 8)).map((t) => [
    [0, t],
    [t, 0],
  ]);
  const sites = [0.2, -0.2].map((field) => ({
    interaction: { U: 2 },
    bath: defaultBath(2).breakSymmetry(field),
  }));
  const options = { beta: 20, frequencyCount: 128, tolerance: 1e-3, fit: { weight: 'inverseFrequency' } };
  const { solutions } = await solveDmft(
    DmftLattice.fromHamiltonians(hamiltonians, { sites: [0, 1] }),
    sites,
    options,
  );
  expect(shells[0].moment).toBeCloseTo(Math.abs(solutions[0].magnetization.z[0]), 1);
  expect(shells[0].moment).toBeGreaterThan(0.5);
  expect([shells[1].moment, hint]).toEqual([-shells[0].moment, undefined]);
});
