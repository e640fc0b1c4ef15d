// The ground-state energy of the half-filled Hubbard ring of 12 sites.
const { groundState, op, sector, sum, totalN, totalSz } = require('fockspace');

async function main(L = 12, t = 1, U = 4) {
  const start = performance.now();
  const hop = (i, s) => op`${-t} * (cDag(${i}, ${s}) * c(${(i + 1) % L}, ${s}) + h.c.)`;
  const site = (i) => op`${hop(i, 'up')} + ${hop(i, 'dn')} + ${U} * n(${i}, 'up') * n(${i}, 'dn')`;
  const H = sum(Array.from({ length: L }, (_, i) => site(i)));
  const N = { operator: totalN(L, 'electrons'), value: L };
  const basis = sector(H, { fix: [N, { operator: totalSz(L, 'electrons'), value: 0 }] });

  const show = (line) => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${line}`);
  const onProgress = (step) => show(`step ${step.iteration}: ${step.energy}`);
  const { energy } = await groundState(H, { basis, vector: false, onProgress });
  show('');
  const ms = Math.round(performance.now() - start);
  console.log(`E = ${energy.toFixed(10)}, dimension ${basis.dim}, ${ms} ms`);
}

main();
