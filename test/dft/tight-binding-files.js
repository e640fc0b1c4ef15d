// Writes small tight-binding models as Wannier90 does.
const fs = require('node:fs');
const path = require('node:path');

/** A chain with the real matrices `onSite` and `hopping`. Each of `shells` is [sort, l, dim]. Returns the seed. */
function writeChain(folder, { onSite, hopping, density, shells = [[1, 0, 1]], points = 24, name = 'chain' }) {
  const size = onSite.length;
  const transposed = hopping.map((_, i) => hopping.map((row) => row[i]));
  const rows = [transposed, onSite, hopping].flatMap((matrix, r) =>
    matrix.flatMap((_, j) => matrix.map((row, i) => `${r - 1} 0 0 ${i + 1} ${j + 1} ${row[j]} 0`)),
  );
  const seed = path.join(folder, name);
  fs.writeFileSync(`${seed}_hr.dat`, ['a chain', size, 3, '1 1 1', ...rows, ''].join('\n'));
  const lines = shells.map(([sort, l, dim], atom) => `${atom + 1} ${sort} ${l} ${dim} 0 0`);
  fs.writeFileSync(`${seed}.inp`, [`0 ${points} 1 1`, density, shells.length, ...lines, ''].join('\n'));
  return seed;
}

module.exports = { writeChain };
