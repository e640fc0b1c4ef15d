// What the examples of DFT+DMFT share.
const { spawnSync } = require('node:child_process');
const path = require('node:path');

/** Wannier90's `_hr.dat`, with `hopping(R, i, j)` = ⟨i, 0| H |j, R⟩ for all cells up to `reach` along each axis. */
function hrFile(title, size, reach, hopping) {
  const cells = Array.from({ length: 2 * reach + 1 }, (_, k) => k - reach);
  const orbitals = Array.from({ length: size }, (_, i) => i);
  const vectors = cells.flatMap((x) => cells.flatMap((y) => cells.map((z) => [x, y, z])));
  const rows = vectors.flatMap((R) =>
    orbitals.flatMap((j) =>
      orbitals.map((i) => [...R, i + 1, j + 1, hopping(R, i, j).toFixed(12), 0].join(' ')),
    ),
  );
  return [title, size, vectors.length, vectors.map(() => 1).join(' '), ...rows, ''].join('\n');
}

/** The same as `npx fockspace dmft <settings>`. */
function runDmft(settings) {
  const manifest = require.resolve('fockspace/package.json');
  const command = path.join(path.dirname(manifest), require(manifest).bin.fockspace);
  process.exitCode =
    spawnSync(process.execPath, [command, 'dmft', settings], { stdio: 'inherit' }).status ?? 1;
}

module.exports = { hrFile, runDmft };
