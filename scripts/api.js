// npm run api [-- --check]: writes the API report and the reference from the source, or fails if they are out of date.
const fs = require('node:fs');
const path = require('node:path');
const { SetupError, main } = require('./setup/commands');
const { installDependencies } = require('./setup/dependencies');
const { root } = require('./setup/paths');
const { compileTypeScript } = require('./setup/typescript');

main(() => {
  installDependencies();
  // An incremental build can list the members of an inferred union in another order.
  compileTypeScript('--force');
  const files = new Map([...require('./api/report').apiReport(), ...require('./api/reference').reference()]);
  const read = (name) =>
    fs.existsSync(path.join(root, name)) && fs.readFileSync(path.join(root, name), 'utf8');
  const stale = [...files.keys()].filter((name) => read(name) !== files.get(name));
  if (process.argv.includes('--check') && stale.length > 0) {
    throw new SetupError(
      `out of date: ${stale.join(', ')}. Run \`npm run api\`, and make sure that the change breaks no program.`,
    );
  }
  for (const name of stale) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), files.get(name));
  }
});
