const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { writeChain } = require('../dft/tight-binding-files');
const { fockspaceJson } = require('./command');

const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-cthyb-'));
afterAll(() => fs.rmSync(cwd, { recursive: true }));
writeChain(cwd, { onSite: [[0.3]], hopping: [[-0.5]], density: 0.8 });

function run(solver) {
  const input = '[input]\ncode = "wannier90"\nname = "chain"';
  const text = `beta = 4\nfrequencyCount = 64\ntolerance = 0.05\n${input}\n[interaction]\nU = 1\n[solver]\ntype = "cthyb"\n${solver}`;
  fs.writeFileSync(path.join(cwd, 'chain.toml'), text);
  return fockspaceJson(['dmft', 'chain.toml', '--no-plots'], { cwd });
}

test('type = "cthyb" refuses the options of the other solvers, and solves the shell', async () => {
  expect(JSON.stringify(await run('nbath = 2'))).toMatch(/Unknown option 'nbath' of CtHybSolver/);
  const { status, shells } = await run('cycles = 8000\nseed = 3');
  expect(status).toBe(0);
  expect(Math.abs(shells[0].density - 0.8)).toBeLessThan(0.03);
});
