const { eigenstates } = require('fockspace');
const { disorderedRing, requireSameEnergies } = require('../disordered-ring');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { disorderedRingInPython } = require('../references');
const { atLeast } = require('../report');

const COUNT = 50;
const NEAR = 0.25;

const probes = {
  async interior(sites) {
    const { result, seconds } = await timed(() => {
      const { H, basis } = disorderedRing(sites);
      return eigenstates(H, { basis, count: COUNT, near: NEAR, threads: THREADS });
    });
    const { energies, states, iterations } = result;
    for (const { residual } of states) requireClose(`A residual of ${sites} spins`, residual, 0, 1e-10);
    return { seconds, dim: states[0].basis.dim, energies: [...energies], iterations };
  },
};

function run() {
  const rows = [14, 16].map((sites) => {
    const { seconds, dim, energies, iterations, peakBytes } = medianRun(__filename, 'interior', sites);
    if (sites === 14) {
      const total = energies.reduce((all, energy) => all + energy);
      requireClose('The sum of the energies of 14 spins', total, 12.550141527, 1e-9);
    }
    const reference = disorderedRingInPython('shift-invert', sites, COUNT, NEAR);
    if (reference) requireSameEnergies(`${sites} spins`, energies, reference.energies);
    return {
      spins: sites,
      dimension: dim,
      applications: iterations,
      seconds,
      'MB above idle': peakBytes / 1e6,
      'SciPy s': reference?.seconds,
      'SciPy MB': reference && reference.peakBytes / 1e6,
    };
  });
  const { seconds, 'SciPy s': scipySeconds } = rows[1];
  if (scipySeconds === undefined) return { rows };
  return {
    rows,
    targets: [atLeast("16 spins, times as fast as SciPy's shift-invert", scipySeconds / seconds, 10)],
  };
}

module.exports = { title: '50 interior states with their vectors', probes, run };
