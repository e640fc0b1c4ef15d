// Two electrons with an on-site attraction on a 40×40 lattice, which has 3200 modes. At rest, their energy solves
//   1 = (|U| / N) Σ_k 1 / (2 ε_k − E).
const { groundStateSync, Lattice, n, sector, sum, tightBinding, totalN, totalSz } = require('fockspace');

const [L, U] = [40, -6];
const lattice = Lattice.square(L, L);
const hoppings = lattice.hoppings(-1);
const kinetic = sum(['up', 'dn'].map((spin) => tightBinding(hoppings, { indices: lattice.indices(spin) })));
const H = kinetic.add(sum(lattice.indices().map(([i]) => n(i, 'up').mul(n(i, 'dn')))).mul(U));
const basis = sector(H, {
  fix: [
    { operator: totalN(lattice, 'electrons'), value: 2 },
    { operator: totalSz(lattice, 'electrons'), value: 0 },
  ],
  symmetries: lattice.translations([0, 0]),
});
const { energy, vector } = groundStateSync(H, { basis });

const cosines = Array.from({ length: L }, (_, k) => Math.cos((2 * Math.PI * k) / L));
const terms = cosines.flatMap((x) => cosines.map((y) => 1 / (-4 * (x + y) - energy)));
console.log(`E = ${energy.toFixed(8)}, from ${vector.length} states`);
console.log(`(|U| / N) Σ 1 / (2ε − E) = ${((-U / L ** 2) * terms.reduce((x, y) => x + y)).toFixed(8)}`);
