const { run } = require('./commands');

/** Compiles lib/ into dist/. With --build, tsc returns at once when nothing has changed. */
function compileTypeScript(...flags) {
  run(process.execPath, [require.resolve('typescript/bin/tsc'), '--build', ...flags]);
}

module.exports = { compileTypeScript };
