// The compiler, make and CMake. Of these, only CMake can be fetched.
const fs = require('node:fs');
const path = require('node:path');
const { SetupError, isAvailable, say } = require('./commands');
const { unpackPackages } = require('./debian-packages');
const { family, installAdvice } = require('./distribution');
const { build } = require('./paths');

function missing(tool) {
  return new SetupError(`building needs ${tool}, which was not found. ${installAdvice()}`);
}

function requireCompiler() {
  if (process.platform === 'win32') throw missing('a POSIX system');
  if (!['g++', 'clang++'].some(isAvailable)) throw missing('a C++ compiler');
  if (!['make', 'ninja'].some(isAvailable)) throw missing('make');
}

/** The folders of shared libraries in an unpacked tree, such as usr/lib/x86_64-linux-gnu. */
function libraryFolders(tree) {
  return [path.join(tree, 'lib'), path.join(tree, 'usr/lib')]
    .filter((parent) => fs.existsSync(parent))
    .flatMap((parent) => fs.readdirSync(parent).map((name) => path.join(parent, name)))
    .filter((folder) => path.basename(folder).includes('-linux-'));
}

/** The path of CMake, and the environment variables that it needs. */
function findCmake() {
  if (isAvailable('cmake')) return { command: 'cmake', env: {} };
  if (family() !== 'debian') throw missing('CMake');
  const tree = path.join(build, 'tools');
  if (!fs.existsSync(tree)) {
    say('unpacking CMake into build/');
    unpackPackages(tree, (apt) =>
      apt.download(...new Set(['cmake', 'cmake-data', ...apt.missingFor('cmake')])),
    );
  }
  const LD_LIBRARY_PATH = [...libraryFolders(tree), process.env.LD_LIBRARY_PATH].filter(Boolean).join(':');
  return { command: path.join(tree, 'usr/bin/cmake'), env: { LD_LIBRARY_PATH } };
}

module.exports = { findCmake, libraryFolders, requireCompiler };
