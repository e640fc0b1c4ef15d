// npm run addon-types: declares the functions of the compiled addon in lib/runtime/addon.ts.
const fs = require('node:fs');
const path = require('node:path');
const { buildAddon } = require('./setup/addon');
const { main } = require('./setup/commands');
const { installDependencies } = require('./setup/dependencies');
const paths = require('./setup/paths');

const HEADER = `// The functions of the native core, and what they take and give. native/addon describes each.
// Written by \`npm run addon-types\`: change the C++, and run that again.

`;

main(async () => {
  installDependencies();
  await buildAddon();
  const prettier = require('prettier');
  const filepath = path.join(paths.root, 'lib/runtime/addon.ts');
  const text = HEADER + require(path.join(paths.release, 'fockspace.node')).declarations();
  fs.writeFileSync(
    filepath,
    await prettier.format(text, { ...(await prettier.resolveConfig(filepath)), filepath }),
  );
});
