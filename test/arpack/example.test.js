const { execFileSync } = require('node:child_process');

test('examples/shift-invert.js finds the oscillator levels n + ½', () => {
  const example = require.resolve('../../examples/shift-invert.js');
  const output = execFileSync(process.execPath, [example], { encoding: 'utf8' });
  expect(output).toBe('Levels nearest to 20: 18.500, 19.500, 20.500, 21.500\n');
});
