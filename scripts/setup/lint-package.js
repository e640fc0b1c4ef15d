// What publint and arethetypeswrong have to say of a tarball. Any complaint is an error.
const path = require('node:path');
const { run } = require('./commands');
const { root } = require('./paths');

function lintPackage(tarball) {
  const tool = (name) => path.join(root, 'node_modules/.bin', name);
  return (
    run(tool('publint'), ['run', '--strict', tarball]) + run(tool('attw'), ['--no-definitely-typed', tarball])
  );
}

module.exports = { lintPackage };
