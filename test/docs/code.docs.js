// npm run test:docs: all code in the README, the manual and the reference runs.
const { commentExamples, manualBlocks, publicModules, runInProject, scopeOf } = require('./snippets');

jest.setTimeout(300_000);

test.concurrent.each(manualBlocks())('$place', async ({ code }) => {
  const { status, stderr } = await runInProject(code);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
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

test('the examples in the doc comments', async () => {
  const examples = commentExamples();
  expect(examples.length).toBeGreaterThan(100);
  const { stdout, stderr } = await runInProject(
    `(${runExamples})(${scopeOf}, ...${JSON.stringify([publicModules(), examples])});`,
  );
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual([]);
});
