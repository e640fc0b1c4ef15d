const fs = require('node:fs');
const path = require('node:path');
const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** The folders of lib/, lowest first. Each may import only from those before it. */
const layers = [
  ...['runtime', 'linalg', 'io', 'expression', 'loperator', 'models', 'arpack', 'solvers', 'subsystem'],
  ...['greens', 'symbolic', 'impurity', 'archive', 'dft', 'mpi', 'plot', 'cli'],
];

for (const entry of fs.readdirSync(path.join(__dirname, 'lib'), { withFileTypes: true })) {
  if (entry.isDirectory() && !layers.includes(entry.name)) {
    throw new Error(`Give lib/${entry.name} its place among the layers in eslint.config.js`);
  }
}

function importsOnlyLowerLayers(layer, position) {
  const higher = layers.slice(position + 1);
  const message = `lib/${layer} may import only from the layers below it.`;
  const forbidden = [
    '^fockspace(/|$)',
    '^(\\.\\./)*\\.\\.(/|/index(\\.js)?)?$',
    ...higher.map((name) => `^(\\.\\./)+${name}(/|$)`),
  ];
  return {
    files: [`lib/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: forbidden.map((regex) => ({ regex, message })) }],
    },
  };
}

const unusedNames = { argsIgnorePattern: '^_', ignoreRestSiblings: true };

module.exports = defineConfig(
  { ignores: ['build', 'dist', 'prebuilds', 'coverage', 'test/fixtures'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-unused-vars': ['error', unusedNames],
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['lib/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/no-unused-vars': ['error', unusedNames],
    },
  },
  layers.map(importsOnlyLowerLayers),
  // The driver of the DMFT loops writes archives, which in turn hold the baths of lib/impurity.
  importsOnlyLowerLayers('impurity/dmft/driver', layers.indexOf('archive')),
);
