// Full CI from the file to the state, beside PySCF's direct_spin0.
const fockspace = require('fockspace');
const { measure, medianOfThree, requireClose, THREADS, timed } = require('./measure');
const { integralsOf, pyscf } = require('./pyscf');
const { atLeast } = require('./report');

const probes = {
  async molecule(file) {
    const run = { threads: THREADS };
    const { result: state, seconds } = await timed(async () => {
      const { hamiltonian, basis } = await fockspace.readFcidump(file);
      return fockspace.groundState(hamiltonian, { basis, ...run });
    });
    const density = await timed(async () => [
      await fockspace.oneBodyDensityMatrix(state, run),
      await fockspace.twoBodyDensityMatrix(state, run),
    ]);
    // In a singlet, each spin has half of an orbital's occupation.
    const largestOccupation = 2 * fockspace.eighSync(density.result[0]).eigenvalues.at(-1);
    const { energy, iterations, basis } = state;
    return {
      dim: basis.dim,
      energy,
      iterations,
      seconds,
      densitySeconds: density.seconds,
      largestOccupation,
    };
  },
};

/** A row and its target. `repeat` takes a run, and gives the one that counts. */
function compareMolecule(name, repeat = medianOfThree) {
  const file = integralsOf(name);
  const ours = repeat(() => measure(__filename, 'molecule', file));
  const theirs = repeat(() => pyscf('solve', file));
  requireClose(`The energy of ${name}`, ours.energy, theirs.energy, 1e-9);
  requireClose(`The largest occupation of ${name}`, ours.largestOccupation, theirs.largestOccupation, 1e-5);
  const row = {
    workload: name,
    dimension: ours.dim,
    steps: ours.iterations,
    energy: ours.energy.toFixed(10),
    seconds: ours.seconds,
    'peer s': theirs.seconds,
    'densities s': ours.densitySeconds,
    'peer densities s': theirs.densitySeconds,
    GB: (ours.peakBytes + ours.idleBytes) / 1e9,
  };
  return {
    row,
    target: atLeast(`${name}, times as fast as ${theirs.peer}`, theirs.seconds / ours.seconds, 2),
  };
}

module.exports = { compareMolecule, probes };
