const { MatsubaraMesh } = require('fockspace/greens');
const { ImpuritySolver, NormalBath } = require('fockspace/impurity');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { atLeast, atMost } = require('../report');

const BETA = 200;
const threeTimes = (row) => [row, row, row];

// The results and times are those of EDIpack 6.1.0 on 2 MPI ranks, with spin mirroring, one state a sector and
// the tolerance 1e-12. `g` and `sigma` are imaginary parts at the first Matsubara frequency.
const CASES = {
  '1 orbital, 11 bath levels': {
    interaction: { U: 2 },
    energies: [-1, -0.65, -0.38, -0.19, -0.07, 0, 0.07, 0.19, 0.38, 0.65, 1],
    hoppings: [0.13, 0.19, 0.19, 0.15, 0.1, 0.08, 0.1, 0.15, 0.19, 0.19, 0.13],
    expected: {
      energy: -5.3527871159803,
      doubleOccupancy: 0.10080565873494,
      g: -1.8187810295897,
      sigma: -0.035131991439016,
    },
    edipackSeconds: 94,
  },
  '3 orbitals, Kanamori, 9 bath levels': {
    interaction: { U: 4, J: 0.65 },
    energies: threeTimes([-1, 0, 1]),
    hoppings: threeTimes([0.55, 0.35, 0.55]),
    expected: {
      energy: -11.007506728972,
      doubleOccupancy: 0.071237231409709,
      g: -0.12606671372557,
      sigma: -0.10850683729436,
    },
    edipackSeconds: 128,
  },
};

const probes = {
  async solve(name) {
    const { interaction, energies, hoppings, expected } = CASES[name];
    const { result, seconds } = await timed(async () => {
      const solver = ImpuritySolver.fromParameters({
        interaction,
        bath: new NormalBath({ energies, hoppings }),
      });
      const solution = await solver.solve({ beta: BETA, zeroTemperature: true, threads: THREADS });
      const mesh = new MatsubaraMesh(BETA, 4096);
      const [g, sigma] = [solution.g, solution.sigma].map((f) => f.on(mesh).get(0).get(0, 0).im);
      return { energy: solution.groundStateEnergy, doubleOccupancy: solution.doubleOccupancy[0], g, sigma };
    });
    for (const [key, value] of Object.entries(expected))
      requireClose(`${key} of ${name}`, result[key], value, 1e-8);
    return { seconds };
  },
};

function run() {
  const rows = Object.entries(CASES).map(([name, { edipackSeconds }]) => {
    const { seconds, peakBytes, idleBytes } = medianRun(__filename, 'solve', name);
    return {
      case: name,
      seconds,
      EDIpack: edipackSeconds,
      'speed-up': edipackSeconds / seconds,
      GB: (peakBytes + idleBytes) / 1e9,
    };
  });
  const targets = rows.flatMap((row) => [
    atLeast(`${row.case}, speed-up over EDIpack`, row['speed-up'], 100),
    atMost(`${row.case}, GB`, row.GB, 1),
  ]);
  return { rows, targets };
}

module.exports = { title: 'Impurity solves in all sectors, with G and Σ', probes, run };
