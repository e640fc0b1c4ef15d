// The whole of `fockspace dmft` on the model of examples/t2g-dmft.js, from the files to the plots.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { timed } = require('../measure');
const { atMost } = require('../report');

async function run() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-bench-'));
  const example = path.join(__dirname, '../../examples/t2g-dmft.js');
  try {
    const { result, seconds } = await timed(() =>
      execFileSync(process.execPath, [example, folder], { encoding: 'utf8' }),
    );
    const [iterations, Z] = [/in (\d+) iterations/, /Z = (\S+)/].map((pattern) =>
      Number(pattern.exec(result)[1]),
    );
    return { rows: [{ iterations, Z, seconds }], targets: [atMost('seconds to convergence', seconds, 600)] };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { title: 'DFT+DMFT of a t2g shell', run };
