// docs/reference: a page for each subpath, from the doc comments, by TypeDoc.
const fs = require('node:fs');
const path = require('node:path');
const { run } = require('../setup/commands');
const { build, root } = require('../setup/paths');
const { subpaths } = require('./subpaths');

const folder = path.join(build, 'reference');

const SETTINGS = {
  entryPoints: subpaths.map((name) => path.join(root, `lib/${name}/index.ts`)),
  tsconfig: path.join(root, 'tsconfig.json'),
  plugin: ['typedoc-plugin-markdown'],
  out: folder,
  name: 'Reference',
  readme: 'none',
  router: 'module',
  excludeInternal: true,
  excludePrivate: true,
  excludeProtected: true,
  excludeExternals: true,
  disableSources: true,
  skipErrorChecking: true,
  validation: { notExported: false },
  logLevel: 'Warn',
  hideBreadcrumbs: true,
  hidePageHeader: true,
  useCodeBlocks: true,
  expandParameters: true,
  expandObjects: true,
  sanitizeComments: true,
  parametersFormat: 'table',
  interfacePropertiesFormat: 'table',
  classPropertiesFormat: 'table',
  enumMembersFormat: 'table',
  typeDeclarationFormat: 'table',
  tableColumnSettings: { hideInherited: true, hideOverrides: true, hideModifiers: true },
};

function reference() {
  const settings = path.join(build, 'typedoc.json');
  fs.writeFileSync(settings, JSON.stringify(SETTINGS));
  run(path.join(root, 'node_modules/.bin/typedoc'), ['--options', settings]);
  return fs
    .readdirSync(folder)
    .map((name) => [`docs/reference/${name}`, fs.readFileSync(path.join(folder, name), 'utf8')]);
}

module.exports = { reference };
