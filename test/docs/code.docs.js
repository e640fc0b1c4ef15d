// npm run test:docs: all code in the README, the manual and the reference runs, and gives the values that it shows.
const { brokenClaims, claimsOf } = require('./shown-values');
const { commentExamples, manualBlocks, publicModules, runInProject, scopeOf } = require('./snippets');

jest.setTimeout(300_000);

const withClaims = (snippet) => ({ ...snippet, ...claimsOf(snippet) });
const [blocks, examples] = [manualBlocks().map(withClaims), commentExamples().map(withClaims)];
const claimsIn = (snippets) => snippets.flatMap(({ claims }) => claims);

test('each comment at the end of a line is prose or a value', () => {
  expect([...blocks, ...examples].flatMap(({ faults }) => faults)).toEqual([]);
});

test.concurrent.each(blocks)('$place', async ({ code, claims }) => {
  const { status, stderr, recorded } = await runInProject(code);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(brokenClaims(claims, recorded)).toEqual([]);
});

async function runExamples(scopeOf, modules, examples) {
  const fs = require('node:fs');
  const [AsyncFunction, home] = [runExamples.constructor, process.cwd()];
  const exportsByModule = Object.fromEntries(modules.map((name) => [name, require(name)]));
  const failures = [];
  for (const { place, code } of examples) {
    process.chdir(fs.mkdtempSync(`${home}/example-`));
    const scope = { ...scopeOf(place, exportsByModule), require, console: { log() {} } };
    try {
      await new AsyncFunction(...Object.keys(scope), `{\n${code}\n}`)(...Object.values(scope));
    } catch (error) {
      failures.push(`${place}: ${error}`);
    }
  }
  console.log(JSON.stringify(failures));
}

test(`the ${examples.length} examples in the doc comments, with ${claimsIn(examples).length} values`, async () => {
  expect(claimsIn(examples).length).toBeGreaterThan(200);
  const programs = examples.map(({ place, code }) => ({ place, code }));
  const { status, stdout, stderr, recorded } = await runInProject(
    `(${runExamples})(${scopeOf}, ...${JSON.stringify([publicModules(), programs])});`,
  );
  const failures = [...JSON.parse(stdout || '[]'), ...brokenClaims(claimsIn(examples), recorded)];
  expect({ status, stderr, failures }).toEqual({ status: 0, stderr: '', failures: [] });
});

test(`the manual shows ${claimsIn(blocks).length} values`, () => {
  expect(claimsIn(blocks).length).toBeGreaterThan(30);
});
