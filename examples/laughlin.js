// Fermions in the lowest Landau level of a square torus, at a filling of 1/3. With Haldane's first pseudopotential,
// Laughlin's state has the energy 0. It comes in three momentum sectors, and a gap lies above it.
const { c, eigenstatesSync, n, sector, sum } = require('fockspace');

const particles = 6;
const orbitals = 3 * particles;
const range = (length) => Array.from({ length }, (_, k) => k);
const wrap = (m) => ((m % orbitals) + orbitals) % orbitals;

// H = Σ T†T, where T removes a pair of relative angular momentum 1 that is centred on an orbital or between two.
const kappa = Math.sqrt((2 * Math.PI) / orbitals);
function removePair(centre) {
  const distances = range(orbitals).map((k) => k + (Number.isInteger(centre) ? 1 : 0.5));
  const pairAt = (x) => c(wrap(centre - x)).mul(c(wrap(centre + x)));
  return sum(distances.map((x) => pairAt(x).mul(kappa * x * Math.exp(-((kappa * x) ** 2)))));
}
const removers = range(2 * orbitals).map((k) => removePair(k / 2));
const H = sum(removers.map((T) => T.conj().mul(T))).mul(8 * kappa * Math.sqrt(2 / Math.PI)); // a lone pair has the energy V₁

const number = { operator: sum(range(orbitals).map((m) => n(m))), value: particles };
const momentum = sum(range(orbitals).map((m) => n(m).mul(m)));
const levels = range(orbitals).flatMap((K) => {
  const basis = sector(H, { fix: [number, { operator: momentum, value: K, modulo: orbitals }] });
  return [...eigenstatesSync(H, { basis, count: 2, vectors: false }).energies].map((energy) => ({
    K,
    energy,
  }));
});

const isZero = ({ energy }) => Math.abs(energy) < 1e-10;
const gap = Math.min(...levels.filter((level) => !isZero(level)).map(({ energy }) => energy));
console.log(`zero modes at K = ${levels.filter(isZero).map(({ K }) => K)}`);
console.log(`gap: ${gap.toFixed(2)} V₁`);
