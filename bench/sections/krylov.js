const fockspace = require('fockspace');
const { measure, requireClose, THREADS } = require('../measure');
const { atMost } = require('../report');
const { workloads } = require('../workloads');

const { ComplexArray, constant, Expression, LOperator } = fockspace;
const { dynamicalCorrelatorSync, evolveSync, resolventSync, thermalAveragesSync } = fockspace;

const WORKLOADS = ['chain24', 'hubbard12', 'chain28k'];

function diagonalPart(H) {
  return H.transform((monomial, coefficient) => {
    const term = new Expression(1, monomial);
    return term.equals(term.conj()) ? coefficient : 0;
  });
}

function unitVector(length, isComplex) {
  const vector = isComplex ? new ComplexArray(length) : new Float64Array(length);
  const parts = vector.data ?? vector;
  for (let i = 0; i < parts.length; i++) parts[i] = Math.sin(i * i);
  const norm = Math.sqrt(parts.reduce((sum, x) => sum + x * x, 0));
  for (let i = 0; i < parts.length; i++) parts[i] /= norm;
  return vector;
}

// `run` does the work, and `check` gives a number from its result together with the right value.
const methods = {
  resolvent: {
    run: (H, vector, options) => resolventSync(H, vector, { ...options, broadening: 0.7 }),
    check: (poles, _, energy) => [poles.moment(1).re, energy],
  },
  'off-diagonal correlator': {
    run: (H, vector, { basis, ...options }) =>
      dynamicalCorrelatorSync(
        H,
        H,
        constant(1),
        { vector, basis, energy: 0, residual: Infinity }, // any vector will do for the timing
        { ...options, broadening: 1.4 },
      ),
    check: (poles, _, energy) => [poles.moment(0).re, energy],
  },
  'evolve, short time': {
    isComplex: true,
    run: (H, vector, options) =>
      fockspace.trajectorySync(H, vector, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6], { ...options, vectors: false }),
    check: (path) => [path.at(-1).logNorm, 0],
  },
  'evolve, long time': {
    isComplex: true,
    run: (H, vector, options) => evolveSync(H, vector, 8, options),
    check: (result, operator, energy) => [operator.expectation(result).re, energy],
  },
  'evolve, imaginary time': {
    run: (H, vector, options) => evolveSync(H, vector, { re: 0, im: -200 }, { ...options, normalize: true }),
    check: (result, operator, _, lowest) => [operator.expectation(result).re, lowest],
  },
  'evolve, driven (against H and its drive)': {
    isComplex: true,
    drive: diagonalPart,
    run: (H, vector, options) => {
      const drives = [{ operator: diagonalPart(H), coupling: (t) => 0.2 * Math.sin(t) }];
      return evolveSync(H, vector, 2, { ...options, drives, maxStep: 2 });
    },
    check: (result) => [result.data.reduce((sum, x) => sum + x * x, 0), 1],
  },
  'finite-temperature Lanczos': {
    run: (H, _, options) => thermalAveragesSync(H, [0.005, 1], { ...options, samples: 2 }),
    check: ([cold], _, __, lowest) => [cold.energy, lowest],
  },
};

/** After two calls, which build the tables. */
function meanMilliseconds(work, rounds = 20) {
  const stamps = Array.from({ length: rounds + 2 }, () => (work(), performance.now()));
  return (stamps.at(-1) - stamps[1]) / rounds;
}

const probes = {
  // A step is all the time after the first one, over their number, so it includes its share of the results.
  step(name, method) {
    const { H, basis } = workloads[name].build();
    const { isComplex, drive, run, check } = methods[method];
    const [vector, image] = [0, 1].map(() => unitVector(basis.dim, isComplex));
    const operator = new LOperator(H, basis, { threads: THREADS });
    const ofDrive = drive && new LOperator(drive(H), basis, { threads: THREADS });
    const application = meanMilliseconds(() =>
      [operator, ofDrive].forEach((part) => part?.apply(vector, image)),
    );
    const energy = operator.expectation(vector).re;

    const stamps = [];
    const result = run(H, vector, {
      basis,
      threads: THREADS,
      onProgress: () => stamps.push(performance.now()),
    });
    const step = (performance.now() - stamps[0]) / (stamps.length - 1);
    requireClose(`${method} on ${name}`, ...check(result, operator, energy, workloads[name].energy), 1e-7);
    return { steps: stamps.length, step, application };
  },
};

function run() {
  const rows = Object.keys(methods).flatMap((method) =>
    WORKLOADS.map((workload) => {
      const { steps, step, application } = measure(__filename, 'step', workload, method);
      return {
        method,
        workload,
        steps,
        'step, ms': step,
        'apply, ms': application,
        ratio: step / application,
      };
    }),
  );
  const targets = Object.keys(methods).map((method) =>
    atMost(
      `${method}, a step over an application`,
      Math.max(...rows.filter((row) => row.method === method).map(({ ratio }) => ratio)),
      2,
    ),
  );
  return { rows, targets };
}

module.exports = { title: 'One Krylov step, against one application of H', probes, run };
