// npm run test:sanitized [-- <jest arguments>]: the tests under AddressSanitizer and UndefinedBehaviorSanitizer.
// Without arguments, the numerical ones.
const fs = require('node:fs');
const path = require('node:path');
const { buildAddon } = require('./setup/addon');
const { main, run } = require('./setup/commands');
const { installDependencies } = require('./setup/dependencies');
const paths = require('./setup/paths');
const { NUMERICAL_TESTS, addTests, runJest } = require('./setup/staged-tests');
const { compileTypeScript } = require('./setup/typescript');

main(async () => {
  // With the sanitizers GCC warns of faults that are not there, so its manual advises against -Werror.
  delete process.env.FOCKSPACE_WERROR;
  installDependencies();
  compileTypeScript();
  const stage = path.join(paths.build, 'sanitized');
  fs.rmSync(stage, { recursive: true, force: true });
  await buildAddon(path.join(stage, 'build/Release'), 'sanitized');
  for (const name of [
    'package.json',
    'README.md',
    'dist',
    'docs',
    'examples',
    'scripts',
    'native',
    'mpi-addon',
  ]) {
    fs.cpSync(path.join(paths.root, name), path.join(stage, name), { recursive: true });
  }
  addTests(stage);
  // Node is not instrumented, so the runtime must be loaded before it, and libstdc++ for the exceptions.
  const library = (name) => run(process.env.CXX ?? 'g++', [`-print-file-name=${name}`]).trim();
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : NUMERICAL_TESTS;
  runJest(
    stage,
    process.execPath,
    [...chosen, '--testTimeout=900000', '--testPathIgnorePatterns=test/package/'],
    {
      LD_PRELOAD: ['libasan.so', 'libstdc++.so'].map(library).join(' '),
      // Node leaks at exit on purpose.
      ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1',
      UBSAN_OPTIONS: 'print_stacktrace=1',
      FOCKSPACE_INSTRUMENTED: '1',
    },
  );
});
