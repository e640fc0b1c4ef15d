const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { temporaryFolder } = require('../support/folders');
const { root } = require('../support/programs');

test('a release fails without the conformance corpus', () => {
  const env = { ...process.env, FOCKSPACE_CORPUS: path.join(temporaryFolder(), 'absent') };
  const { status, stderr } = spawnSync(process.execPath, ['scripts/package.js'], {
    cwd: root,
    env,
    encoding: 'utf8',
  });
  expect(stderr).toMatch(/must pass the conformance tests, but their corpus is not in .*absent/);
  expect(status).toBe(1);
});
