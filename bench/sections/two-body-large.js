const { compareMolecule } = require('../molecules');
const { hasPyscf } = require('../pyscf');

function run() {
  if (!hasPyscf()) return {};
  const { row, target } = compareMolecule('h14', (once) => once());
  return { rows: [row], targets: [target] };
}

module.exports = { title: 'Full CI of 14 electrons in 14 orbitals, from the file', run };
