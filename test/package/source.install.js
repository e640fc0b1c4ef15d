// npm run test:source: the two ways of installing that compile. Each takes as long as a first build.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { Consumer, root, run } = require('./consumer');

jest.setTimeout(30 * 60_000);

let consumer;

beforeEach(() => {
  consumer = new Consumer();
});

afterEach(() => consumer.remove());

test('from a git URL, at the commit that is checked out', () => {
  const commit = run('git', ['rev-parse', 'HEAD'], { cwd: root }).trim();
  expect(consumer.install('--allow-git=root', `git+${pathToFileURL(root)}#${commit}`)).not.toMatch(/script/i);
  const binary = `prebuilds/${process.platform}-${process.arch}/fockspace.node`;
  expect(consumer.checkDimer('import')).toContain(path.join(consumer.installed, binary));
});

test('from a tarball that has no prebuild for this platform', () => {
  consumer.install(`./${consumer.pack().filename}`);
  const prebuilds = path.join(consumer.installed, 'prebuilds');
  fs.renameSync(path.join(prebuilds, `linux-${process.arch}`), path.join(prebuilds, 'linux-other'));
  expect(() => consumer.checkDimer('require')).toThrow('prebuilt for linux-other');

  run(process.execPath, [path.join(consumer.installed, 'scripts/install.js'), '--from-source']);
  expect(consumer.checkDimer('require')).toContain(
    path.join(consumer.installed, 'build/Release/fockspace.node'),
  );
});
