const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const lock = require('../../package-lock.json');
const manifest = require('../../package.json');
const { describedTarball } = require('../../scripts/setup/npm-pack');

const root = path.resolve(__dirname, '../..');
const layers = fs
  .readdirSync(path.join(root, 'lib'))
  .filter((name) => fs.existsSync(path.join(root, 'lib', name, 'index.ts')));

test('every layer is a subpath, with types under old and new module resolution', () => {
  expect(layers).toContain('linalg');
  for (const layer of layers) {
    const types = `./dist/${layer}/index.d.ts`;
    expect(manifest.exports[`./${layer}`]).toEqual({ types, default: `./dist/${layer}/index.js` });
    expect(manifest.typesVersions['*'][layer]).toEqual([types]);
  }
});

test('import sees by name every value that require sees', () => {
  // fockspace/mpi loads only with its optional addon.
  const loadable = layers.filter((layer) => layer !== 'mpi');
  const program = `
    import { createRequire } from 'node:module';
    const require = createRequire(process.cwd() + '/');
    const missed = [];
    for (const id of ${JSON.stringify(['fockspace', ...loadable.map((layer) => `fockspace/${layer}`)])}) {
      const imported = await import(id);
      for (const [name, value] of Object.entries(require(id))) if (imported[name] !== value) missed.push([id, name]);
    }
    console.log(JSON.stringify(missed));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: root });
  expect(JSON.parse(output)).toEqual([]);
});

test('the lock file matches package.json and ties nobody to one registry', () => {
  const { dependencies, devDependencies, version } = manifest;
  expect(lock.packages['']).toMatchObject({ dependencies, devDependencies, version });
  expect(Object.keys(lock.packages).filter((name) => 'resolved' in lock.packages[name])).toEqual([]);
});

test('nothing runs on installing, neither of ours nor of a dependency', () => {
  const scripts = ['preinstall', 'install', 'postinstall', 'prepare'];
  expect(scripts.filter((name) => name in manifest.scripts)).toEqual([]);
  // Package managers take this file for an install script.
  expect(manifest.files).not.toContain('binding.gyp');
  expect(manifest.gypfile).toBe(false);
  expect(Object.values(lock.packages).filter((entry) => entry.hasInstallScript && !entry.dev)).toEqual([]);
});

test('h5wasm, whose files we edit byte by byte, is pinned', () => {
  expect(manifest.dependencies.h5wasm).toBe(lock.packages['node_modules/h5wasm'].version);
});

test.each([
  [11, '[{ "filename": "a-1.0.0.tgz" }]'],
  [12, '{ "a": { "filename": "a-1.0.0.tgz" } }'],
])('the output of `pack --json` is read under npm %i', (_, json) => {
  expect(describedTarball(json).filename).toBe('a-1.0.0.tgz');
});

(process.platform === 'linux' ? test : test.skip)(
  "the addon shows other addons no symbol but Node's entry points",
  () => {
    const symbols = execFileSync('nm', [
      '--dynamic',
      '--defined-only',
      path.join(root, 'build/Release/fockspace.node'),
    ]);
    expect(String(symbols).match(/\S+$/gm)).toEqual([
      'napi_register_module_v1',
      'node_api_module_get_api_version_v1',
    ]);
  },
);
