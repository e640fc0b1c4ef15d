const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../support/programs');

const read = (file) => fs.readFileSync(path.join(root, file), 'utf8');
const codesIn = (text) => [...new Set(text.match(/(?<=['`])[A-Z_]{5,}(?=['`])/g))].sort();
const [errors, warnings] = read('docs/errors.md').split('\n## Warnings\n');

test.each([
  ['ErrorCode', 'lib/runtime/errors.ts', errors],
  ['WarningCode', 'lib/runtime/warnings.ts', warnings],
])('the tables of docs/errors.md list each %s, and no other', (type, file, section) => {
  const [union] = new RegExp(`export type ${type} =[^;]*;`).exec(read(file));
  const firstColumn = section.match(/^\| `[^|]*/gm).join();
  expect(codesIn(firstColumn)).toEqual(codesIn(union));
});
