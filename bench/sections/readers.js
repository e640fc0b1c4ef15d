const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { readWannier90 } = require('fockspace/dft');
const { measure, requireClose, timed } = require('../measure');
const { atMost } = require('../report');

// [Wannier functions, farthest R along each axis, k-points along each axis]
const MODELS = [
  [3, 8, 20],
  [14, 8, 4],
  [29, 8, 4],
];

const hopping = (R, i, j) => Number((Math.exp(-Math.hypot(...R)) / (1 + Math.abs(i - j))).toFixed(6));

/** Writes the files in Wannier90's columns, and returns the first element of H(k = 0). */
function writeModel(seed, size, reach) {
  const side = 2 * reach + 1;
  const cells = Array.from({ length: side ** 3 }, (_, n) =>
    [side * side, side, 1].map((step) => (Math.floor(n / step) % side) - reach),
  );
  const column = (integer) => `${integer}`.padStart(5);
  const file = fs.openSync(`${seed}_hr.dat`, 'w');
  const degeneracies = cells.map((_, n) => (n % 15 === 14 ? '    1\n' : '    1')).join('');
  fs.writeSync(file, `model\n${size}\n${cells.length}\n${degeneracies}\n`);
  for (const R of cells) {
    const start = R.map(column).join('');
    const ends = Array.from(
      { length: size },
      (_, d) => `${hopping(R, 0, d).toFixed(6).padStart(12)}    0.000000\n`,
    );
    let lines = '';
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) lines += start + column(i + 1) + column(j + 1) + ends[Math.abs(i - j)];
    }
    fs.writeSync(file, lines);
  }
  fs.closeSync(file);
  fs.writeFileSync(`${seed}.inp`, '-1\n1.0\n1\n1 1 2 3 0 0\n');
  return cells.reduce((sum, R) => sum + hopping(R, 0, 0), 0);
}

const probes = {
  async wannier90(seed, mesh, expected) {
    const delay = monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    const { result, seconds } = await timed(() => readWannier90(seed, { kMesh: [mesh, mesh, mesh] }));
    await new Promise((resolve) => setTimeout(resolve, 5));
    requireClose('H(k = 0)', result.input.hopping.data[0], expected, 1e-9);
    return { seconds, stallSeconds: delay.max / 1e9 };
  },
};

function run() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-bench-'));
  try {
    const rows = MODELS.map(([size, reach, mesh]) => {
      const seed = path.join(folder, 'model');
      const expected = writeModel(seed, size, reach);
      const { seconds, stallSeconds, peakBytes } = measure(__filename, 'wannier90', seed, mesh, expected);
      return {
        'Wannier functions': size,
        'file, MB': fs.statSync(`${seed}_hr.dat`).size / 1e6,
        'k-points': mesh ** 3,
        seconds,
        'peak, MB': peakBytes / 1e6,
        'longest stall, s': stallSeconds,
      };
    });
    const [dense, medium, large] = rows;
    const perMegabyte = (row) => row.seconds / row['file, MB'];
    const targets = [
      atMost('seconds for 8000 k-points from 4913 R vectors', dense.seconds, 1),
      atMost(
        'time per MB of the large file over the medium one',
        perMegabyte(large) / perMegabyte(medium),
        1.3,
      ),
      atMost('peak memory over the size of the large file', large['peak, MB'] / large['file, MB'], 2),
      atMost('longest stall of the event loop in seconds', large['longest stall, s'], 0.1),
    ];
    return { rows, targets };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { title: 'Reading seed_hr.dat of 4913 R vectors, and summing H(k)', probes, run };
