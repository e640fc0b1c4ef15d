// Few particles on more than 63 bits, from the model to the ground state with its vector.
const fs = require('fockspace');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { atMost } = require('../report');

const { Lattice, sector, sum, totalN } = fs;

/** The ground state of the infinite chain at t = g = ω = 1: Bonča, Trugman and Batistić, PRB 60, 1633 (1999). */
const POLARON = -2.469684723933;

function fermions(side, count, V, symmetries = () => []) {
  const lattice = Lattice.square(side, side);
  const repulsion = sum(lattice.bonds().map(({ i, j }) => fs.n(i).mul(fs.n(j)).mul(V)));
  const H = fs.tightBinding(lattice.hoppings(-1)).add(repulsion);
  const fix = [{ operator: totalN(lattice, 'fermions'), value: count }];
  return { H, basis: sector(H, { fix, symmetries: symmetries(lattice) }) };
}

function polaron(sites, max, symmetries = () => []) {
  const ring = Lattice.chain(sites);
  const phonons = totalN(ring, 'bosons');
  const coupling = sum(ring.indices().map(([i]) => fs.n(i).mul(fs.aDag(i).add(fs.a(i)))));
  const H = fs.tightBinding(ring.hoppings(-1)).add(phonons).add(coupling);
  const fix = [{ operator: totalN(ring, 'fermions'), value: 1 }];
  return { H, basis: sector(H, { fix, limit: [{ operator: phonons, max }], symmetries: symmetries(ring) }) };
}

const at = (momenta) => (lattice) => lattice.translations(momenta);

/** The lowest orbital and two of the next four. */
const threeFree = (side) => -4 - 2 * (2 + 2 * Math.cos((2 * Math.PI) / side));

const MODELS = {
  '3 free fermions on 12×12': () => fermions(12, 3, 0),
  '3 fermions on 12×12, V = 2': () => fermions(12, 3, 2),
  'the same at zero momentum': () => fermions(12, 3, 2, at([0, 0])),
  '3 free fermions on 24×24, zero momentum': () => fermions(24, 3, 0, at([0, 0])),
  '2 holes on 32×32': () => fermions(32, 1022, 0),
  'polaron, 20 sites, 6 phonons': () => polaron(20, 6),
  'polaron at zero momentum': () => polaron(20, 6, at(0)),
};

const probes = {
  async solve(name) {
    const { result, seconds } = await timed(() => {
      const { H, basis } = MODELS[name]();
      return fs.groundState(H, { basis, threads: THREADS });
    });
    const { energy, basis, iterations } = result;
    return { seconds, energy, iterations, dim: basis.dim, bits: basis.space.totalNBits };
  },
};

function run() {
  const results = Object.keys(MODELS).map((name) => ({ name, ...medianRun(__filename, 'solve', name) }));
  const [free, repelling, atRest, large, holes, plain, symmetric] = results;
  requireClose(free.name, free.energy, threeFree(12), 1e-9);
  requireClose(large.name, large.energy, threeFree(24), 1e-9);
  requireClose(holes.name, holes.energy, -6 - 2 * Math.cos((2 * Math.PI) / 32), 1e-9);
  requireClose(plain.name, plain.energy, symmetric.energy, 1e-9);
  requireClose(plain.name, plain.energy, POLARON, 1e-5);
  if (!(free.energy < repelling.energy && repelling.energy < atRest.energy + 1e-9))
    throw new Error(`${repelling.name} gave ${repelling.energy}, outside its bounds.`);
  const rows = results.map(({ name, bits, dim, iterations, seconds, peakBytes }) => ({
    model: name,
    bits,
    dimension: dim,
    applications: iterations,
    seconds,
    'MB above idle': peakBytes / 1e6,
  }));
  const targets = [
    atMost('3 fermions on 12×12, in seconds', Math.max(free.seconds, repelling.seconds), 2),
    atMost('the polaron without symmetries, in seconds', plain.seconds, 10),
  ];
  return { rows, targets };
}

module.exports = { title: 'Ground states on more than 63 bits', probes, run };
