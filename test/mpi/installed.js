// The files of an installed package, with the core of this checkout in place of the prebuild.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { dependencies, files } = require('../../package.json');
const { root } = require('../support/programs');

class Installed {
  constructor() {
    // The space is deliberate.
    this.folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace user-'));
    this.package = path.join(this.folder, 'node_modules/fockspace');
    for (const name of [
      'package.json',
      ...files.filter((file) => /^(dist|native|mpi-addon|scripts)$/.test(file)),
    ]) {
      fs.cpSync(path.join(root, name), path.join(this.package, name), { recursive: true });
    }
    fs.mkdirSync(path.join(this.package, 'build'));
    fs.symlinkSync(path.join(root, 'build/Release'), path.join(this.package, 'build/Release'));
    for (const name of Object.keys(dependencies)) {
      fs.symlinkSync(path.join(root, 'node_modules', name), path.join(this.package, '..', name));
    }
  }

  node(args, env) {
    const options = { cwd: this.folder, encoding: 'utf8', env: { ...process.env, ...env } };
    return spawnSync(process.execPath, args, options);
  }

  buildMpi(env) {
    return this.node([path.join(this.package, 'dist/cli/main.js'), 'build-mpi'], env);
  }

  remove() {
    fs.rmSync(this.folder, { recursive: true });
  }
}

module.exports = { Installed };
