// Full CI of water in the STO-3G basis, from integrals that PySCF wrote. Its own result is -75.01264712 hartree.
const path = require('node:path');
const { eigh, groundState, oneBodyDensityMatrix, readFcidump } = require('fockspace');

async function main() {
  const { hamiltonian, basis } = await readFcidump(path.join(__dirname, 'water.fcidump'));
  const state = await groundState(hamiltonian, { basis });
  console.log(`E = ${state.energy.toFixed(8)} hartree, from ${basis.dim} determinants`);

  // In a singlet each natural orbital comes twice, once for each spin.
  const { eigenvalues } = await eigh(await oneBodyDensityMatrix(state));
  const occupations = [...eigenvalues].filter((_, k) => k % 2 === 0).map((value) => (2 * value).toFixed(5));
  console.log(`natural occupations: ${occupations.join(' ')}`);
}

main();
