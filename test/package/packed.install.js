// npm run test:packed: the tarball of `npm pack`, installed as a user would.
const fs = require('node:fs');
const path = require('node:path');
const { lintPackage } = require('../../scripts/setup/lint-package');
const { Consumer, root, run } = require('./consumer');

jest.setTimeout(30 * 60_000);

const prebuild = `prebuilds/linux-${process.arch}`;
let consumer;
let files;
let tarballPath;
let installLog;

beforeAll(() => {
  consumer = new Consumer();
  const tarball = consumer.pack();
  tarballPath = path.join(consumer.folder, tarball.filename);
  files = tarball.files.map((file) => file.path);
  installLog = consumer.install(`./${tarball.filename}`);
});

afterAll(() => consumer.remove());

test.each(['import', 'require'])(
  'solves the dimer by %s, with only the libraries that it brought',
  (kind) => {
    const loaded = consumer.checkDimer(kind);
    const numerical = loaded.filter((file) =>
      /fockspace|blas|lapack|arpack|gfortran|quadmath|omp/.test(path.basename(file)),
    );
    const shipped = files.filter((file) => /\.(node|so\.\d+)$/.test(file));
    expect(shipped).toEqual(
      expect.arrayContaining([`${prebuild}/fockspace.node`, `${prebuild}/libgomp.so.1`]),
    );
    expect(numerical.sort()).toEqual(shipped.map((file) => path.join(consumer.installed, file)).sort());
  },
);

const nodeTypes = { lib: ['ES2022'], types: ['node'], typeRoots: [path.join(root, 'node_modules/@types')] };

test.each([
  ['an ES module', 'user.mts', { module: 'NodeNext', ...nodeTypes }],
  ['CommonJS', 'user.cts', { module: 'NodeNext', ...nodeTypes }],
  [
    'CommonJS with the old resolution',
    'user.ts',
    { module: 'CommonJS', moduleResolution: 'Node10', ...nodeTypes },
  ],
])('its types compile in a strict project: %s', (_kind, file, options) => {
  expect(consumer.typeCheck(file, options)).toBe('');
});

test('the binary is stripped, and looks for libraries only beside itself', () => {
  const description = run('readelf', [
    '--sections',
    '--dynamic',
    path.join(consumer.installed, prebuild, 'fockspace.node'),
  ]);
  expect(description).not.toMatch(/\.symtab|RUNPATH/);
  expect(description).toContain('[$ORIGIN]');
});

test('holds the licences, and nothing of the working folders', () => {
  const notices = [
    'eigen',
    'arpack-ng',
    'openblas',
    'nauty',
    'gcc-runtimes',
    'node-addon-api',
    'GPL-3',
    'MPL-2.0',
  ];
  const expected = notices.map((name) => `${prebuild}/licenses/${name}.txt`);
  expect(files).toEqual(expect.arrayContaining(['LICENSE', 'THIRD_PARTY_LICENSES.md', ...expected]));
  expect(files.filter((file) => /^(build|lib|test|node_modules)\/|tsbuildinfo/.test(file))).toEqual([]);
});

test('npm installs it without a word about scripts, and compiles nothing', () => {
  expect(installLog).not.toMatch(/script/i);
  expect(fs.existsSync(path.join(consumer.installed, 'build'))).toBe(false);
});

test('so does pnpm', () => {
  const other = new Consumer();
  try {
    // pnpm's own install script puts its binary in place.
    const pnpm = ['exec', '--yes', '--allow-scripts=pnpm', '--package=pnpm@12', '--', 'pnpm'];
    const store = `--store-dir=${path.join(other.folder, 'store')}`;
    expect(other.npm(...pnpm, 'add', store, tarballPath)).not.toMatch(/build scripts/i);
    other.checkDimer('require');
  } finally {
    other.remove();
  }
});

test('publint and arethetypeswrong find nothing', () => {
  expect(lintPackage(tarballPath)).toMatch(/No problems found/);
});

test('its command runs', () => {
  const command = path.join(consumer.folder, 'node_modules/.bin/fockspace');
  expect(run(command, ['--version']).trim()).toBe(require('../../package.json').version);
});
