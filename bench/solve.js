// The measurement that several sections share: from a model's parameters to its checked energy.
const { groundState } = require('fockspace');
const { measure, medianRun, requireClose, THREADS, timed } = require('./measure');
const { workloads } = require('./workloads');

function checkEnergy(name, energy) {
  const { energy: expected, digits = 10 } = workloads[name];
  requireClose(name, energy, expected, 1e-10 * Math.abs(expected) + 10 ** -digits);
}

const probes = {
  async solve(name, threads) {
    const stepTimes = [];
    const { result, seconds } = await timed(() => {
      const { H, basis } = workloads[name].build();
      return groundState(H, {
        basis,
        vector: false,
        threads,
        onProgress: () => stepTimes.push(performance.now()),
      });
    });
    checkEnergy(name, result.energy);
    const { iterations, basis, energy } = result;
    const stepSeconds = (stepTimes.at(-1) - stepTimes[0]) / 1000 / (iterations - 1);
    return { seconds, energy, iterations, dim: basis.dim, stepNanoseconds: (1e9 * stepSeconds) / basis.dim };
  },
};

const medianSolve = (name, threads = THREADS) => medianRun(__filename, 'solve', name, threads);
const singleSolve = (name) => measure(__filename, 'solve', name, THREADS);

module.exports = { checkEnergy, medianSolve, probes, singleSolve };
