// Builds mpi-addon/ into build/mpi. PARPACK is optional: without it, only the ARPACK solvers refuse `comm`.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { isSwitchedOn } = require('./addon');
const { SetupError, run, say } = require('./commands');
const { unpackPackages } = require('./debian-packages');
const { family } = require('./distribution');
const { build, root } = require('./paths');
const { findCmake, libraryFolders } = require('./toolchain');

const destination = path.join(build, 'mpi');
const unpacked = path.join(build, 'parpack');
const [MPI, PARPACK] = ['fockspace-mpi.so', 'fockspace-parpack.so'];

function findMpiCompiler() {
  const name = process.env.MPICC || 'mpicc';
  const found = spawnSync('sh', ['-c', 'command -v "$0"', name], { encoding: 'utf8' }).stdout?.trim();
  if (found) return path.resolve(found);
  const remedy =
    family() === 'debian' ? 'run `sudo apt-get install libopenmpi-dev openmpi-bin`' : 'install one';
  throw new SetupError(
    `${name} was not found. Load your site's MPI (as with \`module load openmpi\`), name its C compiler in MPICC, or ${remedy}.`,
  );
}

/** From an empty folder, since a cache would keep the MPI of an earlier run. */
function compile(folder, compiler, extraFolders) {
  const cmake = findCmake();
  const options = { env: { ...process.env, MAKEFLAGS: '', ...cmake.env } };
  const settings = [
    '-DCMAKE_BUILD_TYPE=Release',
    `-DMPI_C_COMPILER=${compiler}`,
    // In a conda environment, PARPACK lies beside the MPI.
    `-DFOCKSPACE_MPI_LIBRARY_FOLDER=${path.resolve(compiler, '../../lib')}`,
    `-DFOCKSPACE_LIBRARY_FOLDERS=${extraFolders.join(';')}`,
    `-DFOCKSPACE_WERROR=${isSwitchedOn('FOCKSPACE_WERROR') ? 'ON' : 'OFF'}`,
  ];
  fs.rmSync(folder, { recursive: true, force: true });
  run(cmake.command, ['-S', path.join(root, 'mpi-addon'), '-B', folder, ...settings], options);
  run(cmake.command, ['--build', folder], options);
}

/** The files of the MPI libraries that loading `library` brings in. */
function mpiLibrariesOf(library) {
  const listing = spawnSync('ldd', [library], { encoding: 'utf8' }).stdout ?? '';
  return [...listing.matchAll(/^\s*lib(?:mpi|mpich)\.so\S* => (\/.*) \(/gm)].map((match) =>
    fs.realpathSync(match[1]),
  );
}

/** Debian's PARPACK serves only Debian's Open MPI. */
function usesDebianOpenMpi(library) {
  const isPackaged = (file) => /\/usr\/lib\/[^/]+\/libmpi\.so/.test(file);
  return family() === 'debian' && mpiLibrariesOf(library).some(isPackaged);
}

function unpackParpack() {
  if (!fs.existsSync(unpacked)) {
    say('unpacking PARPACK into build/');
    // The development package has one name on every release, and leads to the runtime packages.
    const isRuntime = (name) => /^lib(p?arpack|blas|lapack|openblas|gfortran|quadmath)\d/.test(name);
    unpackPackages(unpacked, (apt) => apt.download(...apt.missingFor('libparpack2-dev').filter(isRuntime)));
  }
  // BLAS and LAPACK lie in subfolders, which installing them would have linked to.
  const subfolders = (folder) =>
    fs
      .readdirSync(folder, { withFileTypes: true })
      .flatMap((entry) => (entry.isDirectory() ? [path.join(folder, entry.name)] : []));
  return libraryFolders(unpacked).flatMap((folder) => [folder, ...subfolders(folder)]);
}

/** Why the result has no PARPACK that can be used, if so. */
function compileWithParpack(folder, compiler) {
  const [mpi, parpack] = [path.join(folder, MPI), path.join(folder, PARPACK)];
  compile(folder, compiler, []);
  if (!fs.existsSync(parpack) && usesDebianOpenMpi(mpi)) {
    let folders;
    try {
      folders = unpackParpack();
    } catch (error) {
      if (error instanceof SetupError)
        return 'PARPACK was not found, and its packages could not be downloaded';
      throw error;
    }
    compile(folder, compiler, folders);
  }
  if (!fs.existsSync(parpack)) return 'PARPACK was not found';
  const foreign = mpiLibrariesOf(parpack).find((file) => !mpiLibrariesOf(mpi).includes(file));
  return foreign && `The PARPACK that was found belongs to another MPI, ${foreign}`;
}

function buildMpiAddon() {
  const compiler = findMpiCompiler();
  try {
    fs.mkdirSync(destination, { recursive: true });
    fs.accessSync(destination, fs.constants.W_OK);
  } catch {
    throw new SetupError(`${destination} cannot be written. Install fockspace in a folder of your own.`);
  }
  const folder = path.join(build, 'cmake-mpi');
  const lack = compileWithParpack(folder, compiler);
  // Renaming leaves a process that has loaded the old files unharmed.
  const install = (name) => fs.renameSync(path.join(folder, name), path.join(destination, name));
  install(MPI);
  if (lack) fs.rmSync(path.join(destination, PARPACK), { force: true });
  else install(PARPACK);
  say(`built fockspace/mpi with ${compiler}${lack ? '' : ' and PARPACK'}`);
  if (lack) {
    say(
      `${lack}, so eigenstates and the ARPACK solvers will refuse \`comm\`. For those, name an ARPACK-NG built with this MPI in CMAKE_PREFIX_PATH, and run this again.`,
    );
  }
}

module.exports = { buildMpiAddon };
