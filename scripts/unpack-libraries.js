// Called by cmake/BundledLibraries.cmake: puts Eigen, ARPACK-NG, OpenBLAS and their runtimes in build/libraries.
// An argument names another Debian architecture than this machine's.
const fs = require('node:fs');
const { SetupError, main, say } = require('./setup/commands');
const { dependenciesOf, unpackPackages } = require('./setup/debian-packages');
const { family, installAdvice } = require('./setup/distribution');
const paths = require('./setup/paths');

function downloadLibraries(apt) {
  const [gfortran, gomp] = apt.download('libgfortran5', 'libgomp1');
  // Only some releases need libquadmath. gcc-N-base holds the runtimes' licence.
  const companions = dependenciesOf(gfortran).filter((name) => /^(libquadmath0|gcc-\d+-base)$/.test(name));
  const rest = apt.download('libeigen3-dev', 'libarpack2-dev', 'libopenblas-openmp-dev', ...companions);
  return [...rest, gfortran, gomp];
}

main(() => {
  const architecture = process.argv[2];
  const libraries = architecture ? paths.librariesFor(architecture) : paths.libraries;
  if (fs.existsSync(libraries)) return;
  if (family() !== 'debian') {
    throw new SetupError(`Eigen 3, ARPACK-NG, OpenBLAS or OpenMP was not found. ${installAdvice()}`);
  }
  say('unpacking Eigen, ARPACK-NG and OpenBLAS into build/');
  unpackPackages(libraries, downloadLibraries, architecture);
});
