const { run } = require('./commands');

/** npm 11 prints a list of tarballs, and npm 12 an object that holds them by name. */
function describedTarball(json) {
  return Object.values(JSON.parse(json))[0];
}

/** Packs one package, and returns npm's description of the tarball, with its `filename` and `files`. */
function npmPack(args, options) {
  return describedTarball(run('npm', ['pack', '--json', ...args], options));
}

module.exports = { describedTarball, npmPack };
