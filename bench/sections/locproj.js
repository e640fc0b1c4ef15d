const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { plovasp, readVasp } = require('fockspace/dft');
const { medianRun, requireClose, timed } = require('../measure');
const { atMost } = require('../report');

const BANDS = 100;
const ORBITALS = [1, 2].flatMap((site) =>
  ['dxy', 'dyz', 'dz2', 'dxz', 'dx2-y2'].map((label) => ({ site, label })),
);
const fixed = (x) => x.toFixed(10).padStart(20);
const integer = (n) => String(n).padStart(6);

/** A run with two d shells. The bands from 51 on are empty, and each orbital is spread evenly over all. */
function writeRun(folder, nK) {
  const write = (name, text) => fs.appendFileSync(path.join(folder, name), text);
  write('POSCAR', 'V2\n3\n1 0 0\n0 1 0\n0 0 1\nV\n2\nDirect\n0 0 0\n0.5 0.5 0.5\n');
  write(
    'IBZKPT',
    `Mesh\n${nK}\nReciprocal\n${Array.from({ length: nK }, (_, k) => `${k / nK} 0 0 1\n`).join('')}`,
  );
  write('LOCPROJ', `1 ${nK} ${BANDS} ${ORBITALS.length} 0.0\n`);
  for (const { site, label } of ORBITALS) write('LOCPROJ', `   ISITE:${integer(site)}  :  ${label}\n`);
  const bands = Array.from({ length: BANDS }, (_, band) => {
    const rows = ORBITALS.map((_, m) => {
      const phase = (2 * Math.PI * m * band) / 10 + band;
      return `${integer(m + 1)}${fixed(0.09 * Math.cos(phase))}${fixed(0.09 * Math.sin(phase))}\n`;
    });
    return `${integer(band + 1)}${fixed(band - 49.5)}${fixed(Number(band < 50))}\n${rows.join('')} \n`;
  });
  for (let k = 1; k <= nK; k++)
    write('LOCPROJ', bands.map((rest) => `orbital     1${integer(k)}${rest}`).join(''));
}

/** Times `work`, and finds the longest wait of a timer meanwhile. */
async function watched(work) {
  let [last, stall] = [performance.now(), 0];
  const tick = () => ([last, stall] = [performance.now(), Math.max(stall, performance.now() - last)]);
  const timer = setInterval(tick, 1);
  const { result, seconds } = await timed(work).finally(() => clearInterval(timer));
  tick();
  return { result, seconds, stall };
}

const probes = {
  async project(cfg) {
    const { result, ...figures } = await watched(() => plovasp(cfg));
    requireClose('The impurity density', result.groups[0].impurityDensity, 10, 1e-8);
    return figures;
  },
  async convert(basename, electrons) {
    const { result, ...figures } = await watched(() => readVasp(basename));
    requireClose('The density', result.input.densityRequired, electrons, 1e-8);
    return figures;
  },
};

function measureRun(nK, windows) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-'));
  const row = (name, file, { seconds, stall, peakBytes }) => ({
    case: name,
    'file, MB': fs.statSync(path.join(folder, file)).size / 1e6,
    seconds,
    'memory, MB': peakBytes / 1e6,
    'longest stall, ms': stall,
  });
  try {
    writeRun(folder, nK);
    const cfg = path.join(folder, 'plo.cfg');
    const rows = windows.map((bands) => {
      fs.writeFileSync(cfg, `[Shell 1]\nLSHELL = 2\nIONS = 1 2\nEWINDOW = ${-bands / 2} ${bands / 2}\n`);
      return row(
        `plovasp, ${nK} k-points, ${bands} bands kept`,
        'LOCPROJ',
        medianRun(__filename, 'project', cfg),
      );
    });
    const converted = medianRun(__filename, 'convert', path.join(folder, 'vasp'), windows.at(-1));
    return [...rows, row(`readVasp, ${nK} k-points, ${windows.at(-1)} bands`, 'vasp.pg1', converted)];
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

function run() {
  const [small] = measureRun(940, [20]);
  const [all, large, converted] = measureRun(3760, [100, 20]);
  const targets = [
    atMost('time for 4 times the LOCPROJ, as a ratio', large.seconds / small.seconds, 5),
    atMost('memory for a LOCPROJ of 200 MB, MB', Math.max(large['memory, MB'], all['memory, MB']), 200),
    atMost(
      'longest stall of the event loop, ms',
      Math.max(large['longest stall, ms'], all['longest stall, ms']),
      100,
    ),
  ];
  return { rows: [small, large, all, converted], targets };
}

module.exports = { title: 'PLOVasp on a large LOCPROJ', probes, run };
