// What our times are compared with: SciPy, and a plain vector update as the memory limit.
const { execFileSync, spawnSync } = require('node:child_process');
const { mkdirSync } = require('node:fs');
const path = require('node:path');
const { THREADS } = require('./measure');

const SCIPY_WORKLOADS = ['chain24', 'j1j2-4x6', 'hubbard12'];

let python;
function findPython() {
  python ??=
    ['/usr/bin/python3', 'python3'].find(
      (command) => spawnSync(command, ['-c', 'import scipy']).status === 0,
    ) ?? '';
  return python;
}

function runPython(script, ...args) {
  const env = { ...process.env, OMP_NUM_THREADS: THREADS, OPENBLAS_NUM_THREADS: THREADS };
  return JSON.parse(execFileSync(python, ['-B', path.join(__dirname, script), ...args], { env }));
}

/** { peer, seconds, peakBytes, energy, energies }, or undefined where SciPy cannot run it. */
function scipy(workload, count = 1) {
  if (!SCIPY_WORKLOADS.includes(workload) || !findPython()) return undefined;
  return runPython('scipy_reference.py', workload, count);
}

/** { seconds, peakBytes, energies } of a task of disordered_ring.py, or undefined without SciPy. */
function disorderedRingInPython(task, ...args) {
  if (findPython()) return runPython('disordered_ring.py', task, ...args);
  console.error(`Without SciPy and NumPy, the comparison with their ${task} is skipped.`);
  return undefined;
}

let updateProgram;
function vectorUpdateSeconds(length) {
  if (!updateProgram) {
    updateProgram = path.join(__dirname, '../build/vector_update');
    mkdirSync(path.dirname(updateProgram), { recursive: true });
    const flags = ['-O3', '-march=native', '-fopenmp', '-Wall', '-Wextra', '-Werror'];
    execFileSync(process.env.CXX ?? 'c++', [
      ...flags,
      path.join(__dirname, 'vector_update.cpp'),
      '-o',
      updateProgram,
    ]);
  }
  return Number(execFileSync(updateProgram, [length, THREADS]));
}

module.exports = { disorderedRingInPython, findPython, scipy, vectorUpdateSeconds };
