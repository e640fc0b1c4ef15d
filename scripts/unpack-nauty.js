// Called by cmake/Nauty.cmake: puts nauty's headers and source in build/nauty.
// An argument names another Debian architecture than this machine's.
const fs = require('node:fs');
const { SetupError, main, say } = require('./setup/commands');
const { unpackPackages } = require('./setup/debian-packages');
const { family, installAdvice } = require('./setup/distribution');
const paths = require('./setup/paths');

/** The source lacks the headers that its configuration writes. The package's name differs between releases. */
function downloadNauty(apt) {
  const [headers] = apt.download(apt.firstKnown('libnauty-dev', 'libnauty2-dev'));
  return [headers, apt.downloadSourceOf(headers)];
}

main(() => {
  const architecture = process.argv[2];
  const folder = paths.nautyFor(architecture);
  if (fs.existsSync(folder)) return;
  if (family() !== 'debian') throw new SetupError(`nauty was not found. ${installAdvice()}`);
  say('unpacking nauty into build/');
  try {
    unpackPackages(folder, downloadNauty, architecture);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    throw new SetupError(`${error.message}\nAlso install libnauty-dev, which on Debian 12 is libnauty2-dev.`);
  }
});
