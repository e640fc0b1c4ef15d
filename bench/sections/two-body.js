const { cDag, groundState, n, sector, sum } = require('fockspace');
const { measure, medianRun, requireClose, THREADS, timed } = require('../measure');
const { compareMolecule } = require('../molecules');
const { hasPyscf } = require('../pyscf');
const { medianOfRelease } = require('../release');
const { atLeast, atMost } = require('../report');

const range = (length) => Array.from({ length }, (_, k) => k);
const pairsOf = (modes) => range(modes).flatMap((j) => range(j).map((i) => [i, j]));
const numberIs = (modes, value) => ({ operator: sum(range(modes).map((m) => n(m))), value });

/** Σ coupling(a, b) c†_i c†_j c_l c_k over the pairs a = (i, j) and b = (k, l). */
function pairHamiltonian(modes, coupling) {
  const pairs = pairsOf(modes);
  const created = pairs.map(([i, j]) => cDag(i).mul(cDag(j)));
  const annihilated = created.map((operator) => operator.conj());
  return sum(
    pairs.map((first, a) =>
      created[a].mul(
        sum(
          pairs.flatMap((second, b) => {
            const value = coupling(first, second, a, b);
            return value === 0 ? [] : [annihilated[b].mul(value)];
          }),
        ),
      ),
    ),
  );
}

/** Haldane's first pseudopotential on a square torus, whose zero modes at a third filling are Laughlin's states. */
function landauLevel(orbitals) {
  const kappa = Math.sqrt((2 * Math.PI) / orbitals);
  const amplitude = (distance) =>
    [-2, -1, 0, 1, 2]
      .map((image) => kappa * (distance / 2 + image * orbitals))
      .reduce((total, x) => total + x * Math.exp(-x * x), 0);
  return pairHamiltonian(orbitals, ([i, j], [k, l]) => {
    const shift = i + j - k - l;
    if (shift % orbitals !== 0) return 0;
    return [0, orbitals].reduce(
      (v, half) => v + amplitude(j - i + half) * amplitude(l - k + shift + half),
      0,
    );
  });
}

const noise = (k) => Math.sin(12.9898 * k * k + 78.233 * k);

const WORKLOADS = {
  landau30() {
    const H = landauLevel(30);
    const momentum = { operator: sum(range(30).map((m) => n(m).mul(m))), value: 15, modulo: 30 };
    return { H, basis: sector(H, { fix: [numberIs(30, 10), momentum] }) };
  },

  syk16() {
    const H = pairHamiltonian(16, (_first, _second, a, b) => {
      const k = 120 * Math.max(a, b) + Math.min(a, b);
      return { re: noise(2 * k + 1) / 32, im: (Math.sign(a - b) * noise(2 * k + 2)) / 32 };
    });
    return { H, basis: sector(H, { fix: [numberIs(16, 8)] }) };
  },
};

const probes = {
  async solve(name) {
    const { result, seconds } = await timed(() => {
      const { H, basis } = WORKLOADS[name]();
      return groundState(H, { basis, threads: THREADS });
    });
    return { dim: result.basis.dim, energy: result.energy, iterations: result.iterations, seconds };
  },
};

function rowOf(workload, { dim, iterations, energy, seconds, peakBytes, idleBytes }) {
  const GB = (peakBytes + idleBytes) / 1e9;
  return { workload, dimension: dim, steps: iterations, energy: energy.toFixed(10), seconds, GB };
}

function run() {
  const [rows, targets] = [[], []];
  for (const name of hasPyscf() ? ['h12', 'h2o'] : []) {
    const { row, target } = compareMolecule(name);
    rows.push(row);
    targets.push(
      target,
      atMost(`${name}, density matrices over PySCF's`, row['densities s'] / row['peer densities s'], 1),
      atMost(`${name}, GB`, row.GB, 1),
    );
  }

  const laughlin = measure(__filename, 'solve', 'landau30');
  requireClose("Laughlin's state", laughlin.energy, 0, 1e-9);
  const landau = rowOf('landau30', laughlin);
  targets.push(
    atMost('10 fermions in 30 orbitals, seconds', landau.seconds, 60),
    atMost('the same, GB', landau.GB, 4),
  );

  const syk = medianRun(__filename, 'solve', 'syk16');
  const release = medianOfRelease(__filename, 'solve', 'syk16');
  if (release) {
    requireClose('The SYK model', syk.energy, release.energy, 1e-8);
    targets.push(
      atLeast('complex SYK on 16 modes, times as fast as the release', release.seconds / syk.seconds, 3),
    );
  }
  return { rows: [...rows, landau, { ...rowOf('syk16', syk), 'peer s': release?.seconds }], targets };
}

module.exports = { title: 'Dense two-body terms, from the file or the parameters', probes, run };
