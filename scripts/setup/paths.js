const path = require('node:path');

const root = path.resolve(__dirname, '../..');

module.exports = {
  root,
  build: path.join(root, 'build'),
  /** Where a local build is loaded from. */
  release: path.join(root, 'build/Release'),
  /** The distribution's packages, unpacked. cmake/BundledLibraries.cmake names this folder too. */
  libraries: path.join(root, 'build/libraries'),
  /** Those of another Debian architecture. */
  librariesFor: (architecture) => path.join(root, `build/libraries-${architecture}`),
  /** nauty's headers and source. cmake/Nauty.cmake names this folder too. */
  nautyFor: (architecture) => path.join(root, architecture ? `build/nauty-${architecture}` : 'build/nauty'),
  /** The files of the conformance tests, which are no part of this project. */
  corpus: path.resolve(root, process.env.FOCKSPACE_CORPUS || '../shared/corpus/dft'),
  prebuilds: path.join(root, 'prebuilds'),
  prebuild: path.join(root, 'prebuilds', `${process.platform}-${process.arch}`),
};
