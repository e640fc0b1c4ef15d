const { run } = require('./commands');

/** Compiles lib/ into dist/. With --build, tsc returns at once when nothing has changed. */
function compileTypeScript() {
  run(process.execPath, [require.resolve('typescript/bin/tsc'), '--build']);
}

module.exports = { compileTypeScript };
