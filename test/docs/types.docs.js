// The manual's examples compile as strict TypeScript, against the declarations in dist/.
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../support/programs');
const { inProject, manualBlocks, runNode } = require('./snippets');

const compilerOptions = {
  strict: true,
  noEmit: true,
  target: 'ES2022',
  module: 'Node16',
  types: ['node'],
  typeRoots: [path.join(root, 'node_modules/@types')],
};

/** The examples are JavaScript. These faults are where TypeScript rightly asks for an annotation or a check. */
const EXPECTED_FAULTS = [
  /error TS70(05|06|31|34):/, // a parameter or an empty list of the example's own has no type
  /^docs-archives.*does not exist on type 'ArchiveValue'/, // only the file knows what it holds
  /^docs-(converters|dft-dmft|plots).*undefined/, // a part of the result that an option asks for
];

/** To TypeScript, `require` gives `any`. */
const withImports = (code) =>
  code.replace(/^const (\w+|\{[^}]*\}) = require\(('[^']+')\);/gm, (_, names, module) =>
    names.startsWith('{')
      ? `import ${names.replaceAll(':', ' as')} from ${module};`
      : `import * as ${names} from ${module};`,
  );

/** The faults that tsc finds in these texts, which are given by file name. */
const compile = (files) =>
  inProject(async (folder) => {
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
    fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    const { stdout, stderr } = await runNode([require.resolve('typescript/bin/tsc')], folder);
    return (stdout + stderr).split(/\n(?! )/).filter(Boolean);
  });

test.concurrent('the examples of the README and the manual', async () => {
  const programs = manualBlocks().map(({ place, code }) => [
    `${place.replace(/\W/g, '-')}.mts`,
    withImports(code),
  ]);
  expect(programs.filter(([, code]) => code.includes("require('fockspace"))).toEqual([]);
  const faults = await compile(Object.fromEntries(programs));
  expect(faults.filter((text) => !EXPECTED_FAULTS.some((fault) => fault.test(text)))).toEqual([]);
});

test.concurrent('a result has its vector unless none was asked for, and released calls compile', async () => {
  const calls = fs.readFileSync(path.join(__dirname, 'typed-calls.mts'), 'utf8');
  expect(await compile({ 'typed-calls.mts': calls })).toEqual([]);
});
