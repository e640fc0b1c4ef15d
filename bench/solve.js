// The measurement that several sections share: from a model's parameters to its checked energy.
const { groundState } = require('fockspace');
const { measure, medianRun, requireClose, THREADS, timed } = require('./measure');
const { medianOfRelease } = require('./release');
const { workloads } = require('./workloads');

function checkEnergy(name, energy) {
  const { energy: expected, digits = 10 } = workloads[name];
  requireClose(name, energy, expected, 1e-10 * Math.abs(expected) + 10 ** -digits);
}

const probes = {
  async solve(name, threads, vector = false, memoryLimit = undefined) {
    const stepTimes = [];
    const { result, seconds } = await timed(() => {
      const { H, basis } = workloads[name].build();
      return groundState(H, {
        basis,
        vector,
        threads,
        memoryLimit,
        onProgress: ({ stage }) => stage === 'lanczos' && stepTimes.push(performance.now()),
      });
    });
    checkEnergy(name, result.energy);
    const { iterations, basis, energy } = result;
    const intervals = stepTimes
      .slice(1)
      .map((time, k) => time - stepTimes[k])
      .sort((a, b) => a - b);
    const stepSeconds = intervals[intervals.length >> 1] / 1000;
    return { seconds, energy, iterations, dim: basis.dim, stepNanoseconds: (1e9 * stepSeconds) / basis.dim };
  },
};

const medianSolve = (name, threads = THREADS, vector = false) =>
  medianRun(__filename, 'solve', name, threads, vector);
const medianSolveOfRelease = (name, vector) => medianOfRelease(__filename, 'solve', name, THREADS, vector);
const singleSolve = (name) => measure(__filename, 'solve', name, THREADS);

/** With no more memory than four vectors and 64 MB for the tables. */
const solveInFourVectors = (name, dim) => measure(__filename, 'solve', name, THREADS, true, 32 * dim + 64e6);

module.exports = { checkEnergy, medianSolve, medianSolveOfRelease, probes, singleSolve, solveInFourVectors };
