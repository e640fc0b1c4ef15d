const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '../..');

/** The first circle of imports among the files of a folder, or undefined. `pattern` captures a relative import. */
function findCircle(folder, extension, pattern) {
  const files = fs
    .readdirSync(path.join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => path.join(folder, name));
  expect(files.length).toBeGreaterThan(20);
  const importsOf = (file) =>
    [...fs.readFileSync(path.join(root, file), 'utf8').matchAll(pattern)]
      .map(([, target]) => path.join(path.dirname(file), target))
      .flatMap((target) => [target + extension, path.join(target, `index${extension}`)])
      .filter((target) => files.includes(target));
  const cleared = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const next of importsOf(file)) {
      const circle = visit(next, [...trail, file]);
      if (circle) return circle;
    }
    cleared.add(file);
    return undefined;
  };
  return files.map((file) => visit(file, [])).find(Boolean);
}

test('no files of lib/expression import each other in a circle, not even for types', () => {
  expect(findCircle('lib/expression', '.ts', /from '(\.[^']*)'/g)).toBeUndefined();
});

test('no files of the package load each other in a circle', () => {
  expect(findCircle('dist', '.js', /^\S.*require\("(\.[^"]*)"\)/gm)).toBeUndefined();
});
