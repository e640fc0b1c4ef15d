// The calls as users write them: without a sector, with a start, and many small ones in a row.
const {
  eigenstates,
  groundState,
  groundStateSync,
  heisenberg,
  Lattice,
  sector,
  totalSz,
} = require('fockspace');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { measureRelease } = require('../release');
const { atLeast, atMost } = require('../report');
const { checkEnergy } = require('../solve');
const { workloads } = require('../workloads');

const RINGS = 500;

function j1j2Ring(sites, J2) {
  const lattice = Lattice.chain(sites);
  const H = heisenberg(lattice.couplings([-1, -J2]));
  return { H, basis: sector(H, { fix: [{ operator: totalSz(sites, 'spins'), value: 0 }] }) };
}

const probes = {
  async chain24(isSectorGiven) {
    const { result, seconds } = await timed(() => {
      const { H, basis } = workloads.chain24.build();
      return groundState(H, { basis: isSectorGiven ? basis : undefined, threads: THREADS });
    });
    checkEnergy('chain24', result.energy);
    return { seconds };
  },

  async rings() {
    const { result, seconds } = await timed(() =>
      Array.from({ length: RINGS }, (_, k) => {
        const { H, basis } = j1j2Ring(12, k / RINGS);
        return groundStateSync(H, { basis, threads: THREADS }).energy;
      }),
    );
    // At J2 = 1/2 the ground states are products of singlets.
    requireClose('The Majumdar-Ghosh ring', result[RINGS / 2], -4.5, 1e-9);
    return { seconds };
  },

  async sweep(usesStart) {
    const { result, seconds } = await timed(async () => {
      let last;
      for (let k = 0; k <= 5; k++) {
        const { H, basis } = j1j2Ring(20, 0.45 + k / 100);
        const start = usesStart ? { start: last?.states.map(({ vector }) => vector) } : {};
        last = await eigenstates(H, { basis, count: 4, threads: THREADS, ...start });
      }
      return last;
    });
    requireClose('The Majumdar-Ghosh ring', result.energies[1], -7.5, 1e-9);
    return { seconds };
  },
};

/** A work that the release lacks has no time of its own. */
function rowFor(work, isReleased, probe, ...args) {
  const { seconds } = medianRun(__filename, probe, ...args);
  const release = isReleased ? measureRelease(__filename, probe, ...args)?.seconds : undefined;
  return { work, seconds, 'release s': release, '× release': release && release / seconds };
}

function run() {
  const given = rowFor('chain24, with its sector', true, 'chain24', true);
  const plain = rowFor('chain24, groundState(H)', true, 'chain24', false);
  const rings = rowFor(`${RINGS} J1-J2 rings of 12`, true, 'rings');
  const cold = rowFor('4 states of 6 J1-J2 rings of 20', true, 'sweep', false);
  const warm = rowFor('the same with start', false, 'sweep', true);
  const targets = [
    atMost('groundState(H) on chain24, over the call with its sector', plain.seconds / given.seconds, 1.3),
  ];
  if (rings['× release'])
    targets.push(atLeast(`${rings.work}, times as fast as the release`, rings['× release'], 3));
  return { rows: [given, plain, rings, cold, warm], targets };
}

module.exports = { title: 'Plain calls, from the parameters', probes, run };
