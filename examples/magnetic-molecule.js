// The multiplets of the single-molecule magnet Fe4: a spin of 5/2 in the middle of a triangle of three others.
// The antiferromagnetic coupling J to the middle aligns the outer three, so the ground state has S = 5.
const { energyLevelsSync, heisenberg, Lattice } = require('fockspace');

const [J, outerJ] = [21, -1]; // in cm⁻¹, for H = Σ J S_i·S_j
const corners = [0, 1, 2].map((k) => [Math.cos((2 * Math.PI * k) / 3), Math.sin((2 * Math.PI * k) / 3)]);
const bonds = [0, 1, 2].flatMap((k) => [3, (k + 1) % 3].map((other) => [k, other]));
const lattice = Lattice.fromBonds(4, bonds, { positions: [...corners, [0, 0]] });
const H = heisenberg(
  lattice.couplings(({ j }) => (j === 3 ? -J : -outerJ)),
  { spin: 5 / 2 },
);

for (const { energy, degeneracy, label } of energyLevelsSync(H, { lattice, count: 4 }))
  console.log(`${energy.toFixed(2)} cm⁻¹, ${degeneracy} states, ${label}`);
