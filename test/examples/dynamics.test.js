const { groundStateSync, sector } = require('fockspace');
const { expectClose } = require('../support/matchers');
const { node } = require('../support/programs');
const { fixElectrons, hubbardRing, range } = require('../support/systems');

/** The decimal numbers of each line. */
const rowsOf = (name) =>
  node(`examples/${name}.js`)
    .trim()
    .split('\n')
    .map((line) => line.match(/-?\d+\.\d+/g).map(Number));

test('S(q, ω) has the gap of the Bethe ansatz and obeys its sum rules', () => {
  const [energy, gap] = [-7.14229636, 0.27018968];
  const rows = rowsOf('structure-factor');
  const fSum = range(8).map((k) => ((-2 * energy) / 48) * (1 - Math.cos((Math.PI * (k + 1)) / 8)));
  expectClose(
    rows.map((row) => row[2]),
    fSum,
    1e-8,
  );
  expectClose([rows[7][0]], [gap], 1e-8);
  // Σ_q S(q) = L/4, where q and −q are alike.
  expectClose([rows.reduce((sum, row) => sum + 2 * row[1], -rows[7][1])], [4], 1e-7);
});

test('A(k, ω) has the exact moments, and the gap between the ground states', () => {
  const rows = rowsOf('spectral-function');
  const [gap] = rows.pop();
  expectClose(
    rows.flat(),
    range(6).flatMap((m) => [1, -2 * Math.cos((Math.PI * m) / 5), 4]),
    1e-7,
  );
  const H = hubbardRing(10);
  const [fewer, half, more] = [4, 5, 6].map(
    (up) => groundStateSync(H, { basis: sector(H, { fix: fixElectrons(10, up, 5) }), vector: false }).energy,
  );
  expectClose([gap], [more + fewer - 2 * half], 1e-7);
});

test('the Néel state melts as free fermions do', () => {
  const rows = rowsOf('quench');
  const exact = (t) =>
    range(18).reduce((sum, k) => sum + Math.cos(2 * t * Math.cos((Math.PI * k) / 9)) / 36, 0);
  expect(rows).toHaveLength(9);
  expectClose(
    rows.map(([, value]) => value),
    rows.map(([t]) => exact(t)),
    1e-8,
  );
});

// The maximum is that of the thermodynamic Bethe ansatz, and the tail the high-temperature series.
test('the specific heat has the maximum and the tail of the infinite chain', () => {
  const rows = rowsOf('specific-heat');
  const series = (T) => 3 / 16 / T ** 2 + 3 / 32 / T ** 3 - 15 / 256 / T ** 4 - 15 / 256 / T ** 5;
  for (const [[, value, error], exact] of [
    [rows[2], 0.3497],
    [rows[6], series(5)],
  ]) {
    expect(Math.abs(value - exact)).toBeLessThan(3 * error);
    expect(error).toBeLessThan(0.015 * exact);
  }
});
