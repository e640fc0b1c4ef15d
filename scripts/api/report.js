// Every public signature in one file, by API Extractor, so that a change to the API shows in a diff.
const fs = require('node:fs');
const path = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');
const { SetupError } = require('../setup/commands');
const { build, root } = require('../setup/paths');
const { subpaths } = require('./subpaths');

const scratch = path.join(build, 'api');

/** API Extractor takes one entry point, so each subpath becomes a namespace of it. */
function writeEntry() {
  const modules = [['root', 'index'], ...subpaths.map((name) => [name, `${name}/index`])];
  const lines = modules.map(
    ([name, file]) => `import * as ${name} from '../../dist/${file}';\nexport { ${name} };\n`,
  );
  fs.mkdirSync(scratch, { recursive: true });
  fs.writeFileSync(path.join(scratch, 'index.d.ts'), lines.join(''));
  return path.join(scratch, 'index.d.ts');
}

function apiReport() {
  const entry = writeEntry();
  const { compilerOptions } = require('../../tsconfig.json');
  const silent = { default: { logLevel: 'none' } };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: path.join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFolder: scratch,
        reportTempFolder: scratch,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const complaints = [];
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      message.handled = true;
      if (message.logLevel === 'error') complaints.push(message.formatMessageWithLocation(root));
    },
  });
  if (complaints.length > 0) throw new SetupError(complaints.join('\n'));
  const report = fs.readFileSync(path.join(scratch, 'fockspace.api.md'), 'utf8');
  // Whether a name has a comment is no part of the API.
  return [
    ['api/fockspace.api.md', report.replace(/^ *\/\/ (@public|\(undocumented\)|\(No @package).*\n/gm, '')],
  ];
}

module.exports = { apiReport };
