// npm run build: everything from a fresh clone to a package that loads. Quick when nothing has changed.
const { buildAddon } = require('./setup/addon');
const { main } = require('./setup/commands');
const { installDependencies } = require('./setup/dependencies');
const { compileTypeScript } = require('./setup/typescript');

main(async () => {
  installDependencies();
  await buildAddon();
  compileTypeScript();
});
