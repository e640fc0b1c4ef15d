// An Open MPI for the tests on a Debian that has none: its packages, unpacked into build/.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { say } = require('./commands');
const { unpackPackages } = require('./debian-packages');
const { family } = require('./distribution');
const { build } = require('./paths');
const { libraryFolders } = require('./toolchain');

const tree = path.join(build, 'open-mpi');

function downloadOpenMpi(apt) {
  // These are told to find their files in the tree, so it holds them even if the system has some.
  const own = apt.neededFor('libopenmpi-dev').filter((name) => /openmpi|pmix/.test(name));
  // What is left out serves only Fortran, autotools, remote nodes and graphics cards.
  const isUnused = (name) =>
    /^(gfortran|libgfortran-|(lib)?perl|auto|openssh|libjs|libllvm|libz3|libamd|libhwloc-plugins)/.test(name);
  const missing = apt.missingFor('libopenmpi-dev').filter((name) => !isUnused(name));
  return apt.download(...new Set([...own, ...missing]));
}

/** Debian has `mpicc` in one package and `mpi.h` in another. */
function systemHasMpi() {
  return spawnSync('mpicc', ['-E', '-x', 'c', '-'], { input: '#include <mpi.h>\n' }).status === 0;
}

function link(target, name) {
  if (!fs.existsSync(name)) fs.symlinkSync(path.relative(path.dirname(name), target), name);
}

/** The variables under which `mpicc` and `mpirun` work. None if the system has its own. */
function provideOpenMpi() {
  if (process.env.MPICC || systemHasMpi() || family() !== 'debian') return {};
  if (!fs.existsSync(tree)) {
    say('unpacking Open MPI into build/');
    unpackPackages(tree, downloadOpenMpi);
  }
  const [prefix, bin] = [path.join(tree, 'usr'), path.join(tree, 'usr/bin')];
  const libraries = libraryFolders(tree);
  const lib = libraries.find((folder) => fs.existsSync(path.join(folder, 'openmpi')));
  for (const name of ['mpicc', 'mpirun']) link(path.join(bin, `${name}.openmpi`), path.join(bin, name));
  // Open MPI 5 gives the ranks only this folder to search.
  for (const name of fs.readdirSync(lib).filter((file) => file.includes('.so.')))
    link(path.join(lib, name), path.join(prefix, 'lib', name));
  const before = (name, ...folders) => [...folders, process.env[name]].filter(Boolean).join(':');
  return {
    PATH: before('PATH', bin),
    LD_LIBRARY_PATH: before('LD_LIBRARY_PATH', ...libraries),
    LIBRARY_PATH: before('LIBRARY_PATH', path.join(lib, 'openmpi/lib')),
    // Open MPI, PMIx and Open MPI 5's launcher each have their folders compiled in.
    OPAL_PREFIX: prefix,
    OPAL_LIBDIR: path.join(lib, 'openmpi/lib'),
    OPAL_INCLUDEDIR: path.join(lib, 'openmpi/include'),
    OPAL_SYSCONFDIR: path.join(tree, 'etc/openmpi'),
    PMIX_PREFIX: path.join(lib, 'pmix2'),
    PMIX_INSTALL_PREFIX: path.join(lib, 'pmix2'),
    PMIX_MCA_pcompress_base_silence_warning: '1',
    PRTE_PREFIX: prefix,
    OMPI_PRTERUN: path.join(bin, 'prterun'),
  };
}

module.exports = { provideOpenMpi };
