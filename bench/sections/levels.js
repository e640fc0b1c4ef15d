const fs = require('fockspace');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { atMost } = require('../report');

const { eigenstates, energyLevels, findSymmetries, heisenberg, Lattice, thermalAverages } = fs;
const threads = THREADS;
const antiferromagnet = (lattice) => heisenberg(lattice.couplings(-1));
const ring = (sites) => antiferromagnet(Lattice.chain(sites));

/** The known ground states of rings. */
const [RING_16, RING_24] = [-7.1422963606, -10.6700145165];

function hubbard(lattice) {
  const hopping = (spin) => fs.tightBinding(lattice.hoppings(-1), { indices: lattice.indices(spin) });
  return fs.sum([hopping('up'), hopping('dn'), fs.hubbardInt(lattice.onSite(4))]);
}

/** Every state is counted, and the energies add up to the trace. */
async function allLevels(H, options, states, trace) {
  const levels = await energyLevels(H, { ...options, threads });
  const total = (valueOf) => levels.reduce((sum, level) => sum + level.degeneracy * valueOf(level), 0);
  requireClose(
    'The number of states',
    total(() => 1),
    states,
    0,
  );
  requireClose(
    'The trace',
    total(({ energy }) => energy),
    trace,
    1e-7,
  );
  return levels[0].energy;
}

const lowestOf = ({ energies }) => energies[0];

/** Each gives a number, with the value that it must have. */
const CALLS = {
  'all levels of the ring of 16': [() => allLevels(ring(16), {}, 65536, 0), RING_16],
  'all levels of the 4×4 torus': [
    () => allLevels(antiferromagnet(Lattice.square(4, 4)), {}, 65536, 0),
    -11.2284832084,
  ],
  'all levels of the Hubbard ring of 8': [() => allLevels(hubbard(Lattice.chain(8)), {}, 65536, 8 * 65536)],
  '10 levels of the ring of 24': [
    async () => (await energyLevels(ring(24), { count: 10, threads }))[0].energy,
    RING_24,
  ],
  'ground state of the ring of 24': [
    async () => lowestOf(await eigenstates(ring(24), { count: 1, threads })),
    RING_24,
  ],
  'its lowest singlet': [
    async () => lowestOf(await eigenstates(ring(24), { count: 1, totalSpin: 0, threads })),
    RING_24,
  ],
  'full spectrum of the ring of 16': [
    async () => lowestOf(await eigenstates(ring(16), { count: 65536, vectors: false, threads })),
    RING_16,
  ],
  'exact traces of the ring of 16': [
    async () => (await thermalAverages(ring(16), [0.005], { threads }))[0].energy,
    RING_16,
  ],
  'symmetries of the 6×6 torus': [
    async () => (await findSymmetries(antiferromagnet(Lattice.square(6, 6)))).permutationCount,
    288,
  ],
};

const probes = {
  async call(name) {
    const [call, expected] = CALLS[name];
    const { result, seconds } = await timed(call);
    if (expected !== undefined) requireClose(name, result, expected, 1e-8);
    return { seconds };
  },
};

function run() {
  const rows = Object.keys(CALLS).map((call) => ({
    call,
    seconds: medianRun(__filename, 'call', call).seconds,
  }));
  const secondsOf = (name) => rows.find(({ call }) => call === name).seconds;
  const targets = [
    atMost('all 65,536 levels of the ring of 16, labelled, in seconds', rows[0].seconds, 2),
    atMost(
      'the lowest singlet over the ground state',
      secondsOf('its lowest singlet') / secondsOf('ground state of the ring of 24'),
      1.5,
    ),
  ];
  return { rows, targets };
}

module.exports = { title: 'Labelled levels, and symmetries that are found', probes, run };
