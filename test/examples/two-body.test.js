const { water } = require('../fixtures/pyscf/results.json');
const { expectClose } = require('../support/matchers');
const { node } = require('../support/programs');

const decimalsOf = (text) => text.match(/-?\d+\.\d+/g).map(Number);

test("water has PySCF's energy and natural occupations", () => {
  const [energy, ...occupations] = decimalsOf(node('examples/molecule.js'));
  expectClose([energy], [water.energies[0]], 1e-8);
  expectClose(occupations, water.occupations, 1e-5);
});

// The momenta are those of the patterns 100100…, 010010… and 001001…. Studies on the sphere find a gap of 0.4 V₁.
test("Laughlin's state is threefold degenerate on the torus", () => {
  const output = node('examples/laughlin.js');
  expect(output).toMatch(/^zero modes at K = 3,9,15\n/);
  expectClose(decimalsOf(output), [0.42], 0.05);
});
