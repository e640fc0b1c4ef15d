const { eigenstates, eigh, LOperator, makeMatrix } = require('fockspace');
const { disorderedRing, requireSameEnergies } = require('../disordered-ring');
const { measure, THREADS, timed } = require('../measure');
const { disorderedRingInPython } = require('../references');
const { atLeast } = require('../report');

const SITES = 14;

const CALLS = {
  eigenstates: async (H, basis, options) =>
    (await eigenstates(H, { basis, count: basis.dim, ...options })).energies,
  eigh: async (H, basis, options) => (await eigh(makeMatrix(new LOperator(H, basis)), options)).eigenvalues,
};

const probes = {
  async spectrum(call, vectors) {
    const { result, seconds } = await timed(() => {
      const { H, basis } = disorderedRing(SITES);
      return CALLS[call](H, basis, { vectors, threads: THREADS });
    });
    return { seconds, energies: [...result] };
  },
};

function run() {
  const rows = [true, false].flatMap((vectors) => {
    const reference = disorderedRingInPython(vectors ? 'eigh' : 'eigvalsh', SITES);
    return Object.keys(CALLS).map((call) => {
      const workload = `${call}, ${vectors ? 'all vectors' : 'values alone'}`;
      const { seconds, energies, peakBytes } = measure(__filename, 'spectrum', call, vectors);
      if (reference) requireSameEnergies(workload, energies, reference.energies);
      return { workload, seconds, 'MB above idle': peakBytes / 1e6, 'NumPy s': reference?.seconds };
    });
  });
  const targets = rows
    .filter((row) => row['NumPy s'] !== undefined)
    .map((row) => atLeast(`${row.workload}, times as fast as NumPy`, row['NumPy s'] / row.seconds, 1));
  return { rows, targets };
}

module.exports = { title: 'The whole spectrum of 3432 states', probes, run };
