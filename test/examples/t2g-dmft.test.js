const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { node } = require('../support/programs');

test('the t2g model is a metal with one electron in three equal orbitals', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-t2g-'));
  try {
    const output = node('examples/t2g-dmft.js', folder, '1', '6');
    const rows = [...output.matchAll(/n = (\S+) +Z = (\S+)/g)].map((match) => match.slice(1).map(Number));
    expect(output).toMatch(/(1\.000|0\.999)\d electrons on the lattice/);
    expect(rows).toEqual(Array(6).fill(rows[0]));
    expect(rows[0][1]).toBeGreaterThan(0.3);
    expect(rows[0][1]).toBeLessThan(0.9);
    expect(fs.readdirSync(folder)).toEqual(
      expect.arrayContaining(['t2g.h5', 't2g-sigma.svg', 't2g-bands.svg']),
    );
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});
