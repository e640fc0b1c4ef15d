// Lets the linters and the type checker run on a fresh clone, without the native build.
const { main } = require('./setup/commands');
const { installDependencies } = require('./setup/dependencies');

main(installDependencies);
