// The measurements behind method: 'auto'.
const { eigenstatesSync, estimateSolve, heisenberg, Lattice, sector, totalSz } = require('fockspace');
const { shortest, THREADS } = require('../measure');
const { atMost } = require('../report');

function timeMethods(sites, count) {
  const H = heisenberg(Lattice.chain(sites).couplings(-1));
  const basis = sector(H, { fix: [{ operator: totalSz(sites, 'spins'), value: (sites % 2) / 2 }] });
  if (count > basis.dim / 2) return [];
  const row = { dimension: basis.dim, count };
  for (const method of basis.dim < 4000 ? ['dense', 'lanczos', 'arpack'] : ['lanczos', 'arpack']) {
    row[method] =
      1000 *
      shortest(basis.dim < 1000 ? 5 : 1, () =>
        eigenstatesSync(H, { basis, count, method, threads: THREADS }),
      );
  }
  const auto = estimateSolve(H, { basis, count }).method;
  const best = Math.min(row.dense ?? Infinity, row.lanczos, row.arpack);
  return [{ ...row, auto, 'auto / best': row[auto] / best }];
}

function run() {
  const rows = [7, 8, 9, 10, 11, 12, 13, 17].flatMap((sites) =>
    [1, 4, 16, 64].flatMap((count) => timeMethods(sites, count)),
  );
  // Below a millisecond, the clock decides more than the method.
  const worst = Math.max(...rows.filter((row) => row[row.auto] > 1).map((row) => row['auto / best']));
  return { rows, targets: [atMost("'auto' over the best method, at worst", worst, 2)] };
}

module.exports = { title: 'The methods of eigenstates on Heisenberg rings, in ms', run };
