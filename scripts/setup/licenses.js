// Puts the licences of what went into a binary beside it, taken from the very packages that were linked.
const fs = require('node:fs');
const path = require('node:path');
const paths = require('./paths');

/** Debian's copyright files refer to these texts without repeating them. */
const commonLicenses = ['Apache-2.0', 'GPL-3', 'LGPL-2.1', 'MPL-2.0'];

function bundledNotices(libraries) {
  const docs = path.join(libraries, 'usr/share/doc');
  const copyright = (name) => path.join(docs, name, 'copyright');
  const gccBase = fs.readdirSync(docs).find((name) => /^gcc-\d+-base$/.test(name));
  return {
    'eigen.txt': copyright('libeigen3-dev'),
    'arpack-ng.txt': copyright('libarpack2-dev'),
    'openblas.txt': copyright('libopenblas-openmp-dev'),
    'gcc-runtimes.txt': copyright(gccBase),
    'packages.txt': path.join(libraries, 'packages.txt'),
    ...Object.fromEntries(
      commonLicenses.map((name) => [`${name}.txt`, `/usr/share/common-licenses/${name}`]),
    ),
  };
}

function nautyNotices(nauty) {
  return {
    'nauty.txt': path.join(nauty, 'src/COPYRIGHT'),
    'nauty-package.txt': path.join(nauty, 'packages.txt'),
    'Apache-2.0.txt': '/usr/share/common-licenses/Apache-2.0',
  };
}

function copyLicenses(folder, architecture) {
  const libraries = architecture ? paths.librariesFor(architecture) : paths.libraries;
  const nauty = paths.nautyFor(architecture);
  const isBundled = fs.existsSync(path.join(folder, 'libgfortran.so.5'));
  const notices = {
    'node-addon-api.txt': path.join(path.dirname(require.resolve('node-addon-api')), 'LICENSE.md'),
    ...(isBundled ? bundledNotices(libraries) : {}),
    ...(fs.existsSync(nauty) ? nautyNotices(nauty) : {}),
  };
  fs.mkdirSync(path.join(folder, 'licenses'), { recursive: true });
  for (const [name, source] of Object.entries(notices)) {
    fs.copyFileSync(source, path.join(folder, 'licenses', name));
  }
}

module.exports = { copyLicenses };
