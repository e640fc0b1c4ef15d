// Builds the addon with CMake, and copies it with the libraries that go beside it.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { runCmakeJs } = require('./cmake-js');
const paths = require('./paths');
const { findCmake, requireCompiler } = require('./toolchain');

const BYTES_PER_COMPILER = 1.5 * 2 ** 30;

function readIfPresent(file) {
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
}

function isSwitchedOn(variable) {
  return /^(1|on|true|yes)$/i.test(process.env[variable] ?? '');
}

function compilerCount() {
  const memory = Math.min(os.totalmem(), process.constrainedMemory?.() || Infinity);
  const fitting = Math.max(1, Math.min(os.availableParallelism(), Math.floor(memory / BYTES_PER_COMPILER)));
  return process.env.CMAKE_BUILD_PARALLEL_LEVEL || fitting;
}

const BUNDLE = { FOCKSPACE_BUNDLE: 'ON' };

/** The kinds of build, each with a folder of its own. */
const VARIANTS = {
  local: { folder: 'cmake', defines: {} },
  bundled: { folder: 'cmake-bundled', defines: BUNDLE },
  sanitized: { folder: 'cmake-sanitized', defines: { FOCKSPACE_SANITIZE: 'ON' } },
  arm64: {
    folder: 'cmake-arm64',
    defines: { ...BUNDLE, CMAKE_TOOLCHAIN_FILE: path.join(paths.root, 'cmake/linux-arm64.cmake') },
    libraries: paths.librariesFor('arm64'),
  },
};

/** One CMake build folder. */
class BuildTree {
  constructor(cmake, { folder, defines, libraries = paths.libraries }) {
    this.cmake = cmake;
    this.libraries = libraries;
    this.folder = path.join(paths.build, folder);
    this.cache = path.join(this.folder, 'CMakeCache.txt');
    this.args = [
      `--out=${this.folder}`,
      ...(path.isAbsolute(cmake.command) ? [`--cmake-path=${cmake.command}`] : []),
      `--CDFOCKSPACE_NODE=${process.execPath}`,
      ...Object.entries({ FOCKSPACE_BUNDLE: 'OFF', ...defines }).map(
        ([name, value]) => `--CD${name}=${value}`,
      ),
      `--CDFOCKSPACE_WERROR=${isSwitchedOn('FOCKSPACE_WERROR') ? 'ON' : 'OFF'}`,
    ];
  }

  get usesSystemLibraries() {
    return readIfPresent(this.cache).includes('FOCKSPACE_LIBRARIES:INTERNAL=system');
  }

  /** Whether the libraries that CMake chose are still there. */
  get #hasLibraries() {
    if (!this.usesSystemLibraries) return fs.existsSync(this.libraries);
    const chosen = readIfPresent(this.cache).matchAll(/^FOCKSPACE_(?:EIGEN|ARPACK|OPENBLAS):\w+=(.*)$/gm);
    return [...chosen].every((match) => fs.existsSync(match[1]));
  }

  /** Starts from an empty cache whenever the settings differ from those of the last successful run. */
  async configure() {
    const stamp = path.join(this.folder, 'settings.json');
    const { CXX, CMAKE_PREFIX_PATH } = process.env;
    const settings = JSON.stringify({ args: this.args, CXX, CMAKE_PREFIX_PATH });
    if (readIfPresent(stamp) === settings && this.#hasLibraries) return;
    for (const file of [stamp, this.cache, path.join(this.folder, 'Release')]) {
      fs.rmSync(file, { recursive: true, force: true });
    }
    await runCmakeJs(['configure', ...this.args], this.cmake.env);
    fs.writeFileSync(stamp, settings);
  }

  compile() {
    return runCmakeJs(['build', ...this.args, `--parallel=${compilerCount()}`], this.cmake.env);
  }

  /** Replaces files by renaming, which leaves a process that has loaded the old ones unharmed. */
  copyTo(destination) {
    const output = path.join(this.folder, 'Release');
    const names = fs.readdirSync(output);
    fs.mkdirSync(destination, { recursive: true });
    for (const name of fs.readdirSync(destination)) {
      if (name.includes('.so.') && !names.includes(name)) fs.rmSync(path.join(destination, name));
    }
    for (const name of names) {
      const [from, to] = [path.join(output, name), path.join(destination, name)];
      const [source, copy] = [fs.statSync(from), fs.statSync(to, { throwIfNoEntry: false })];
      if (copy?.size === source.size && copy.mtimeMs > source.mtimeMs) continue;
      fs.copyFileSync(from, `${to}.partial`);
      fs.renameSync(`${to}.partial`, to);
    }
  }
}

/** With FOCKSPACE_BUNDLE=1 the result needs none of the system's numerical libraries, even if it has them. */
async function buildAddon(destination = paths.release, variant = 'local') {
  requireCompiler();
  const cmake = findCmake();
  let tree = new BuildTree(cmake, VARIANTS[variant]);
  await tree.configure();
  if (variant === 'local' && tree.usesSystemLibraries && isSwitchedOn('FOCKSPACE_BUNDLE')) {
    tree = new BuildTree(cmake, VARIANTS.bundled);
    await tree.configure();
  }
  await tree.compile();
  tree.copyTo(destination);
}

module.exports = { buildAddon, isSwitchedOn };
