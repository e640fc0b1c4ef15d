// What holds without MPI. The rest is in the *.mpi.js files, for `npm run test:mpi`.
const fs = require('node:fs');
const path = require('node:path');
const { SymmetricSolver } = require('fockspace');
const { Installed } = require('./installed');

let installed;
beforeAll(() => (installed = new Installed()));
afterAll(() => installed.remove());

const importMpi = () =>
  installed.node([
    '-e',
    "try { require('fockspace/mpi') } catch (error) { console.log(error.code, error.message) }",
  ]).stdout;

test('importing fockspace/mpi without its addon, or with a damaged one, says what to run', () => {
  expect(importMpi()).toMatch(/^LOAD_FAILED .*has not been built.*npx fockspace build-mpi/);
  fs.mkdirSync(path.join(installed.package, 'build/mpi'));
  fs.writeFileSync(path.join(installed.package, 'build/mpi/fockspace-mpi.so'), 'damaged');
  expect(importMpi()).toMatch(/^LOAD_FAILED .*could not be loaded.*npx fockspace build-mpi/);
});

test('building it without an MPI says how to get one', () => {
  const { status, stderr } = installed.buildMpi({ MPICC: 'no-such-mpicc' });
  expect(stderr).toMatch(/no-such-mpicc was not found. Load your site's MPI/);
  expect(status).toBe(1);
});

test('the main package loads no MPI', () => {
  const program = "require('fockspace'); console.log(process.report.getReport().sharedObjects.join('\\n'))";
  const loaded = installed
    .node(['-e', program])
    .stdout.split('\n')
    .map((file) => path.basename(file));
  expect(loaded).toContain('fockspace.node');
  expect(loaded.filter((name) => /mpi|parpack/.test(name))).toEqual([]);
});

test('comm must be a world, and localRows needs one', () => {
  const solve = (options) => () => new SymmetricSolver(3).solveSync(() => undefined, options);
  expect(solve({ comm: { rank: 0, size: 1 } })).toThrow(
    /Expected the world\(\) of 'fockspace\/mpi' for comm/,
  );
  expect(solve({ localRows: 3 })).toThrow(/needs comm/);
});
