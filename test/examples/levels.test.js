const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { node } = require('../support/programs');

// The known ground state has 2⟨S_i·S_j⟩ = −0.4068 on the 36 bonds. The irreps follow from the 120° order.
test('the tower of the triangular cluster', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-tower-'));
  try {
    const file = path.join(folder, 'tower.svg');
    const rows = node('examples/plot-tower-of-states.js', file).trim().split('\n');
    expect(Math.abs(parseFloat(rows[0]) / 18 + 0.4068)).toBeLessThan(1e-4);
    expect(rows.slice(0, 3).map((row) => row.slice(row.indexOf(' ') + 1))).toEqual([
      '1 S=0 Γ.A1',
      '6 S=1 K.A1',
      '3 S=1 Γ.B1',
    ]);
    const texts = Array.from(
      fs.readFileSync(file, 'utf8').matchAll(/>([^<>]+)<\/text>/g),
      ([, text]) => text,
    );
    expect(texts).toEqual(expect.arrayContaining(['Γ.A1', 'Γ.B1', 'K.A1', '6']));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});

test('the multiplets of Fe4 have the energies of Kambe coupling', () => {
  const square = (spin) => spin * (spin + 1);
  const energyOf = (S, outer) =>
    (21 / 2) * (square(S) - square(outer) - square(2.5)) - (square(outer) - 3 * square(2.5)) / 2;
  const row = (S, outer, irrep, copies) =>
    `${energyOf(S, outer).toFixed(2)} cm⁻¹, ${copies * (2 * S + 1)} states, S=${S} ${irrep}`;
  expect(node('examples/magnetic-molecule.js').trim().split('\n')).toEqual([
    row(5, 7.5, 'A1', 1),
    row(4, 6.5, 'E', 2),
    `${energyOf(3, 5.5).toFixed(2)} cm⁻¹, 21 states, S=3 A1 + S=3 E`,
    row(6, 7.5, 'A1', 1),
  ]);
});
