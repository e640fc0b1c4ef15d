const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { node } = require('../support/programs');

test('the free metal turns into an insulator', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-mott-'));
  try {
    const file = path.join(folder, 'mott.svg');
    const rows = node('examples/plot-mott-transition.js', file, '3', '2')
      .match(/\d+\.\d+/g)
      .map(Number);
    expect(rows.slice(0, 3)).toEqual([0, 1, 0.25]);
    expect(rows[4]).toBeGreaterThan(0.1);
    expect(rows[7]).toBeLessThan(0.001);
    expect(fs.readFileSync(file, 'utf8')).toContain('Mott transition');
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});
