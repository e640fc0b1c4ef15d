// Formats C and C++, or with --check only reports. The clang-format of package-lock.json is the same on every system.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./setup/paths');

const sources = ['native', 'mpi-addon'].flatMap((folder) =>
  fs
    .readdirSync(path.join(root, folder), { recursive: true })
    .filter((file) => /\.[ch](pp)?$/.test(file))
    .map((file) => path.join(folder, file)),
);
const mode = process.argv.includes('--check') ? ['--dry-run', '--Werror'] : ['-i'];
const clangFormat = path.join(root, 'node_modules/.bin/clang-format');
process.exitCode = spawnSync(clangFormat, [...mode, ...sources], { cwd: root, stdio: 'inherit' }).status ?? 1;
