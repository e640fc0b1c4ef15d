const { c, cDag, ComplexArray, correlationMatrix, sector, Sm, Sp, sum, Sz } = require('fockspace');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { measureRelease } = require('../release');
const { atLeast } = require('../report');
const { workloads } = require('../workloads');

const range = (count) => Array.from({ length: count }, (_, i) => i);
const chain24 = () => workloads.chain24.build().basis;
const ofSites = (operator, count = 24) => range(count).map((i) => operator(i));
const electrons = (operator) => ['up', 'dn'].flatMap((s) => ofSites((i) => operator(i, s), 12));
const scrambled = (operator) => ofSites((i) => operator((7 * i + 3) % 24));

/** `trace` is the sum of the diagonal in any normalized state of the basis. */
const CASES = {
  'S⁺S⁻ of chain24': () => ({ basis: chain24(), left: ofSites(Sp), right: ofSites(Sm), trace: 12 }),
  'SᶻSᶻ of chain24': () => ({ basis: chain24(), left: ofSites(Sz), right: ofSites(Sz), trace: 6 }),
  'S⁺S⁻, complex vector': () => ({ ...CASES['S⁺S⁻ of chain24'](), isComplex: true }),
  'S⁺S⁻, scrambled labels': () => {
    const total = sum(scrambled(Sz));
    const basis = sector(total, { fix: [{ operator: total, value: 0 }] });
    return { basis, left: scrambled(Sp), right: scrambled(Sm), trace: 12 };
  },
  'c†c of hubbard12': () => {
    const { basis } = workloads.hubbard12.build();
    return { basis, left: electrons(cDag), right: electrons(c), trace: 12 };
  },
};

/** The time does not depend on the state, so any will do. */
function someVector(dim, isComplex) {
  const parts = new Float64Array(isComplex ? 2 * dim : dim).map((_, k) => Math.cos(k) + 0.5);
  const norm = Math.sqrt(parts.reduce((total, x) => total + x * x, 0));
  const scaled = parts.map((x) => x / norm);
  if (!isComplex) return scaled;
  const vector = new ComplexArray(dim);
  vector.data.set(scaled);
  return vector;
}

const probes = {
  async matrix(name) {
    const { basis, left, right, trace, isComplex } = CASES[name]();
    const state = { basis, vector: someVector(basis.dim, isComplex) };
    const { result, seconds } = await timed(() =>
      correlationMatrix(left, right, state, { threads: THREADS }),
    );
    requireClose(`The trace of ${name}`, result.trace().re, trace, 1e-9);
    return { seconds, checksum: result.data.reduce((total, x, k) => total + Math.sin(k) * x, 0) };
  },
};

function run() {
  const rows = Object.keys(CASES).map((name) => {
    const { seconds, checksum } = medianRun(__filename, 'matrix', name);
    const release = measureRelease(__filename, 'matrix', name);
    if (!release) return { matrix: name, seconds };
    requireClose(`The matrix ${name}`, checksum, release.checksum, 1e-9);
    return { matrix: name, seconds, release: release.seconds, 'times faster': release.seconds / seconds };
  });
  const gain = rows[0]['times faster'];
  return {
    rows,
    targets: gain === undefined ? [] : [atLeast('all S⁺S⁻ of chain24, times the release', gain, 3)],
  };
}

module.exports = { title: 'Correlation matrices over all pairs of sites', probes, run };
