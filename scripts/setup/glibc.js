// The oldest glibc that the released binaries load on. docs/building.md states it.
const fs = require('node:fs');
const path = require('node:path');
const { SetupError, run } = require('./commands');

const GLIBC_FLOOR = '2.34';

const compare = (a, b) => a.localeCompare(b, 'en', { numeric: true });

/** The newest version of glibc that the binaries in a folder ask for. */
function glibcNeededBy(folder) {
  const binaries = fs.readdirSync(folder).filter((name) => /\.(node|so\.\d+)$/.test(name));
  const versions = run('readelf', ['--version-info', ...binaries], { cwd: folder }).matchAll(
    /Name: GLIBC_([\d.]+)/g,
  );
  return [...versions]
    .map((match) => match[1])
    .sort(compare)
    .at(-1);
}

function requireGlibcFloor(folder) {
  const needed = glibcNeededBy(folder);
  if (compare(needed, GLIBC_FLOOR) <= 0) return;
  throw new SetupError(
    `${path.basename(folder)} needs glibc ${needed}, but a release must load on ${GLIBC_FLOOR}. Make it on Debian 12.`,
  );
}

module.exports = { GLIBC_FLOOR, glibcNeededBy, requireGlibcFloor };
