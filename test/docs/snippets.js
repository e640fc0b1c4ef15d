// The code in the manual and in the doc comments, and a way to run it as a reader would.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const v8 = require('node:v8');
const { root } = require('../support/programs');

const lineOf = (text, index) => text.slice(0, index).split('\n').length;

function snippetsIn(files, pattern, clean = (code) => code) {
  return files.flatMap((file) => {
    const text = fs.readFileSync(path.join(root, file), 'utf8');
    return [...text.matchAll(pattern)].map((match) => ({
      place: `${file}:${lineOf(text, match.index)}`,
      code: clean(match[1]),
    }));
  });
}

function filesIn(folder, extension, options) {
  const names = fs.readdirSync(path.join(root, folder), options).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => path.join(folder, name));
}

/** Each is a whole program. The reference is left out, since its code is that of the doc comments. */
const manualBlocks = () => snippetsIn(['README.md', ...filesIn('docs', '.md')], /^```js\n([^]*?)^```$/gm);

/** Each is the body of an async function, with every export of the package in scope. */
const commentExamples = () =>
  snippetsIn(filesIn('lib', '.ts', { recursive: true }), /@example\n([^]*?)\n *\*(?:\/| @)/g, (code) =>
    code.replace(/^ *\* ?/gm, ''),
  );

const publicModules = () =>
  Object.keys(require('../../package.json').exports)
    .filter((subpath) => !subpath.endsWith('.json'))
    .map((subpath) => subpath.replace('.', 'fockspace'));

/** The exports that an example sees. fockspace/symbolic has a `sum` of its own, which only its own examples mean. */
function scopeOf(place, exportsByModule) {
  const { 'fockspace/symbolic': symbolic, ...others } = exportsByModule;
  return Object.assign({}, symbolic, ...Object.values(others), place.startsWith('lib/symbolic/') && symbolic);
}

/** Calls `work` with an empty folder in which fockspace is installed. */
async function inProject(work) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-docs-'));
  try {
    fs.mkdirSync(path.join(folder, 'node_modules'));
    fs.symlinkSync(root, path.join(folder, 'node_modules/fockspace'));
    return await work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const runNode = (args, cwd) =>
  new Promise((resolve) =>
    execFile(process.execPath, args, { cwd }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );

/** Runs a program in such a folder. Resolves to its output, and to what it passed to `recordShown`. */
const runInProject = (code) =>
  inProject(async (folder) => {
    const file = /^import /m.test(code) ? 'program.mjs' : 'program.js';
    fs.writeFileSync(path.join(folder, file), code);
    const output = await runNode(['--require', require.resolve('./record-values'), file], folder);
    const values = path.join(folder, 'recorded-values');
    return { ...output, recorded: fs.existsSync(values) ? v8.deserialize(fs.readFileSync(values)) : {} };
  });

module.exports = { commentExamples, inProject, manualBlocks, publicModules, runInProject, runNode, scopeOf };
